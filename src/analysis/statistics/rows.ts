// Measures a beam, and makes a row of each page, bunch, file or slice.
import {
  type BeamLayout,
  type BeamPage,
  mapPages,
  noPagesError,
  type Pages,
} from '../../beam/beam.js';
import { bunchSlotsOf, forEachBunch } from '../../beam/bunches.js';
import { isSlow } from '../../beam/cathode.js';
import { joinPages } from '../../beam/join.js';
import { IDS, NO_PARTS, type Particles, T } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import {
  IDENTITY_COLUMNS,
  type Sample,
  sampleOf,
  SLICE_COLUMNS,
  STATISTICS,
} from '../../beam/statistics.js';
import { dataError, type Notify, option } from '../../errors.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import { isText, type Scalar } from '../../sdds/values.js';
import { Accumulator, type Measures, optionalColumns } from '../measures.js';
import { Ranking } from '../ranking.js';
import { mismatchOf, Slices } from '../slices.js';
import type { AnalysisOptions } from './options.js';
import { isOurColumn, missingCell, type StatsBlock } from './table.js';

/** Few enough to be written before the collector takes them for long-lived. */
const BLOCK_ROWS = 128;

/** One pass, and more for slices, widths and cores. `file` is for the column File. */
export async function* analyse(
  pages: Pages,
  file: string,
  options: AnalysisOptions,
  notify: Notify,
): AsyncGenerator<StatsBlock> {
  let builder: RowBuilder | undefined;
  for await (const page of options.per === 'file' ? asOnePage(pages, notify) : pages) {
    await (builder ??= new RowBuilder(page.layout, file, options, notify)).addRows(page);
    if (builder.rows.length >= BLOCK_ROWS) yield builder.takeBlock();
  }
  if (!builder) throw noPagesError(pages.name);
  if (builder.rows.length > 0) yield builder.takeBlock();
}

/** The statistics of one page, in memory. */
export async function analysePage(page: BeamPage, options: AnalysisOptions): Promise<StatsBlock> {
  const builder = new RowBuilder(page.layout, page.origin, options, () => {});
  await builder.addRows(page);
  return builder.takeBlock();
}

/** A parameter on which the pages differ has no value. */
async function* asOnePage(pages: Pages, notify: Notify): AsyncGenerator<BeamPage> {
  let common: Record<string, Scalar> | undefined;
  const compared = mapPages(pages, (page) => {
    common = Object.fromEntries(
      Object.entries(common ?? page.parameters).filter(
        ([name, value]) => page.parameters[name] === value,
      ),
    );
    return page;
  });
  const joined = await joinPages(() => compared, 'chargeIfKnown', notify);
  if (joined) yield { ...joined, number: 0, parameters: common ?? {} };
}

/** The particles of one page or bunch. */
interface Group {
  accumulator: Accumulator;
  times: Range;
  ranking: Ranking | undefined;
}

class RowBuilder {
  rows: { texts: string[]; numbers: number[] }[] = [];
  private readonly columns: ColumnDefinition[];
  private readonly parameters: ColumnDefinition[];
  private readonly isPlain: boolean;
  private readonly measures: Measures;

  constructor(
    layout: BeamLayout,
    private readonly file: string,
    private readonly options: AnalysisOptions,
    private readonly notify: Notify,
  ) {
    this.measures = { ...options, residual: Boolean(options.slices || options.widths) };
    this.parameters = layout.parameters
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
      ...STATISTICS,
      ...optionalColumns(this.measures),
      ...this.parameters,
    ];
    this.columns = all.map(({ name, type, units, description }) => ({
      name,
      type,
      units,
      description,
    }));
    this.isPlain =
      !options.slices && options.per !== 'bunch' && optionalColumns(this.measures).length === 0;
  }

  takeBlock(): StatsBlock {
    const { columns, rows } = this;
    let [texts, numbers] = [0, 0];
    this.rows = [];
    const cells = columns.map(({ type }) => {
      const index = type === 'string' ? texts++ : numbers++;
      if (type === 'string') return rows.map((row) => row.texts[index]);
      const values = new Float64Array(rows.length);
      for (let row = 0; row < rows.length; row++) values[row] = rows[row].numbers[index];
      return values;
    });
    return { columns, cells };
  }

  async addRows(page: BeamPage): Promise<void> {
    const { options } = this;
    const {
      charge,
      species,
      layout: { missing },
    } = page;
    if (this.isPlain) {
      const { moments } = await page.particles.measure({ moments: 'full' });
      return this.addRow(
        page,
        0,
        sampleOf(moments, moments.count > 0 ? charge : 0, species, missing),
      );
    }
    if (options.slices && missing?.includes(T)) {
      throw dataError(page.origin, 'slices go along t, and it lacks that column');
    }
    const groups = await this.measureGroups(page);
    const total = groups.reduce((sum, [, { accumulator }]) => sum + accumulator.moments.weight, 0);
    const sampleIn = ({ moments }: Accumulator): Sample =>
      sampleOf(moments, charge * (moments.weight / total || 0), species, missing);
    const count = options.slices;
    if (!count) {
      await this.furtherPasses(
        page,
        new Map(groups.map(([bunch, { accumulator }]) => [bunch, accumulator])),
      );
      return groups.forEach(([bunch, { accumulator }]) =>
        this.addRow(page, bunch, sampleIn(accumulator), accumulator),
      );
    }

    if (groups.some(([, { ranking }]) => ranking?.needsSecondPass)) {
      const byBunch = new Map(groups);
      await this.pass(page, (bunch, { coordinates, weight }, from, to) =>
        byBunch
          .get(bunch)
          ?.ranking?.addAgain(coordinates[T].subarray(from, to), weight?.subarray(from, to)),
      );
    }
    const sliced = new Map(
      groups.map(([bunch, { times, ranking }]) => [
        bunch,
        new Slices(count, ranking ?? times, () => new Accumulator(this.measures)),
      ]),
    );
    await this.pass(page, (bunch, batch, from, to) => sliced.get(bunch)?.add(batch, from, to));
    await this.furtherPasses(page, sliced);
    for (const [bunch, group] of groups) {
      const [whole, { accumulators, centres, widths }] = [
        sampleIn(group.accumulator),
        sliced.get(bunch)!,
      ];
      accumulators.forEach((accumulator, i) => {
        const sample = sampleIn(accumulator);
        const mismatches = [0, 1].map((plane) =>
          mismatchOf(sample.twiss[plane], whole.twiss[plane]),
        );
        this.addRow(page, bunch, sample, accumulator, [
          i + 1,
          centres[i],
          charge > 0 ? sample.charge / widths[i] : NaN,
          ...mismatches,
        ]);
      });
    }
  }

  /** In the order of their bunches. */
  private async measureGroups(page: BeamPage): Promise<[number, Group][]> {
    const { per, slices = 0, sliceBy } = this.options;
    const measures = slices ? {} : this.measures;
    // Threads can take a whole page's moments and extremes, which pays where no other pass is needed beside that.
    const isShared =
      per !== 'bunch' && sliceBy !== 'count' && !new Accumulator(measures).needsParticles;
    const known = isShared
      ? await page.particles.measure({ moments: 'full', ranges: slices > 0 })
      : undefined;
    const groups = new Map<number, Group>();
    const newGroup = (bunch: number): Group => {
      const group = {
        accumulator: new Accumulator(measures, known?.moments),
        times: known?.ranges?.[T] ?? new Range(),
        ranking:
          sliceBy === 'count'
            ? new Ranking(Array.from({ length: slices + 1 }, (_, i) => i / slices))
            : undefined,
      };
      groups.set(bunch, group);
      return group;
    };
    if (!known) {
      await this.pass(page, (bunch, batch, from, to) => {
        const { accumulator, times, ranking } = groups.get(bunch) ?? newGroup(bunch);
        const t = batch.coordinates[T].subarray(from, to);
        accumulator.add(batch, from, to);
        if (ranking) ranking.add(t, batch.weight?.subarray(from, to));
        else if (slices) times.add(t, to - from);
      });
    }
    if (groups.size === 0) newGroup(0);
    return [...groups].sort(([a], [b]) => a - b);
  }

  private async furtherPasses(
    page: BeamPage,
    byBunch: Map<number, Accumulator | Slices>,
  ): Promise<void> {
    for (let pass = 0; pass < 2; pass++) {
      if (![...byBunch.values()].map((one) => one.nextPass()).includes(true)) return;
      await this.pass(page, (bunch, batch, from, to) => byBunch.get(bunch)?.add(batch, from, to));
    }
  }

  private async pass(
    page: BeamPage,
    visit: (bunch: number, batch: Particles, from: number, to: number) => void,
  ): Promise<void> {
    const perBunch = this.options.per === 'bunch';
    const slots = perBunch ? bunchSlotsOf(page) : 0;
    if (perBunch && slots === 0) {
      this.notify(`${this.file}: without particleID and IDSlotsPerBunch, a page is one bunch`);
    }
    for await (const batch of page.particles.batches(slots > 0 ? IDS : NO_PARTS)) {
      forEachBunch(batch, slots, (bunch, from, to) => visit(bunch, batch, from, to));
    }
  }

  private addRow(
    page: BeamPage,
    bunch: number,
    sample: Sample,
    accumulator?: Accumulator,
    slice: number[] = [],
  ): void {
    const [texts, numbers] = [
      [this.file, page.species.name],
      [page.number, bunch, sample.moments.count, ...slice],
    ];
    if (!this.options.canonical && (page.isAtCathode || isSlow(sample.moments, page.species))) {
      this.notify(
        `${this.file}: the beam is at a cathode, where slopes make enx and eny meaningless; ${option('canonical')} gives enpx and enpy`,
      );
    }
    for (const statistic of STATISTICS) numbers.push(statistic.of(sample));
    if (accumulator) numbers.push(...accumulator.optionalValues(sample));
    for (const column of this.parameters) {
      const value = Object.hasOwn(page.parameters, column.name)
        ? page.parameters[column.name]
        : missingCell(column);
      if (column.type === 'string') texts.push(String(value));
      else numbers.push(Number(value));
    }
    this.rows.push({ texts, numbers });
  }
}
