import { dataError } from '../errors.js';
import { FieldError, type FieldTable, type SettingsOf } from '../namelist/fields.js';
import type { Beam, BeamPage } from './beam.js';
import { Moments, type Shape } from './moments.js';
import { P, Particles, T } from './particles.js';
import { dispersionOf, type PlaneMap, relativeCovariance, twissMap, twissOf } from './twiss.js';
import { requirePositive, rowPlace } from './validate.js';

const NUMBER = { type: 'number' } as const;
const LENGTH = { type: 'number', unit: 'm', above: 0 } as const;

export const MATCH_FIELDS = {
  beta_x: { ...LENGTH, help: 'Horizontal beta function, without dispersion' },
  alpha_x: { ...NUMBER, help: 'Horizontal alpha' },
  emit_x: { ...LENGTH, help: 'Horizontal geometric emittance' },
  emit_nx: { ...LENGTH, help: 'Horizontal normalized emittance' },
  eta_x: { ...NUMBER, unit: 'm', help: 'Horizontal dispersion' },
  etap_x: { ...NUMBER, help: 'Slope of the horizontal dispersion' },
  beta_y: { ...LENGTH, help: 'Vertical beta function, without dispersion' },
  alpha_y: { ...NUMBER, help: 'Vertical alpha' },
  emit_y: { ...LENGTH, help: 'Vertical geometric emittance' },
  emit_ny: { ...LENGTH, help: 'Vertical normalized emittance' },
  eta_y: { ...NUMBER, unit: 'm', help: 'Vertical dispersion' },
  etap_y: { ...NUMBER, help: 'Slope of the vertical dispersion' },
  sigma_t: { ...NUMBER, unit: 's', min: 0, help: 'Rms duration' },
  sigma_dp: { ...NUMBER, min: 0, help: 'Rms relative momentum spread, before the chirp' },
  chirp: { ...NUMBER, unit: '1/s', help: 'Adds this times (t - mean t) to delta' },
  p_average: {
    ...NUMBER,
    unit: 'm$be$nc',
    above: 0,
    help: 'Mean beta*gamma; the normalized emittance is kept',
  },
} as const satisfies FieldTable;

export type MatchSettings = SettingsOf<typeof MATCH_FIELDS>;

/** One new coordinate, as a sum of the six old ones about their means. */
type Row = number[];

/** Each page is measured, and then mapped linearly about its centroid as it is read again. */
export function matched(beam: Beam, targets: MatchSettings): Beam {
  for (const plane of ['x', 'y'] as const) {
    if (targets[`emit_${plane}`] && targets[`emit_n${plane}`]) {
      throw new FieldError(`emit_n${plane}`, `give emit_${plane} or emit_n${plane}, not both`);
    }
  }
  const out = Particles.withRoom();
  return {
    ...beam,
    async *pages() {
      for await (const page of beam.pages()) {
        const place = `${beam.name}, page ${page.number}`;
        const moments = new Moments(true);
        for await (const { coordinates, count, weight } of page.batches(false)) {
          moments.add(coordinates, 0, count, weight);
        }
        const { shape } = moments;
        yield shape.count === 0 ? page : mappedPage(page, shape, targets, place, out);
      }
    },
  };
}

function mappedPage(
  page: BeamPage,
  shape: Shape,
  targets: MatchSettings,
  place: string,
  out: Particles,
): BeamPage {
  const { p_average: momentum = shape.mean[P] } = targets;
  const rows = relativeMap(shape, targets, momentum, place).map((row, i) =>
    row.map((entry, j) => (entry * (i === P ? momentum : 1)) / (j === P ? shape.mean[P] : 1)),
  );
  const changed = rows.map(
    (row, i) =>
      row.some((entry, j) => entry !== Number(i === j)) || (i === P && momentum !== shape.mean[P]),
  );
  return {
    ...page,
    parameters: { ...page.parameters, ...(targets.p_average && { pCentral: momentum }) },
    async *batches(withIds) {
      let before = 0;
      for await (const batch of page.batches(withIds)) {
        const coordinates = batch.coordinates.map((old, i) =>
          changed[i]
            ? combine(
                batch,
                rows[i],
                shape.mean,
                i === P ? momentum : shape.mean[i],
                out.coordinates[i],
              )
            : old,
        );
        requirePositive(coordinates[P], batch.count, 'the matched p', rowPlace(place, before));
        before += batch.count;
        yield new Particles(batch.count, coordinates, batch.id, batch.weight);
      }
    },
  };
}

/** In x, x', y, y', t and δ. */
function relativeMap(shape: Shape, targets: MatchSettings, momentum: number, place: string): Row[] {
  const s = relativeCovariance(shape);
  const unit = (i: number): Row => s.map((_, j) => Number(i === j));
  const sum = (...terms: [number, Row][]): Row =>
    s.map((_, j) => terms.reduce((total, [factor, row]) => total + factor * row[j], 0));
  const stretch = (name: 'sigma_t' | 'sigma_dp', i: number): number => {
    const wanted = targets[name];
    if (wanted === undefined) return 1;
    if (wanted > 0 && s[i][i] === 0) {
      throw dataError(place, `${name} cannot be set: the beam has no such spread to scale`);
    }
    return wanted && wanted / Math.sqrt(s[i][i]);
  };
  const t = sum([stretch('sigma_t', T), unit(T)]);
  const delta = sum([stretch('sigma_dp', P), unit(P)], [targets.chirp ?? 0, t]);
  const transverse = (['x', 'y'] as const).flatMap((plane, k) => {
    const [eta, etap] = [dispersionOf(s, 2 * k), dispersionOf(s, 2 * k + 1)];
    const position = sum([1, unit(2 * k)], [-eta, unit(P)]);
    const slope = sum([1, unit(2 * k + 1)], [-etap, unit(P)]);
    const [m11, m21, m22] = planeMap(shape, targets, plane, momentum, place);
    return [
      sum([m11, position], [targets[`eta_${plane}`] ?? eta, delta]),
      sum([m21, position], [m22, slope], [targets[`etap_${plane}`] ?? etap, delta]),
    ];
  });
  return [...transverse, t, delta];
}

function planeMap(
  shape: Shape,
  targets: MatchSettings,
  plane: 'x' | 'y',
  momentum: number,
  place: string,
): PlaneMap {
  const names = [`beta_${plane}`, `alpha_${plane}`, `emit_${plane}`, `emit_n${plane}`] as const;
  const asked = names.find((name) => targets[name] !== undefined);
  const damping = shape.mean[P] / momentum;
  if (!asked) return [Math.sqrt(damping), 0, Math.sqrt(damping)];
  const measured = twissOf(relativeCovariance(shape), plane === 'x' ? 0 : 2, true);
  if (!(measured.emittance > 0)) {
    throw dataError(place, `${asked} cannot be set: the beam has no emittance in ${plane}`);
  }
  const [beta = measured.beta, alpha = measured.alpha, geometric, normalized] = names.map(
    (name) => targets[name],
  );
  const emittance =
    geometric ?? (normalized ? normalized / momentum : measured.emittance * damping);
  return twissMap(measured, { beta, alpha, emittance });
}

function combine(
  { coordinates, count }: Particles,
  row: Row,
  mean: number[],
  centre: number,
  out: Float64Array,
): Float64Array {
  out.fill(0, 0, count);
  row.forEach((factor, j) => {
    const [old, origin] = [coordinates[j], mean[j]];
    for (let i = 0; factor !== 0 && i < count; i++) out[i] += factor * (old[i] - origin);
  });
  for (let i = 0; i < count; i++) out[i] += centre;
  return out;
}
