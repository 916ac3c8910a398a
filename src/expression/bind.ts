// Resolves the names of an expression for one page.
import { sampleOf, STATISTICS } from '../beam/statistics.js';
import type { BeamPage } from '../beam/beam.js';
import { COORDINATE_NAMES, LIGHT_SPEED } from '../beam/particles.js';
import { dataError, listed, quoted, suggestion } from '../errors.js';
import type { Formula } from './evaluate.js';
import { expressionError, parseExpression, type Expression, type Term } from './parse.js';

export const CONSTANTS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    pi: Math.PI,
    c: LIGHT_SPEED,
    m: 1,
    mm: 1e-3,
    um: 1e-6,
    nm: 1e-9,
    mrad: 1e-3,
    urad: 1e-6,
    ns: 1e-9,
    ps: 1e-12,
    fs: 1e-15,
  }),
);

/** `$mass` is mc² in MeV. */
export const DERIVED: ReadonlyMap<string, { formula: string; units?: string }> = new Map(
  Object.entries({
    delta: { formula: '$p / $pAverage - 1' },
    px: { formula: '$p * $xp / sqrt(1 + $xp * $xp + $yp * $yp)', units: 'm$be$nc' },
    py: { formula: '$p * $yp / sqrt(1 + $xp * $xp + $yp * $yp)', units: 'm$be$nc' },
    pz: { formula: '$p / sqrt(1 + $xp * $xp + $yp * $yp)', units: 'm$be$nc' },
    ekin: { formula: '$p * $p / (1 + sqrt(1 + $p * $p)) * $mass', units: 'MeV' },
    gamma: { formula: 'sqrt(1 + $p * $p)' },
    energy: { formula: 'sqrt(1 + $p * $p) * $mass', units: 'MeV' },
    z: { formula: '-$p / sqrt(1 + $p * $p) * $c * ($t - $Ct)', units: 'm' },
  }),
);

/** A name is a column, else a derived coordinate, a statistic, a parameter or a constant. */
export async function bindExpression({ text, term }: Expression, page: BeamPage): Promise<Formula> {
  const columns = [...COORDINATE_NAMES, ...page.layout.extras.map(({ name }) => name)];
  const parameters = new Map(
    Object.entries({
      ...page.parameters,
      Step: page.step,
      Charge: page.charge,
      IDSlotsPerBunch: page.idSlots,
    }).filter(([, value]) => typeof value !== 'string'),
  );

  async function valueOf(name: string): Promise<number | undefined> {
    const statistic = STATISTICS.find((item) => item.name === name);
    if (statistic) {
      const isMean = /^(C[a-z]+|pAverage)$/.test(name);
      const { moments } = await page.particles.measure({ moments: isMean ? 'planes' : 'full' });
      return statistic.of(sampleOf(moments, page.charge, page.species, page.layout.missing));
    }
    if (name === 'Particles') return page.particles.count();
    if (name === 'pCentral') return page.pCentral ?? valueOf('pAverage');
    return parameters.has(name) ? Number(parameters.get(name)) : CONSTANTS.get(name);
  }

  /** In the formula of a derived name, `$` keeps a name from meaning a column of the user's. */
  async function bindName(name: string, isOurs: boolean): Promise<Formula> {
    const index = (isOurs ? COORDINATE_NAMES : columns).indexOf(name);
    if (page.layout.missing?.includes(index)) {
      throw dataError(page.origin, `${quoted(text)} needs the column ${name}, which it lacks`);
    }
    if (index >= 0) return { kind: 'column', index };
    if (name === 'particleID') return { kind: 'id' };
    const derived = DERIVED.get(name);
    if (derived) return bind(parseExpression(derived.formula).term, true);
    const value = !isOurs
      ? await valueOf(name)
      : name === 'mass'
        ? page.species.mass
        : (CONSTANTS.get(name) ?? (await valueOf(name)));
    if (value !== undefined) return { kind: 'number', value };
    const known = [
      ...columns,
      'particleID',
      ...DERIVED.keys(),
      ...CONSTANTS.keys(),
      ...parameters.keys(),
      ...STATISTICS.map((item) => item.name),
    ];
    const hint =
      suggestion(name, known) || `; the columns of ${page.origin} are ${listed(columns)}`;
    throw expressionError(text, name, `unknown name ${name}${hint}`);
  }

  async function bind(part: Term, isOurs: boolean): Promise<Formula> {
    if (part.kind === 'number') return part;
    if (part.kind === 'name') return bindName(isOurs ? part.name.slice(1) : part.name, isOurs);
    const inputs = [];
    for (const input of part.inputs) inputs.push(await bind(input, isOurs));
    return { kind: 'call', name: part.name, inputs };
  }
  return bind(term, false);
}
