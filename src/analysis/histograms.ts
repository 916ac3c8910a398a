// Histograms of the columns of any table.
import { binsOver, DEFAULT_BINS, type Limits, requireBinCount } from '../beam/bins.js';
import { histogramColumns, histogramValues, NORMALIZATIONS } from '../beam/histogram-columns.js';
import { Histogram } from '../beam/histogram.js';
import { COORDINATES } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { type Dimensioned, inUnitsOf } from '../beam/units.js';
import { requireFinite, rowPlace } from '../beam/validate.js';
import { listed, option, SddsBeamError, usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { accepting, type OptionsOf, type OptionTable } from '../options/table.js';
import {
  BATCH_ROWS,
  type ColumnDefinition,
  type Dataset,
  matchName,
  type PageStream,
} from '../sdds/model.js';
import { numericColumns } from '../sdds/numeric-columns.js';
import { asDoubles } from '../sdds/values.js';
import { datasetOf } from '../sdds/whole.js';

const LIMIT = { type: 'numbers', ...accepting<Dimensioned | readonly Dimensioned[]>() } as const;

export const HISTOGRAM_OPTIONS = {
  columns: { type: 'list', help: 'Names, wildcards or expressions (default: the six coordinates)' },
  pair: { type: 'list', value: 'A,B', help: 'One 2-D histogram of two columns' },
  bins: {
    type: 'integer',
    min: 1,
    max: LIMITS.bins,
    help: 'Bins along each axis (default 100, or 24 when drawn as text)',
  },
  lower: {
    ...LIMIT,
    help: "The lower limit, for all columns or for each; bare, it is in the column's unit",
  },
  upper: { ...LIMIT, help: 'The upper limit' },
  weight: { type: 'text', value: 'NAME', help: 'The column that weights the rows' },
  normalize: {
    type: 'choice',
    choices: NORMALIZATIONS,
    help: 'Make the sum, the area or the highest bin 1',
  },
  cdf: { type: 'flag', help: 'Add the cumulative share' },
} as const satisfies OptionTable;

export type HistogramOptions = OptionsOf<typeof HISTOGRAM_OPTIONS>;

/** One page of histograms for each page of any table. */
export function histogramsOf(table: Dataset, options: HistogramOptions, mass?: number): Dataset {
  const counter = new TableCounter(table, options, mass);
  const columns = histogramColumns(counter.groups, options);
  return datasetOf(
    table.name,
    { parameters: table.layout.parameters, columns },
    async function* () {
      for await (const page of table.pages()) {
        yield {
          parameters: page.parameters,
          columns: histogramValues(columns, await counter.count(page), options),
        };
      }
    },
  );
}

/** Takes two passes over a page, or one if all limits are given. */
class TableCounter {
  /** The axes of each histogram. */
  readonly groups: ColumnDefinition[][];
  private readonly axes: ColumnDefinition[];
  private readonly weight: ColumnDefinition[];
  private readonly limits: Limits[];
  private readonly bins: number;
  private readonly spares: Float64Array[];

  constructor(
    private readonly table: Dataset,
    options: HistogramOptions,
    mass: number | undefined,
  ) {
    const { pair, weight, bins = DEFAULT_BINS } = options;
    if (pair && (options.columns || options.cdf)) {
      throw usageError('a pair goes with neither columns nor a CDF');
    }
    const names = pair ?? options.columns;
    this.axes = names
      ? [...new Set(names.flatMap((name) => numericColumns(table, name)))]
      : coordinatesOf(table);
    if (pair && this.axes.length !== 2) {
      throw usageError('a pair is two different columns, such as x,xp');
    }
    if (this.axes.length === 0) throw usageError('no column was named');
    this.groups = pair ? [this.axes] : this.axes.map((axis) => [axis]);
    this.weight = weight === undefined ? [] : numericColumns(table, weight).slice(0, 1);
    this.bins = requireBinCount(bins);
    requireBinCount(pair ? bins * bins : bins * this.axes.length);
    this.limits = this.axes.map((_, i) => limitsOf(options, i, this.axes, mass));
    this.spares = [...this.axes, ...this.weight].map(() => new Float64Array(BATCH_ROWS));
  }

  async count(page: PageStream): Promise<Histogram[]> {
    const ranges = this.axes.map(() => new Range());
    const needsRanges = this.limits.some(
      ({ lower, upper }) => lower === undefined || upper === undefined,
    );
    if (needsRanges) {
      await this.pass(page, true, (columns, rows) =>
        ranges.forEach((range, i) => range.add(columns[i], rows)),
      );
    }
    const bins = ranges.map((range, i) => binsOver(this.bins, range, this.limits[i]));
    const size = this.groups[0].length;
    const histograms = this.groups.map((_, i) => new Histogram(bins.slice(i, i + size)));
    await this.pass(page, !needsRanges, (columns, rows) => {
      histograms.forEach((histogram, i) =>
        histogram.add(columns.slice(i), rows, columns.at(this.axes.length)),
      );
    });
    return histograms;
  }

  private async pass(
    page: PageStream,
    isFirst: boolean,
    visit: (columns: Float64Array[], rows: number) => void,
  ): Promise<void> {
    const names = [...this.axes, ...this.weight].map(({ name }) => name);
    let before = 0;
    for await (const { columns, rows } of page.batches({ columns: [...new Set(names)] })) {
      const doubles = names.map((name, i) => asDoubles(columns[name], this.spares[i]));
      const place = rowPlace(`${this.table.name}, page ${page.number}`, before);
      if (isFirst) doubles.forEach((values, i) => requireFinite(values, rows, names[i], place));
      visit(doubles, rows);
      before += rows;
    }
  }
}

function coordinatesOf(table: Dataset): ColumnDefinition[] {
  const names = table.layout.columns.map(({ name }) => name);
  const lacking = COORDINATES.map(({ name }) => name).filter((name) => !matchName(names, name));
  if (lacking.length === 0) return COORDINATES.flatMap(({ name }) => numericColumns(table, name));
  const cause = `it lacks the columns ${listed(lacking)}; choose among ${listed(names)} with ${option('columns')}`;
  throw new SddsBeamError('not-a-beam', `${table.name}: not a beam: ${cause}`);
}

function limitsOf(
  options: HistogramOptions,
  axis: number,
  axes: ColumnDefinition[],
  mass: number | undefined,
): Limits {
  const [lower, upper] = (['lower', 'upper'] as const).map((side) => {
    const given = [options[side] ?? []].flat();
    const limit = given.at(given.length > 1 ? axis : 0);
    const value = limit === undefined ? undefined : inUnitsOf(side, limit, axes[axis].units, mass);
    if (!Number.isFinite(value ?? 0) || (given.length > 1 && given.length !== axes.length)) {
      throw usageError(
        `${option(side)} takes one finite number, or one for each of the ${axes.length} columns`,
      );
    }
    return value;
  });
  if ((lower ?? -Infinity) >= (upper ?? Infinity)) {
    throw usageError(`lower (${lower}) must be below upper (${upper})`);
  }
  return { lower, upper };
}
