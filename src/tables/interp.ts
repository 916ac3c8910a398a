// Interpolates the columns of each page of a table, as sddsinterp does.
import { dataError, usageError, type Notify } from '../errors.js';
import { byName, type Dataset } from '../sdds/model.js';
import { datasetOf } from '../sdds/whole.js';
import { numericColumns } from './histograms.js';
import { Curves, evenPoints, type Interpolation } from './interpolate.js';
import { doublesOf, readColumn } from './read-column.js';

export type Points =
  | { kind: 'values'; values: number[] }
  | { kind: 'sequence'; count: number; start?: number; end?: number }
  | { kind: 'fillIn' }
  | { kind: 'file'; path: string; column?: string; parallelPages: boolean };

export interface InterpJob extends Interpolation {
  /** The independent column, then the dependent ones. */
  columns: string[];
  points: Points;
}

/** The interpolated pages of a table. */
export async function interpolated(
  file: Dataset,
  job: InterpJob,
  notify: Notify,
): Promise<Dataset> {
  const [x, ...alike] = numericColumns(file, job.columns[0]);
  const ys = [
    ...new Set(job.columns.slice(1).flatMap((pattern) => numericColumns(file, pattern))),
  ].filter((column) => column !== x);
  if (alike.length > 0 || ys.length === 0) {
    throw usageError('-columns takes one independent column, then at least one other');
  }
  const { points } = job;
  const filePoints =
    points.kind === 'file' ? await readColumn(points.path, points.column ?? x.name) : [];
  const columns = [x, ...ys].map(({ name, symbol, units, description }) => ({
    name,
    symbol,
    units,
    description,
    type: 'double' as const,
  }));

  function pointsFor(curves: Curves, number: number): ArrayLike<number>[] {
    if (points.kind === 'values') return [points.values];
    if (points.kind === 'fillIn') {
      return [evenPoints(curves.fillInCount || 0, curves.min, curves.max)];
    }
    if (points.kind === 'sequence') {
      return [evenPoints(points.count, points.start ?? curves.min, points.end ?? curves.max)];
    }
    if (!points.parallelPages) return filePoints;
    if (number > filePoints.length) {
      throw dataError(points.path, `it has no page ${number} to go with that of ${file.name}`);
    }
    return [filePoints[number - 1]];
  }

  const { parameters, description } = file.layout;
  return datasetOf(file.name, { description, parameters, columns }, async function* () {
    for await (const page of file.pages()) {
      const [independent, ...dependent] = await doublesOf(file, page, [x, ...ys]);
      const curves = new Curves(
        independent,
        dependent,
        x.name,
        `${file.name}, page ${page.number}`,
      );
      for (const list of pointsFor(curves, page.number)) {
        const values = curves.at(list, job, notify);
        yield { parameters: page.parameters, columns: byName(columns, (_, i) => values[i]) };
      }
    }
  });
}
