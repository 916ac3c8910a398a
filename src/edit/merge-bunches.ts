// The bunches of pages that are merged. Merging neither makes up a train nor loses one.
import type { BeamPage } from '../beam/beam.js';
import { bunchSlotsOf, forEachBunch } from '../beam/bunches.js';
import type { Operation } from '../beam/operation.js';
import { IDS, T } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { dataError } from '../errors.js';
import { numberIds } from '../wasm/columns.js';

/** The bunches of one page that has particles, by their numbers. */
export interface PageBunches {
  page: Pick<BeamPage, 'origin' | 'layout' | 'parameters'>;
  slots: number;
  bunches: Map<number, { count: number; times: Range }>;
}

export async function bunchesOnPage(page: BeamPage): Promise<PageBunches> {
  const [slots, bunches] = [bunchSlotsOf(page), new Map() as PageBunches['bunches']];
  if (slots === 0) bunches.set(0, { count: await page.particles.count(), times: new Range() });
  for await (const batch of slots === 0 ? [] : page.particles.batches(IDS)) {
    forEachBunch(batch, slots, (number, from, to) => {
      const bunch = bunches.get(number) ?? { count: 0, times: new Range() };
      bunch.count += to - from;
      bunch.times.add(batch.coordinates[T].subarray(from, to), to - from);
      bunches.set(number, bunch);
    });
  }
  const { origin, layout, parameters } = page;
  return { page: { origin, layout, parameters }, slots, bunches };
}

export function requireOneSpacing(trains: readonly PageBunches[]): void {
  const spaced = trains
    .map(({ page }) => ({ page, spacing: Number(page.parameters.BucketSpacing) }))
    .filter(({ spacing }) => spacing > 0);
  const odd = spaced.find(({ spacing }) => Math.abs(spacing / spaced[0].spacing - 1) > 1e-9);
  if (odd) {
    throw dataError(
      odd.page.origin,
      `its BucketSpacing is ${odd.spacing} s, and that of ${spaced[0].page.origin} ${spaced[0].spacing} s, so their bunches do not correspond`,
    );
  }
}

/** The bunches of all pages together. */
export function unitedBunches(pages: readonly PageBunches[]): PageBunches['bunches'] {
  const all: PageBunches['bunches'] = new Map();
  for (const [number, { count, times }] of pages.flatMap(({ bunches }) => [...bunches])) {
    const bunch = all.get(number) ?? { count: 0, times: new Range() };
    bunch.count += count;
    bunch.times.merge(times);
    all.set(number, bunch);
  }
  return all;
}

export function overlapInTime(bunches: PageBunches['bunches']): boolean {
  const ranges = [...bunches.values()].map(({ times }) => times).sort((a, b) => a.min - b.min);
  return ranges.some(({ min }, i) => i > 0 && min <= ranges[i - 1].max);
}

/** One operation for each page. Together they number bunch k from k·`slots` + 1, in row order. */
export function bunchNumberings(pages: readonly PageBunches[], slots: number): Operation[] {
  const taken = new Map<number, number>();
  return pages.map((own) => {
    const firsts = new Map<number, number>();
    for (const [number, { count }] of own.bunches) {
      firsts.set(number, number * slots + 1 + (taken.get(number) ?? 0));
      taken.set(number, (taken.get(number) ?? 0) + count);
    }
    return {
      needs: IDS,
      start() {
        const next = new Map(firsts);
        return (batch) =>
          forEachBunch(batch, own.slots, (number, from, to) => {
            const first = next.get(number) ?? 0;
            numberIds(batch.id.subarray(from, to), to - from, first);
            next.set(number, first + to - from);
          });
      },
    };
  });
}
