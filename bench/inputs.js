// The data of the benchmark. Each file is made when a command first names it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { here, measure, ours, python, tool } from './measure.js';

const BEAM =
  '--p-central 200 --charge 1e-9 --emit-nx 1e-6 --emit-ny 1e-6 --sigma-s 3e-4 --sigma-dp 1e-3 --distribution-cutoff 3';
export const generate = (count, output, more = '') =>
  ours(`generate -o ${output} ${BEAM} --n-particles-per-bunch ${count}${more}`);

const commandFile = (
  input,
  more = '',
) => `&run_setup lattice=drift.lte, use_beamline=bl, p_central=200, rootname=out, output=out.elegant &end
&run_control &end
&sdds_beam input=${input}, p_lower=199.7, p_upper=200.3, center_transversely=1, center_arrival_time=1 ${more} &end
&track &end
`;
const distgenFile = (count) =>
  `${readFileSync(here('../examples/cathode.yaml'), 'utf8').replace(/n_particle: \d+/, `n_particle: ${count}`)}random: { type: hammersley }\noutput: { type: openPMD, file: out.h5 }\n`;
const converted = (from, ...names) =>
  Object.fromEntries(names.map((name) => [name, ours(`convert ${from} ${name}`)]));

/** The command or the text that makes each file. */
const RECIPES = {
  ...Object.fromEntries(
    ['1e3', '1e5', '1e6', '1e7'].flatMap((count) => [
      [`${count}.sdds`, generate(count, `${count}.sdds`)],
      [`${count}.ele`, commandFile(`${count}.sdds`)],
    ]),
  ),
  ...converted('1e7.sdds', '1e7.h5', '1e7.csv', '1e7.gdf'),
  ...converted('1e6.sdds', 'ours.sdds.xz', '1e6.json', '1e6.tfs'),
  'toolkit.sdds.xz': tool('sddsconvert 1e6.sdds toolkit.sdds.xz'),
  'toolkit.sdds.gz': tool('sddsconvert 1e6.sdds toolkit.sdds.gz'),
  '1e8.sdds': ours('prepare 1e7.sdds -o 1e8.sdds --n-duplicates 9'),
  'columns.sdds': ours('convert 1e7.sdds columns.sdds --major-order column'),
  'pages.sdds': generate(10, 'pages.sdds', ' --n-steps 100000 --one-random-bunch 0'),
  '1e6.txt': ours('convert 1e6.sdds 1e6.txt --ascii'),
  'chunk.h5': python('h5py', 'one_chunk.py write chunk.h5'),
  'drift.lte': 'd: mark\nbl: line=(d)\n',
  'empty.rpn': '',
  'columns.ele': commandFile('columns.sdds'),
  'sampled.ele': commandFile('1e7.sdds', 'sample_fraction=0.9'),
  '1e4.yaml': distgenFile(1e4),
  '1e6.yaml': distgenFile(1e6),
};

/** Makes the inputs that a command or a text names. Returns false if a program for that is missing. */
export function provide(user, folder, except) {
  const names = [user].flat().flatMap((text) => text.split(/[\s,=]/));
  return [...names, 'empty.rpn']
    .filter((name) => name !== except && Object.hasOwn(RECIPES, name))
    .every((name) => {
      const recipe = RECIPES[name];
      if (existsSync(join(folder, name))) return true;
      if (recipe === undefined || !provide(recipe, folder, name)) return false;
      if (typeof recipe === 'string') writeFileSync(join(folder, name), recipe);
      else measure(recipe, folder);
      return true;
    });
}
