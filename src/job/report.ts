import { analyse } from '../analysis/analyse.js';
import { cellsNamed, joinTables, rowCountOf, type StatsTable } from '../analysis/stats-table.js';
import { dataError, listed, type Notify, once, SddsBeamError } from '../errors.js';
import { writeWhole } from '../files/output.js';
import { statOf } from '../files/paths.js';
import { reportHtml, type Section } from '../report/page.js';
import { portraitOf } from '../report/portrait.js';
import { trendsOf } from '../report/trends.js';
import { findFiles, isOtherKind } from './find-files.js';
import {
  checkInputOptions,
  type Input,
  type InputOptions,
  openAnyInput,
  particlesOnly,
  withAnyInput,
} from './open-beam.js';
import { requireApart } from './outputs.js';

/** With more beams, evenly spaced ones get pictures. */
const MOST_PORTRAITS = 100;

/** A file whose statistics have been taken. */
interface Measured {
  table: StatsTable;
  /** Gives the input once more, for its pictures. */
  use<T>(call: (input: Input) => Promise<T>): Promise<T>;
}

/** Writes one HTML page, and returns a message for each file that could not be read. */
export async function writeReport(
  inputs: readonly string[],
  output: string,
  given: InputOptions,
): Promise<string[]> {
  await checkInputOptions(given);
  const options = { ...given, notify: once(given.notify) };
  const files = await findFiles(inputs, output);
  requireApart(
    output,
    files.map(({ path }) => path),
  );
  const measured: Measured[] = [];
  const failures: string[] = [];
  const pipes: Input[] = [];
  try {
    for (const file of files) {
      try {
        measured.push(await measure(file.path, options, pipes));
      } catch (error) {
        if (!(error instanceof SddsBeamError)) throw error;
        if (isOtherKind(file, error)) options.notify(`skipped ${file.path}, which is not a beam`);
        else failures.push(error.message);
      }
    }
    const table = joinTables(measured.map((file) => file.table));
    const rows = rowCountOf(table);
    if (rows === 0 && failures.length > 0) throw new SddsBeamError('data', failures[0]);
    if (rows === 0) throw dataError(listed(inputs), 'no beam was found there');
    const sections = await chosenSections(measured, rows);
    await writeWhole(output, reportHtml(table, sections, rows > 1 ? await trendsOf(table) : []));
    return failures;
  } finally {
    for (const pipe of pipes) await pipe.close();
  }
}

/** A pipe cannot be opened again, so it stays open and is added to `pipes`. */
async function measure(
  path: string,
  options: InputOptions & { notify: Notify },
  pipes: Input[],
): Promise<Measured> {
  const pipe = statOf(path)?.isFile() ? undefined : await openAnyInput(path, options);
  if (pipe) pipes.push(pipe);
  const use: Measured['use'] = (call) => (pipe ? call(pipe) : withAnyInput(path, options, call));
  const table = await use((input) =>
    analyse(particlesOnly(input.beam()), path, {}, options.notify),
  );
  return { table, use };
}

async function chosenSections(files: Measured[], rows: number): Promise<Section[]> {
  const shown = Math.min(rows, MOST_PORTRAITS);
  const wanted = new Set(
    Array.from({ length: shown }, (_, i) => Math.round((i * (rows - 1)) / (shown - 1 || 1))),
  );
  const sections: Section[] = [];
  let first = 0;
  for (const file of files) {
    const pages = cellsNamed(file.table, 'Page') as number[];
    const chosen = new Map(
      pages.flatMap((page, i) => (wanted.has(first + i) ? [[page, first + i]] : [])),
    );
    if (chosen.size > 0) sections.push(...(await file.use((input) => sectionsOf(input, chosen))));
    first += pages.length;
  }
  return sections;
}

/** `rows` maps the numbers of the pages to draw to their rows in the report's table. */
async function sectionsOf(input: Input, rows: Map<number, number>): Promise<Section[]> {
  const beam = input.beam();
  const sections = [];
  for await (const page of beam.pages()) {
    const row = rows.get(page.number);
    if (row !== undefined) sections.push({ row, ...(await portraitOf(beam, page)) });
  }
  return sections;
}
