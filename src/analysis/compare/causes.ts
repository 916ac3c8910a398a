// The classic faults of a hand-off, as they show in a comparison.
import type { Difference } from './quantities.js';

/** Each is a sentence about beam B. */
export function likelyCauses(rows: readonly Omit<Difference, 'page'>[]): string[] {
  const named = new Map(rows.map((row) => [row.quantity, row]));
  const of = (...names: string[]): Omit<Difference, 'page'>[] =>
    names.flatMap((name) => named.get(name) ?? []);
  const isNear = (one: number, other: number, noise: number): boolean =>
    Math.abs(one / other - 1) < 0.02 + noise;
  const causes = [];

  const odd = of('tSkewness', 'tDeltaCorrelation');
  const isMirrored =
    odd.some(({ a, b }) => Math.abs(a) > 0.02 && Math.abs(a + b) < 0.3 * Math.abs(a)) &&
    odd.every(({ a, b, noise }) => Math.abs(a + b) < Math.max(0.3 * Math.abs(a), noise));
  const isExact = odd.every(({ a, b }) => Math.abs(a + b) < 1e-3 * Math.abs(a) + 1e-9);
  if (isMirrored && (isExact || odd.some(({ deviation, noise }) => deviation > noise))) {
    causes.push('head and tail are swapped');
  }

  const across = of('Sx', 'Sy', 'Sxp', 'Syp');
  const isExchanged =
    across.length === 4 &&
    across.every(({ a, noise }, i) => isNear(a, across[i ^ 1].b, noise)) &&
    across.reduce(
      (sum, { a, b }, i) => sum + Math.abs(b / a - 1) - 3 * Math.abs(across[i ^ 1].b / a - 1),
      0,
    ) > 1e-6;
  if (isExchanged) causes.push('x and y are exchanged');

  for (const { description, a, b, noise } of of(
    'Q',
    'pAverage',
    'St',
    ...(isExchanged ? [] : ['Sx', 'Sxp', 'Sy', 'Syp']),
  )) {
    const power = Math.round(Math.log10(b / a));
    if (power === 0 || !isNear(b / a, 10 ** power, noise)) continue;
    causes.push(
      `${description} is ${Number(`1e${Math.abs(power)}`)} times ${power > 0 ? 'larger' : 'smaller'}, as from a wrong unit`,
    );
  }

  const isKinetic = (p: number, other: number): boolean =>
    Math.abs(other - (Math.hypot(1, p) - 1)) < 0.05 * Math.min(Math.abs(other - p), other);
  if (of('pAverage').some(({ a, b }) => isKinetic(a, b) || isKinetic(b, a))) {
    causes.push('a kinetic energy was taken for a momentum');
  }
  return causes;
}
