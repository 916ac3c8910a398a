// What the blocks before a beam say about it: species, momentum, seed, steps and Twiss values.
import { P } from '../../beam/particles.js';
import { Run } from '../../beam/run.js';
import { ELECTRON, type Species, speciesNamed, speciesWith } from '../../beam/species.js';
import { dataError, hasCode, located, nearestName, type Notify, within } from '../../errors.js';
import type { InputOptions } from '../../formats/input-options.js';
import { fileSource } from '../../formats/input.js';
import { ONE_THREAD } from '../../io/threads.js';
import { placeOf } from '../../namelist/blocks.js';
import { type FieldTable, flagField } from '../../options/fields.js';
import { withSdds } from '../../sdds/files.js';
import { RPN_CONSTANTS } from '../rpn.js';
import { RUN_FIELDS } from '../run-fields.js';
import type { Evaluator, Setting } from './evaluator.js';

const NUMBER = { type: 'number', help: '' } as const;
const SIZE = { ...NUMBER, min: 0 } as const;
const COUNT = { type: 'integer', min: 0, help: '' } as const;
const TEXT = { type: 'text', help: '' } as const;
const TWISS_NAMES = ['beta', 'alpha', 'eta', 'etap'].flatMap((name) => [`${name}_x`, `${name}_y`]);

/** The fields that are applied. The others of these blocks are for tracking. */
const SETUP_FIELDS = {
  run_setup: {
    p_central: SIZE,
    p_central_mev: SIZE,
    expand_for: TEXT,
    random_number_seed: RUN_FIELDS.seed,
    random_sequence_No: COUNT,
  },
  run_control: {
    n_steps: RUN_FIELDS.n_steps,
    bunch_frequency: RUN_FIELDS.bunch_frequency,
    n_indices: COUNT,
  },
  global_settings: { inhibit_seed_permutation: RUN_FIELDS.inhibit_seed_permutation },
  vary_element: {
    index_number: COUNT,
    index_limit: COUNT,
    enumeration_file: TEXT,
    disable: flagField(''),
  },
  change_particle: { name: TEXT, mass_ratio: SIZE, charge_ratio: NUMBER },
  twiss_output: {
    matched: flagField(''),
    reference_file: TEXT,
    ...Object.fromEntries(TWISS_NAMES.map((name) => [name, NUMBER])),
  },
} satisfies Record<string, FieldTable>;

type BlockName = keyof typeof SETUP_FIELDS;
type Values = Partial<Record<string, number | string | boolean>>;

const constant = (name: string): number => RPN_CONSTANTS.get(name) ?? NaN;
/** elegant's masses in kg, which are not today's. */
const MASSES: Record<string, number> = { proton: constant('mp_mks'), muon: 1.88353109e-28 };

export interface Particle {
  species: Species | undefined;
  /** mc²/|q| in MeV, as elegant has it. */
  massPerCharge: number;
}

export class Setup {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly beamBlock: number,
    /** The block at which the beam's run is over. */
    private readonly end: number,
    private readonly find: (name: string) => string,
    private readonly notify: Notify,
    private readonly reading: InputOptions,
  ) {}

  async particle(): Promise<Particle> {
    const settings = this.settingsOf('change_particle');
    if (settings.length === 0) return { species: undefined, massPerCharge: constant('mev') };
    const place = placeOf(settings[0]);
    const { name = 'electron', mass_ratio, charge_ratio } = await this.valuesOf('change_particle');
    const inMev = (kg: number, charge: number): number =>
      (kg * constant('c_mks') ** 2) / (1e6 * Math.abs(charge) * constant('e_mks'));
    if (!'custom'.startsWith(String(name).toLowerCase())) {
      const species = within(place, () => speciesNamed(String(name)));
      if (mass_ratio || charge_ratio) {
        this.note(
          'change_particle',
          mass_ratio ? 'mass_ratio' : 'charge_ratio',
          'is ignored without name = custom, as in elegant',
        );
      }
      const kg = MASSES[species.name.replace(/^anti/, '')] as number | undefined;
      const other =
        species.mass === ELECTRON.mass ? constant('mev') : species.mass / Math.abs(species.charge);
      return { species, massPerCharge: kg ? inMev(kg, 1) : other };
    }
    const [mass, charge] = [Number(mass_ratio), Number(charge_ratio)];
    if (!mass || !charge) {
      throw dataError(place, 'a custom particle needs mass_ratio and charge_ratio');
    }
    return {
      species: speciesWith(mass * ELECTRON.mass, -charge),
      massPerCharge: inMev(mass * constant('me_mks'), charge),
    };
  }

  /** Under the names of `RUN_FIELDS`. */
  async runOptions(particle: Particle): Promise<Values> {
    const controlBlock = this.lastBlock('run_control');
    const unknown = this.evaluator
      .settingsOf(controlBlock)
      .find(({ name }) => name === 'step_frequency');
    if (unknown) {
      throw dataError(placeOf(unknown), 'elegant has no step_frequency; write bunch_frequency');
    }
    const control = await this.valuesOf('run_control', 'n_steps', 'bunch_frequency');
    const { random_number_seed: seed, random_sequence_No: sequences } = await this.valuesOf(
      'run_setup',
      'random_number_seed',
      'random_sequence_No',
    );
    if (Number(sequences) > 1) {
      this.note(
        'run_setup',
        'random_sequence_No',
        `is not applied: with it elegant imitates a parallel run, and draws other random numbers`,
      );
    }
    const p_central = await this.momentum(particle).catch((error: unknown) => {
      if (!hasCode(error, 'shell')) throw error;
      this.notify(`${error.message}; p_central falls back to the beam's mean p`);
      return undefined;
    });
    return {
      n_steps: controlBlock >= 0 ? 1 : undefined,
      ...control,
      ...(await this.globalOptions()),
      seed,
      p_central,
    };
  }

  /** These last from block to block. `&run_setup` seeds the stream, so only those before it count. */
  private async globalOptions(): Promise<Values> {
    const setup = this.evaluator.lastBlock('run_setup', this.beamBlock);
    const settings = this.evaluator
      .blocksBetween('global_settings', -1, setup)
      .flatMap((block) => this.settingsOf('global_settings', block));
    return (await this.evaluator.optionsOf(SETUP_FIELDS.global_settings, settings)) as Values;
  }

  /** Each combination of the indices of `&vary_element` is a step, and elegant ends only after a whole round of them. */
  async variedSteps(steps: number): Promise<number> {
    const round = await this.combinations(this.end);
    return Math.ceil(steps / round) * round;
  }

  /** Counts the combinations of the indices in the blocks before `end`. */
  private async combinations(end: number): Promise<number> {
    const { n_indices: indices = 0 } = await this.valuesOf('run_control', 'n_indices');
    const control = this.lastBlock('run_control');
    const sizes = new Map<number, number>();
    for (const block of indices ? this.evaluator.blocksBetween('vary_element', control, end) : []) {
      const settings = this.settingsOf('vary_element', block);
      const values = (await this.evaluator.optionsOf(
        SETUP_FIELDS.vary_element,
        settings,
      )) as Values;
      if (values.disable) continue;
      const [index, file] = [Number(values.index_number ?? 0), values.enumeration_file];
      if (index >= Number(indices)) {
        throw dataError(
          placeOf(settings[0]),
          `index_number is ${index}, but n_indices is only ${indices}`,
        );
      }
      const rows = file
        ? await rowsIn(this.find(String(file))).catch((error: unknown) => {
            throw located(`${placeOf(settings[0])}, enumeration_file`, error);
          })
        : Infinity;
      const size = Math.min(sizes.get(index) ?? (Number(values.index_limit) || Infinity), rows);
      if (size < Infinity) sizes.set(index, size);
    }
    return [...sizes.values()].reduce((product, size) => product * size, 1);
  }

  /** The fields that `use_twiss_command_values` stands for. Undefined if they need the optics. */
  async twissValues(): Promise<Record<string, unknown> | undefined> {
    const { matched = true } = await this.valuesOf('twiss_output', 'matched');
    if (matched || (await this.valuesOf('twiss_output', 'reference_file')).reference_file) {
      return undefined;
    }
    const values = await this.valuesOf('twiss_output', ...TWISS_NAMES);
    return Object.fromEntries(TWISS_NAMES.map((name) => [name, values[name]]));
  }

  private async momentum({ species, massPerCharge }: Particle): Promise<number | undefined> {
    const { expand_for: file } = await this.valuesOf('run_setup', 'expand_for');
    if (typeof file === 'string') {
      return this.meanMomentum(this.find(file), species).catch((error: unknown) => {
        throw located(`${placeOf(this.settingOf('run_setup', 'expand_for'))}, expand_for`, error);
      });
    }
    const { p_central, p_central_mev } = await this.valuesOf(
      'run_setup',
      'p_central',
      'p_central_mev',
    );
    if (p_central && p_central_mev) {
      this.note('run_setup', 'p_central_mev', 'is not applied, since p_central is set too');
    } else if (p_central_mev && Math.abs(species?.charge ?? 1) !== 1) {
      this.note(
        'run_setup',
        'p_central_mev',
        'is the momentum per elementary charge, as elegant takes it',
      );
    }
    return Number(p_central) || Number(p_central_mev) / massPerCharge || undefined;
  }

  private async meanMomentum(path: string, species: Species | undefined): Promise<number> {
    const run = new Run({
      notify: this.notify,
      threads: ONE_THREAD,
      target: 'weighted',
      outputs: [],
    });
    const { maxExpansion, dropInvalid } = this.reading;
    try {
      for await (const { particles } of await fileSource(path, {
        species: species?.name,
        pages: [1],
        maxExpansion,
        dropInvalid,
      })(run)) {
        const { count, mean } = (await particles.measure({ moments: 'planes' })).moments;
        if (count > 0) return mean[P];
      }
      throw dataError(path, 'its first page has no particles');
    } finally {
      await run.close();
    }
  }

  /** The values of the last such block before the beam. Only the fields named are evaluated, or else all. */
  private async valuesOf(block: BlockName, ...names: string[]): Promise<Values> {
    const settings = this.settingsOf(block).filter(
      ({ name }) => names.length === 0 || names.includes(name),
    );
    return (await this.evaluator.optionsOf(SETUP_FIELDS[block], settings)) as Values;
  }

  private lastBlock(kind: BlockName): number {
    return this.evaluator.lastBlock(kind, kind === 'run_control' ? this.end : this.beamBlock);
  }

  /** These blocks have too many fields to refuse unknown ones, but a near miss is worth a word. */
  private settingsOf(kind: BlockName, block = this.lastBlock(kind)): Setting[] {
    const known = Object.keys(SETUP_FIELDS[kind]);
    const settings = this.evaluator.settingsOf(block);
    for (const setting of settings.filter(({ name }) => !known.includes(name))) {
      const meant = nearestName(setting.name, known);
      if (meant) {
        this.evaluator.note(setting, `is ignored; did you mean ${meant}?`);
      }
    }
    return settings.filter(({ name }) => known.includes(name));
  }

  /** The last one of that field, which must be there. */
  private settingOf(block: BlockName, field: string): Setting {
    return this.settingsOf(block).findLast(({ name }) => name === field)!;
  }

  private note(block: BlockName, field: string, text: string): void {
    this.evaluator.note(this.settingOf(block, field), text);
  }
}

function rowsIn(path: string): Promise<number> {
  return withSdds(path, async (file) => {
    for await (const page of file.pages()) return page.countRows();
    throw dataError(path, 'it has no pages');
  });
}
