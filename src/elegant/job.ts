// The beam of an &sdds_beam or &bunched_beam block, over all points of a scan, as a source.
import {
  type BeamPage,
  type Pages,
  pagesOf,
  PLAIN_LAYOUT,
  type Source,
  speciesOfBeam,
  type Stage,
} from '../beam/beam.js';
import { momentumOf } from '../beam/kinetic-energy.js';
import type { Run } from '../beam/run.js';
import { ELECTRON, type Species, speciesNamed } from '../beam/species.js';
import { type Dimensioned, withoutUnits } from '../beam/units.js';
import { axesOf, overridden, pointsOf, type Scan } from '../edit/scan.js';
import { listed, type Notify } from '../errors.js';
import { chosenParticles } from '../expression/cut.js';
import { checkInputOptions, type InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import type { FileRef } from '../io/file-names.js';
import {
  describeSettings,
  FieldError,
  fieldNamed,
  type FieldTable,
  withDefaults,
} from '../options/fields.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import { byName } from '../sdds/model.js';
import { BUNCHED_BEAM_FIELDS } from './bunched-beam/fields.js';
import { BUNCHED_BEAM_MOMENTS_FIELDS, ellipsesFromMoments } from './bunched-beam/moment-fields.js';
import { generateSteps, type Repetition } from './bunched-beam/steps.js';
import { RUN_FIELDS } from './run-fields.js';
import { SDDS_BEAM_FIELDS } from './sdds-beam/fields.js';
import { prepareSteps } from './sdds-beam/steps.js';

/** A beam to make, whether it was described by flags, options or a command file. */
export interface Job extends Repetition {
  kind: keyof typeof TABLES;
  /** The block's fields and the run's, unchecked. */
  options: Record<string, unknown>;
  /** In place of `input` and `input_list`. */
  inputs?: readonly (FileRef | Source)[] | undefined;
  /** How files are read. Of these, a generated beam takes `species`, `bunch` and `where`. */
  reading: InputOptions;
  keepColumns?: boolean | undefined;
  kineticEnergy?: Dimensioned | undefined;
  scan?: Scan | undefined;
  /** What a command file does to the pages after its beam block. */
  stages?: Stage[];
  /** Makes a path of a file's name. */
  find?: (name: string) => string;
  /** Adds to an error the line of the command file that caused it. */
  explain?: (error: unknown) => unknown;
}

const TABLES = {
  sdds_beam: { ...SDDS_BEAM_FIELDS, ...RUN_FIELDS },
  bunched_beam: { ...BUNCHED_BEAM_FIELDS, ...RUN_FIELDS },
  bunched_beam_moments: { ...BUNCHED_BEAM_MOMENTS_FIELDS, ...RUN_FIELDS },
};

export function jobSource(job: Job): Source {
  const explained = (error: unknown): never => {
    throw job.explain?.(error) ?? error;
  };
  return async (run) => {
    const pages = await scannedPages(job, run).catch(explained);
    return pagesOf(pages.name, async function* () {
      try {
        yield* pages;
      } catch (error) {
        explained(error);
      }
    });
  };
}

async function scannedPages(job: Job, run: Run): Promise<Pages> {
  const table: FieldTable = TABLES[job.kind];
  for (const name of Object.keys(job.options)) fieldNamed(table, name);
  checkInputOptions(job.reading);
  const inputs = await openInputs(job, run);
  const named = job.reading.species === undefined ? undefined : speciesNamed(job.reading.species);
  const species = (): Species | Promise<Species> =>
    named ?? (inputs[0] ? speciesOfBeam(inputs[0]) : ELECTRON);
  const given = await withoutUnits(table, job.options, species);
  const { p_central } = job.options as { p_central?: Dimensioned };
  if (job.kineticEnergy !== undefined || /eV\s*$/i.test(String(p_central))) {
    given.p_central = momentumOf(
      'p_central',
      p_central,
      job.kineticEnergy,
      await species(),
      run.notify,
    );
  }
  const options = { ...given, seed: seedOf(given.seed, run.notify) };
  const find = (name: string): string => {
    const path = job.find?.(name) ?? name;
    run.willRead(path, 'the file of a scan');
    return path;
  };
  const axes = await axesOf(job.scan ?? {}, table, { find, species, notify: run.notify });
  const names = job.inputs?.map((input, i) =>
    typeof input === 'function' ? inputs[i].name : String(input),
  );
  const { seed, ...settings } = withDefaults(table, {
    ...options,
    ...(names && { input: names.join(' ') }),
  });
  const description = `${job.kind} ${describeSettings(table, settings)} seed=${JSON.stringify(seed)}`;
  const scanned = axes.map(({ parameter }) => parameter);

  function stepsAt(point: number[]): AsyncIterable<BeamPage> {
    const fields = overridden(options, axes, point);
    if (job.kind !== 'sdds_beam') {
      const own = withDefaults(
        TABLES.bunched_beam,
        job.kind === 'bunched_beam' ? fields : ellipsesFromMoments(fields),
      );
      return generateSteps(own, named ?? ELECTRON, job, run);
    }
    // Outside a command file, one limit may stand alone.
    if (!job.explain && fields.p_lower !== undefined) fields.p_upper ??= Number.MAX_VALUE;
    return prepareSteps(
      inputs,
      withDefaults(TABLES.sdds_beam, fields),
      job.keepColumns ?? false,
      run,
    );
  }
  let pages = pagesOf(
    listed(inputs.map(({ name }) => name)).replace(/^none$/, 'the generated beam'),
    async function* () {
      let [number, made, layout] = [0, PLAIN_LAYOUT, PLAIN_LAYOUT];
      for (const point of pointsOf(axes)) {
        const values = byName(scanned, (_, i) => point[i]);
        for await (const page of stepsAt(point)) {
          if (page.layout !== made) {
            layout = {
              ...(made = page.layout),
              description,
              parameters: [...made.parameters, ...scanned],
            };
          }
          yield Object.assign(page, {
            number: ++number,
            layout,
            parameters: { ...page.parameters, ...values },
          });
        }
      }
    },
  );
  for (const stage of job.stages ?? []) pages = await stage(pages, run);
  return job.kind === 'sdds_beam' ? pages : chosenParticles(pages, job.reading, run);
}

async function openInputs(job: Job, run: Run): Promise<Pages[]> {
  if (job.kind !== 'sdds_beam') return [];
  const { input, input_list, input_type, p_central } = job.options;
  const inputType = withDefaults(SDDS_BEAM_FIELDS, { input_type }).input_type;
  const options = {
    ...job.reading,
    inputType,
    kineticEnergy: job.kineticEnergy,
    p_central: p_central as Dimensioned | undefined,
  };
  if (p_central !== undefined && typeof p_central !== 'string') {
    withDefaults(RUN_FIELDS, { p_central });
  }
  const inputs = [];
  for (const given of inputsOf(job, { input, input_list })) {
    inputs.push(await (typeof given === 'function' ? given : fileSource(given, options))(run));
  }
  return inputs;
}

function seedOf(given: unknown, notify: Notify): unknown {
  if (withDefaults(RUN_FIELDS, { seed: given }).seed !== 0) return given ?? DEFAULT_SEED;
  const seed = 1 + (Date.now() % (2 ** 31 - 2));
  notify(`the seed from the clock is ${seed}`);
  return seed;
}

/** The files or beams that a job reads. */
function inputsOf(
  job: Job,
  { input, input_list }: { input?: unknown; input_list?: unknown },
): readonly (FileRef | Source)[] {
  if ((input || job.inputs) && input_list) {
    throw new FieldError('input_list', 'give input or input_list, not both');
  }
  const list = typeof input_list === 'string' ? input_list.split(/[\s,]+/).filter(Boolean) : [];
  const inputs = job.inputs ?? (typeof input === 'string' && input !== '' ? [input] : list);
  if (inputs.length === 0) {
    throw new FieldError('input', 'there is no beam to read: give input or input_list');
  }
  return inputs.map((given) => (typeof given === 'string' ? (job.find?.(given) ?? given) : given));
}
