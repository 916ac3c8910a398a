// The jobs of the benchmark. A side whose program is missing is left out.
import { generate } from './inputs.js';
import { ours, python, tool } from './measure.js';

/** Our time is divided by that of the first other side, and `most` is the greatest ratio that we aim for. */
const job = (name, own, others = {}, most = undefined) => ({
  name,
  sides: { ours: own, ...others },
  most,
});
const numpy = (work, file) => python('numpy', `numpy_jobs.py ${work} ${file} out.numpy`);
const [convert, plainStats, plainRun] = [
  'convert 1e7.sdds out.sdds',
  'stats 1e7.sdds',
  'run 1e7.ele',
].map(ours);
const node = [process.execPath, '-e', '0'];

const againstElegant = (power, most, more) =>
  job(
    `\`run\`, 10^${power}`,
    ours(`run 1e${power}.ele`),
    { elegant: tool(`elegant 1e${power}.ele`), ...more },
    most,
  );
const againstDistgen = (power, most) =>
  job(
    `\`run\` of a distgen file, 10^${power}`,
    ours(`run 1e${power}.yaml`),
    { distgen: python('distgen', `run_distgen.py 1e${power}.yaml`) },
    most,
  );
const statsOf = (what, file, most, more) =>
  job(
    `\`stats\`, ${what}`,
    ours(`stats ${file} -o out.sdds`),
    { sddsanalyzebeam: tool(`sddsanalyzebeam ${file} out.sdds`), ...more },
    most,
  );
const convertOf = (what, file) =>
  job(
    `\`convert\`, ${what}`,
    ours(`convert ${file} out.sdds`),
    { sddsconvert: tool(`sddsconvert ${file} out.sdds`) },
    1,
  );
const beyondStats = (name, line, most) =>
  job(`\`${name}\`, 10^7`, ours(line), { stats: plainStats }, most);

export const JOBS = [
  againstElegant(7, 1 / 24, {
    cp: tool('cp 1e7.sdds out.copy'),
    NumPy: numpy('prepare', '1e7.sdds'),
  }),
  againstElegant(6, 1 / 7),
  againstElegant(5, 0.75, { 'node -e 0': node }),
  job('`run` on one thread, 10^7', ours('run 1e7.ele --threads 1'), { run: plainRun }),
  job('`run` of column-major input, 10^7', ours('run columns.ele'), { run: plainRun }, 1.5),
  job('`run` with `sample_fraction`, 10^7', ours('run sampled.ele'), { run: plainRun }, 1.5),
  againstDistgen(4, 1 / 7),
  againstDistgen(6, 1 / 6),
  statsOf('10^7', '1e7.sdds', 1, { NumPy: numpy('stats', '1e7.sdds') }),
  statsOf('10^3', '1e3.sdds'),
  statsOf("the Toolkit's `.xz`, 10^6", 'toolkit.sdds.xz', 1.25),
  statsOf('our `.xz`, 10^6', 'ours.sdds.xz', 1),
  statsOf('10^5 pages of 10', 'pages.sdds', 1),
  convertOf('`.gz`, 10^6', 'toolkit.sdds.gz'),
  convertOf('10^5 pages of 10', 'pages.sdds'),
  beyondStats('stats --core', 'stats 1e7.sdds --core 0.9', 5),
  beyondStats('stats --widths', 'stats 1e7.sdds --widths', 5),
  beyondStats('stats --slice-by count', 'stats 1e7.sdds --slices 50 --slice-by count', 5),
  beyondStats('plot', 'plot 1e7.sdds --x t --y p -o out.svg', 3),
  beyondStats('report', 'report 1e7.sdds -o out.html', 8),
  beyondStats('spectrum', 'spectrum 1e7.sdds'),
  job('`generate`, 10^6', generate('1e6', 'out.sdds')),
  job(
    '`resample`, 10^5 to 10^7',
    ours('resample 1e5.sdds -o out.sdds --count 1e7'),
    { generate: generate('1e7', 'out.sdds') },
    2,
  ),
  job('`edit --where`, 10^7', ours('edit 1e7.sdds -o out.sdds --where x<1e-4'), { convert }, 1.5),
  job(
    '`prepare`, 10^5 pages of 10',
    ours('prepare pages.sdds -o out.sdds --track-pages-separately'),
  ),
  job('ASCII to binary, 10^6', ours('convert 1e6.txt out.sdds --binary'), {
    loadtxt: numpy('loadtxt', '1e6.txt'),
  }),
  job('binary to ASCII, 10^6', ours('convert 1e6.sdds out.sdds --ascii'), {
    savetxt: numpy('savetxt', '1e6.sdds'),
  }),
  job('openPMD to SDDS, 10^7', ours('convert 1e7.h5 out.sdds'), { convert }),
  job('openPMD in single gzip chunks, 10^6', ours('convert chunk.h5 out.sdds'), {
    h5py: python('h5py', 'one_chunk.py read chunk.h5'),
  }),
  job('CSV to SDDS, 10^7', ours('convert 1e7.csv out.sdds')),
  job('GDF to SDDS, 10^7', ours('convert 1e7.gdf out.sdds')),
  job('TFS to SDDS, 10^6', ours('convert 1e6.tfs out.sdds')),
  job('Xsuite to SDDS, 10^6', ours('convert 1e6.json out.sdds')),
  job(
    'Into NumPy from Python, 10^7',
    python('numpy', 'into_numpy.py 1e7.sdds'),
    { 'convert to .npy': ours('convert 1e7.sdds out.npy') },
    2,
  ),
];

/** A compressed chunk is held whole, and NumPy holds what it is given. */
export const HOLDS_ALL = /single gzip chunks|Into NumPy/;
