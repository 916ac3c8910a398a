import { BUNCHED_BEAM_FIELDS } from '../../beam/generate/fields.js';
import { SDDS_BEAM_FIELDS } from '../../beam/prepare/fields.js';
import {
  counted,
  dataError,
  listed,
  located,
  type Notify,
  once,
  suggestion,
  usageError,
} from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { placeOf } from '../../namelist/blocks.js';
import { FieldError } from '../../namelist/fields.js';
import { inputsOf, type Job } from '../job.js';
import { requireApart } from '../outputs.js';
import type { Scan } from '../scan.js';
import { Evaluator, type Setting } from './evaluator.js';
import { type Command, loadCommands, plainText } from './load.js';
import { Setup } from './setup.js';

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
  /** What must never be written: the command files, and all that their set-ups name. */
  reserved: string[];
}

const BEAMS = ['sdds_beam', 'bunched_beam'];
const UNDERSTOOD = [
  ...BEAMS,
  'run_setup',
  'run_control',
  'rpn_expression',
  'rpn_load',
  'change_particle',
  '_param',
  'stop',
];
const SETUP_FILES = [
  'output',
  'centroid',
  'sigma',
  'final',
  'acceptance',
  'losses',
  'magnets',
  'parameters',
  'lattice',
];

export async function readCommandFile(
  path: string,
  options: CommandFileOptions = {},
): Promise<CommandFile> {
  const notify = once(options.notify);
  const macros = Object.entries({ INPUTFILENAME: path, ...options.macros });
  const commands = await loadCommands(
    path,
    new Map(macros.map(([tag, value]) => [tag, String(value)])),
  );
  const chosen = chooseBeam(path, commands, options.beam, notify);
  if (/\{\{.*\}\}/.test(commands[chosen].body)) {
    throw dataError(
      placeOf(commands[chosen]),
      'this is a template with {{ }} in it; fill it in first',
    );
  }
  const kind = commands[chosen].name as Job['kind'];
  const evaluator = new Evaluator(path, commands, options.allowShell ?? false);
  const names = await evaluator.namer(chosen);
  const setup = new Setup(evaluator, chosen, notify);
  const species = await setup.species();
  const settings = beamSettings(evaluator, commands, chosen);
  const fields = await evaluator.optionsOf(
    kind === 'sdds_beam' ? SDDS_BEAM_FIELDS : BUNCHED_BEAM_FIELDS,
    settings,
  );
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
    options: { ...fields, ...(await setup.runOptions(species, names.find)) },
    species: species?.name,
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
  noteSkipped(commands, notify);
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

function chooseBeam(
  path: string,
  commands: Command[],
  wanted: number | undefined,
  notify: Notify,
): number {
  const beams = commands.flatMap(({ name }, i) => (BEAMS.includes(name) ? [i] : []));
  const chosen = beams[(wanted ?? beams.length) - 1] as number | undefined;
  const failed = commands.slice(0, chosen).find(({ failure }) => failure);
  if (failed) throw failed.failure;
  if (beams.length === 0) {
    const hint = commands.map(({ name }) => suggestion(name, BEAMS)).find(Boolean) ?? '';
    throw dataError(path, `it has no &sdds_beam or &bunched_beam${hint}`);
  }
  if (chosen === undefined)
    throw usageError(
      `${path} has ${counted(beams.length, 'beam block')}, so --beam cannot be ${wanted}`,
    );
  if (beams.length > 1) {
    notify(
      `${placeOf(commands[chosen])}: using beam ${beams.indexOf(chosen) + 1} of ${beams.length}; --beam K picks another`,
    );
  }
  return chosen;
}

/** Fields keep their values from earlier blocks of the same name. */
function beamSettings(evaluator: Evaluator, commands: Command[], chosen: number): Setting[] {
  const kind = commands[chosen].name;
  const table = kind === 'sdds_beam' ? SDDS_BEAM_FIELDS : BUNCHED_BEAM_FIELDS;
  const all = commands.flatMap(({ name }, i) =>
    i <= chosen && name === kind ? evaluator.settingsOf(i) : [],
  );
  const namesInput = ({ name }: Setting): boolean => name === 'input' || name === 'input_list';
  const inputBlock = all.findLast(namesInput)?.block;
  return all.filter((setting) =>
    namesInput(setting)
      ? setting.block === inputBlock
      : setting.block === chosen || Object.hasOwn(table, setting.name),
  );
}

/** Of the `&_param` blocks between this beam and the next. */
function scanSettings(evaluator: Evaluator, commands: Command[], chosen: number): Setting[] {
  const next = commands.findIndex(({ name }, i) => i > chosen && BEAMS.includes(name));
  return commands.flatMap(({ name }, i) =>
    name === '_param' && i > chosen && (next < 0 || i < next) ? evaluator.settingsOf(i) : [],
  );
}

async function scanOf(evaluator: Evaluator, settings: Setting[]): Promise<Scan> {
  const scan = new Map<string, number[] | string>();
  for (const setting of settings) {
    const { name, index, values } = setting;
    const isText = values.length === 1 && /^@|^[^({]*:/.test(values[0].raw);
    const results = [];
    for (const value of values) {
      const result = await evaluator.valueOf(setting, value, {
        type: isText ? 'text' : 'number',
        help: '',
      });
      results.push(
        Array<unknown>(Math.min(value.repeat, LIMITS.scanPoints + 1)).fill(result ?? NaN),
      );
    }
    scan.set(
      index === undefined ? name : `${name}[${index}]`,
      isText ? String(results[0][0]) : (results.flat() as number[]),
    );
  }
  return Object.fromEntries(scan);
}

function noteSkipped(commands: Command[], notify: Notify): void {
  const skipped = new Set(
    commands.filter(({ name }) => !UNDERSTOOD.includes(name)).map(({ name }) => name),
  );
  for (const name of skipped) {
    const hint = suggestion(name, UNDERSTOOD);
    if (hint && name !== 'rf_setup') notify(`&${name} is skipped${hint}`);
  }
  for (const { failure } of commands)
    if (failure instanceof Error) notify(`${failure.message}; skipped`);
  if (skipped.size > 0)
    notify(
      `skipped ${listed(
        [...skipped].map((name) => `&${name}`),
        8,
      )}`,
    );
}

async function reservedFiles(evaluator: Evaluator, commands: Command[]): Promise<string[]> {
  const files = new Set(commands.map(({ file }) => file));
  for (const [i, command] of commands.entries()) {
    if (command.name !== 'run_setup') continue;
    for (const field of SETUP_FILES) {
      try {
        const name = plainText(command, field);
        if (name) files.add((await evaluator.namer(i + 1)).expand(name));
      } catch {
        // A set-up that cannot be evaluated names no file that could be mistaken.
      }
    }
  }
  return [...files];
}

/** Refuses to write over the user's own files. A beam may replace its input only by request. */
export function requireWritable(file: CommandFile, path: string, isRequested: boolean): void {
  requireApart(path, file.reserved, 'the command file, or a file that its &run_setup names');
  if (!isRequested) requireApart(path, file.inputs);
}
