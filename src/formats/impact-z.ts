// IMPACT-Z's text: nine scaled columns on one plane, or the six of a dump in metres.
import { LIGHT_SPEED, T } from '../beam/particles.js';
import { Range } from '../beam/range.js';
import { betterKnown, speciesWith } from '../beam/species.js';
import { dataError, option, usageError } from '../errors.js';
import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, type ReadContext, USUAL_CAPABILITIES } from './format.js';
import { impactRows, noteChargeState } from './impact-t.js';
import { type RawPage, toBetaGamma, toForwardMomenta } from './raw/batch.js';
import { centroidOf, constantColumn, referenceOf, scaled } from './raw/cartesian.js';
import {
  fromRelative,
  kineticOf,
  onePage,
  readReference,
  type Reference,
  referenceAt,
  relativeBatches,
} from './raw/reference.js';
import { nextDataLine, NumberRows, numbersOf, requireCount } from './text/number-rows.js';
import { TextWriter } from './text/writer.js';

const WHERE_TO_LOOK =
  "; the input file's last header line has both, and columns 1, 3 and 4 of fort.18 are z, gamma and the kinetic energy in MeV";

export const impactZ: BeamFormat = {
  name: 'impact-z',
  title: 'IMPACT-Z',
  extensions: [],
  units: 'c/omega, beta*gamma, rad, C',
  conventions:
    "`particle.in` or a dump, with the phase about the mean t and the energy below the reference. It has IMPACT-T's layout. A dump of six columns, in metres, needs neither frequency nor reference.",
  holds: { ...USUAL_CAPABILITIES, pages: false, arrivalTime: false },
  evidence: 'Run in IMPACT-Z',
  flags: '`--from` or `--to`, `--frequency`; to read, `--kinetic-energy` or `--p-central`',
  takes: ['frequency'],
  loading: `name it particle.in, give the distribution type 19 and the count <N>, and make this the last header line (a current of 0 turns space charge off):
<AMPERES> <KINETIC_EV> <MASS_EV> <STATE> <HZ> 0`,
  detect: () => false,

  async *read({ source }, context) {
    const cursor = new LineCursor(source);
    const head = numbersOf(await nextDataLine(cursor, true));
    const stated =
      head.length > 0 && head.length < 6 ? numbersOf(await nextDataLine(cursor))[0] : undefined;
    const first = numbersOf(await nextDataLine(cursor, true));
    if (stated !== 0 && first.length !== 6 && first.length !== 9) {
      throw dataError(cursor.place, 'an IMPACT-Z row has 9 or 6 numbers');
    }
    const scales = first.length === 9 ? scalesOf(source.name, first[6], context) : undefined;
    const text = new NumberRows(cursor);
    const page: RawPage = {
      species: [],
      hasIds: scales !== undefined,
      isAboutReference: true,
      pCentral: scales?.reference.p,
      async *rows(batch, place) {
        const { x, y, z, t, pz } = batch;
        for await (const _ of impactRows(
          text,
          batch,
          place,
          scales ? page.species : false,
          context,
        )) {
          t.set(
            batch.scale(z, scales ? 1 / scales.omega : -1 / LIGHT_SPEED).subarray(0, batch.count),
          );
          z.fill(0, 0, batch.count);
          if (scales) {
            for (const values of [x, y]) batch.scale(values, LIGHT_SPEED / scales.omega);
            fromRelative(batch, scales.reference, 1, -1);
          } else {
            toBetaGamma(pz, batch.count);
            toForwardMomenta(batch);
          }
          yield;
        }
        requireCount(source.name, stated, text.total);
        noteChargeState(source.name, page.species, context);
      },
    };
    yield page;
  },

  write: onePage(async (page, output, { frequency }, notify) => {
    if (!frequency) {
      throw usageError(
        `IMPACT-Z scales its coordinates by a frequency; give it with ${option('frequency')}`,
      );
    }
    const { mass, charge: state } = page.species;
    const [omega, reference, total] = [
      2 * Math.PI * frequency,
      referenceAt(await referenceOf(page)),
      await page.particles.count(),
    ];
    const [out, ratio, phases] = [
      new TextWriter(output),
      constantColumn(state / (1e6 * mass)),
      new Range(),
    ];
    out.lines(String(total));
    for await (const { x, px, y, py, t, gain, charge, id, count } of relativeBatches(
      page,
      reference,
      (await centroidOf(page))[T],
    )) {
      for (const values of [x, y]) scaled(values, omega / LIGHT_SPEED);
      phases.add(scaled(t, omega), count);
      await out.rows(
        [x, px, y, py, t, scaled(gain, -1), ratio, scaled(charge, Math.sign(state)), id],
        count,
      );
    }
    await out.finish();
    if (Math.max(phases.max, -phases.min) > Math.PI) {
      notify(
        `${output.name}: some phases lie beyond ±π, and with space charge IMPACT-Z folds them into that range`,
      );
    }
    return {
      N: total,
      AMPERES: page.charge * frequency,
      KINETIC_EV: kineticOf(reference.p) * 1e6 * mass,
      MASS_EV: 1e6 * mass,
      STATE: state,
      HZ: frequency,
    };
  }),
};

/** `ratio` is the first row's q/mc², which tells whose kinetic energy the user gave. */
function scalesOf(
  name: string,
  ratio: number,
  context: ReadContext,
): { omega: number; reference: Reference } {
  if (!context.frequency) {
    throw dataError(
      name,
      `it holds neither its frequency nor its reference energy; give ${option('frequency')}${WHERE_TO_LOOK}`,
    );
  }
  const state = Math.abs(context.species?.charge ?? 1);
  const own = speciesWith((1e-6 * state) / Math.abs(ratio), state * Math.sign(ratio));
  const species = context.species ? betterKnown(context.species, own) : own;
  return {
    omega: 2 * Math.PI * context.frequency,
    reference: readReference(undefined, species, name, context, WHERE_TO_LOOK),
  };
}
