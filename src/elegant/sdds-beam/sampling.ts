// Sampling and the p limits: the steps of &sdds_beam that decide which particles there are.
import { numberRows } from '../../beam/basic-operations.js';
import type { BeamPage, PrepareCounts } from '../../beam/beam.js';
import type { MeasureRequest } from '../../beam/measurement.js';
import { defineOperation, type Apply, type Operation } from '../../beam/operation.js';
import { P } from '../../beam/particles.js';
import type { ParticleStream } from '../../beam/stream.js';
import { rowsWithin } from '../../wasm/columns.js';
import type { Lease } from '../../wasm/memory.js';
import { ElegantRandom } from '../../quasi/elegant-random.js';
import type { RandomStream } from '../../quasi/random.js';
import type { Sequence } from '../../quasi/sequence.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { SddsBeamSettings } from './fields.js';

/** What runs on from step to step. */
export interface Draws {
  random: RandomStream;
  ringAngles: Sequence | undefined;
  nextId: number;
}

/** A bunch after sampling and the p limits, and measured. The counts are of its rows. */
export interface Sampled extends Omit<PrepareCounts, 'bunches'> {
  particles: ParticleStream;
  /** The share of the charge that is left, which only the p limits change. */
  share: number;
  /** The rows that met the p limits. */
  candidates: ParticleStream;
}

/** Advances `draws`. */
export async function sampleBunch(
  page: BeamPage,
  settings: SddsBeamSettings,
  draws: Draws,
  request: MeasureRequest,
): Promise<Sampled> {
  const {
    sample_interval: interval,
    sample_fraction: fraction,
    p_lower: lower,
    p_upper: upper,
  } = settings;
  let candidates = page.hasIds ? page.particles : page.particles.through(numberRows(draws.nextId));
  if (interval > 1) candidates = candidates.through(keepEvery(interval));
  if (fraction < 1) candidates = candidates.through(keepFraction(draws.random.clone(), fraction));
  const cut = lower === upper ? undefined : keepMomenta({ lower, upper });
  const particles = cut ? candidates.through(cut) : candidates;
  if (request.moments) await particles.measure(request);
  const read = await page.particles.count();
  const all = { count: await particles.count(), weight: 1 };
  const [before, after] = cut ? await particles.flowsAround(cut) : [all, all];
  if (fraction < 1) draws.random.skip(read);
  if (!page.hasIds) draws.nextId += read;
  return {
    particles,
    candidates,
    read,
    sampled: before.count,
    passed: after.count,
    areRings: false,
    share: after.count > 0 ? after.weight / before.weight : 0,
  };
}

const keepEvery = defineOperation(
  'keepEvery',
  { isFilter: true, countsRows: true },
  (interval: number, lease) => {
    const rows = lease.array(Int32Array, BATCH_ROWS);
    return (batch, before) => {
      let count = 0;
      for (
        let row = (interval - (before % interval)) % interval;
        row < batch.count;
        row += interval
      ) {
        rows[count++] = row;
      }
      batch.keep(rows, count);
    };
  },
);

const keepMomenta = defineOperation(
  'keepMomenta',
  { isFilter: true },
  ({ lower, upper }: { lower: number; upper: number }, lease) => {
    const rows = lease.array(Int32Array, BATCH_ROWS);
    return (batch) =>
      batch.keep(rows, rowsWithin(batch.coordinates[P], batch.count, lower, upper, rows));
  },
);

/** elegant's stream can jump to any row's draw, so this one can run on any thread. */
const keepElegantFraction = defineOperation(
  'keepFraction',
  { isFilter: true, countsRows: true },
  ({ state, fraction }: { state: number; fraction: number }, lease) =>
    drawingFilter(Object.assign(new ElegantRandom(), { state }), fraction, lease),
);

function keepFraction(random: RandomStream, fraction: number): Operation {
  if (random instanceof ElegantRandom) {
    return keepElegantFraction({ state: random.state, fraction });
  }
  return { isFilter: true, start: (lease) => drawingFilter(random.clone(), fraction, lease) };
}

function drawingFilter(random: RandomStream, fraction: number, lease: Lease): Apply {
  const [draws, rows] = [lease.doubles(BATCH_ROWS), lease.array(Int32Array, BATCH_ROWS)];
  let drawn = 0;
  return (batch, before) => {
    random.skip(before - drawn);
    random.fill(draws, batch.count);
    drawn = before + batch.count;
    batch.keep(rows, rowsWithin(draws, batch.count, 0, fraction, rows));
  };
}
