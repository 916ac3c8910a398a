import { P } from '../beam/particles.js';
import { relativeCovariance, twissOf } from '../beam/twiss.js';
import { counted } from '../errors.js';
import type { Job } from '../job/job.js';
import { type JobSummary, writeJob } from '../job/write-job.js';
import { ALWAYS_MICROMETRES, shortNumber, withUnit } from '../text/display-units.js';
import type { Arguments } from './arguments.js';
import { aligned, type Terminal } from './terminal.js';

const AXES = [
  ['x', 'm'],
  ["x'", 'rad'],
  ['y', 'm'],
  ["y'", 'rad'],
  ['t', 's'],
];

/** What `run`, `prepare` and `generate` all end in. */
export async function writeAndSummarize(
  job: Job,
  output: string,
  hist: string | undefined,
  args: Arguments,
  terminal: Terminal,
): Promise<void> {
  const summary = await writeJob(job, output, { hist, bins: args.number('bins') });
  const place = (path: string): string => (path === '-' ? 'standard output' : path);
  const files = [
    ['beam', place(output)],
    ...(hist === undefined ? [] : [['histograms', place(hist)]]),
  ];
  terminal.tell(aligned([...countLines(summary), ...shapeLines(summary), ...files]));
}

function countLines({ rows, particles, bunches, pages, charge }: JobSummary): string[][] {
  const written = `${counted(particles, 'particle')} in ${counted(bunches, 'bunch')} on ${counted(pages, 'page')}`;
  const input = [
    ['read', counted(rows.read, rows.areRings ? 'ring' : 'particle')],
    [
      'removed',
      `${rows.read - rows.sampled} by sampling, ${rows.sampled - rows.passed} by the p limits`,
    ],
  ];
  return [
    ...(rows.read > 0 ? input : []),
    ['written', written],
    ['charge', charge > 0 ? `${withUnit(charge, 'C')} in all` : 'unknown'],
  ];
}

function shapeLines({ first, pages }: JobSummary): string[][] {
  if (!first) return [];
  const { shape, species } = first;
  const s = relativeCovariance(shape);
  const p = shape.mean[P];
  const list = (valueOf: (i: number) => number): string =>
    AXES.map(([name, unit], i) => `${name} ${withUnit(valueOf(i), unit)}`).join(', ');
  // What centring leaves is rounding, and is shown as the zero that it stands for.
  const centroid = (i: number): number =>
    Math.abs(shape.mean[i]) < 1e-9 * Math.sqrt(s[i][i]) ? 0 : shape.mean[i];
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
