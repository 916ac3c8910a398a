// The main statistics of many beams, against their numbers.
import { ALWAYS_MICROMETRES } from '../text/display-units.js';
import { numbersNamed, rowCountOf, type StatsBlock } from '../analysis/statistics/table.js';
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

export function trendsOf(block: StatsBlock): Promise<string[]> {
  const x = Array.from({ length: rowCountOf(block) }, (_, row) => row + 1);
  return Promise.all(
    TRENDS.map(({ title, label, units, series: columns }) => {
      const series = Object.entries(columns).map(([name, column], colour) => ({
        name,
        colour,
        x,
        y: numbersNamed(block, column),
      }));
      return curvesSvg({ title, x: { label: 'beam', isCount: true }, y: { label, units }, series });
    }),
  );
}
