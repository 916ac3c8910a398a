// Fits the linac beam to the optics at QF, and shortens it: node match.js
import { readBeam } from 'sdds-beam';

const here = (name) => new URL(name, import.meta.url);

const beam = readBeam(here('linac.sdds.xz')).match({
  twiss: here('lattice.twi'),
  element: 'QF',
  sigma_t: '1ps',
});
await beam.write('matched.beam.sdds');
const [row] = await beam.statistics();
console.log(`beta_x ${row.betacx.toFixed(3)} m, rms duration ${(row.St * 1e12).toFixed(3)} ps`);
