// Fits the linac beam to the optics at QF, and shortens it: node match.js
import { fileURLToPath } from 'node:url';
import { matchBeam, statistics } from 'sdds-beam';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

await matchBeam(here('linac.sdds.xz'), 'matched.beam.sdds', {
  twiss: here('lattice.twi'),
  element: 'QF',
  sigma_t: 1e-12,
});
const [row] = (await statistics('matched.beam.sdds')).rows;
console.log(`beta_x ${row.betacx.toFixed(3)} m, rms duration ${(row.St * 1e12).toFixed(3)} ps`);
