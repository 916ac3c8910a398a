// Joins all pages of several beams into one.
import { chooseExtras, numberRows } from '../beam/basic-operations.js';
import { type BeamPage, noPagesError, type Pages, pagesOf } from '../beam/beam.js';
import { joinPages } from '../beam/join.js';
import { IDS } from '../beam/particles.js';
import type { ParticleStream } from '../beam/stream.js';
import { BEAM_COLUMNS } from '../beam/to-table.js';
import { dataError, listed, type Notify, quoted, usageError } from '../errors.js';
import { wordsOf } from '../io/bytes.js';
import type { OptionTable } from '../options/table.js';
import { Collector } from '../sdds/collector.js';
import { BATCH_ROWS, matchName } from '../sdds/model.js';
import { largestSize } from '../text/display-units.js';
import {
  bunchesOnPage,
  bunchNumberings,
  overlapInTime,
  type PageBunches,
  requireOneSpacing,
  unitedBunches,
} from './merge-bunches.js';

export const MERGE_OPTIONS = {
  tag: { type: 'text', value: 'NAME', help: "Add a column with each particle's input, from 1" },
} as const satisfies OptionTable;

/** IDs are compared in parts of about this many, so that memory stays flat. */
const IDS_AT_A_TIME = 1 << 22;

/** `tag` names a new column that holds each particle's input, from 1. */
export function merged(inputs: readonly Pages[], tag: string | undefined, notify: Notify): Pages {
  const name = listed(inputs.map((input) => input.name));
  if (
    tag !== undefined &&
    (!/^[A-Za-z_]\w*$/.test(tag) ||
      matchName(
        BEAM_COLUMNS.map((column) => column.name),
        tag,
      ))
  ) {
    throw usageError(
      `a tag is the name of a new column, in letters, digits and _, not ${quoted(tag)}`,
    );
  }
  async function* all(): AsyncGenerator<BeamPage> {
    for (const [i, input] of inputs.entries()) {
      for await (const page of input) yield tag === undefined ? page : tagged(page, tag, i + 1);
    }
  }
  return pagesOf(name, async function* () {
    const joined = await joinPages(all, 'charge', notify);
    if (!joined) throw noPagesError(name);
    const page = { ...joined, origin: name, number: 1, hasIds: true };
    if (joined.isWeighted) {
      notify(`${name}: the charges of the particles differ, so they are weighted`);
    }
    const parts: PageBunches[] = [];
    for await (const own of filled(all())) parts.push(await bunchesOnPage(own));
    const trains = parts.filter(({ bunches }) => bunches.size > 1);
    requireOneSpacing(trains);
    const { parameters, layout } = trains.at(0)?.page ?? page;
    Object.assign(page, { parameters, layout: { ...page.layout, parameters: layout.parameters } });

    const [bunches, isDistinct] = [unitedBunches(parts), await hasDistinctIds(joined.particles)];
    const hasSameSlots = parts.every(({ slots }) => slots === parts[0].slots);
    if (isDistinct && hasSameSlots && (trains.length > 0 || !overlapInTime(bunches))) {
      yield { ...page, idSlots: parts.at(0)?.slots ?? 0 };
    } else if (trains.length === 0) {
      if (!isDistinct) {
        notify(
          `${name}: the particle IDs are not all distinct, so the particles are numbered from 1`,
        );
      }
      yield {
        ...page,
        idSlots: 0,
        particles: isDistinct ? page.particles : page.particles.through(numberRows(1)),
      };
    } else {
      const idSlots = largestSize([...bunches.values()].map(({ count }) => count));
      notify(
        `${name}: the bunches of one number are joined and numbered anew, with IDSlotsPerBunch = ${idSlots}`,
      );
      const numberings = bunchNumberings(parts, idSlots);
      async function* numbered(): AsyncGenerator<BeamPage> {
        let i = 0;
        for await (const own of filled(all())) {
          yield { ...own, particles: own.particles.through(numberings[i++]) };
        }
      }
      yield {
        ...page,
        idSlots,
        particles: ((await joinPages(numbered, 'charge', notify)) ?? joined).particles,
      };
    }
  });
}

async function* filled(pages: AsyncIterable<BeamPage>): AsyncGenerator<BeamPage> {
  for await (const page of pages) if ((await page.particles.count()) > 0) yield page;
}

function tagged(page: BeamPage, name: string, number: number): BeamPage {
  const { extras } = page.layout;
  if (extras.some((column) => column.name === name)) {
    throw dataError(page.origin, `it has a column ${name} already; give another tag`);
  }
  const column = {
    name,
    type: 'long',
    description: 'The input that the particle came from, from 1',
  } as const;
  const particles = page.particles.through(chooseExtras([...extras.keys(), { constant: number }]));
  return { ...page, layout: { ...page.layout, extras: [...extras, column] }, particles };
}

async function hasDistinctIds(particles: ParticleStream): Promise<boolean> {
  const [count, { min, max }] = [
    await particles.count(),
    (await particles.measure({ idRange: true })).idRange,
  ];
  if (count > 0 && max < 2 ** 53 && max - min + 1 < count) return false;
  const parts = Math.ceil(count / IDS_AT_A_TIME);
  const chosen = new BigUint64Array(BATCH_ROWS);
  const chosenWords = wordsOf(chosen);
  for (let part = 0; part < parts; part++) {
    const held = new Collector('ulong64', 'the particle IDs', Math.ceil((1.01 * count) / parts));
    for await (const batch of particles.batches(IDS)) {
      const words = wordsOf(batch.id);
      let rows = 0;
      for (let row = 0; row < batch.count; row++) {
        // A multiplicative hash, so that IDs of any pattern spread evenly over the parts.
        if ((Math.imul(words[2 * row] ^ words[2 * row + 1], 0x9e3779b1) >>> 8) % parts !== part) {
          continue;
        }
        chosenWords[2 * rows] = words[2 * row];
        chosenWords[2 * rows++ + 1] = words[2 * row + 1];
      }
      held.add(chosen.subarray(0, rows));
    }
    const sorted = wordsOf((held.values as BigUint64Array).sort());
    for (let at = 2; at < sorted.length; at += 2) {
      if (sorted[at] === sorted[at - 2] && sorted[at + 1] === sorted[at - 1]) return false;
    }
  }
  return true;
}
