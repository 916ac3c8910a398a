// Reshapes each bunch to other Twiss parameters, length or momentum.
import { mapPages, placeOfPage, type BeamPage, type Pages } from '../beam/beam.js';
import { bunchSlotsOf, isTrain, keepBunch, momentsByBunch } from '../beam/bunches.js';
import type { Moments } from '../beam/moments.js';
import { P, T } from '../beam/particles.js';
import {
  dispersionOf,
  relativeCovariance,
  twissMap,
  twissOf,
  type PlaneMap,
} from '../beam/twiss.js';
import { dataError, quoted } from '../errors.js';
import type { Expression } from '../expression/parse.js';
import { FieldError, type FieldTable, type SettingsOf } from '../options/fields.js';
import { mapLinearly, type LinearMap } from './linear-map.js';
import { filterOf } from '../expression/cut.js';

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

/**
 * Each bunch is measured, and then mapped linearly about its centroid as it is read again. With
 * `measure`, the transverse optics are those of the particles that satisfy it.
 */
export function matched(pages: Pages, targets: MatchSettings, measure?: Expression): Pages {
  for (const plane of ['x', 'y'] as const) {
    if (targets[`emit_${plane}`] && targets[`emit_n${plane}`]) {
      throw new FieldError(`emit_n${plane}`, `give emit_${plane} or emit_n${plane}, not both`);
    }
  }
  return mapPages(pages, async (page) => {
    const { moments } = await page.particles.measure({
      moments: 'full',
      idRange: bunchSlotsOf(page) > 0,
    });
    if (moments.count === 0) return page;
    const slots = (await isTrain(page)) ? page.idSlots : 0;
    const maps = new Map<number, LinearMap>();
    for (const [bunch, whole] of slots > 0
      ? await momentsByBunch(page.particles, slots)
      : [[0, moments] as const]) {
      const place = `${placeOfPage(page)}${slots > 0 ? `, bunch ${bunch}` : ''}`;
      const own =
        slots > 0
          ? { ...page, particles: page.particles.through(keepBunch({ wanted: bunch, slots })) }
          : page;
      maps.set(
        bunch,
        matchingMap(
          whole,
          measure ? await momentsWhere(own, measure, place) : whole,
          targets,
          place,
        ),
      );
    }
    const particles = page.particles.through(
      mapLinearly({ maps, slots, place: placeOfPage(page), name: 'the matched p' }),
    );
    return {
      ...page,
      particles,
      isAtCathode: page.isAtCathode && !targets.p_average,
      pCentral: targets.p_average ?? page.pCentral,
    };
  });
}

async function momentsWhere(
  page: BeamPage,
  expression: Expression,
  place: string,
): Promise<Moments> {
  const { moments } = await page.particles
    .through(await filterOf(expression, page))
    .measure({ moments: 'full' });
  if (moments.count === 0) {
    throw dataError(
      place,
      `no particle satisfies ${quoted(expression.text)}, so there is nothing to measure`,
    );
  }
  return moments;
}

function matchingMap(
  whole: Moments,
  measured: Moments,
  targets: MatchSettings,
  place: string,
): LinearMap {
  const { mean } = whole;
  const { p_average: momentum = mean[P] } = targets;
  const rows = relativeMap(whole, { ...measured, mean }, targets, momentum, place).map((row, i) =>
    row.map((entry, j) => (entry * (i === P ? momentum : 1)) / (j === P ? mean[P] : 1)),
  );
  return { rows, origin: mean, centre: mean.with(P, momentum) };
}

/** In x, x', y, y', t and δ. */
function relativeMap(
  whole: Moments,
  measured: Moments,
  targets: MatchSettings,
  momentum: number,
  place: string,
): Row[] {
  const [s, optics] = [whole, measured].map(trueSpreads);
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
    const [eta, etap] = [dispersionOf(optics, 2 * k), dispersionOf(optics, 2 * k + 1)];
    const position = sum([1, unit(2 * k)], [-eta, unit(P)]);
    const slope = sum([1, unit(2 * k + 1)], [-etap, unit(P)]);
    const [m11, m21, m22] = planeMap(measured, targets, plane, momentum, place);
    return [
      sum([m11, position], [targets[`eta_${plane}`] ?? eta, delta]),
      sum([m21, position], [m22, slope], [targets[`etap_${plane}`] ?? etap, delta]),
    ];
  });
  return [...transverse, t, delta];
}

/** The covariances, with 0 for a coordinate whose spread is only the rounding of its mean. */
function trueSpreads(moments: Moments): number[][] {
  const varies = moments.mean.map(
    (mean, i) => Math.sqrt(moments.covariance[i][i]) > 1e-14 * Math.abs(mean),
  );
  return relativeCovariance(moments).map((row, i) =>
    row.map((value, j) => (varies[i] && varies[j] ? value : 0)),
  );
}

function planeMap(
  moments: Moments,
  targets: MatchSettings,
  plane: 'x' | 'y',
  momentum: number,
  place: string,
): PlaneMap {
  const names = [`beta_${plane}`, `alpha_${plane}`, `emit_${plane}`, `emit_n${plane}`] as const;
  const asked = names.find((name) => targets[name] !== undefined);
  const damping = moments.mean[P] / momentum;
  if (!asked) return [Math.sqrt(damping), 0, Math.sqrt(damping)];
  const [s, first] = [trueSpreads(moments), plane === 'x' ? 0 : 2];
  const measured = twissOf(s, first, true);
  const [size, slope] = [first, first + 1].map((i) => Math.sqrt(s[i][i]));
  const [ownSize, ownSlope] = [first, first + 1].map((i) =>
    Math.sqrt(Math.max(s[i][i] - dispersionOf(s, i) * s[i][P], 0)),
  );
  if (!(measured.emittance > 1e-6 * (size * ownSlope + ownSize * slope))) {
    throw dataError(place, `${asked} cannot be set: the beam has no emittance in ${plane}`);
  }
  const [beta = measured.beta, alpha = measured.alpha, geometric, normalized] = names.map(
    (name) => targets[name],
  );
  const emittance =
    geometric ?? (normalized ? normalized / momentum : measured.emittance * damping);
  return twissMap(measured, { beta, alpha, emittance });
}
