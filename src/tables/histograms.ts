// Histograms of the columns of any table.
import { matchName } from '../beam/beam.js';
import { binsOver, DEFAULT_BINS, requireBinCount, type Limits } from '../beam/bins.js';
import { Histogram } from '../beam/histogram.js';
import { COORDINATES } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { requireFinite, rowPlace } from '../beam/validate.js';
import { dataError, listed, SddsBeamError, usageError } from '../errors.js';
import { BATCH_ROWS, type ColumnDefinition, type Dataset, type PageStream } from '../sdds/model.js';
import { matchColumns } from '../sdds/select.js';
import { asDoubles, isText } from '../sdds/values.js';
import { datasetOf } from '../sdds/whole.js';
import {
  histogramColumns,
  histogramValues,
  NORMALIZATIONS,
  type HistogramStyle,
} from './histogram-columns.js';

export interface HistogramOptions extends HistogramStyle {
  /** Names, wildcards or, of a beam, expressions. The six coordinates, if absent. */
  columns?: readonly string[] | undefined;
  /** Two of those, for one 2-D histogram in place of `columns`. */
  pair?: readonly string[] | undefined;
  bins?: number | undefined;
  /** One limit for all columns, or one for each. */
  lower?: number | readonly number[] | undefined;
  upper?: number | readonly number[] | undefined;
  /** The column that weights the rows. */
  weight?: string | undefined;
}

/** One page of histograms for each page of any table. */
export function histogramsOf(table: Dataset, options: HistogramOptions): Dataset {
  if (options.normalize && !NORMALIZATIONS.includes(options.normalize)) {
    throw usageError(`normalize must be one of ${listed(NORMALIZATIONS)}`);
  }
  const counter = new TableCounter(table, options);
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
    this.limits = this.axes.map((_, i) => limitsOf(options, i, this.axes.length));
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

/** A wildcard passes over columns of text. */
export function numericColumns(table: Dataset, pattern: string): ColumnDefinition[] {
  const names = table.layout.columns.map(({ name }) => name);
  const columns = matchColumns(table, [matchName(names, pattern) ?? pattern]).filter(
    ({ type }) => !isText(type),
  );
  if (columns.length === 0) {
    throw dataError(table.name, `the column ${pattern} holds text, not numbers`);
  }
  return columns;
}

function coordinatesOf(table: Dataset): ColumnDefinition[] {
  const names = table.layout.columns.map(({ name }) => name);
  const lacking = COORDINATES.map(({ name }) => name).filter((name) => !matchName(names, name));
  if (lacking.length === 0) return COORDINATES.flatMap(({ name }) => numericColumns(table, name));
  const cause = `it lacks the columns ${listed(lacking)}; choose among ${listed(names)} with --columns`;
  throw new SddsBeamError('not-a-beam', `${table.name}: not a beam: ${cause}`);
}

function limitsOf(options: HistogramOptions, axis: number, axes: number): Limits {
  const [lower, upper] = (['lower', 'upper'] as const).map((side) => {
    const given = [options[side] ?? []].flat();
    if (!given.every(Number.isFinite) || (given.length > 1 && given.length !== axes)) {
      throw usageError(`${side} takes one finite number, or one for each of the ${axes} columns`);
    }
    return given.at(given.length > 1 ? axis : 0);
  });
  if ((lower ?? -Infinity) >= (upper ?? Infinity)) {
    throw usageError(`lower (${lower}) must be below upper (${upper})`);
  }
  return { lower, upper };
}
