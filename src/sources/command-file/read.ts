// An elegant command file as a source.
import type { Source } from '../../beam/beam.js';
import { dataError, located, once } from '../../errors.js';
import { placeOf } from '../../namelist/blocks.js';
import { FieldError } from '../../namelist/fields.js';
import { SDDS_BEAM_FIELDS } from '../../stages/prepare/fields.js';
import type { InputOptions } from '../file.js';
import { BUNCHED_BEAM_FIELDS } from '../generate/fields.js';
import { BUNCHED_BEAM_MOMENTS_FIELDS } from '../generate/moment-fields.js';
import { jobSource, type Job } from '../job.js';
import type { Scan } from '../scan.js';
import { chooseBeam, endOfRun } from './choose.js';
import { Evaluator } from './evaluator.js';
import { loadCommands } from './load.js';
import { scanOf, scanSettings } from './param.js';
import { reservedFiles } from './reserved.js';
import { Setup } from './setup.js';
import { noteEarlierBeams, noteUnapplied } from './unapplied.js';

const BLOCK_FIELDS = {
  sdds_beam: SDDS_BEAM_FIELDS,
  bunched_beam: BUNCHED_BEAM_FIELDS,
  bunched_beam_moments: BUNCHED_BEAM_MOMENTS_FIELDS,
};

export interface CommandFileOptions extends Omit<InputOptions, 'p_central' | 'charge'> {
  /** The values of `<tag>` and `\$tag`. */
  macros?: Readonly<Record<string, string | number>> | undefined;
  /** Which beam block is the job, from 1. The last, if absent. */
  beam?: number | undefined;
  /** Runs the file's `{commands}`. Only for files that you trust. */
  allowShell?: boolean | undefined;
  /** Added to the file's `&_param`. */
  scan?: Scan | undefined;
  /** Carries the input's further numeric columns. */
  keepColumns?: boolean | undefined;
}

export interface CommandFile {
  /** It refuses a run that would write over the command file, or over a file that its set-up names. */
  source: Source;
  /** Where the files go unless told. */
  defaults(): { output: string; hist: string };
}

export async function readCommandFile(
  path: string,
  options: CommandFileOptions = {},
): Promise<CommandFile> {
  const { macros: given, beam, allowShell, scan, keepColumns, ...reading } = options;
  const notify = once(options.notify);
  const tags = Object.entries({ INPUTFILENAME: path, ...given });
  const macros = new Map(tags.map(([tag, value]) => [tag, String(value)]));
  const commands = await loadCommands(path, macros);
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
  const setup = new Setup(evaluator, chosen, names.find, notify, reading);
  const particle = await setup.particle();
  const settings = evaluator.settingsOf(chosen);
  const fields = await evaluator.optionsOf(BLOCK_FIELDS[kind], settings);
  const twiss = fields.use_twiss_command_values ? await setup.twissValues() : undefined;
  const end = endOfRun(commands, chosen);
  const runOptions = await setup.runOptions(particle);
  // A generated bunch that never changes is written once, however many steps there are.
  const stepsDiffer =
    kind === 'sdds_beam' ||
    fields.one_random_bunch === false ||
    fields.first_is_fiducial ||
    runOptions.bunch_frequency;
  if (runOptions.n_steps && stepsDiffer) {
    runOptions.n_steps = await setup.variedSteps(Number(runOptions.n_steps), end);
  }
  const scanned = scanSettings(evaluator, commands, chosen);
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
    scan: { ...(await scanOf(evaluator, scanned)), ...scan },
    find: names.find,
    explain,
  };
  const run = commands.slice(
    Math.max(evaluator.lastBlock('run_setup', chosen), 0),
    end + Number(commands[end]?.name === 'track'),
  );
  noteUnapplied(commands, run, twiss !== undefined, notify);
  noteEarlierBeams(commands.slice(0, chosen), commands[chosen], fields, notify);
  const reserved = await reservedFiles(evaluator, commands);
  return {
    source(execution) {
      for (const file of reserved) {
        execution.willRead(file, 'the command file, or a file that its &run_setup names');
      }
      return jobSource(job)(execution);
    },
    defaults: () => ({
      output: names.expand(typeof fields.bunch === 'string' ? fields.bunch : '%s.beam.sdds'),
      hist: names.expand('%s.hist.sdds'),
    }),
  };
}
