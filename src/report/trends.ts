import { cellsNamed, rowCountOf, type StatsTable } from '../analysis/stats-table.js';
import { ALWAYS_MICROMETRES } from '../text/display-units.js';
import { curvesSvg } from './curves.js';

const TRENDS: { title: string; label: string; units: string; series: Record<string, string> }[] = [
  {
    title: 'Normalized emittance',
    label: 'ε',
    units: ALWAYS_MICROMETRES,
    series: { x: 'enx', y: 'eny' },
  },
  { title: 'Beam size', label: 'rms size', units: 'm', series: { x: 'Sx', y: 'Sy' } },
  { title: 'Centroid', label: 'mean', units: 'm', series: { x: 'Cx', y: 'Cy' } },
  { title: 'Duration', label: 'rms t', units: 's', series: { t: 'St' } },
  { title: 'Energy', label: 'mean E', units: 'MeV', series: { E: 'Eaverage' } },
  { title: 'Energy spread', label: 'rms E', units: 'MeV', series: { E: 'SE' } },
];

/** Charts of the main statistics against the number of the row. */
export function trendsOf(table: StatsTable): Promise<string[]> {
  const x = {
    label: 'beam',
    values: Array.from({ length: rowCountOf(table) }, (_, row) => row + 1),
  };
  return Promise.all(
    TRENDS.map(({ title, label, units, series }) => {
      const columns = Object.entries(series).map(
        ([key, name]) => [key, cellsNamed(table, name) as number[]] as const,
      );
      return curvesSvg({ title, x, y: { label, units }, series: Object.fromEntries(columns) });
    }),
  );
}
