// The data and the jobs of the benchmark.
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
  '--p-central 200 --charge 1e-9 --emit-nx 1e-6 --emit-ny 1e-6 --sigma-s 3e-4 --sigma-dp 1e-3 --distribution-cutoff 3';
const generate = (count, output) =>
  ours(`generate -o ${output} ${BEAM} --n-particles-per-bunch ${count}`);

const commandFile = (
  input,
  more = '',
) => `&run_setup lattice=drift.lte, use_beamline=bl, p_central=200, output=out.elegant &end
&run_control &end
&sdds_beam input=${input}, p_lower=199.7, p_upper=200.3, center_transversely=1, center_arrival_time=1 ${more} &end
&track &end
`;

/** Each input file, as the command or the text that makes it. */
const INPUTS = {
  ...Object.fromEntries(
    ['1e3', '1e5', '1e6', '1e7'].map((count) => [
      `${count}.sdds`,
      generate(count, `${count}.sdds`),
    ]),
  ),
  'columns.sdds': ours('convert 1e7.sdds columns.sdds --major-order column'),
  'pages.sdds': [...generate(10, 'pages.sdds'), ...words('--n-steps 100000 --one-random-bunch 0')],
  '1e6.txt': ours('convert 1e6.sdds 1e6.txt --ascii'),
  ...Object.fromEntries(
    ['1e7.h5', '1e7.csv', '1e7.gdf'].map((name) => [name, ours(`convert 1e7.sdds ${name}`)]),
  ),
  'drift.lte': 'd: drift, l=0\nbl: line=(d)\n',
  'plain.ele': commandFile('1e7.sdds'),
  'columns.ele': commandFile('columns.sdds'),
  'sampled.ele': commandFile('1e7.sdds', 'sample_fraction=0.9'),
};

/**
 * Makes the data, and gives the jobs. Our time is compared with the sum of the times of the sides
 * named in `against`; `most` is the greatest ratio that we accept.
 */
export function jobsIn(folder) {
  for (const [name, content] of Object.entries(INPUTS)) {
    if (typeof content === 'string') writeFileSync(join(folder, name), content);
    else measure(content, folder);
  }
  const python = findNumpy();
  const script = (name, ...rest) => python && [python, here(name), ...rest.map(String)];
  const numpy = (job, file, offset) => script('numpy_jobs.py', job, file, offset, 'out.numpy');
  const binary = (job, count) =>
    numpy(job, `${count}.sdds`, statSync(join(folder, `${count}.sdds`)).size - 56 * Number(count));
  const tool = (line) => findProgram(words(line)[0]) && words(line);
  const run = (file, more = '') => ours(`run ${file} -o out.sdds --hist out.hist${more}`);
  const [cp, cat, start] = [
    words('cp 1e7.sdds out.copy'),
    words('cat 1e7.sdds'),
    [process.execPath, '-e', '0'],
  ];
  const [convert, convertPages] = ['1e7', 'pages'].map((name) =>
    ours(`convert ${name}.sdds out.sdds`),
  );
  const job = (
    name,
    own,
    others = {},
    most = undefined,
    against = Object.keys(others).slice(0, 1),
  ) => ({ name, sides: { ours: own, ...others }, most, against });
  const hasH5py =
    python && succeeds(() => measure(script('one_chunk.py', 'write', 'chunk.h5'), folder));
  return [
    job(
      '`run`: p cut, centring, histograms, 10^7',
      run('plain.ele'),
      { cp, NumPy: binary('prepare', '1e7'), elegant: tool('elegant plain.ele') },
      3,
    ),
    job('the same on one thread', run('plain.ele', ' --threads 1'), { cp }),
    job(
      'the same from column-major input',
      run('columns.ele'),
      { 'plain run': run('plain.ele') },
      1.5,
    ),
    job(
      'the same with `sample_fraction = 0.9`',
      run('sampled.ele'),
      { 'plain run': run('plain.ele') },
      1.5,
    ),
    job(
      '`stats`, 10^7',
      ours('stats 1e7.sdds'),
      {
        'node -e 0': start,
        cat,
        NumPy: binary('stats', '1e7'),
        sddsanalyzebeam: tool('sddsanalyzebeam 1e7.sdds out.sdds'),
      },
      2.2,
      ['node -e 0', 'cat'],
    ),
    job('`stats`, 10^3', ours('stats 1e3.sdds'), { 'node -e 0': start }),
    job('`generate`, 10^6', generate('1e6', 'out.sdds'), { 'node -e 0': start }, 3.5),
    job('`generate`, 10^7', generate('1e7', 'out.sdds')),
    job(
      '`prepare`, 10^5 pages of 10',
      ours('prepare pages.sdds -o out.sdds --track-pages-separately'),
      { convert: convertPages },
      2,
    ),
    job(
      '`stats`, 10^5 pages of 10',
      ours('stats pages.sdds -o out.sdds'),
      { convert: convertPages },
      2,
    ),
    job(
      'ASCII to binary, 10^6',
      ours('convert 1e6.txt out.sdds --binary'),
      { loadtxt: numpy('loadtxt', '1e6.txt', linesBeforeTable(join(folder, '1e6.txt'))) },
      1 / 6,
    ),
    job('binary to ASCII, 10^6', ours('convert 1e6.sdds out.sdds --ascii'), {
      savetxt: binary('savetxt', '1e6'),
    }),
    job('openPMD to SDDS, 10^7', ours('convert 1e7.h5 out.sdds'), { 'SDDS convert': convert }, 3),
    job(
      'openPMD in single gzip chunks, 10^6',
      hasH5py && ours('convert chunk.h5 out.sdds'),
      { h5py: script('one_chunk.py', 'read', 'chunk.h5') },
      10,
    ),
    job('CSV to SDDS, 10^7', ours('convert 1e7.csv out.sdds')),
    job('GDF to SDDS, 10^7', ours('convert 1e7.gdf out.sdds')),
    job(
      '`edit`, a cut with one comparison, 10^7',
      ours('edit 1e7.sdds -o out.sdds --where x<1e-4'),
      { convert },
      1.5,
    ),
    job('`resample`, 10^5 to 10^6', ours('resample 1e5.sdds -o out.sdds --count 1e6')),
    job('`resample`, 10^5 to 10^7', ours('resample 1e5.sdds -o out.sdds --count 1e7')),
  ].filter(({ sides }) => sides.ours);
}

function succeeds(call) {
  try {
    return Boolean(call());
  } catch {
    return false;
  }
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
