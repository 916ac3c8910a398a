// Spiffe rings: sampled, cut and turned into particles.
import { numberRows } from '../../beam/basic-operations.js';
import type { BeamPage } from '../../beam/beam.js';
import type { MeasureRequest } from '../../beam/measurement.js';
import { EXTRAS, NO_PARTS, P, type Particles } from '../../beam/particles.js';
import { ParticleStream } from '../../beam/stream.js';
import { LIMITS } from '../../limits.js';
import { FieldError, forField } from '../../options/fields.js';
import { Halton } from '../../quasi/halton.js';
import { MODIFIED_BASES, ModifiedHalton } from '../../quasi/modified-halton.js';
import type { Sequence } from '../../quasi/sequence.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { SddsBeamSettings } from './fields.js';
import type { Draws, Sampled } from './sampling.js';

/** The sequence that ring angles come from, unless they are random. */
export function ringSequence(settings: SddsBeamSettings): Sequence | undefined {
  if (!settings.halton_sequence) return undefined;
  const radix = settings.halton_radix || 2;
  if (settings.optimized_halton) {
    if (MODIFIED_BASES.includes(radix)) return new ModifiedHalton(MODIFIED_BASES.indexOf(radix));
    const cause = `with optimized_halton, halton_radix must be a prime up to 37, not ${radix}`;
    throw new FieldError('halton_radix', cause);
  }
  return forField('halton_radix', () => new Halton(radix));
}

/** Advances `draws`. */
export async function sampleRings(
  page: BeamPage,
  settings: SddsBeamSettings,
  draws: Draws,
  request: MeasureRequest,
): Promise<Sampled> {
  const perRing = settings.n_particles_per_ring;
  if (perRing === 0) {
    throw new FieldError(
      'n_particles_per_ring',
      `${page.origin} holds spiffe rings, so n_particles_per_ring must be at least 1`,
    );
  }
  const copyOf = ({ random, ringAngles, nextId }: Draws): Draws => ({
    random: random.clone(),
    ringAngles: ringAngles?.clone(),
    nextId,
  });
  const [start, first] = [copyOf(draws), new RingSampler(settings, draws)];
  for await (const batch of page.particles.batches(NO_PARTS)) first.sample(batch);
  const { read, sampled, passed } = first;
  if (passed * perRing > LIMITS.particlesPerStep) {
    throw new FieldError(
      'n_particles_per_ring',
      `n_particles_per_ring = ${perRing} makes more than ${LIMITS.particlesPerStep} particles`,
    );
  }
  draws.nextId += passed * perRing;
  const particles = new ParticleStream({
    count: () => passed * perRing,
    async *batches(parts, lease) {
      const [sampler, parents] = [
        new RingSampler(settings, copyOf(start)),
        lease.array(Int32Array, BATCH_ROWS),
      ];
      let out: Particles | undefined;
      for await (const rings of page.particles.batches(parts & EXTRAS)) {
        sampler.sample(rings);
        out ??= rings.alike(lease);
        for (let made = 0; made < rings.count * perRing; made += BATCH_ROWS) {
          const count = Math.min(BATCH_ROWS, rings.count * perRing - made);
          for (let i = 0; i < count; i++) parents[i] = Math.floor((made + i) / perRing);
          out.gather(rings, parents, count);
          rotate(out, sampler.angles, parents, perRing, made);
          yield out.view();
        }
      }
    },
  }).through(numberRows(start.nextId));
  await particles.measure(request);
  return {
    particles,
    candidates: page.particles,
    read,
    sampled,
    passed,
    areRings: true,
    share: sampled > 0 ? passed / sampled : 0,
  };
}

/** A ring's angle is drawn right after it has passed, so sampling, cut and angle share one loop. */
class RingSampler {
  read = 0;
  sampled = 0;
  passed = 0;
  readonly angles = new Float64Array(BATCH_ROWS);
  private readonly kept = new Int32Array(BATCH_ROWS);

  constructor(
    private readonly settings: SddsBeamSettings,
    private readonly draws: Draws,
  ) {}

  sample(batch: Particles): void {
    const {
      sample_interval: interval,
      sample_fraction: fraction,
      n_particles_per_ring,
      p_lower,
      p_upper,
    } = this.settings;
    const { random, ringAngles } = this.draws;
    const p = batch.coordinates[P];
    const turn = ringAngles ? (2 * Math.PI) / n_particles_per_ring : 2 * Math.PI;
    let count = 0;
    for (
      let row = (interval - (this.read % interval)) % interval;
      row < batch.count;
      row += interval
    ) {
      if (fraction < 1 && random.next() > fraction) continue;
      this.sampled++;
      if (p_lower !== p_upper && (p[row] < p_lower || p[row] > p_upper)) continue;
      this.angles[count] = turn * (ringAngles ?? random).next();
      this.kept[count++] = row;
    }
    this.read += batch.count;
    this.passed += count;
    batch.keep(this.kept, count);
  }
}

/** Turns copies of the rings' particles at the angle 0 to their places. `made` particles came before. */
function rotate(
  { coordinates, count }: Particles,
  firstAngles: Float64Array,
  parents: Int32Array,
  perRing: number,
  made: number,
): void {
  const [x, xp, y, yp] = coordinates;
  for (let i = 0; i < count; i++) {
    const angle = firstAngles[parents[i]] + (2 * Math.PI * ((made + i) % perRing)) / perRing;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const radial = xp[i];
    y[i] = x[i] * sin;
    x[i] *= cos;
    xp[i] = radial * cos - yp[i] * sin;
    yp[i] = radial * sin + yp[i] * cos;
  }
}
