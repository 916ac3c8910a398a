import { type Beam, type BeamPage, idSlotsOf } from '../beam/beam.js';
import { type Particles, T } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { ELECTRON, type Species } from '../beam/species.js';
import { forEachBunch } from '../beam/step.js';
import { dataError, listed, type Notify, usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { isText } from '../sdds/values.js';
import { Accumulator, type Measures } from './accumulator.js';
import { Bins, requireBinCount } from './bins.js';
import { addToSlices } from './slicer.js';
import {
  factsOf,
  IDENTITY_COLUMNS,
  SLICE_COLUMNS,
  type Statistic,
  STATISTICS,
  WIDTHS,
} from './statistics.js';
import { type Cell, isOurColumn, missingCell, type StatsTable } from './stats-table.js';

export const ROW_KINDS = ['page', 'bunch', 'file'] as const;

export interface AnalysisOptions {
  /** What one row describes. A page, if absent. */
  per?: (typeof ROW_KINDS)[number];
  /** Splits each of those into this many slices of equal width in t. */
  slices?: number;
  /** Adds the central widths, for which t and p are held in memory. */
  widths?: boolean;
}

type Pages = () => AsyncIterable<BeamPage> | Iterable<BeamPage>;

/** What the first pass gathers about one bunch. */
interface Group {
  accumulator: Accumulator;
  times: Range;
}

export function checkAnalysisOptions({ per = 'page', slices }: AnalysisOptions): void {
  if (!ROW_KINDS.includes(per)) {
    throw usageError(`per must be one of ${listed(ROW_KINDS)}, not ${per}`);
  }
  if (slices !== undefined) requireBinCount(slices, LIMITS.slices, 'slices');
}

/** One pass, or two with slices. */
export async function analyse(
  beam: Beam,
  file: string,
  options: AnalysisOptions,
  notify: Notify,
): Promise<StatsTable> {
  const builder = new TableBuilder(beam, file, options, notify);
  if (options.per === 'file') await builder.addRows(() => beam.pages());
  else for await (const page of beam.pages()) await builder.addRows(() => [page], page);
  return builder.table;
}

class TableBuilder {
  readonly table: StatsTable;
  private readonly statistics: readonly Statistic[];
  private readonly parameters: ColumnDefinition[];

  constructor(
    beam: Beam,
    private readonly file: string,
    private readonly options: AnalysisOptions,
    private readonly notify: Notify,
  ) {
    this.statistics = options.widths ? [...STATISTICS, ...WIDTHS] : STATISTICS;
    this.parameters = beam.parameters
      .filter(({ name }) => !isOurColumn(name))
      .map(({ name, type, units, description }) => ({
        name,
        type: isText(type) ? 'string' : 'double',
        units,
        description: description || `The parameter ${name} of the input`,
      }));
    const all = [
      ...IDENTITY_COLUMNS,
      ...(options.slices ? SLICE_COLUMNS : []),
      ...this.statistics,
      ...this.parameters,
    ];
    const columns = all.map(({ name, type, units, description }) => ({
      name,
      type,
      units,
      description,
    }));
    // Arrays from one literal would all be boxed as soon as one of them held text.
    this.table = { columns, cells: columns.map(() => Array.of()) };
  }

  /** Of one page, or of all the pages together. */
  async addRows(pages: Pages, only?: BeamPage): Promise<void> {
    const { slices, widths = false } = this.options;
    const { charge, species, parameters } = await this.describe(pages);
    const expected =
      widths && only && this.options.per !== 'bunch' ? await only.countParticles() : 0;
    const groups = new Map<number, Group>();
    const groupOf = (bunch: number): Group => {
      const group = groups.get(bunch) ?? {
        accumulator: new Accumulator(widths && !slices, this.file, expected),
        times: new Range(),
      };
      groups.set(bunch, group);
      return group;
    };
    await this.pass(pages, (bunch, batch, from, to) => {
      const { accumulator, times } = groupOf(bunch);
      accumulator.add(batch, from, to);
      if (slices) times.add(batch.coordinates[T].subarray(from, to), to - from);
    });
    if (groups.size === 0) groupOf(0);
    const wholes = [...groups]
      .sort(([a], [b]) => a - b)
      .map(([bunch, { accumulator }]) => ({ bunch, measures: accumulator.measure() }));
    const total = wholes.reduce((sum, { measures }) => sum + measures.shape.weight, 0);
    const addRow = (bunch: number, measures: Measures, slice?: (own: number) => Cell[]): void => {
      const own = charge * (measures.shape.weight / total || 0);
      const facts = factsOf(measures, own, species);
      const identity = [this.file, only?.number ?? 0, bunch, measures.shape.count, species.name];
      const row = [
        ...identity,
        ...(slice?.(own) ?? []),
        ...this.statistics.map((item) => item.of(facts)),
        ...parameters,
      ];
      row.forEach((cell, i) =>
        typeof cell === 'string'
          ? this.table.cells[i].push(cell)
          : pushNumber(this.table.cells[i], cell),
      );
    };
    if (!slices) return wholes.forEach(({ bunch, measures }) => addRow(bunch, measures));

    const sliced = new Map(
      wholes.map(({ bunch }) => [bunch, this.emptySlices(slices, groupOf(bunch).times)]),
    );
    await this.pass(pages, (bunch, batch, from, to) => {
      const own = sliced.get(bunch);
      if (own) addToSlices(batch, from, to, own.bins, own.accumulators);
    });
    for (const [bunch, { bins, accumulators }] of sliced) {
      const { min, max } = groupOf(bunch).times;
      const width = charge > 0 && max > min ? bins.width : NaN;
      bins.centres().forEach((centre, i) => {
        addRow(bunch, accumulators[i].measure(), (own) => [
          i + 1,
          max >= min ? centre : NaN,
          own / width,
        ]);
      });
    }
  }

  private emptySlices(count: number, times: Range): { bins: Bins; accumulators: Accumulator[] } {
    const accumulators = Array.from(
      { length: count },
      () => new Accumulator(this.options.widths ?? false, this.file),
    );
    return { bins: new Bins(count, times), accumulators };
  }

  private async pass(
    pages: Pages,
    visit: (bunch: number, batch: Particles, from: number, to: number) => void,
  ): Promise<void> {
    const perBunch = this.options.per === 'bunch';
    for await (const page of pages()) {
      const slots = perBunch && page.hasIds ? idSlotsOf(page) : 0;
      if (perBunch && slots === 0) {
        this.notify(`${this.file}: without particleID and IDSlotsPerBunch, a page is one bunch`);
      }
      for await (const batch of page.batches(slots > 0)) {
        if (slots > 0) {
          forEachBunch(batch, slots, (bunch, from, to) => visit(bunch, batch, from, to));
        } else visit(0, batch, 0, batch.count);
      }
    }
  }

  /** A parameter on which the pages differ has no value. */
  private async describe(
    pages: Pages,
  ): Promise<{ charge: number; species: Species; parameters: Cell[] }> {
    let [charge, species] = [0, undefined as Species | undefined];
    let parameters: Cell[] | undefined;
    for await (const page of pages()) {
      charge += page.charge;
      if (page.species.name !== (species ??= page.species).name) {
        throw dataError(
          this.file,
          `its pages mix the species ${species.name} and ${page.species.name}`,
        );
      }
      parameters = this.parameters.map((column, i) => {
        const value = page.parameters[column.name];
        const cell = typeof value === 'string' ? value : Number(value);
        return !parameters || parameters[i] === cell ? cell : missingCell(column);
      });
    }
    return {
      charge,
      species: species ?? ELECTRON,
      parameters: parameters ?? this.parameters.map(missingCell),
    };
  }
}

/** A call site that meets only numbers keeps its arrays unboxed, at a third of the memory. */
function pushNumber(cells: Cell[], value: number): void {
  cells.push(value);
}
