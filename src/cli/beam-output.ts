// What every command that makes a beam ends in: the writing, and a summary of it.
import type { Source } from '../beam/beam.js';
import { P } from '../beam/particles.js';
import { relativeCovariance, twissOf } from '../beam/twiss.js';
import { counted, usageError } from '../errors.js';
import { FORMATS } from '../formats/index.js';
import { writeSource } from '../library/execution.js';
import type { Written } from '../sinks/file.js';
import { ALWAYS_MICROMETRES, shortNumber, withUnit } from '../text/display-units.js';
import type { Arguments } from './arguments.js';
import type { Option, Options } from './options.js';
import { outputOption } from './shared-options.js';
import { aligned, type Terminal } from './terminal.js';

const AXES = [
  ['x', 'm'],
  ["x'", 'rad'],
  ['y', 'm'],
  ["y'", 'rad'],
  ['t', 's'],
];

export const TO_OPTION: Option = {
  value: 'FORMAT',
  help: `${['sdds', ...FORMATS.filter((format) => 'write' in format).map(({ name }) => name)].join(', ')}; without it, the extension decides`,
};

export function beamOutputOptions(help: string): Options {
  return {
    ...outputOption(help),
    to: TO_OPTION,
    json: { help: 'Print the numbers of pages and particles, and the charge, as JSON' },
  };
}

/** `named` holds the files of a command that chooses them itself. */
export async function writeAndSummarize(
  source: Source,
  args: Arguments,
  terminal: Terminal,
  named?: { output: string; hist: string | undefined; keepsInputs: boolean },
): Promise<void> {
  const { output, hist } = named ?? { output: args.required('output'), hist: args.text('hist') };
  if (args.flag('json') && [output, hist].includes('-')) {
    throw usageError('--json would mix with the output on standard output');
  }
  const options = { to: args.text('to'), hist, bins: args.number('bins'), seed: args.text('seed') };
  const written = await writeSource(
    source,
    output,
    options,
    { notify: terminal.notify, threads: args.number('threads') },
    named?.keepsInputs,
  );
  const { pages, particles, charge } = written;
  if (args.flag('json')) {
    return terminal.print([JSON.stringify({ file: output, pages, particles, charge })]);
  }
  const place = (path: string): string => (path === '-' ? 'standard output' : path);
  const files = [
    ['beam', place(output)],
    ...(hist === undefined ? [] : [['histograms', place(hist)]]),
  ];
  terminal.tell(aligned([...countLines(written), ...momentLines(written), ...files]));
}

function countLines({
  read,
  sampled,
  passed,
  areRings,
  particles,
  bunches,
  pages,
  charge,
}: Written): string[][] {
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

function momentLines({ first, pages }: Written): string[][] {
  if (!first) return [];
  const { moments, species } = first;
  const s = relativeCovariance(moments);
  const p = moments.mean[P];
  const list = (valueOf: (i: number) => number): string =>
    AXES.map(([name, unit], i) => `${name} ${withUnit(valueOf(i), unit)}`).join(', ');
  // What centring leaves is rounding, and is shown as the zero that it stands for.
  const centroid = (i: number): number =>
    Math.abs(moments.mean[i]) < 1e-9 * Math.sqrt(s[i][i]) ? 0 : moments.mean[i];
  const emittances = [0, 2].map(
    (i) => `${AXES[i][0]} ${withUnit(twissOf(s, i).emittance * p, ALWAYS_MICROMETRES)}`,
  );
  const note = pages > 1 ? ' (first page)' : '';
  return [
    ['centroid', `${list(centroid)}${note}`],
    [
      'momentum',
      `beta*gamma ${shortNumber(p)}, ${withUnit(p * species.mass, 'MeV/c')} (${species.name})`,
    ],
    ['rms size', `${list((i) => Math.sqrt(s[i][i]))}, delta ${shortNumber(Math.sqrt(s[P][P]))}`],
    ['emittance', `${emittances.join(', ')} (normalized)`],
  ];
}
