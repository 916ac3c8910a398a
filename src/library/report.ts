// One HTML page of pictures and statistics, for any number of files.
import type { Pages } from '../beam/beam.js';
import { dataError, listed, requireKnownOptions, SddsBeamError } from '../errors.js';
import { isOtherKind } from '../files/find-files.js';
import { requireFittingName } from '../files/output-name.js';
import { writeWhole } from '../files/output.js';
import { pathOf } from '../files/paths.js';
import type { Section } from '../sinks/pictures/page.js';
import { withoutNoise } from '../sinks/statistics/noise.js';
import { analyse } from '../sinks/statistics/rows.js';
import { StatsSpool } from '../sinks/statistics/spool.js';
import { wholeBlock } from '../sinks/statistics/table.js';
import {
  checkInputOptions,
  fileSource,
  INPUT_OPTION_NAMES,
  type InputOptions,
} from '../sources/file.js';
import { particlesOf, pathsOf, withRun, type FileName } from './execution.js';
import { findInputs } from './inputs.js';

/** With more beams, evenly spaced ones get pictures. */
const MOST_PORTRAITS = 100;

/** Writes one HTML page that works offline. A bad file does not stop the rest. */
export async function report(
  inputs: FileName | readonly FileName[],
  output: FileName,
  options: InputOptions = {},
): Promise<{ failures: string[] }> {
  requireKnownOptions(options, INPUT_OPTION_NAMES);
  checkInputOptions(options);
  const [paths, path] = [pathsOf(inputs), pathOf(output)];
  requireFittingName(path, ['html', 'htm'], 'an HTML page');
  const [{ reportHtml }, { trendsOf }] = await Promise.all([
    import('../sinks/pictures/page.js'),
    import('../sinks/pictures/trends.js'),
  ]);
  return withRun(options, { outputs: [{ path }] }, async (run) => {
    const [table, beams, failures] = [
      run.keep(new StatsSpool()),
      [] as { pages: Pages; end: number }[],
      [] as string[],
    ];
    for (const file of await findInputs(paths, options, run)) {
      try {
        const pages = await particlesOf(fileSource(file.path, options), run);
        await table.add(analyse(pages, file.path, {}, run.notify));
        beams.push({ pages, end: table.rowCount });
      } catch (error) {
        if (!(error instanceof SddsBeamError) || error.code === 'usage') throw error;
        if (isOtherKind(file, error)) run.notify(`skipped ${file.path}, which is not a beam`);
        else failures.push(error.message);
      }
    }
    if (table.rowCount === 0) {
      throw failures.length > 0
        ? new SddsBeamError('data', failures[0])
        : dataError(listed(paths), 'no beam was found there');
    }
    const whole = withoutNoise(await wholeBlock(table));
    await writeWhole(
      path,
      reportHtml(
        whole,
        await sectionsOf(beams, table.rowCount),
        table.rowCount > 1 ? await trendsOf(whole) : [],
      ),
    );
    return { failures };
  });
}

/** Each beam's rows in the table stop before its `end`. */
async function sectionsOf(
  beams: { pages: Pages; end: number }[],
  rows: number,
): Promise<Section[]> {
  const { portraitOf } = await import('../sinks/pictures/portrait.js');
  const shown = Math.min(rows, MOST_PORTRAITS);
  const wanted = Array.from({ length: shown }, (_, i) =>
    Math.round((i * (rows - 1)) / (shown - 1 || 1)),
  );
  const sections: Section[] = [];
  for (const [i, { pages, end }] of beams.entries()) {
    if (!(wanted[sections.length] < end)) continue;
    let row = beams[i - 1]?.end ?? 0;
    for await (const page of pages) {
      if (row === wanted[sections.length]) sections.push({ row, ...(await portraitOf(page)) });
      row++;
    }
  }
  return sections;
}
