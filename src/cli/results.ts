// The flags and the printing that the commands share: for a beam that is written, and for a table.
import {
  aligned,
  ALWAYS_MICROMETRES,
  counted,
  type OptionsOf,
  type OptionTable,
  shortNumber,
  TABLE_OPTIONS,
  usageError,
  withUnit,
  WRITE_OPTIONS,
} from '../api/front-end.js';
import type { Beam, WriteResult } from '../index.js';
import { Arguments } from './arguments.js';
import { Terminal } from './terminal.js';

const AXES = [
  ['x', 'm'],
  ["x'", 'rad'],
  ['y', 'm'],
  ["y'", 'rad'],
  ['t', 's'],
];

export function outputOption(help: string): OptionTable {
  return { output: { type: 'output', alias: 'o', help } };
}

/** These commands always carry the further columns. */
export const CARRIES_COLUMNS = { keepColumns: { type: 'flag', isHidden: true, help: '' } } as const;

export function beamOutput(help: string): OptionTable {
  return {
    ...outputOption(help),
    ...WRITE_OPTIONS,
    json: {
      type: 'flag',
      help: 'Print the numbers of pages and particles, and the charge, as JSON',
    },
  };
}

export const TABLE_OUTPUT = {
  ...TABLE_OPTIONS,
  json: { type: 'flag', help: 'The same as --format json' },
} as const;

/** Without an output, the result is printed for people. */
export function tableOutput(args: Arguments): OptionsOf<typeof TABLE_OPTIONS> {
  const { output, format, ...others } = args.of(TABLE_OPTIONS);
  return {
    ...others,
    output: output ?? '-',
    format: format ?? (args.isSet('json') ? 'json' : output ? undefined : 'table'),
  };
}

export function writeOptions(args: Arguments): OptionsOf<typeof WRITE_OPTIONS> {
  if (args.isSet('json') && [args.text('output'), args.text('hist')].includes('-')) {
    throw usageError('--json would mix with the output on standard output');
  }
  return { ...args.of(WRITE_OPTIONS), summary: true };
}

export async function writeAndSummarize(
  beam: Beam,
  args: Arguments,
  terminal: Terminal,
  output = args.output(),
): Promise<void> {
  return summarize({ ...(await beam.write(output, writeOptions(args))), output }, args, terminal);
}

export async function summarize(
  { summary, output, hist }: WriteResult & { output: unknown; hist?: unknown },
  args: Arguments,
  terminal: Terminal,
): Promise<void> {
  if (!summary) return;
  const { pages, particles, charge } = summary;
  if (args.isSet('json')) {
    return terminal.print([JSON.stringify({ file: output, pages, particles, charge })]);
  }
  const files = Object.entries({ beam: output, histograms: hist ?? args.text('hist') }).flatMap(
    ([name, path]) =>
      typeof path === 'string' ? [[name, path === '-' ? 'standard output' : path]] : [],
  );
  terminal.tell(aligned([...countLines(summary), ...momentLines(summary), ...files]));
}

type Summary = NonNullable<WriteResult['summary']>;

function countLines({
  read,
  sampled,
  passed,
  areRings,
  particles,
  bunches,
  pages,
  charge,
}: Summary): string[][] {
  const input = [
    ['read', counted(read, areRings ? 'ring' : 'particle')],
    ['removed', `${read - sampled} by sampling, ${sampled - passed} by the p limits`],
  ];
  return [
    ...(read > 0 ? input : []),
    [
      'written',
      `${counted(particles, 'particle')}${bunches > 0 ? ` in ${counted(bunches, 'bunch')}` : ''} on ${counted(pages, 'page')}`,
    ],
    ['charge', charge > 0 ? `${withUnit(charge, 'C')} in all` : 'unknown'],
  ];
}

function momentLines({ first, pages }: Summary): string[][] {
  if (!first) return [];
  const { centroid, size, normalizedEmittance, species, mass } = first;
  const list = (values: number[]): string =>
    AXES.map(([name, unit], i) => `${name} ${withUnit(values[i], unit)}`).join(', ');
  // What centring leaves is rounding, and is shown as the zero that it stands for.
  const means = centroid.map((mean, i) => (Math.abs(mean) < 1e-9 * size[i] ? 0 : mean));
  const emittances = normalizedEmittance.map(
    (value, i) => `${'xy'[i]} ${withUnit(value, ALWAYS_MICROMETRES)}`,
  );
  return [
    ['centroid', `${list(means)}${pages > 1 ? ' (first page)' : ''}`],
    [
      'momentum',
      `beta*gamma ${shortNumber(centroid[5])}, ${withUnit(centroid[5] * mass, 'MeV/c')} (${species})`,
    ],
    ['rms size', `${list(size)}, delta ${shortNumber(size[5])}`],
    ['emittance', `${emittances.join(', ')} (normalized)`],
  ];
}
