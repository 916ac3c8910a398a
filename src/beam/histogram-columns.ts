// Histograms as the columns of a table.
import { binCentres } from './bins.js';
import type { Histogram } from './histogram.js';
import { byName, type ColumnDefinition } from '../sdds/model.js';

export const NORMALIZATIONS = ['sum', 'area', 'peak'] as const;

export interface HistogramStyle {
  /** Makes the sum, the area or the highest bin 1. */
  normalize?: (typeof NORMALIZATIONS)[number] | undefined;
  /** Adds the cumulative share. One axis only. */
  cdf?: boolean | undefined;
}

type Axis = Pick<ColumnDefinition, 'name' | 'units' | 'symbol'>;

/** The columns of histograms with these axes. */
export function histogramColumns(
  groups: readonly Axis[][],
  style: HistogramStyle = {},
): ColumnDefinition[] {
  const double = (axis: Axis): ColumnDefinition => ({
    name: axis.name,
    symbol: axis.symbol,
    units: axis.units,
    type: 'double',
  });
  return groups.flatMap((axes) => {
    const units = axes.flatMap((axis) => axis.units || []).join(' ');
    const perUnit = style.normalize === 'area' && units ? `1/(${units})` : undefined;
    return [
      ...axes.map(double),
      double({ name: axes.length > 1 ? 'frequency' : `${axes[0].name}Frequency`, units: perUnit }),
      ...(style.cdf ? [double({ name: `${axes[0].name}Cdf` })] : []),
    ];
  });
}

/** The values for `histogramColumns`. */
export function histogramValues(
  columns: readonly ColumnDefinition[],
  histograms: readonly Histogram[],
  style: HistogramStyle = {},
): Record<string, Float64Array> {
  const values = histograms.flatMap(({ axes, counts }) => {
    const total = counts.reduce((sum, count) => sum + count, 0);
    const divisor = {
      none: 1,
      sum: total,
      area: axes.reduce((area, { width }) => area * width, total),
      peak: counts.reduce((most, count) => Math.max(most, count), 0),
    }[style.normalize ?? 'none'];
    const centres = axes.map((bins, axis) => {
      const own = binCentres(bins);
      const repeats = axis === 0 ? counts.length / bins.count : 1;
      return counts.map((_, cell) => own[Math.floor(cell / repeats) % bins.count]);
    });
    let sum = 0;
    const cdf = style.cdf ? [counts.map((count) => (sum += count) / total)] : [];
    return [...centres, counts.map((count) => count / (divisor || 1)), ...cdf];
  });
  return byName(columns, (_, i) => values[i]);
}
