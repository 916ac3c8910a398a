// What a file holds, and whether it is whole.
import { counted, listed, SddsBeamError } from '../errors.js';
import { FILE_OPTIONS, REFERENCE_OPTIONS } from '../formats/input-options.js';
import { type InputFile, openFile } from '../formats/input.js';
import { extensionOf } from '../io/compression-kind.js';
import { fileOf, type FileRef, filesOf, type Input, requireApart } from '../io/file-names.js';
import { requireFittingName } from '../io/output-name.js';
import { writeLines, writeWhole } from '../io/output.js';
import { checkOptions, type OptionsOf, type OptionTable } from '../options/table.js';
import type { Encoding, Layout, ParameterDefinition } from '../sdds/model.js';
import { aligned } from '../text/aligned.js';
import { withUnit } from '../text/display-units.js';
import { withRun } from './execution.js';

/** What `info` finds in one file. */
export interface FileInfo extends Partial<Layout> {
  file: string;
  format: string;
  compression?: string;
  version?: number;
  encoding?: Encoding;
  /** For a beam in another format. */
  species?: string[];
  charge?: number[];
  pages: number;
  /** The number of rows on each whole page. */
  rows: number[];
  whole: boolean;
  /** Why it is not whole. */
  problem?: string;
}

export const INFO_OPTIONS = {
  output: {
    type: 'output',
    alias: 'o',
    help: 'Text, or .json; without it, the result is printed or returned',
  },
  json: { type: 'flag', help: 'Write a JSON list, with one entry for each file' },
  headerOnly: { type: 'flag', help: 'Read no page, so that only the header is known to be whole' },
} as const satisfies OptionTable;

type InfoOptions = OptionsOf<typeof INFO_OPTIONS & typeof FILE_OPTIONS & typeof REFERENCE_OPTIONS>;

/** Says what each file holds, and whether it is whole. A bad file does not stop the rest. */
export async function info(
  inputs: Input | readonly Input[],
  options: InfoOptions = {},
): Promise<{ files: FileInfo[]; failures: string[] }> {
  checkOptions(options, { ...INFO_OPTIONS, ...FILE_OPTIONS, ...REFERENCE_OPTIONS });
  const [paths, output] = [
    filesOf(inputs),
    options.output === undefined ? undefined : fileOf(options.output),
  ];
  if (output !== undefined) {
    requireFittingName(output, ['json'], 'text or JSON');
    for (const path of paths) requireApart(output, path);
  }
  const [files, failures] = [[] as FileInfo[], [] as string[]];
  for (const path of paths) {
    try {
      files.push(await describeFile(path, options));
    } catch (error) {
      if (!(error instanceof SddsBeamError) || error.code === 'usage') throw error;
      failures.push(error.message);
    }
  }
  if (output !== undefined && (options.json ?? extensionOf(output) === 'json')) {
    await writeWhole(output, `${JSON.stringify(files, undefined, 2)}\n`, options.notify);
  } else if (output !== undefined) {
    const lines = files.flatMap((file, i) => [
      ...(i > 0 ? [''] : []),
      ...linesOf(file, options.headerOnly),
    ]);
    await writeLines(output, [lines], options.notify);
  }
  return { files, failures: [...failures, ...files.flatMap(({ problem }) => problem ?? [])] };
}

function describeFile(path: FileRef, options: InfoOptions): Promise<FileInfo> {
  return withRun(options, {}, async (run) => {
    const input = run.keep(await openFile(path, options, run));
    const { format, sdds: table } = input;
    const info: FileInfo = {
      file: String(path),
      format,
      compression: input.source.compression,
      version: table?.version,
      encoding: table?.encoding,
      ...table?.layout,
      pages: 0,
      rows: [],
      whole: true,
    };
    try {
      if (!options.headerOnly) await countRows(input, info);
    } catch (error) {
      if (!(error instanceof SddsBeamError)) throw error;
      Object.assign(info, { whole: false, problem: error.message });
    }
    return { ...info, pages: info.rows.length };
  });
}

async function countRows(input: InputFile, info: FileInfo): Promise<void> {
  const { table } = input;
  if (table) {
    for await (const page of table.pages()) {
      // Text is read through, since any value in it may be damaged.
      if (input.sdds?.encoding.mode !== 'binary') for await (const _ of page.batches());
      info.rows.push(await page.countRows());
    }
    return;
  }
  for await (const page of input.pages()) {
    for await (const _ of page.particles.batches());
    info.rows.push(await page.particles.count());
    (info.species ??= []).push(page.species.name);
    (info.charge ??= []).push(page.charge);
  }
}

function linesOf(info: FileInfo, headerOnly = false): string[] {
  const { encoding, rows, description } = info;
  const layout =
    encoding?.mode === 'binary'
      ? `binary, ${encoding.endianness}-endian, ${encoding.majorOrder}-major`
      : 'ASCII';
  const total = rows.reduce((sum, count) => sum + count, 0);
  const facts = [
    ['file', info.file],
    ['format', encoding ? `SDDS${info.version}, ${layout}` : info.format],
    ['compression', info.compression ?? ''],
    ['description', [description?.text, description?.contents].filter(Boolean).join('; ')],
    ['species', [...new Set(info.species)].join(', ')],
    [
      'charge',
      info.charge
        ? listed(
            info.charge.map((charge) => withUnit(charge, 'C')),
            8,
          )
        : '',
    ],
    [
      'content',
      headerOnly
        ? ''
        : `${counted(rows.length, 'page')}, ${counted(total, 'row')}${rows.length > 1 ? ` (${listed(rows.map(String), 8)})` : ''}`,
    ],
    ['whole', headerOnly ? '' : info.whole ? 'yes' : 'no'],
    [
      'associates',
      (info.associates ?? []).map(({ filename, name }) => filename ?? name).join(', '),
    ],
  ];
  const definitions = (['parameters', 'arrays', 'columns'] as const).flatMap((kind) => {
    const items: ParameterDefinition[] = info[kind] ?? [];
    const lines = items.map(({ name, type, units = '', description: text = '', fixedValue }) => [
      '',
      name,
      type,
      units,
      fixedValue === undefined ? text : `= ${fixedValue}  ${text}`,
    ]);
    return items.length > 0 ? [`${kind}:`, ...aligned(lines)] : [];
  });
  return [...aligned(facts.filter(([, value]) => value !== '')), ...definitions];
}
