import { dataError } from '../../errors.js';
import { viewOf } from '../../io/bytes.js';
import { rowsWithin } from '../../io/kernels.js';
import { LIMITS } from '../../limits.js';
import { FieldError } from '../../namelist/fields.js';
import type { Sequence } from '../../quasi/sequence.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { idSlotsOf } from '../beam.js';
import { type Motion, type PackedRows, PARTICLE_BYTES, Unpacked } from '../packed-rows.js';
import { P, Particles } from '../particles.js';
import { Range } from '../range.js';
import type { Species } from '../species.js';
import type { InputBunch } from './bunches.js';
import type { SddsBeamSettings } from './fields.js';
import { expandRings } from './rings.js';

/** What runs on from step to step. A pass that starts from a copy gives the same particles. */
export interface Draws {
  random: Sequence;
  ringAngles: Sequence | undefined;
  nextId: number;
}

export function copyOf({ random, ringAngles, nextId }: Draws): Draws {
  return { random: random.clone(), ringAngles: ringAngles?.clone(), nextId };
}

/** What one pass met. Counts are of rows, which for spiffe are rings. */
export class Tally {
  read = 0;
  sampled = 0;
  passed = 0;
  charge = 0;
  idSlots = 0;
  species: Species | undefined;
  /** Whether every page was read as packed rows, which a pass with IDs never is. */
  isPacked = true;
  /** Of p, for as long as no row has passed. */
  readonly rejected = new Range();
}

/** Sampling, the p limits and rings: the stages that decide which particles there are. */
export class Sampler {
  private readonly kept = new Int32Array(BATCH_ROWS);
  private readonly angles = new Float64Array(BATCH_ROWS);
  private ringParticles: Particles | undefined;
  private unpacked: Unpacked | undefined;
  private repacked: Uint8Array | undefined;
  /** The limits of p. */
  private readonly lower: number;
  private readonly upper: number;
  private readonly takesEveryRow: boolean;

  constructor(private readonly settings: SddsBeamSettings) {
    const { p_lower, p_upper, sample_fraction, sample_interval } = settings;
    [this.lower, this.upper] = p_lower === p_upper ? [0, Infinity] : [p_lower, p_upper];
    this.takesEveryRow = sample_fraction >= 1 && sample_interval === 1;
  }

  /** Advances `draws`. */
  async *pass(
    bunch: InputBunch,
    draws: Draws,
    withIds: boolean,
    tally = new Tally(),
  ): AsyncGenerator<Particles> {
    const { isRings, name } = bunch.beam;
    if (isRings && this.settings.n_particles_per_ring === 0) {
      const cause = `${name} holds spiffe rings, so n_particles_per_ring must be at least 1`;
      throw new FieldError('n_particles_per_ring', cause);
    }
    for await (const page of bunch.pages()) {
      tally.charge += page.charge;
      tally.idSlots ||= idSlotsOf(page);
      tally.species ??= page.species;
      if (page.species.name !== tally.species.name) {
        const cause = `${page.species.name} cannot join a bunch of the species ${tally.species.name}`;
        throw dataError(`${name}, page ${page.number}`, cause);
      }
      const batches = page.batches(withIds);
      const packed = this.takesEveryRow && !withIds ? batches.packed : undefined;
      tally.isPacked &&= packed !== undefined;
      if (packed) {
        for await (const rows of packed) yield this.unpack(rows, tally);
        continue;
      }
      for await (const batch of batches) {
        if (!isRings && !page.hasIds) number(batch, draws, withIds);
        const count = this.filter(batch, isRings, draws, tally);
        if (count < batch.count) batch.gather(batch, this.kept, count, withIds);
        if (isRings) yield* this.expand(batch, draws, withIds, tally);
        else if (batch.count > 0) yield batch;
      }
    }
  }

  /** A pass that has been found to be packed, once more: moved, and as the rows of a beam file. */
  async *repack(bunch: InputBunch, motion: Motion): AsyncGenerator<Uint8Array> {
    const bytes = (this.repacked ??= new Uint8Array(BATCH_ROWS * PARTICLE_BYTES));
    const view = viewOf(bytes);
    for await (const page of bunch.pages()) {
      for await (const rows of page.batches().packed ?? []) {
        yield bytes.subarray(0, rows.repack(this.lower, this.upper, motion, view));
      }
    }
  }

  private unpack(rows: PackedRows, tally: Tally): Particles {
    this.unpacked ??= new Unpacked();
    const batch = rows.unpack(this.lower, this.upper, this.unpacked);
    tally.read += rows.count;
    tally.sampled += rows.count;
    tally.passed += batch.count;
    if (tally.passed > 0) return batch;
    tally.rejected.add(rows.unpack(0, Infinity, this.unpacked).coordinates[P], rows.count);
    batch.count = 0;
    return batch;
  }

  /** Lists the rows that stay in `kept`, unless all do, and returns their number. */
  private filter(batch: Particles, isRings: boolean, draws: Draws, tally: Tally): number {
    const { lower, upper } = this;
    const p = batch.coordinates[P];
    let count = batch.count;
    if (isRings || !this.takesEveryRow) {
      count = this.sample(batch, isRings, draws, tally);
    } else {
      tally.sampled += count;
      if (upper < Infinity) count = rowsWithin(p, count, lower, upper, this.kept);
    }
    tally.read += batch.count;
    tally.passed += count;
    if (tally.passed === 0) tally.rejected.add(p, batch.count);
    return count;
  }

  /** A row's angle is drawn right after the row has passed, so the two share one loop. */
  private sample(
    batch: Particles,
    isRings: boolean,
    { random, ringAngles }: Draws,
    tally: Tally,
  ): number {
    const {
      sample_interval: interval,
      sample_fraction: fraction,
      n_particles_per_ring,
    } = this.settings;
    const { lower, upper } = this;
    const p = batch.coordinates[P];
    const first = (interval - (tally.read % interval)) % interval;
    const turn = ringAngles ? (2 * Math.PI) / n_particles_per_ring : 2 * Math.PI;
    let count = 0;
    for (let row = first; row < batch.count; row += interval) {
      if (fraction < 1 && random.next() > fraction) continue;
      tally.sampled++;
      if (p[row] < lower || p[row] > upper) continue;
      if (isRings) this.angles[count] = turn * (ringAngles ?? random).next();
      this.kept[count++] = row;
    }
    return count;
  }

  private *expand(
    rings: Particles,
    draws: Draws,
    withIds: boolean,
    tally: Tally,
  ): Generator<Particles> {
    const perRing = this.settings.n_particles_per_ring;
    if (tally.passed * perRing > LIMITS.particlesPerStep) {
      const cause = `n_particles_per_ring = ${perRing} makes more than ${LIMITS.particlesPerStep} particles`;
      throw new FieldError('n_particles_per_ring', cause);
    }
    this.ringParticles ??= Particles.withRoom();
    for (const batch of expandRings(rings, this.angles, perRing, this.ringParticles)) {
      number(batch, draws, withIds);
      yield batch;
    }
  }
}

function number(batch: Particles, draws: Draws, withIds: boolean): void {
  if (withIds) batch.numberFrom(draws.nextId);
  draws.nextId += batch.count;
}
