// Draws files or beams.
import { pageAt, type Pages, type Source } from '../beam/beam.js';
import type { Run } from '../beam/run.js';
import { type Notify, usageError } from '../errors.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { openTableOrBeam } from '../formats/input.js';
import { extensionOf } from '../io/compression-kind.js';
import { type FileName, fileOf, type FileRef, filesOf, type Input } from '../io/file-names.js';
import { host } from '../io/host.js';
import { writeWhole } from '../io/output.js';
import { checkOptions } from '../options/table.js';
import {
  isPictureName,
  PICTURE_OPTIONS,
  type PictureOptions,
  type Subject,
} from '../plot/options.js';
import { type Execution, particlesOf, withRun } from './execution.js';

/** The options of `plot`. */
export type PlotOptions = PictureOptions & InputOptions;

/** Writes SVG or PNG, by the output's extension. Several inputs are drawn over each other. */
export async function plot(
  inputs: Input | readonly Input[],
  output: FileName,
  options: PlotOptions = {},
): Promise<void> {
  checkOptions(options, { ...PICTURE_OPTIONS, ...INPUT_OPTIONS });
  if (options.page !== undefined && options.pages !== undefined) {
    throw usageError('give page or pages, not both');
  }
  const reading = {
    ...options,
    pages: options.pages ?? (options.page === undefined ? undefined : [options.page]),
  };
  await draw(fileOf(output), options, options, async (run) => {
    const subjects = [];
    for (const path of filesOf(inputs)) {
      run.willRead(path);
      const subject = await openTableOrBeam(
        path,
        reading,
        run,
        [options.x, options.y?.split(',')].flatMap((names) => names ?? []),
      );
      // A table shows all its pages, and a beam its first.
      if ('layout' in subject) subjects.push(subject);
      else {
        subjects.push(...(reading.pages ? await subjectsOf(subject) : [pageAt(subject, 1)]));
      }
    }
    return subjects;
  });
}

export async function plotSources(
  sources: readonly Source[],
  output: FileRef,
  options: PictureOptions,
  execution: Execution,
): Promise<void> {
  checkOptions(options, PICTURE_OPTIONS);
  await draw(output, options, execution, async (run) => {
    const subjects = [];
    for (const source of sources) {
      const pages = await particlesOf(source, run);
      subjects.push(pageAt(pages, options.page ?? 1));
    }
    return subjects;
  });
}

async function draw(
  path: FileRef,
  options: PictureOptions,
  execution: Execution,
  load: (run: Run) => Promise<Subject[]>,
): Promise<void> {
  if (path !== '-' && !isPictureName(path)) {
    throw usageError(`${path}: a plot's name must end in .svg or .png`);
  }
  const { pictureOf } = await import('../plot/plot.js');
  await withRun(execution, { outputs: [{ path }] }, async (run) => {
    await writePicture(path, await pictureOf(await load(run), options, run.notify), run.notify);
  });
}

export async function writePicture(path: FileRef, svg: string, notify: Notify): Promise<void> {
  await writeWhole(path, extensionOf(path) === 'png' ? await host.pngOf(svg) : svg, notify);
}

/** One for each page. */
async function subjectsOf(pages: Pages): Promise<Pages[]> {
  const subjects = [];
  for await (const _ of pages) subjects.push(pageAt(pages, subjects.length + 1));
  return subjects;
}
