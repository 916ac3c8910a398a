import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findNumpy, findProgram, measure } from './measure.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const words = (text) => text.split(' ');
export const ours = (line) => [
  process.execPath,
  here('../dist/bin/sdds-beam.js'),
  ...words(line),
  '--quiet',
];

const BEAM =
  '--p-central 200 --emit-nx 1e-6 --emit-ny 1e-6 --sigma-s 3e-4 --sigma-dp 1e-3 --distribution-cutoff 3';
export const CUT = '--p-lower 199.7 --p-upper 200.3 --center-transversely --center-arrival-time';
const generate = (count, output) =>
  ours(`generate -o ${output} ${BEAM} --n-particles-per-bunch ${count}`);

const ELEGANT_JOB = `&run_setup lattice=drift.lte, use_beamline=bl, p_central=200, output=out.sdds &end
&run_control &end
&sdds_beam input=1e7.sdds, p_lower=199.7, p_upper=200.3, center_transversely=1, center_arrival_time=1 &end
&track &end
`;

/**
 * Makes the data, and gives the jobs. A target is the most that our time may be: a share of the
 * time of another side or of our own prepare, or a number of seconds.
 */
export function jobsIn(folder) {
  for (const count of ['1e3', '1e6', '1e7']) measure(generate(count, `${count}.sdds`), folder);
  measure(ours('convert 1e6.sdds 1e6.txt --ascii'), folder);
  writeFileSync(join(folder, 'job.ele'), ELEGANT_JOB);
  writeFileSync(join(folder, 'drift.lte'), 'd: drift, l=0\nbl: line=(d)\n');

  const python = findNumpy();
  const numpy = (job, file, offset) =>
    python && [python, here('numpy_jobs.py'), job, file, String(offset), 'out.numpy'];
  const tableStart = (count) => statSync(join(folder, `${count}.sdds`)).size - 56 * Number(count);
  const binary = (job, count) => numpy(job, `${count}.sdds`, tableStart(count));
  const node = (...rest) => [process.execPath, ...rest];
  const tool = (line) => findProgram(words(line)[0]) && words(line);
  const [cp, cat] = [words('cp 1e7.sdds out.copy'), words('cat 1e7.sdds')];
  return [
    {
      name: 'prepare, p cut and centring, 10^7',
      sides: {
        ours: ours(`prepare 1e7.sdds -o out.sdds ${CUT}`),
        cp,
        'bare Node loop': node(
          here('bare-loop.js'),
          '1e7.sdds',
          String(tableStart('1e7')),
          'out.bare',
        ),
        NumPy: binary('prepare', '1e7'),
        elegant: tool('elegant job.ele'),
      },
      target: ['NumPy', 1 / 1.3],
    },
    {
      name: 'the same, with six histograms',
      sides: { ours: ours(`prepare 1e7.sdds -o out.sdds --hist out.hist ${CUT}`) },
    },
    {
      name: 'stats, 10^7',
      sides: {
        ours: ours('stats 1e7.sdds'),
        cat,
        NumPy: binary('stats', '1e7'),
        sddsanalyzebeam: tool('sddsanalyzebeam 1e7.sdds out.sdds'),
      },
      target: ['NumPy', 1 / 1.5],
    },
    {
      name: 'hist of one column, 10^7',
      sides: {
        ours: ours('hist 1e7.sdds --columns t -o out.sdds'),
        cat,
        NumPy: binary('hist', '1e7'),
        sddshist: tool('sddshist 1e7.sdds out.sdds -data=t -bins=100'),
      },
      target: ['our prepare', 0.6],
    },
    {
      name: 'row- to column-major, 10^7',
      sides: {
        ours: ours('convert 1e7.sdds out.sdds --major-order column'),
        cp,
        NumPy: binary('transpose', '1e7'),
        sddsconvert: tool('sddsconvert 1e7.sdds out.sdds -majorOrder=column'),
      },
      target: ['our prepare', 1],
    },
    {
      name: 'ASCII to binary, 10^6',
      sides: {
        ours: ours('convert 1e6.txt out.sdds --binary'),
        cp: words('cp 1e6.txt out.copy'),
        NumPy: numpy('loadtxt', '1e6.txt', linesBeforeTable(join(folder, '1e6.txt'))),
        sddsconvert: tool('sddsconvert 1e6.txt out.sdds -binary'),
      },
      target: ['NumPy', 1 / 3],
    },
    {
      name: 'binary to ASCII, 10^6',
      sides: {
        ours: ours('convert 1e6.sdds out.sdds --ascii'),
        cp: words('cp 1e6.txt out.copy'),
        NumPy: binary('savetxt', '1e6'),
        sddsconvert: tool('sddsconvert 1e6.sdds out.sdds -ascii'),
      },
      target: ['NumPy', 1 / 4],
    },
    {
      name: 'write xz, 10^6',
      sides: {
        ours: ours('convert 1e6.sdds out.sdds.xz'),
        xz: tool('xz -0 -T1 -c 1e6.sdds'),
        sddsconvert: tool('sddsconvert 1e6.sdds out.sdds.xz'),
      },
      target: ['xz', 1.3],
    },
    {
      name: 'stats, 10^3',
      sides: {
        ours: ours('stats 1e3.sdds'),
        'node -e 0': node('-e', '0'),
        NumPy: binary('stats', '1e3'),
      },
      target: ['node -e 0', 1.6],
    },
    {
      name: 'generate, 10^6',
      sides: { ours: generate('1e6', 'out.sdds'), 'node -e 0': node('-e', '0') },
      target: ['s', 0.5],
    },
    { name: 'generate, 10^7', sides: { ours: generate('1e7', 'out.sdds') } },
  ];
}

function linesBeforeTable(path) {
  const [head, fd] = [Buffer.alloc(4096), openSync(path)];
  readSync(fd, head);
  closeSync(fd);
  return head
    .toString()
    .split('\n')
    .findIndex((line) => /^-?\d\S*( \S+){6}$/.test(line));
}
