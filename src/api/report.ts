// One HTML page of pictures and statistics, for any number of files.
import { withoutNoise } from '../analysis/statistics/noise.js';
import { analyse } from '../analysis/statistics/rows.js';
import { StatsSpool } from '../analysis/statistics/spool.js';
import { wholeBlock } from '../analysis/statistics/table.js';
import { mapPages, type Pages } from '../beam/beam.js';
import { dataError, listed, SddsBeamError } from '../errors.js';
import { checkInputOptions, INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import { type FileName, fileOf, filesOf, type Input } from '../io/file-names.js';
import { isOtherKind } from '../io/find-files.js';
import { requireFittingName } from '../io/output-name.js';
import { writeWhole } from '../io/output.js';
import { checkOptions } from '../options/table.js';
import type { Section } from '../plot/page.js';
import { findInputs } from './batch.js';
import { particlesOf, withRun } from './execution.js';

/** With more beams, evenly spaced ones get pictures. */
const MOST_OVERVIEWS = 100;

/** Writes one HTML page that works offline. A bad file does not stop the rest. */
export async function report(
  inputs: Input | readonly Input[],
  output: FileName,
  options: InputOptions = {},
): Promise<{ failures: string[] }> {
  checkOptions(options, INPUT_OPTIONS);
  checkInputOptions(options);
  const [paths, path] = [filesOf(inputs), fileOf(output)];
  requireFittingName(path, ['html', 'htm'], 'an HTML page');
  const [{ pageOverview }, { reportHtml }, { trendsOf }] = await Promise.all([
    import('../plot/page-overview.js'),
    import('../plot/page.js'),
    import('../plot/trends.js'),
  ]);
  return withRun(options, { outputs: [{ path }] }, async (run) => {
    const [table, beams, failures] = [
      run.keep(new StatsSpool()),
      [] as { pages: Pages; end: number }[],
      [] as string[],
    ];
    const sections: Section[] = [];
    for (const file of await findInputs(paths, options, run)) {
      try {
        const pages = await particlesOf(fileSource(file.path, options), run);
        // The first page always gets pictures. Drawn now, it shares its pass with the table.
        let first: Section | undefined;
        const drawn = mapPages(pages, async (page) => {
          if (sections.length === 0) first ??= { row: 0, ...(await pageOverview(page)) };
          return page;
        });
        await table.add(analyse(drawn, String(file.path), {}, run.notify));
        if (first) sections.push(first);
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
        : dataError(listed(paths.map(String)), 'no beam was found there');
    }
    const whole = withoutNoise(await wholeBlock(table));
    await writeWhole(
      path,
      reportHtml(
        whole,
        await withFurtherSections(sections, beams, table.rowCount),
        table.rowCount > 1 ? await trendsOf(whole) : [],
      ),
      run.notify,
    );
    return { failures };
  });
}

/** Each beam's rows in the table stop before its `end`. */
async function withFurtherSections(
  first: Section[],
  beams: { pages: Pages; end: number }[],
  rows: number,
): Promise<Section[]> {
  const { pageOverview } = await import('../plot/page-overview.js');
  const shown = Math.min(rows, MOST_OVERVIEWS);
  const wanted = Array.from({ length: shown }, (_, i) =>
    Math.round((i * (rows - 1)) / (shown - 1 || 1)),
  );
  const sections = [...first];
  for (const [i, { pages, end }] of beams.entries()) {
    if (!(wanted[sections.length] < end)) continue;
    let row = beams[i - 1]?.end ?? 0;
    for await (const page of pages) {
      if (row === wanted[sections.length]) sections.push({ row, ...(await pageOverview(page)) });
      row++;
    }
  }
  return sections;
}
