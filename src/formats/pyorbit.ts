// PyORBIT's bunch dumps.
import { LIGHT_SPEED } from '../beam/particles.js';
import { dataError, quoted, SddsBeamError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { LineCursor } from '../text/line-cursor.js';
import { numberFrom } from '../text/parse-number.js';
import { type BeamFormat, USUAL_CAPABILITIES } from './format.js';
import { RawBatch } from './raw/batch.js';
import { referenceOf, scaled } from './raw/cartesian.js';
import { DistinctIds } from './raw/distinct-ids.js';
import {
  fromRelative,
  idsFromZero,
  onePage,
  readReference,
  readSpecies,
  referenceAt,
  relativeBatches,
  timeOrigin,
  unitChargeOf,
} from './raw/reference.js';
import { fieldsOf, NumberRows, type TextField } from './text/number-rows.js';
import { TextWriter } from './text/writer.js';

/** The attributes that take six columns, unless the header gives their size. */
const WIDE_ATTRIBUTES = ['ParticleInitialCoordinates', 'ParticlePhaseAttributes'];

export const pyorbit: BeamFormat = {
  name: 'pyorbit',
  title: 'PyORBIT',
  extensions: [],
  units: 'm, GeV, momenta relative to the reference',
  conventions:
    'The head has a positive z, which is a time as its rf gaps take it. `particleID` is `ParticleIdNumber` + 1. A dump of lost particles is refused.',
  holds: { ...USUAL_CAPABILITIES, pages: false },
  evidence: 'Formulas and layout from runs of PyORBIT3 outside our tests',
  flags: '`--to`',
  loading: `to load it in Python:
bunch.readBunch("<OUT>")`,
  detect: ({ lines }) =>
    lines.some((line) => /^%\s+(BUNCH_ATTRIBUTE_DOUBLE|SYNC_PART_MOMENTUM)\s/.test(line)),

  async *read({ source, lines }, context) {
    const header = lines
      .filter((line) => line.startsWith('%'))
      .map((line) => line.slice(1).trim().split(/\s+/));
    const wordsAfter = (...keys: string[]): string[] | undefined =>
      header.find((words) => keys.every((key, i) => words[i] === key))?.slice(keys.length);
    const numberAfter = (...keys: string[]): number | undefined => {
      const word = wordsAfter(...keys)?.[0];
      const value = word === undefined ? undefined : (numberFrom(word) ?? NaN);
      if (Number.isNaN(value)) {
        throw dataError(
          source.name,
          `${keys.join(' ')} is ${quoted(word ?? '')}, and not a number`,
        );
      }
      return value;
    };
    const attributes = wordsAfter('PARTICLE_ATTRIBUTES_CONTROLLERS_NAMES') ?? [];
    if (attributes.includes('LostParticleAttributes')) {
      throw new SddsBeamError(
        'not-a-beam',
        `${source.name}: not a beam: it holds lost particles, each at another place`,
      );
    }
    const [mass, state, size = 0] = ['mass', 'charge', 'macro_size'].map((key) =>
      numberAfter('BUNCH_ATTRIBUTE_DOUBLE', key),
    );
    const species = readSpecies(
      mass !== undefined && state !== undefined ? { mass: 1e3 * mass, charge: state } : undefined,
      source.name,
      context,
    );
    const rest = mass ?? 1e-3 * species.mass;
    const momentum = Math.hypot(
      ...(wordsAfter('SYNC_PART_MOMENTUM') ?? []).slice(0, 3).map(Number),
    );
    const [reference, time] = [
      readReference(momentum / rest, species, source.name, context),
      numberAfter('SYNC_PART_TIME') ?? 0,
    ];

    const further = attributes.flatMap((name) => {
      const pairs = wordsAfter('PARTICLE_ATTRIBUTES_CONTROLLER_DICT', name) ?? [];
      const width = pairs.includes('size')
        ? Number(pairs[pairs.indexOf('size') + 1])
        : WIDE_ATTRIBUTES.includes(name)
          ? 6
          : 1;
      if (!(width >= 0 && width <= LIMITS.headerEntries)) {
        throw dataError(source.name, `the attribute ${quoted(name)} cannot have the size ${width}`);
      }
      return Array.from({ length: width }, () => name);
    });
    const fields = ({ x, px, y, py, t, pz, charge, spares }: RawBatch): TextField[] => [
      ...fieldsOf({ x, px, y, py, z: t, dE: pz }),
      ...further.map((name) => ({
        name,
        into: name === 'macrosize' ? charge : name === 'ParticleIdNumber' ? spares[0] : undefined,
      })),
    ];
    const [text, ids] = [new NumberRows(new LineCursor(source)), new DistinctIds()];
    const isNumbered = further.includes('ParticleIdNumber');
    if (isNumbered) {
      await text.preview(fields, ({ spares, count }) =>
        spares[0].subarray(0, count).every((id) => ids.add(id + 1)),
      );
    }
    const hasIds = isNumbered && ids.areDistinct;
    yield {
      species: [species],
      hasIds,
      isAboutReference: true,
      pCentral: reference.p,
      chargeFactor: () => unitChargeOf(species),
      async *rows(batch, place) {
        for await (const _ of text.fill(batch, fields(batch))) {
          if (!further.includes('macrosize')) batch.charge.fill(size, 0, batch.count);
          if (hasIds) batch.setIds(batch.scale(batch.spares[0], 1, 1), place);
          batch.scale(batch.t, -1 / (reference.beta * LIGHT_SPEED), time);
          yield fromRelative(batch, reference, reference.p, 1 / rest);
        }
      },
    };
  },

  write: onePage(async (page, output, _, notify) => {
    const { species, isWeighted } = page;
    const [reference, time] = [
      referenceAt(await referenceOf(page)),
      await timeOrigin(page, output.name, notify),
    ];
    const [out, mass, unit] = [new TextWriter(output), species.mass / 1e3, unitChargeOf(species)];
    // PyORBIT skips the last two lines unless a word follows their numbers.
    out.lines(
      `% PARTICLE_ATTRIBUTES_CONTROLLERS_NAMES ParticleIdNumber${isWeighted ? ' macrosize' : ''}`,
      `% BUNCH_ATTRIBUTE_DOUBLE charge ${species.charge}`,
      `% BUNCH_ATTRIBUTE_DOUBLE macro_size ${page.charge / unit / (await page.particles.count()) || 0}`,
      `% BUNCH_ATTRIBUTE_DOUBLE mass ${mass}`,
      `% SYNC_PART_MOMENTUM 0 0 ${reference.p * mass} GeV/c`,
      `% SYNC_PART_TIME ${time} s`,
    );
    for await (const { x, px, y, py, t, gain, charge, id, count } of relativeBatches(
      page,
      reference,
      time,
    )) {
      for (const values of [px, py]) scaled(values, 1 / reference.p);
      const columns = [
        x,
        px,
        y,
        py,
        scaled(t, -reference.beta * LIGHT_SPEED),
        scaled(gain, mass),
        idsFromZero(id),
      ];
      await out.rows(isWeighted ? [...columns, scaled(charge, 1 / unit)] : columns, count);
    }
    await out.finish();
  }),
};
