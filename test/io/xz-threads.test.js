import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support.js';

test('threads unpack the blocks of a large xz file to the same bytes, and to the same refusals', () => {
  const work = workspace();
  work.ok(
    'sdds-beam generate -o in --p-central 9 --n-particles-per-bunch 150000 --emit-x 1e-9 --emit-y 1e-9 --sigma-s 1e-3 --sigma-dp 1e-3',
  );
  work.ok('sdds-beam convert in in.xz && sdds-beam convert in plain');
  const packed = readFileSync(work.path('in.xz'));
  expect(packed.length).toBeGreaterThan(4 << 20);
  for (const threads of [1, 2, 3]) {
    work.ok(`sdds-beam convert in.xz out --threads ${threads} && cmp plain out && rm out`);
  }
  // The second block is a worker's.
  work.write('changed.xz', packed.with(1_300_000, packed[1_300_000] ^ 1));
  work.write('cut.xz', packed.subarray(0, 4_600_000));
  for (const name of ['changed.xz', 'cut.xz']) {
    const { stderr } = work.shell(`sdds-beam convert ${name} out --threads 1`);
    expect(stderr).toMatch(/xz data is (corrupt|cut off)/);
    work.refused(`sdds-beam convert ${name} out --threads 2`, stderr);
  }
});
