// The names and units that the columns of an ordinary table go by.
import { COORDINATE_NAMES } from '../../beam/particles.js';
import { isKnownUnit } from '../../beam/units.js';

export interface NamedColumn {
  /** One of `KNOWN_NAMES`, or else the label. */
  name: string;
  /** As the table spells it, without the unit. */
  label: string;
  unit: string | undefined;
}

export const PHASE_SPACE_NAMES = [
  'x',
  'xp',
  'y',
  'yp',
  't',
  'p',
  'z',
  'px',
  'py',
  'pz',
  'gamma',
  'energy',
  'ekin',
  'delta',
];
const KNOWN_NAMES = [...PHASE_SPACE_NAMES, 'particleid', 'q', 'weight', 'species', 'page', 'pdgid'];
const ALIASES = new Map(
  Object.entries({
    pdg: 'pdgid',
    id: 'particleid',
    charge: 'q',
    weighting: 'weight',
    weights: 'weight',
    time: 't',
    betagamma: 'p',
    βγ: 'p',
    γ: 'gamma',
    δ: 'delta',
    dpp: 'delta',
    'dp/p': 'delta',
    e: 'energy',
    etot: 'energy',
    totalenergy: 'energy',
    ek: 'ekin',
    kineticenergy: 'ekin',
  }),
);

/** Takes `x [mm]`, `x (mm)`, `x/mm`, `x_mm`, and what R and MATLAB make of those. */
export function columnNamed(cell: string): NamedColumn {
  const column = (label: string, unit?: string): NamedColumn => ({
    name: knownName(label) ?? label,
    label,
    unit: unit || undefined,
  });
  const open = /[\])]$/.test(cell) ? cell.search(/[[(]/) : -1;
  // OPAL gives βγ a blank unit.
  if (/^p[xyz] *\( +\)$/.test(cell)) return column(cell.slice(0, 2), 'mc');
  if (open >= 0) return column(cell.slice(0, open).trim(), cell.slice(open + 1, -1).trim());
  if (knownName(cell)) return column(cell);
  for (const { index, 0: mark } of cell.matchAll(/ in |[\s._/]+/g)) {
    const unit = cell
      .slice(index + mark.length)
      .replace(/[._]+$/, '')
      .replace(/eV[._]?c$/i, (text) => `${text.slice(0, 2)}/c`);
    if (
      knownName(cell.slice(0, index)) &&
      (mark.includes('/') || (isKnownUnit(unit) && unit !== '1'))
    ) {
      return column(cell.slice(0, index), unit);
    }
  }
  return column(cell);
}

function knownName(label: string): string | undefined {
  const plain = label
    .toLowerCase()
    .replace(/[\s_-]/g, '')
    .replace(/^([xy])(['′’]|prime)$/, '$1p');
  return ALIASES.get(plain) ?? KNOWN_NAMES.find((name) => name === plain);
}

export function isReservedName(label: string): boolean {
  return [...COORDINATE_NAMES, 'particleid', 'q', 'weight', 'species', 'page', 'pdgid'].includes(
    columnNamed(label).name,
  );
}
