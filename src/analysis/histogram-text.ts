// Histograms drawn in characters.
import type { ColumnDefinition, Dataset } from '../sdds/model.js';
import { wholePage } from '../sdds/whole.js';
import { aligned } from '../text/aligned.js';
import { displayUnit, largestSize, shortNumber } from '../text/display-units.js';
import type { HistogramOptions } from './histograms.js';

type Column = ColumnDefinition & { values: Float64Array };

const BAR_WIDTH = 50;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const SHADES = [' ', '·', '░', '▒', '▓', '█'];

export async function* histogramLines(
  histograms: Dataset,
  { pair, cdf }: HistogramOptions,
): AsyncGenerator<string[]> {
  for await (const page of histograms.pages()) {
    const { columns: values } = await wholePage(histograms, page);
    const columns = histograms.layout.columns.map((column) => ({
      ...column,
      values: values[column.name] as Float64Array,
    }));
    const pictures = pair ? [shadeLines(columns[0], columns[1], columns[2])] : [];
    while (!pair && columns.length > 0) {
      const [axis, frequency, shares] = columns.splice(0, cdf ? 3 : 2);
      pictures.push(barLines(axis, frequency, shares));
    }
    yield [
      `${histograms.name}, page ${page.number}`,
      ...pictures.flatMap((lines) => [...lines, '']),
    ];
  }
}

/** One line per bin: its centre, its values and a bar. */
function barLines(axis: Column, frequency: Column, cdf?: Column): string[] {
  const { title, labels } = labelsOf(axis, axis.values);
  const peak = largestSize(frequency.values) || 1;
  const rows = labels.map((label, i) => {
    const eighths = Math.ceil((8 * BAR_WIDTH * Math.max(frequency.values[i], 0)) / peak);
    const bar = '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
    return [
      label,
      shortNumber(frequency.values[i]),
      ...(cdf ? [cdf.values[i].toFixed(3)] : []),
      bar,
    ];
  });
  const head = [title, 'frequency', ...(cdf ? ['cdf'] : []), ''];
  return aligned([head, ...rows], (column) => column < head.length - 1);
}

/** A map of shades, two characters to a bin, with the second axis upwards. */
function shadeLines(first: Column, second: Column, { values }: Column): string[] {
  const bins = Math.round(Math.sqrt(values.length));
  const across = labelsOf(
    first,
    first.values.filter((_, cell) => cell % bins === 0),
  );
  const up = labelsOf(second, second.values.subarray(0, bins));
  const peak = largestSize(values) || 1;
  const shade = (value: number): string =>
    SHADES[Math.ceil((Math.max(value, 0) / peak) * (SHADES.length - 1))].repeat(2);
  const rows = up.labels.map((label, row) => [
    label,
    `│${across.labels.map((_, column) => shade(values[column * bins + row])).join('')}│`,
  ]);
  const foot = `${across.title} from ${across.labels[0]} to ${across.labels[bins - 1]}`;
  return aligned([[up.title, ''], ...rows.reverse(), ['', foot]], (column) => column === 0);
}

/** With as many decimals as tell the bins apart. */
function labelsOf(
  { name, units }: Column,
  centres: Float64Array,
): { title: string; labels: string[] } {
  const { unit, factor } = displayUnit(
    units || (/^[xy]p$/.test(name) ? 'rad' : ''),
    largestSize(centres),
  );
  const step = Math.abs(centres[1] - centres[0]) * factor;
  const decimals = 1 - Math.floor(Math.log10(step));
  const label = (value: number): string =>
    decimals <= 12 ? value.toFixed(Math.max(decimals, 0)) : shortNumber(value);
  return {
    title: unit ? `${name} (${unit})` : name,
    labels: Array.from(centres, (centre) => label(centre * factor)),
  };
}
