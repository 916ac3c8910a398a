import { BUNCHED_BEAM_FIELDS } from '../../beam/generate/fields.js';
import { SDDS_BEAM_FIELDS } from '../../beam/prepare/fields.js';
import { dataError, located, type Notify, once } from '../../errors.js';
import { placeOf } from '../../namelist/blocks.js';
import { FieldError } from '../../namelist/fields.js';
import { inputsOf, type Job } from '../job.js';
import { requireApart } from '../outputs.js';
import type { Scan } from '../scan.js';
import { chooseBeam, noteSkipped } from './choose.js';
import { Evaluator, type Setting } from './evaluator.js';
import { type Command, loadCommands } from './load.js';
import { scanOf, scanSettings } from './param.js';
import { reservedFiles } from './reserved.js';
import { Setup } from './setup.js';

export interface CommandFileOptions {
  /** The values of `<tag>` and `\$tag`. */
  macros?: Readonly<Record<string, string | number>>;
  /** Which beam block is the job, from 1. The last, if absent. */
  beam?: number;
  /** Runs the file's `{commands}`. Only for files that you trust. */
  allowShell?: boolean;
  /** Added to the file's `&_param`. */
  scan?: Scan;
  notify?: Notify;
}

export interface CommandFile {
  job: Job;
  inputs: readonly string[];
  /** Where the files go unless told. */
  defaults(): { output: string; hist: string };
  /** What must never be written. */
  reserved: string[];
}

export async function readCommandFile(
  path: string,
  options: CommandFileOptions = {},
): Promise<CommandFile> {
  const notify = once(options.notify);
  const macros = Object.entries({ INPUTFILENAME: path, ...options.macros });
  const commands = await loadCommands(
    path,
    new Map(macros.map(([tag, value]) => [tag, String(value)])),
  );
  const chosen = chooseBeam(path, commands, options.beam, notify);
  if (/\{\{.*\}\}/.test(commands[chosen].body)) {
    throw dataError(
      placeOf(commands[chosen]),
      'this is a template with {{ }} in it; fill it in first',
    );
  }
  const kind = commands[chosen].name as Job['kind'];
  const evaluator = new Evaluator(path, commands, options.allowShell ?? false);
  const names = await evaluator.namer(chosen);
  const setup = new Setup(evaluator, chosen, notify);
  const species = await setup.species();
  const settings = beamSettings(evaluator, commands, chosen);
  const fields = await evaluator.optionsOf(
    kind === 'sdds_beam' ? SDDS_BEAM_FIELDS : BUNCHED_BEAM_FIELDS,
    settings,
  );
  const scanned = scanSettings(evaluator, commands, chosen);
  const explain = (error: unknown): unknown => {
    if (!(error instanceof FieldError)) return error;
    return located(
      placeOf(
        [...settings, ...scanned].findLast(({ name }) => name === error.field) ?? commands[chosen],
      ),
      error,
    );
  };
  const job: Job = {
    kind,
    options: { ...fields, ...(await setup.runOptions(species, names.find)) },
    species: species?.name,
    scan: { ...(await scanOf(evaluator, scanned)), ...options.scan },
    find: names.find,
    explain,
    notify,
  };
  let inputs: readonly string[];
  try {
    inputs = kind === 'sdds_beam' ? inputsOf(job, fields) : [];
  } catch (error) {
    throw explain(error);
  }
  noteSkipped(commands, notify);
  return {
    job,
    inputs,
    defaults: () => ({
      output: names.expand(typeof fields.bunch === 'string' ? fields.bunch : '%s.beam.sdds'),
      hist: names.expand('%s.hist.sdds'),
    }),
    reserved: await reservedFiles(evaluator, commands),
  };
}

/** Fields keep their values from earlier blocks of the same name. */
function beamSettings(evaluator: Evaluator, commands: Command[], chosen: number): Setting[] {
  const kind = commands[chosen].name;
  const table = kind === 'sdds_beam' ? SDDS_BEAM_FIELDS : BUNCHED_BEAM_FIELDS;
  const all = commands.flatMap(({ name }, i) =>
    i <= chosen && name === kind ? evaluator.settingsOf(i) : [],
  );
  const namesInput = ({ name }: Setting): boolean => name === 'input' || name === 'input_list';
  const inputBlock = all.findLast(namesInput)?.block;
  return all.filter((setting) =>
    namesInput(setting)
      ? setting.block === inputBlock
      : setting.block === chosen || Object.hasOwn(table, setting.name),
  );
}

/** Refuses to write over the user's own files. A beam may replace its input only by request. */
export function requireWritable(file: CommandFile, path: string, isRequested: boolean): void {
  requireApart(path, file.reserved, 'the command file, or a file that its &run_setup names');
  if (!isRequested) requireApart(path, file.inputs);
}
