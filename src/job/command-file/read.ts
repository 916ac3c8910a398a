import { BUNCHED_BEAM_FIELDS } from '../../beam/generate/fields.js';
import { BUNCHED_BEAM_MOMENTS_FIELDS } from '../../beam/generate/moment-fields.js';
import { SDDS_BEAM_FIELDS } from '../../beam/prepare/fields.js';
import { dataError, located, type Notify, once } from '../../errors.js';
import { placeOf } from '../../namelist/blocks.js';
import { FieldError } from '../../namelist/fields.js';
import { inputsOf, type Job } from '../job.js';
import { requireApart } from '../outputs.js';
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

export interface CommandFileOptions {
  /** The values of `<tag>` and `\$tag`. */
  macros?: Readonly<Record<string, string | number>>;
  /** Which beam block is the job, from 1. The last, if absent. */
  beam?: number;
  /** Runs the file's `{commands}`. Only for files that you trust. */
  allowShell?: boolean;
  /** Added to the file's `&_param`. */
  scan?: Scan;
  notify?: Notify;
}

export interface CommandFile {
  job: Job;
  inputs: readonly string[];
  /** Where the files go unless told. */
  defaults(): { output: string; hist: string };
  /** What must never be written. */
  reserved: string[];
}

export async function readCommandFile(
  path: string,
  options: CommandFileOptions = {},
): Promise<CommandFile> {
  const notify = once(options.notify);
  const tags = Object.entries({ INPUTFILENAME: path, ...options.macros });
  const macros = new Map(tags.map(([tag, value]) => [tag, String(value)]));
  const commands = await loadCommands(path, macros);
  const chosen = chooseBeam(path, commands, options.beam, notify);
  if (/\{\{.*\}\}/.test(commands[chosen].body)) {
    throw dataError(
      placeOf(commands[chosen]),
      'this is a template with {{ }} in it; fill it in first',
    );
  }
  const kind = commands[chosen].name as Job['kind'];
  const evaluator = new Evaluator(path, commands, options.allowShell ?? false, macros);
  const names = await evaluator.namer(chosen);
  const setup = new Setup(evaluator, chosen, names.find, notify);
  const particle = await setup.particle();
  const settings = evaluator.settingsOf(chosen);
  const fields = await evaluator.optionsOf(BLOCK_FIELDS[kind], settings);
  const twiss = fields.use_twiss_command_values ? await setup.twissValues() : undefined;
  const end = endOfRun(commands, chosen);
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
    options: { ...fields, ...twiss, ...(await setup.runOptions(particle)) },
    species: particle.species?.name,
    bunchesPerStep: kind === 'sdds_beam' ? await setup.bunchesPerStep(end) : 1,
    scan: { ...(await scanOf(evaluator, scanned)), ...options.scan },
    find: names.find,
    explain,
    notify,
  };
  let inputs: readonly string[];
  try {
    inputs = kind === 'sdds_beam' ? inputsOf(job, fields) : [];
  } catch (error) {
    throw explain(error);
  }
  const run = commands.slice(
    Math.max(evaluator.lastBlock('run_setup', chosen), 0),
    end + Number(commands[end]?.name === 'track'),
  );
  noteUnapplied(commands, run, twiss !== undefined, notify);
  noteEarlierBeams(commands.slice(0, chosen), commands[chosen], fields, notify);
  return {
    job,
    inputs,
    defaults: () => ({
      output: names.expand(typeof fields.bunch === 'string' ? fields.bunch : '%s.beam.sdds'),
      hist: names.expand('%s.hist.sdds'),
    }),
    reserved: await reservedFiles(evaluator, commands),
  };
}

/** Refuses to write over the user's own files. A beam may replace its input only by request. */
export function requireWritable(file: CommandFile, path: string, isRequested: boolean): void {
  requireApart(path, file.reserved, 'the command file, or a file that its &run_setup names');
  if (!isRequested) requireApart(path, file.inputs);
}
