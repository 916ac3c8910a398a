import { P } from '../../beam/particles.js';
import { RUN_FIELDS } from '../../beam/run-fields.js';
import { ELECTRON, type Species, speciesNamed, speciesWith } from '../../beam/species.js';
import { survey } from '../../beam/survey.js';
import { dataError, hasCode, located, nearestName, type Notify, within } from '../../errors.js';
import { placeOf } from '../../namelist/blocks.js';
import type { FieldTable } from '../../namelist/fields.js';
import { RPN_CONSTANTS } from '../../namelist/rpn.js';
import { withAnyInput } from '../open-beam.js';
import type { Evaluator, Setting } from './evaluator.js';

const SIZE = { type: 'number', min: 0, help: '' } as const;
const TEXT = { type: 'text', help: '' } as const;
const MOMENTUM = { p_central: SIZE, p_central_mev: SIZE, expand_for: TEXT };
const SEED = { random_number_seed: RUN_FIELDS.seed };
const CONTROL = { n_steps: RUN_FIELDS.n_steps, bunch_frequency: RUN_FIELDS.bunch_frequency };
const PARTICLE = {
  name: TEXT,
  mass_ratio: SIZE,
  charge_ratio: { type: 'number', help: '' },
} as const;

/** What the blocks before a beam say about it. Their other fields are for tracking, and are left alone. */
export class Setup {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly beamBlock: number,
    private readonly notify: Notify,
  ) {}

  async species(): Promise<Species | undefined> {
    const settings = this.taken('change_particle', PARTICLE);
    if (settings.length === 0) return undefined;
    const given = await this.evaluator.optionsOf(PARTICLE, settings);
    const {
      name = 'custom',
      mass_ratio: mass,
      charge_ratio: charge,
    } = given as { name?: string; mass_ratio?: number; charge_ratio?: number };
    if (name !== 'custom') return within(placeOf(settings[0]), () => speciesNamed(name));
    if (!mass || !charge) {
      throw dataError(placeOf(settings[0]), 'a custom particle needs mass_ratio and charge_ratio');
    }
    return speciesWith(mass * ELECTRON.mass, -charge);
  }

  /** Under the names of `RUN_FIELDS`. */
  async runOptions(
    species: Species | undefined,
    find: (name: string) => string,
  ): Promise<Record<string, unknown>> {
    const { evaluator } = this;
    const hasControl = evaluator.lastBlock('run_control', this.beamBlock) >= 0;
    const control = await evaluator.optionsOf(CONTROL, this.taken('run_control', CONTROL));
    const { random_number_seed: seed } = await evaluator.optionsOf(
      SEED,
      this.taken('run_setup', SEED),
    );
    const p_central = await this.momentum(species, find).catch((error: unknown) => {
      if (!hasCode(error, 'shell')) throw error;
      this.notify(`${error.message}; p_central falls back to the beam's mean p`);
      return undefined;
    });
    return { n_steps: hasControl ? 1 : undefined, ...control, seed, p_central };
  }

  private async momentum(
    species: Species | undefined,
    find: (name: string) => string,
  ): Promise<number | undefined> {
    const settings = this.taken('run_setup', MOMENTUM);
    const fileSettings = settings.filter(({ name }) => name === 'expand_for');
    const { expand_for: file } = await this.evaluator.optionsOf(MOMENTUM, fileSettings);
    if (typeof file === 'string') {
      return this.meanMomentum(find(file), species).catch((error: unknown) => {
        throw located(`${placeOf(fileSettings[0])}, expand_for`, error);
      });
    }
    const { p_central = 0, p_central_mev = 0 } = (await this.evaluator.optionsOf(
      MOMENTUM,
      settings,
    )) as Record<string, number>;
    if (p_central && p_central_mev) {
      this.notify('both p_central and p_central_mev are set; p_central is used');
    }
    const isElectronic = !species || species.mass === ELECTRON.mass;
    return (
      p_central ||
      p_central_mev / (isElectronic ? (RPN_CONSTANTS.get('mev') ?? NaN) : species.mass) ||
      undefined
    );
  }

  private meanMomentum(path: string, species: Species | undefined): Promise<number> {
    return withAnyInput(
      path,
      { species: species?.name, pages: [1], notify: this.notify },
      async (input) => {
        for await (const page of input.beam().pages()) {
          const { shape } = await survey(page.batches(false), false);
          if (shape.count > 0) return shape.mean[P];
        }
        throw dataError(path, 'its first page has no particles');
      },
    );
  }

  /** These blocks have too many fields to refuse unknown ones, but a near miss is worth a word. */
  private taken(blockName: string, table: FieldTable): Setting[] {
    const settings = this.evaluator.settingsOf(this.evaluator.lastBlock(blockName, this.beamBlock));
    for (const setting of settings) {
      const meant = Object.hasOwn(table, setting.name)
        ? undefined
        : nearestName(setting.name, Object.keys(table));
      if (meant) {
        this.notify(`${placeOf(setting)}: ${setting.name} is ignored; did you mean ${meant}?`);
      }
    }
    return settings.filter(({ name }) => Object.hasOwn(table, name));
  }
}
