// Makes particles of named columns, whichever of the usual coordinates they are.
import { LIGHT_SPEED, P, T, XP } from '../../beam/particles.js';
import { speciesOfPdg } from '../../beam/pdg.js';
import { ELECTRON, type Species, speciesNamed } from '../../beam/species.js';
import { unitFactor } from '../../beam/units.js';
import type { RowPlace } from '../../beam/validate.js';
import { dataError, listed, type Notify, option, quoted, SddsBeamError } from '../../errors.js';
import type { ReadContext } from '../format.js';
import { kindFinder, type RawBatch, type RawPage, toBetaGamma } from '../raw/batch.js';
import { ELEGANT_QUANTITIES } from '../sdds/read.js';
import type { TextField } from '../text/number-rows.js';
import type { NamedColumn } from './names.js';

/** Reads each column into its field, and yields after each batch. */
export type FillColumns = (
  batch: RawBatch,
  fields: TextField[],
  place: RowPlace,
) => AsyncIterable<unknown>;

/** With this mass in MeV, a momentum with a unit comes out in eV/c, whatever the species turns out to be. */
const ONE_EV = 1e-6;
/** s. A beam that seems longer has its t in another unit. */
const LONGEST_BARE_DURATION = 0.5;

export function pageOfColumns(
  file: string,
  columns: NamedColumn[],
  wordColumns: NamedColumn[],
  context: ReadContext,
  fill: FillColumns,
): RawPage {
  const find = (name: string): NamedColumn | undefined =>
    columns.find((column) => column.name === name);
  const names = chooseCoordinates(file, columns, context);
  const isCartesian = names[XP] === 'px';
  const weightName = find('q') ? 'q' : 'weight';
  const snapshotNames = isCartesian && names[T] === 't' && find('z') ? ['z'] : [];
  const factors = new Map(
    [...names, ...snapshotNames].map((name) => [name, factorOf(file, find(name), context.notify)]),
  );
  factors.set(
    weightName,
    unitFactor('charge', find(weightName)?.unit, NaN, `${file}: ${weightName}`, context.notify),
  );
  const inElectronVolts = names.filter((name) => /eV/i.test(find(name)?.unit ?? ''));
  if (isCartesian && inElectronVolts.length % 3 > 0) {
    throw dataError(file, 'px, py and pz must all be in eV/c or all in mc');
  }
  const bare = ['x', 'y', names[T]].filter((name) => !find(name)?.unit);
  if (bare.length > 0) {
    context.notify(
      `${file}: ${listed(bare)} without a unit, so m, rad and s are assumed; ${option('names')} 'x[mm],...' gives others`,
    );
  }

  const used = [...factors.keys(), 'particleid', 'species', 'pdgid', 'page', ''];
  const others = columns.filter(({ name }) => !used.includes(name) && !/^Unnamed: \d+$/.test(name));
  const extras = others.filter(
    (column, i) =>
      !wordColumns.includes(column) &&
      others.findIndex(({ label }) => label === column.label) === i,
  );
  const met: Species[] = [];
  // A name with @ is written behind an apostrophe.
  const kindOf = kindFinder(met, file, (word: string) => speciesNamed(word.replace(/^'/, '')));
  const kindOfCode = kindFinder(met, file, speciesOfPdg);
  const page: RawPage = {
    species: met,
    hasIds: find('particleid') !== undefined,
    hasSlopes: !isCartesian,
    isInElectronVolts: isCartesian && inElectronVolts.length > 0,
    extras: extras.map(({ label, unit }) => ({
      name: label.replace(/[^\w.:+%$&/@#[\]-]/g, '_').replace(/^(?![A-Za-z_])/, '_'),
      type: 'double',
      units: unit,
    })),
    textColumns: others.filter((column) => !extras.includes(column)).map(({ label }) => label),
    chargeFactor: () => (weightName === 'weight' && !find('weight')?.unit ? 0 : 1),
    whyImplausible: ({ duration }) =>
      bare.includes('t') &&
      duration > LONGEST_BARE_DURATION &&
      `in seconds, the beam would last ${duration.toPrecision(2)} s; t is likely in ps or ns, which ${option('names')} 'x[mm],...,t[ps],...' says`,
    async *rows(batch, place) {
      const targets = new Map([
        ...names.map((name, i) => [name, batch.coordinates[i]] as const),
        [weightName, batch.charge],
      ]);
      if (factors.has('z')) targets.set('z', batch.z);
      const known = new Map<string, Omit<TextField, 'name'>>([
        ...[...targets].map(([name, into]) => [name, { into }] as const),
        ['particleid', { into: batch.id }],
        ['species', { into: batch.kind, fromWord: kindOf }],
        ['pdgid', { into: batch.spares[1] }],
        ['page', { into: batch.spares[0], isPageKey: true }],
      ]);
      const fields = columns.map((column) => ({
        name: column.label,
        ...(extras.includes(column)
          ? { into: batch.extras[extras.indexOf(column)], isLenient: true }
          : known.get(column.name)),
      }));
      for await (const _ of fill(batch, fields, place)) {
        for (const [name, values] of targets) batch.scale(values, factors.get(name) ?? 1);
        for (let row = 0, hasCodes = find('pdgid'); hasCodes && row < batch.count; row++) {
          batch.kind[row] = kindOfCode(batch.spares[1][row]);
        }
        const species = context.species ?? page.species[0] ?? ELECTRON;
        if (!isCartesian) {
          toMomentumAndTime(
            batch,
            names,
            inElectronVolts.length > 0 ? 1e6 * species.mass : 1,
            context.pCentralOf?.(species) ?? NaN,
          );
        }
        yield;
      }
    },
  };
  return page;
}

/** The names of the columns that stand for the six coordinates. */
function chooseCoordinates(
  file: string,
  columns: NamedColumn[],
  { pCentralOf }: ReadContext,
): string[] {
  const count = (name: string): number => columns.filter((column) => column.name === name).length;
  const firstOf = (...choices: string[]): string => choices.find(count) ?? choices[0];
  const isCartesian = !count('xp') && count('px') > 0;
  const momenta = isCartesian
    ? ['px', 'py', 'pz']
    : ['xp', 'yp', firstOf('p', 'gamma', 'energy', 'ekin', 'delta')];
  const names = ['x', momenta[0], 'y', momenta[1], firstOf('t', 'z'), momenta[2]];
  const lacking = names.filter((name) => !count(name));
  if (lacking.length > 0) {
    const cause = `it lacks the columns ${listed(lacking)} (it has ${listed(columns.map(({ label }) => label))}); ${option('names')} gives other names`;
    throw new SddsBeamError('not-a-beam', `${file}: not a beam: ${cause}`);
  }
  const twice = [...names, 'particleid', 'q'].find((name) => count(name) > 1);
  if (twice) throw dataError(file, `the column ${twice} is there twice`);
  if (names[P] === 'delta' && !pCentralOf) {
    throw dataError(file, `delta is relative to a momentum; give that with ${option('p_central')}`);
  }
  return names;
}

function factorOf(file: string, column: NamedColumn | undefined, notify: Notify): number {
  const { name = '', unit } = column ?? {};
  const place = `${file}: ${name}`;
  if (name === 'gamma' || name === 'delta') {
    if (unit === undefined || /^(1|-|mc\^?[2²])$/.test(unit)) return 1;
    if (name === 'delta' && /^(%|percent)$/.test(unit)) return 0.01;
    throw dataError(place, `unknown unit ${quoted(unit)}; it is a bare number`);
  }
  if (/^p[xyz]$/.test(name) ? !unit : /^e/.test(name) && !/eV$/i.test(unit ?? '')) {
    throw dataError(
      place,
      `it needs a unit, since codes disagree; give one as in ${option('names')} '...,${name}[${name[0] === 'p' ? 'MeV/c' : 'MeV'}],...'`,
    );
  }
  return unitFactor(
    ELEGANT_QUANTITIES[name] ?? (name === 'z' ? 'length' : 'momentum'),
    unit,
    ONE_EV,
    place,
    notify,
  );
}

/** `unit` is mc² in the unit of the sixth column. */
function toMomentumAndTime(
  batch: RawBatch,
  names: string[],
  unit: number,
  reference: number,
): void {
  const { pz: p, z, t, count } = batch;
  if (names[P] === 'delta') batch.scale(p, reference, reference);
  else batch.scale(p, 1 / unit);
  if (names[P] === 'gamma' || names[P] === 'energy') toBetaGamma(p, count);
  for (let i = 0; names[P] === 'ekin' && i < count; i++) p[i] = Math.sqrt(p[i] * (p[i] + 2));
  for (let i = 0; names[T] === 'z' && i < count; i++) {
    t[i] = (-z[i] * Math.sqrt(1 + p[i] * p[i])) / (p[i] * LIGHT_SPEED);
  }
}
