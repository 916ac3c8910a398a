// Draws files or beams.
import { definitionNamed, pagesOf, type Pages, type Source } from '../beam/beam.js';
import { COORDINATE_NAMES } from '../beam/particles.js';
import type { Run } from '../beam/run.js';
import { counted, dataError, requireKnownOptions, requireWhole, usageError } from '../errors.js';
import { writeWhole } from '../files/output.js';
import { pathOf } from '../files/paths.js';
import { select } from '../sdds/select.js';
import {
  PICTURE_OPTION_NAMES,
  requirePictureName,
  type PictureOptions,
  type Subject,
} from '../sinks/pictures/options.js';
import {
  beamOfFile,
  checkInputOptions,
  choosesParticles,
  INPUT_OPTION_NAMES,
  openFile,
  type InputOptions,
} from '../sources/file.js';
import { particlesOf, pathsOf, withRun, type Execution, type FileName } from './execution.js';

export interface PlotOptions extends PictureOptions, InputOptions {}

/** The build puts it there, one folder away from both the library and the bundled command. */
const FONT_FILE = new URL('../fonts/DejaVuSans.ttf', import.meta.url);

/** Writes SVG or PNG, by the output's extension. Several inputs are drawn over each other. */
export async function plot(
  inputs: FileName | readonly FileName[],
  output: FileName,
  options: PlotOptions = {},
): Promise<void> {
  requireKnownOptions(options, [...PICTURE_OPTION_NAMES, ...INPUT_OPTION_NAMES]);
  if (options.page !== undefined && options.pages !== undefined) {
    throw usageError('give page or pages, not both');
  }
  const reading = {
    ...options,
    pages: options.pages ?? [requireWhole('the page', options.page ?? 1, 1)],
  };
  checkInputOptions(reading);
  await draw(pathOf(output), options, options, async (run) => {
    const subjects = [];
    for (const path of pathsOf(inputs)) {
      run.willRead(path);
      const file = run.keep(await openFile(path, reading, run));
      const isBeam =
        !file.table ||
        choosesParticles(options) ||
        COORDINATE_NAMES.every((name) => definitionNamed(file.table?.layout.columns ?? [], name));
      subjects.push(
        ...(isBeam || !file.table
          ? await subjectsOf(beamOfFile(file, reading, run))
          : [select(file.table, { pages: reading.pages })]),
      );
    }
    return subjects;
  });
}

export async function plotSources(
  sources: readonly Source[],
  output: string,
  options: PictureOptions,
  execution: Execution,
): Promise<void> {
  requireKnownOptions(options, PICTURE_OPTION_NAMES);
  await draw(output, options, execution, async (run) => {
    const subjects = [];
    for (const source of sources) {
      const pages = await particlesOf(source, run);
      subjects.push(await subjectAt(pages, requireWhole('the page', options.page ?? 1, 1)));
    }
    return subjects;
  });
}

async function draw(
  path: string,
  options: PictureOptions,
  execution: Execution,
  load: (run: Run) => Promise<Subject[]>,
): Promise<void> {
  requirePictureName(path);
  const { pictureOf } = await import('../sinks/pictures/plot.js');
  await withRun(execution, { outputs: [{ path }] }, async (run) => {
    const svg = await pictureOf(await load(run), options, run.notify);
    await writeWhole(
      path,
      /\.png$/i.test(path)
        ? await (await import('../sinks/pictures/png.js')).pngOf(svg, FONT_FILE)
        : svg,
    );
  });
}

/** One for each page. */
async function subjectsOf(pages: Pages): Promise<Pages[]> {
  const subjects = [];
  for await (const _ of pages) subjects.push(await subjectAt(pages, subjects.length + 1));
  return subjects;
}

/** A beam of one page. */
async function subjectAt(pages: Pages, place: number): Promise<Pages> {
  return pagesOf(pages.name, async function* () {
    let count = 0;
    for await (const page of pages) {
      if (++count < place) continue;
      yield page;
      return;
    }
    throw dataError(pages.name, `there is no page ${place}; it has ${counted(count, 'page')}`);
  });
}
