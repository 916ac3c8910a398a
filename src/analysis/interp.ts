// Interpolates the columns of each page of a table, as sddsinterp does.
import { dataError, listed, type Notify, requireWhole, usageError } from '../errors.js';
import { fileOf } from '../io/file-names.js';
import { LIMITS } from '../limits.js';
import { accepting, type OptionsOf, type OptionTable, required } from '../options/table.js';
import { byName, type Dataset } from '../sdds/model.js';
import { doublesOf, numericColumns, readColumn } from '../sdds/numeric-columns.js';
import { datasetOf } from '../sdds/whole.js';
import { Curves, evenPoints, type OutOfRange } from './lagrange.js';

const RULE = { type: 'other', ...accepting<OutOfRange>() } as const;

export const INTERP_OPTIONS = {
  columns: {
    type: 'list',
    help: 'The independent column, which rises or falls strictly, and then the others',
  },
  atValues: { type: 'numbers', help: 'These points' },
  sequence: {
    type: 'numbers',
    help: 'The number of even points, and perhaps the first and the last',
  },
  fillIn: { type: 'flag', help: 'Even points, as close as the closest rows' },
  fileValues: { type: 'input', help: 'The points of each page of an SDDS file' },
  fileColumn: {
    type: 'text',
    help: 'The column of that file, if it is not named as the independent one',
  },
  parallelPages: { type: 'flag', help: 'Take page k of that file for page k alone' },
  order: {
    type: 'integer',
    min: 1,
    max: LIMITS.interpolationOrder,
    help: 'The order of the polynomial (default 1)',
  },
  belowRange: { ...RULE, help: 'What happens below the table, as { action, value, report }' },
  aboveRange: { ...RULE, help: 'What happens above it' },
} as const satisfies OptionTable;

export type InterpOptions = OptionsOf<typeof INTERP_OPTIONS>;

const POINT_KINDS = ['atValues', 'sequence', 'fillIn', 'fileValues'] as const;
const SATURATE: OutOfRange = { action: 'saturate' };

/** The interpolated pages of a table. */
export async function interpolated(
  file: Dataset,
  job: InterpOptions,
  notify: Notify,
): Promise<Dataset> {
  const {
    atValues,
    sequence,
    fileValues,
    order = 1,
    belowRange: below = SATURATE,
    aboveRange: above = SATURATE,
  } = job;
  if (POINT_KINDS.filter((kind) => job[kind] !== undefined && job[kind] !== false).length !== 1) {
    throw usageError(`give one of ${listed(POINT_KINDS)}`);
  }
  const [first, ...patterns] = required('columns', job.columns);
  const [x, ...alike] = numericColumns(file, first ?? '');
  const ys = [...new Set(patterns.flatMap((pattern) => numericColumns(file, pattern)))].filter(
    (column) => column !== x,
  );
  if (alike.length > 0 || ys.length === 0) {
    throw usageError('-columns takes one independent column, then at least one other');
  }
  const filePoints =
    fileValues === undefined ? [] : await readColumn(fileOf(fileValues), job.fileColumn ?? x.name);
  const columns = [x, ...ys].map(({ name, symbol, units, description }) => ({
    name,
    symbol,
    units,
    description,
    type: 'double' as const,
  }));

  function pointsFor(curves: Curves, number: number): ArrayLike<number>[] {
    if (atValues !== undefined) return [[atValues].flat()];
    if (job.fillIn) return [evenPoints(curves.fillInCount || 0, curves.min, curves.max)];
    if (sequence !== undefined) {
      const [count, start = curves.min, end = curves.max] = [sequence].flat();
      return [
        evenPoints(
          requireWhole('the number of points', count, 1, LIMITS.interpolatedPoints),
          start,
          end,
        ),
      ];
    }
    if (!job.parallelPages) return filePoints;
    if (number > filePoints.length) {
      throw dataError(
        fileOf(fileValues ?? ''),
        `it has no page ${number} to go with that of ${file.name}`,
      );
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
        const values = curves.at(list, { order, below, above }, notify);
        yield { parameters: page.parameters, columns: byName(columns, (_, i) => values[i]) };
      }
    }
  });
}
