import { FieldError, forField } from '../../namelist/fields.js';
import { Halton } from '../../quasi/halton.js';
import { MODIFIED_BASES, ModifiedHalton } from '../../quasi/modified-halton.js';
import type { Sequence } from '../../quasi/sequence.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { Particles } from '../particles.js';
import type { SddsBeamSettings } from './fields.js';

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

/** Turns each ring into `perRing` particles, evenly spaced from its first angle, in `out`. */
export function* expandRings(
  rings: Particles,
  firstAngles: Float64Array,
  perRing: number,
  out: Particles,
): Generator<Particles> {
  const total = rings.count * perRing;
  for (let start = 0; start < total; start += BATCH_ROWS) {
    out.count = Math.min(BATCH_ROWS, total - start);
    rotate(rings, firstAngles, perRing, start, out);
    yield out;
  }
}

function rotate(
  rings: Particles,
  firstAngles: Float64Array,
  perRing: number,
  start: number,
  out: Particles,
): void {
  const [radius, radial, , azimuthal, ringT, ringP] = rings.coordinates;
  const [x, xp, y, yp, t, p] = out.coordinates;
  let ring = Math.floor(start / perRing);
  let member = start % perRing;
  for (let i = 0; i < out.count; i++) {
    const angle = firstAngles[ring] + (2 * Math.PI * member) / perRing;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    x[i] = radius[ring] * cos;
    y[i] = radius[ring] * sin;
    xp[i] = radial[ring] * cos - azimuthal[ring] * sin;
    yp[i] = radial[ring] * sin + azimuthal[ring] * cos;
    t[i] = ringT[ring];
    p[i] = ringP[ring];
    if (++member === perRing) {
      member = 0;
      ring++;
    }
  }
}
