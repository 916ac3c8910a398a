// The options of `match`, as a stage.
import { speciesOfBeam, type Stage } from '../beam/beam.js';
import { withEqualWeights } from '../beam/equal-weights.js';
import { withKeptColumns } from '../beam/kept-columns.js';
import { KINETIC_ENERGY_OPTION, momentumOf } from '../beam/kinetic-energy.js';
import { withoutUnits } from '../beam/units.js';
import { usageError } from '../errors.js';
import { parseExpression } from '../expression/parse.js';
import { readTwiss } from '../formats/tables/twiss-file.js';
import { fileOf } from '../io/file-names.js';
import { withDefaults } from '../options/fields.js';
import {
  checkOptions,
  type FieldsOf,
  type OptionsOf,
  type OptionTable,
  picked,
} from '../options/table.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { MATCH_FIELDS, matched } from './match.js';

export const MATCH_OPTIONS = {
  kineticEnergy: {
    ...KINETIC_ENERGY_OPTION.kineticEnergy,
    help: 'The kinetic energy in place of the mean beta*gamma, as 2.5MeV or 6MeV/u',
  },
  twiss: { type: 'input', help: 'Take beta, alpha and dispersion from an elegant Twiss file' },
  element: {
    type: 'text',
    value: 'NAME',
    help: "The element whose last row to take, rather than the file's last",
  },
  measure: {
    type: 'text',
    value: 'EXPR',
    help: "Take the beam's present optics from the particles that satisfy this",
  },
  keepColumns: {
    type: 'flag',
    help: 'Carry further numeric columns; the method of a beam does so by default',
  },
} as const satisfies OptionTable;

export type MatchTargets = FieldsOf<typeof MATCH_FIELDS> & OptionsOf<typeof MATCH_OPTIONS>;

export function matchStage(options: MatchTargets): Stage {
  return async (given, run) => {
    checkOptions(options, MATCH_OPTIONS, MATCH_FIELDS);
    const { twiss, element, measure, keepColumns } = options;
    if (element !== undefined && twiss === undefined) {
      throw usageError('an element needs a Twiss file');
    }
    if (twiss !== undefined) run.willRead(fileOf(twiss), 'the Twiss file');
    const pages =
      keepColumns === undefined ? given : withKeptColumns(given, keepColumns, run.notify);

    const fields = await withoutUnits(MATCH_FIELDS, picked(options, MATCH_FIELDS), () =>
      speciesOfBeam(pages),
    );
    const { p_average, kineticEnergy } = options;
    if (kineticEnergy !== undefined || typeof p_average === 'string') {
      fields.p_average = momentumOf(
        'p_average',
        p_average,
        kineticEnergy,
        await speciesOfBeam(pages),
        run.notify,
      );
    }
    const targets = withDefaults(MATCH_FIELDS, {
      ...(twiss !== undefined && (await readTwiss(fileOf(twiss), { element, notify: run.notify }))),
      ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)),
    });
    if (Object.values(targets).every((value) => value === undefined)) {
      throw usageError('there is nothing to match: give a target, such as beta_x');
    }
    // Weights that the output cannot hold go first, so that what is written meets the targets.
    const beam =
      run.target === 'unweighted' ? withEqualWeights(pages, DEFAULT_SEED, run.notify) : pages;
    return matched(beam, targets, measure === undefined ? undefined : parseExpression(measure));
  };
}
