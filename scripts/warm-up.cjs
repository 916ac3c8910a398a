// Runs the bundle through everyday jobs in an empty folder, and saves the code that V8 compiled for them.
const { readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const filename = process.argv[2];
const script = new Script(readFileSync(filename, 'latin1'), { filename });
const cache = `${process.version}-${process.platform}-${process.arch}.cache`;
const jobs = [
  'generate -o a.sdds --p-central 9 --n-particles-per-bunch 99 --emit-x 1e-9 --sigma-s 1e-3 --sigma-dp 1e-3',
  'run job.ele',
  'run gun.yaml -o a.h5',
  'stats a.sdds -o a.txt',
  'convert a.sdds b.sdds --ascii',
  'convert b.sdds c.sdds --binary',
];

writeFileSync(
  'job.ele',
  '&run_setup p_central=9 &end &sdds_beam input=a.sdds, p_lower=1, p_upper=9, center_transversely=1 &end',
);
writeFileSync(
  'gun.yaml',
  'n_particle: 9\ntotal_charge: 1 pC\nstart: {type: cathode, MTE: 1 eV}\nr_dist:\n  type: ru\n  max_r: 1 mm\n',
);
process.on('beforeExit', () => {
  const job = jobs.shift();
  if (!job) {
    return writeFileSync(join(dirname(filename), cache), script.createCachedData());
  }
  process.argv = [process.execPath, filename, ...job.split(' '), '--quiet'];
  setImmediate(script.runInThisContext(), {}, require, filename, dirname(filename));
});
