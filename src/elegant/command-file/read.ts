// An elegant command file as a source.
import type { Source } from '../../beam/beam.js';
import { SCAN_OPTION } from '../../edit/scan.js';
import { dataError, located, type Notify, once, option } from '../../errors.js';
import { READING_OPTIONS, statedCharge } from '../../formats/input-options.js';
import { withStatedCharge } from '../../formats/input.js';
import { readTwiss } from '../../formats/tables/twiss-file.js';
import { fileOf, type FileRef, type Input } from '../../io/file-names.js';
import { placeOf } from '../../namelist/blocks.js';
import { FieldError, flagField } from '../../options/fields.js';
import {
  accepting,
  KEEP_COLUMNS_OPTION,
  type OptionsOf,
  type OptionTable,
} from '../../options/table.js';
import { BUNCHED_BEAM_FIELDS } from '../bunched-beam/fields.js';
import { BUNCHED_BEAM_MOMENTS_FIELDS } from '../bunched-beam/moment-fields.js';
import { type Job, jobSource } from '../job.js';
import { SDDS_BEAM_FIELDS } from '../sdds-beam/fields.js';
import { beamlineOf } from './beamline.js';
import { chooseBeam, endOfRun } from './choose.js';
import { Evaluator } from './evaluator.js';
import { loadCommands } from './load.js';
import { scanOf, scanSettings } from './param.js';
import { reservedFiles } from './reserved.js';
import { Setup } from './setup.js';
import { centringOf, spinStage, takingsOf } from './tracking.js';
import { noteEarlierBeams, noteUnapplied } from './unapplied.js';

const BLOCK_FIELDS = {
  sdds_beam: SDDS_BEAM_FIELDS,
  bunched_beam: BUNCHED_BEAM_FIELDS,
  bunched_beam_moments: BUNCHED_BEAM_MOMENTS_FIELDS,
};

export const COMMAND_FILE_OPTIONS = {
  macros: {
    type: 'pairs',
    ...accepting<Readonly<Record<string, string | number>>>(),
    flag: 'macro',
    value: 'TAG=VALUE,...',
    help: 'The values of <tag> in the file',
  },
  beam: { type: 'number', value: 'K', help: 'Take the K-th beam block rather than the last' },
  charge: {
    type: 'number',
    unit: 'C',
    help: "The charge of each page, in place of the lattice's and the input's",
  },
  twiss: {
    type: 'input',
    help: "elegant's .twi file, for use_twiss_command_values with matched optics",
  },
  allowShell: { type: 'flag', help: "Run the file's {commands}; only for files that you trust" },
  ...SCAN_OPTION,
  ...KEEP_COLUMNS_OPTION,
} as const satisfies OptionTable;

export type CommandFileOptions = OptionsOf<typeof COMMAND_FILE_OPTIONS & typeof READING_OPTIONS>;

export interface CommandFile {
  /** It refuses a run that would write over the command file, or over a file that its set-up names. */
  source: Source;
  /** Where the files go unless told. */
  defaults(): { output: string; hist: string | undefined; to?: string | undefined };
}

export async function readCommandFile(
  file: FileRef,
  options: CommandFileOptions,
): Promise<CommandFile> {
  const path = String(file);
  const {
    macros: given,
    beam,
    allowShell,
    scan,
    keepColumns,
    twiss: twissFile,
    charge: _,
    ...reading
  } = options;
  const notify = once(options.notify);
  const tags = Object.entries({ INPUTFILENAME: path, ...given });
  const macros = new Map(tags.map(([tag, value]) => [tag, String(value)]));
  const commands = await loadCommands(file, macros);
  const chosen = chooseBeam(path, commands, beam, notify);
  if (/\{\{.*\}\}/.test(commands[chosen].body)) {
    throw dataError(
      placeOf(commands[chosen]),
      'this is a template with {{ }} in it; fill it in first',
    );
  }
  const kind = commands[chosen].name as Job['kind'];
  const evaluator = new Evaluator(path, commands, allowShell ?? false, macros, notify);
  const names = await evaluator.namer(chosen);
  const [start, end] = [evaluator.lastBlock('run_setup', chosen), endOfRun(commands, chosen)];
  const setup = new Setup(evaluator, chosen, end, names.find, notify, reading);
  const particle = await setup.particle();
  const settings = evaluator.settingsOf(chosen);
  const fields = await evaluator.optionsOf(BLOCK_FIELDS[kind], settings);
  const twiss = await twissOfJob(fields, setup, twissFile, placeOf(commands[chosen]), notify);
  const runOptions = await setup.runOptions(particle);
  const scanned = scanSettings(evaluator, commands, chosen);
  const scans = { ...(await scanOf(evaluator, scanned)), ...scan };
  const charge = statedCharge(options);
  const beamline = await beamlineOf(
    evaluator,
    chosen,
    end,
    charge === undefined && !scans.charge,
    notify,
  );
  const takings = await takingsOf(evaluator, start, end);
  const { spin_tracking: tracksSpin } = await evaluator.valuesIn(start, {
    spin_tracking: flagField(''),
  });
  if (tracksSpin && kind !== 'sdds_beam') fields.spin ??= [0, 0, 1];
  if (
    takings?.keepsFirst &&
    kind === 'sdds_beam' &&
    ['sample_fraction', 'n_particles_per_ring', 'n_duplicates', 'input_list'].some(
      (name) => fields[name],
    )
  ) {
    notify(
      '&correct is not applied; with it elegant prepares each bunch twice, which changes draws and duplicates, and skips files of an input_list',
    );
  }

  // A generated bunch that never changes is written once, however many steps there are.
  const stepsDiffer =
    kind === 'sdds_beam' ||
    fields.one_random_bunch === false ||
    fields.first_is_fiducial ||
    runOptions.bunch_frequency ||
    !beamline.isChargeConstant;
  if (runOptions.n_steps && stepsDiffer) {
    const steps = await setup.variedSteps(Number(runOptions.n_steps));
    runOptions.n_steps = Math.min(steps, beamline.lastStep);
    if (steps > beamline.lastStep) {
      notify(
        `the files of &load_parameters run out of pages, so the steps end after ${beamline.lastStep} of ${steps}, as in elegant`,
      );
    }
  }

  const explain = (error: unknown): unknown => {
    if (!(error instanceof FieldError)) return error;
    return located(
      placeOf(
        [...settings, ...scanned].findLast(({ name }) => name === error.field) ?? commands[chosen],
      ),
      error,
    );
  };
  const job: Job = {
    kind,
    options: { ...fields, ...twiss, ...runOptions },
    reading: { ...reading, species: particle.species?.name ?? reading.species },
    keepColumns,
    scan: scans,
    takings,
    repeatsSteps: !beamline.isChargeConstant,
    stages: [
      spinStage(tracksSpin),
      charge === undefined ? beamline.setCharge : (pages) => withStatedCharge(pages, charge),
      ...(await centringOf(evaluator, start, end)),
    ],
    find: names.find,
    explain,
  };
  const run = commands.slice(Math.max(start, 0), end + Number(commands[end]?.name === 'track'));
  noteUnapplied(commands, run, twiss !== undefined, notify);
  noteEarlierBeams(commands.slice(0, chosen), commands[chosen], fields, notify);
  const reserved = await reservedFiles(commands, evaluator.expander);
  const expand = await evaluator.expander(chosen);
  return {
    source(execution) {
      for (const file of reserved) {
        execution.willRead(file, 'the command file, or a file that its &run_setup names');
      }
      if (twissFile !== undefined) execution.willRead(fileOf(twissFile), 'the Twiss file');
      return jobSource(job)(execution);
    },
    defaults: () => ({
      output: expand(typeof fields.bunch === 'string' ? fields.bunch : '%s.beam.sdds'),
      hist: expand('%s.hist.sdds'),
    }),
  };
}

/** The fields that `use_twiss_command_values` stands for, from `&twiss_output` or from a file. */
async function twissOfJob(
  fields: Record<string, unknown>,
  setup: Setup,
  file: Input | undefined,
  place: string,
  notify: Notify,
): Promise<Record<string, unknown> | undefined> {
  const given = fields.use_twiss_command_values ? await setup.twissValues() : undefined;
  const needsFile = fields.use_twiss_command_values && !given;
  if (needsFile && file === undefined) {
    throw dataError(
      place,
      `use_twiss_command_values needs the lattice's optics, which we do not compute; give elegant's .twi file with ${option('twiss')}, or set beta_x, alpha_x and the others`,
    );
  }
  if (!needsFile && file !== undefined) {
    notify(`${option('twiss')} is not used, since the beam needs no optics`);
  }
  const values = needsFile && file ? await readTwiss(fileOf(file), { isFirst: true }) : given;
  return values && { ...values, use_twiss_command_values: undefined };
}
