// Reads a command file and its includes into blocks.
import { dataError, located, SddsBeamError } from '../../errors.js';
import { dirname, type FileRef, findFile, sameFile } from '../../io/file-names.js';
import { readWhole } from '../../io/input.js';
import { LIMITS, mebibytes } from '../../limits.js';
import { parseAssignments, unescaped } from '../../namelist/assignments.js';
import { type Block, BlockScanner, placeOf } from '../../namelist/blocks.js';
import { decodeText } from '../../text/utf8.js';
import { expandMacros, type Macros, requireMacrosSet } from '../macros.js';

/** A block, or an `&include_commands` that failed, which matters only if the job needs it. */
export interface Command extends Block {
  failure?: unknown;
}

/** The blocks up to `&stop`, with macros replaced and included files in their places. */
export async function loadCommands(path: FileRef, macros: Macros): Promise<Command[]> {
  const commands: Command[] = [];
  let [files, bytes, hasStopped] = [0, 0, false];

  async function load(given: FileRef, chain: FileRef[]): Promise<void> {
    const [file, content] = [String(given), await readWhole(given, LIMITS.commandFileBytes)];
    const scanner = new BlockScanner(file, true);
    for (const line of decodeText(content).split(/\r?\n|\r/)) {
      const expanded = expandMacros(line, macros, LIMITS.commandFileBytes - bytes);
      if (expanded === undefined) {
        const limit = mebibytes(LIMITS.commandFileBytes);
        throw dataError(
          file,
          `with their macros and includes, the commands are past the limit of ${limit}`,
        );
      }
      bytes += expanded.length + 1;
      for (const block of scanner.feed(expanded)) {
        const command = { ...block, name: block.name.toLowerCase() };
        if (command.name === 'include_commands') await include(command, chain);
        else commands.push(command);
        hasStopped ||= command.name === 'stop';
        if (hasStopped) return;
      }
    }
    scanner.finish();
  }

  async function include(block: Block, chain: FileRef[]): Promise<void> {
    if (Number(plainText(block, 'disable') ?? 0) !== 0) return;
    const name = plainText(block, 'filename');
    if (!name) throw dataError(placeOf(block), '&include_commands has no filename');
    const file = findFile(name, [...searchPathOf(commands), dirname(block.file)]);
    if (chain.some((outer) => sameFile(outer, file))) {
      throw dataError(placeOf(block), `&include_commands of ${name} makes a loop`);
    }
    if (chain.length > LIMITS.includeDepth || ++files > LIMITS.includedFiles) {
      throw dataError(
        placeOf(block),
        `includes go past ${LIMITS.includeDepth} levels or ${LIMITS.includedFiles} files`,
      );
    }
    try {
      requireMacrosSet(name);
      await load(file, [...chain, file]);
    } catch (error) {
      if (!(error instanceof SddsBeamError) || error.code === 'data') throw error;
      commands.push({ ...block, failure: located(placeOf(block), error) });
    }
  }

  await load(path, [path]);
  return commands;
}

/** A field's text, with nothing evaluated. */
export function plainText(block: Block | undefined, field: string): string | undefined {
  const value = block && parseAssignments(block).findLast(({ name }) => name === field)?.values[0];
  return !value || value.raw === 'NULL' ? undefined : unescaped(value.raw);
}

/** The folders that are in force after these blocks. */
export function searchPathOf(blocks: readonly Block[]): string[] {
  const setup = blocks.findLast(({ name }) => name === 'run_setup');
  const globals = blocks.filter(({ name }) => name === 'global_settings').reverse();
  return [setup, ...globals].flatMap(
    (block) =>
      plainText(block, 'search_path')
        ?.split(/[\s,]+/)
        .filter(Boolean) ?? [],
  );
}
