// Xsuite's particles, as `Particles.to_json` writes them.
import { LIGHT_SPEED } from '../../beam/particles.js';
import { type Species, speciesNamed, speciesWith } from '../../beam/species.js';
import type { RowPlace } from '../../beam/validate.js';
import { dataError, SddsBeamError } from '../../errors.js';
import type { ByteSource } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { decodeText, encodeText } from '../../text/utf8.js';
import { type TextColumn, writeTextRows } from '../../text/write-rows.js';
import { type BeamFormat, type ReadContext, USUAL_CAPABILITIES } from '../format.js';
import {
  indexOfSpecies,
  LOST,
  NO_PARTICLE,
  RawBatch,
  type RawPage,
  requireSpecies,
  toForwardMomenta,
} from '../raw/batch.js';
import { referenceOf, scaled } from '../raw/cartesian.js';
import {
  idsFromZero,
  onePage,
  readReference,
  referenceAt,
  relativeBatches,
  type RelativeColumns,
  timeOrigin,
  unitChargeOf,
} from '../raw/reference.js';
import { indexKeys, JsonList } from './json-lists.js';

/** The state of a row that is only spare room. */
const SPARE = -999999999;
/** Each quantity comes from the first of its keys that the file has, or else is its default. */
const QUANTITIES = {
  mass: [1e6 * speciesNamed('proton').mass, 'mass0'],
  q: [1, 'q0'],
  state: [1, 'state'],
  weight: [1, 'weight'],
  ratio: [1, 'charge_ratio'],
  chi: [1, 'chi'],
  reference: [NaN, 'p0c', 'energy0', 'gamma0', 'beta0', 'kinetic_energy0'],
  id: [0, 'particle_id'],
  x: [0, 'x'],
  y: [0, 'y'],
  px: [0, 'px'],
  py: [0, 'py'],
  energy: [0, 'delta', 'ptau', 'pzeta'],
  time: [0, 'zeta', 'tau'],
} as const;
type Quantity = keyof typeof QUANTITIES;
type Columns = Record<Quantity, Float64Array>;
const ALL = Object.keys(QUANTITIES) as Quantity[];

/** βγ from the value of each key that can give the reference, and the mass in eV. */
const REFERENCES: Record<string, (value: number, mass: number) => number> = {
  p0c: (value, mass) => value / mass,
  energy0: (value, mass) => Math.sqrt((value - mass) * (value + mass)) / mass,
  gamma0: (value) => Math.sqrt((value - 1) * (value + 1)),
  beta0: (value) => value / Math.sqrt((1 - value) * (1 + value)),
  kinetic_energy0: (value, mass) => Math.sqrt(value * (value + 2 * mass)) / mass,
};

export const xsuite: BeamFormat = {
  name: 'xsuite',
  title: 'Xsuite',
  extensions: ['json'],
  units: 'm, eV, momenta relative to the reference',
  conventions:
    'JSON of `Particles`. The head has a positive `zeta`, and `particleID` is `particle_id` + 1. Rows with a `state` below 1 are lost. Weights that are all 1 mean an unknown charge.',
  holds: { ...USUAL_CAPABILITIES, pages: false, arrivalTime: 'near 0' },
  evidence: 'Formulas and layout from runs of Xtrack outside our tests',
  loading: `to load it in Python:
particles = xtrack.Particles.from_dict(json.load(open("<OUT>")))`,
  detect: ({ head }) => /^\s*\{\s*"/.test(decodeText(head, 0, Math.min(head.length, 512))),

  async *read({ source }, context) {
    const places = await indexKeys(source);
    if (
      context.isGuessed &&
      ![
        ['x', 'zeta'],
        ['mass0', 'p0c'],
      ].every((keys) => keys.some((key) => places.has(key)))
    ) {
      throw new SddsBeamError(
        'unknown-format',
        `${source.name}: this JSON is no Xsuite beam, which has x or zeta beside mass0 or p0c`,
      );
    }
    yield pageOf(source, places, context);
  },

  write: onePage(async (page, output, _, notify) => {
    const { species } = page;
    const [reference, time] = [
      referenceAt(await referenceOf(page)),
      await timeOrigin(page, output.name, notify),
    ];
    const { p: p0, beta } = reference;
    const lists: Record<string, (batch: RelativeColumns) => TextColumn> = {
      x: ({ x }) => x,
      px: ({ px }) => scaled(px, 1 / p0),
      y: ({ y }) => y,
      py: ({ py }) => scaled(py, 1 / p0),
      zeta: ({ t }) => scaled(t, -beta * LIGHT_SPEED),
      delta: ({ p }) => scaled(scaled(p, 1, -p0), 1 / p0),
      state: ({ x }) => x.fill(1),
      particle_id: ({ id }) => idsFromZero(id),
      weight: ({ charge }) =>
        page.charge > 0 ? scaled(charge, 1 / unitChargeOf(species)) : charge.fill(1),
    };
    const out = new OutputBuffer(output);
    out.put(
      encodeText(
        `{"mass0": ${1e6 * species.mass}, "q0": ${species.charge}, "p0c": ${p0 * 1e6 * species.mass}`,
      ),
    );
    for (const [key, columnOf] of Object.entries(lists)) {
      out.put(encodeText(`,\n"${key}": [`));
      let lead = '';
      for await (const batch of relativeBatches(page, reference, time)) {
        if (batch.count === 0) continue;
        out.put(encodeText(lead));
        writeTextRows(out, [columnOf(batch)], batch.count, [44]);
        // JSON allows no comma after the last value.
        out.at--;
        lead = ',\n';
        if (out.full) await out.flush();
      }
      out.put(encodeText(']'));
    }
    out.put(encodeText('}\n'));
    await out.finish();
  }),
};

function pageOf(source: ByteSource, places: Map<string, number>, context: ReadContext): RawPage {
  const keyOf = (quantity: Quantity): string | undefined =>
    (QUANTITIES[quantity].slice(1) as string[]).find((key) => places.has(key));
  const [referenceKey, energyKey = 'delta', timeKey] = [
    keyOf('reference'),
    keyOf('energy'),
    keyOf('time'),
  ];
  let hasWeights = false;

  function toCoordinates(batch: RawBatch, columns: Columns): void {
    const { reference, mass, q, energy, time, id } = columns;
    const { px, py, t, pz, kind } = batch;
    const stated = referenceKey
      ? NaN
      : readReference(undefined, speciesWith(1e-6 * mass[0], q[0]), source.name, context).p;
    const momentumOf = referenceKey ? REFERENCES[referenceKey] : (): number => stated;
    for (let row = 0; row < batch.count; row++) {
      const p0 = momentumOf(reference[row], mass[row]);
      const gamma = Math.sqrt(1 + p0 * p0);
      const gain = energy[row] * (energyKey === 'ptau' ? p0 : (p0 * p0) / gamma);
      if (kind[row] >= 0) page.pCentral ??= p0;
      px[row] = p0 * columns.px[row];
      py[row] = p0 * columns.py[row];
      pz[row] =
        energyKey === 'delta'
          ? p0 * (1 + energy[row])
          : Math.sqrt(p0 * p0 + gain * (2 * gamma + gain));
      t[row] = (-time[row] / LIGHT_SPEED) * (timeKey === 'zeta' ? gamma / p0 : 1);
      id[row] = kind[row] >= 0 ? id[row] + 1 : 0;
    }
    batch.x.set(columns.x);
    batch.y.set(columns.y);
    toForwardMomenta(batch);
  }

  const page: RawPage = {
    species: [],
    hasIds: places.has('particle_id'),
    isAboutReference: true,
    chargeFactor: (_, species) => (hasWeights ? unitChargeOf(species) : 0),
    async *rows(batch, place) {
      const columns = Object.fromEntries(
        ALL.map((quantity) => [quantity, new Float64Array(BATCH_ROWS)]),
      ) as Columns;
      const lists = ALL.flatMap((quantity) => {
        const key = keyOf(quantity);
        return key
          ? [
              {
                key,
                into: columns[quantity],
                list: new JsonList(source, key, places.get(key) ?? 0),
              },
            ]
          : [];
      });
      for (let isFirst = true; ; isFirst = false) {
        for (const quantity of ALL) columns[quantity].fill(QUANTITIES[quantity][0]);
        let longest: { key: string; count: number } | undefined;
        for (const { key, into, list } of lists) {
          const count = await list.read(into, BATCH_ROWS);
          if (list.isSingle) continue;
          longest ??= { key, count };
          if (count !== longest.count) {
            throw dataError(source.name, `the lists ${longest.key} and ${key} differ in length`);
          }
        }
        batch.reset(longest?.count ?? Number(isFirst));
        if (batch.count === 0) return;
        hasWeights = sortRows(batch, columns, page.species, place) || hasWeights;
        toCoordinates(batch, columns);
        if (page.hasIds) batch.setIds(columns.id, place);
        yield;
      }
    },
  };
  return page;
}

/** Sets the kinds and the weights. True if any weight is not the default. */
function sortRows(
  batch: RawBatch,
  { state, weight, mass, q, ratio, chi }: Columns,
  list: Species[],
  place: RowPlace,
): boolean {
  let [hasWeights, lastMass, lastCharge, kind] = [false, NaN, NaN, 0];
  for (let row = 0; row < batch.count; row++) {
    const own = (1e-6 * mass[row] * ratio[row]) / chi[row];
    const charge = q[row] * ratio[row];
    if (state[row] > 0 && (own !== lastMass || charge !== lastCharge)) {
      [lastMass, lastCharge] = [own, charge];
      kind = indexOfSpecies(list, requireSpecies(own, charge, place(row)), place(row));
    }
    batch.kind[row] = state[row] > 0 ? kind : state[row] === SPARE ? NO_PARTICLE : LOST;
    batch.charge[row] = state[row] > 0 ? weight[row] : 0;
    hasWeights ||= state[row] !== SPARE && weight[row] !== 1;
  }
  return hasWeights;
}
