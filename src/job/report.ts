import { analyse } from '../analysis/analyse.js';
import { cellsNamed, joinTables, rowCountOf, type StatsTable } from '../analysis/stats-table.js';
import { dataError, listed, once, SddsBeamError } from '../errors.js';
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
  const read: { path: string; table: StatsTable; pipe?: Input }[] = [];
  const failures: string[] = [];
  const pipes: Input[] = [];
  try {
    for (const file of files) {
      const { path } = file;
      const tableOf = (input: Input): Promise<StatsTable> =>
        analyse(particlesOnly(input.beam()), path, {}, options.notify);
      try {
        // A pipe cannot be opened again for its pictures.
        const pipe = statOf(path)?.isFile() ? undefined : await openAnyInput(path, options);
        if (pipe) pipes.push(pipe);
        read.push({
          path,
          pipe,
          table: await (pipe ? tableOf(pipe) : withAnyInput(path, options, tableOf)),
        });
      } catch (error) {
        if (!(error instanceof SddsBeamError)) throw error;
        if (isOtherKind(file, error)) options.notify(`skipped ${path}, which is not a beam`);
        else failures.push(error.message);
      }
    }
    const table = joinTables(read.map((file) => file.table));
    const rows = rowCountOf(table);
    if (rows === 0)
      throw failures.length > 0
        ? new SddsBeamError('data', failures[0])
        : dataError(listed(inputs), 'no beam was found there');
    const shown = Math.min(rows, MOST_PORTRAITS);
    const wanted = new Set(
      Array.from({ length: shown }, (_, i) => Math.round((i * (rows - 1)) / (shown - 1 || 1))),
    );
    const sections: Section[] = [];
    let first = 0;
    for (const { path, pipe, table: own } of read) {
      const chosen = new Map(
        (cellsNamed(own, 'Page') as number[]).flatMap((page, i) =>
          wanted.has(first + i) ? [[page, first + i]] : [],
        ),
      );
      const draw = (input: Input): Promise<Section[]> => sectionsOf(input, chosen);
      if (chosen.size > 0)
        sections.push(...(await (pipe ? draw(pipe) : withAnyInput(path, options, draw))));
      first += rowCountOf(own);
    }
    await writeWhole(output, reportHtml(table, sections, rows > 1 ? await trendsOf(table) : []));
    return failures;
  } finally {
    for (const pipe of pipes) await pipe.close();
  }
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
