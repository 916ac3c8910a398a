import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beamFrom, readBeam, statistics } from 'sdds-beam';
import { expect, test } from 'vitest';
import { WRITTEN_FORMATS } from './written.js';
import { range, SEEDED, workspace } from '../support.js';

const RUNS = Number(process.env.DAMAGE_RUNS ?? 40);
const column = (scale, offset = 0) =>
  range(12, (i) => offset + scale * Math.sin(i * i * (1 + scale) + offset));
const BEAM = beamFrom(
  {
    x: column(1e-3),
    xp: column(1e-4),
    y: column(2e-3),
    yp: column(3e-4),
    t: column(1e-12),
    p: column(0.1, 20),
  },
  { charge: 1e-10 },
);
const openFiles = () => readdirSync('/dev/fd').length;

test.each(WRITTEN_FORMATS.filter(({ reading }) => reading))(
  'a damaged $name is read or refused by name, and the batch goes on',
  async ({ name, writing, reading }) => {
    const work = workspace();
    const sound = work.path(name);
    await BEAM.write(sound, writing);
    const options = { ...reading, jobs: 1 };
    const [alone] = await readBeam(sound, reading).statistics();
    const [bytes, before] = [readFileSync(sound), openFiles()];

    const damage = fc.tuple(
      fc.noBias(fc.nat(bytes.length - 1)),
      fc.option(fc.integer({ min: 1, max: 255 })),
    );
    const property = fc.asyncProperty(damage, async ([at, flip]) => {
      const damaged = work.write(
        'damaged',
        flip ? bytes.with(at, bytes[at] ^ flip) : bytes.subarray(0, at),
      );
      const { rows, failures } = await statistics([damaged, sound], options);
      for (const failure of failures) expect(failure).toContain(damaged);
      expect(rows.at(-1)).toMatchObject(alone);
    });
    await fc.assert(property, { ...SEEDED, numRuns: RUNS, endOnFailure: true });
    expect(openFiles()).toBe(before);
  },
  1500 * RUNS,
);
