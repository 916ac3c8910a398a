// What the beamline gives a job: the charge of each step, and an early end of the steps.
import { type BeamPage, mapPages, type Stage } from '../../beam/beam.js';
import { dataError, listed, type Notify, option, SddsBeamError, usageError } from '../../errors.js';
import { type Block, placeOf } from '../../namelist/blocks.js';
import { flagField } from '../../options/fields.js';
import { Evaluator } from './evaluator.js';
import {
  alterations,
  type Change,
  matchesAny,
  type ParameterFile,
  parameterFiles,
} from './load-parameters.js';
import { plainText } from './load.js';

export interface Beamline {
  /** The steps end here, when the parameter files have run out of pages. */
  lastStep: number;
  isChargeConstant: boolean;
  /** Gives each page the charge of the CHARGE element. */
  setCharge: Stage;
}

type Items = Record<string, number>;

const [TEXT, FLAG] = [{ type: 'text', help: '' } as const, flagField('')];
const WAY_OUT = `; ${option('charge')} gives the charge`;

/** These may change, add or remove the element, and are not applied. */
const UNAPPLIED_BLOCKS = [
  'vary_element',
  'error_element',
  'insert_elements',
  'replace_elements',
  'transmute_elements',
  'ignore_elements',
  'change_start',
  'change_end',
  'link_elements',
  'modulate_elements',
  'ramp_elements',
  'optimization_variable',
];

/** `end` is the block at which the run is over. Without `wantsCharge`, only the steps are found. */
export async function beamlineOf(
  evaluator: Evaluator,
  chosen: number,
  end: number,
  wantsCharge: boolean,
  notify: Notify,
): Promise<Beamline> {
  const { blocks } = evaluator;
  const orNote = async <T>(block: number, call: () => Promise<T>): Promise<T | undefined> => {
    try {
      return await call();
    } catch (error) {
      if (!(error instanceof SddsBeamError)) throw error;
      notify(
        `${placeOf(blocks[block])}: &${blocks[block].name} is passed over (${error.message})${wantsCharge ? WAY_OUT : ''}`,
      );
      return undefined;
    }
  };

  const setup = evaluator.lastBlock('run_setup', chosen);
  const first = blocks.findLastIndex(
    (block, i) => i <= setup && block.name === 'run_setup' && plainText(block, 'lattice'),
  );
  const element =
    wantsCharge && first >= 0 ? await chargeElement(evaluator, first, setup, notify) : undefined;
  let defined = element?.items;
  let stepFiles: (ParameterFile | undefined)[] = [];
  let runsOn = false;
  for (let block = (first < 0 ? setup : first) + 1; block < end; block++) {
    const { name } = blocks[block];
    const changes: Change[] = [];
    if (name === 'run_setup') [stepFiles, runsOn] = [[], false];
    runsOn ||= name === 'vary_element' || name === 'error_element';
    if (name === 'alter_elements' && element) {
      changes.push(
        ...((await orNote(block, () => alterations(evaluator, block, element.name))) ?? []),
      );
    } else if (name === 'load_parameters') {
      const how = await orNote(block, () =>
        evaluator.valuesIn(block, { change_defined_values: FLAG, clear_settings: FLAG }),
      );
      if (how?.clear_settings) stepFiles = [];
      if (how?.change_defined_values && !element) continue;
      const files = await orNote(block, () => parameterFiles(evaluator, block, element?.name));
      if (!how?.change_defined_values) stepFiles.push(...(files ?? [undefined]));
      else changes.push(...(files ?? []).flatMap(({ pages }) => pages[0] ?? []));
    } else if (
      wantsCharge &&
      UNAPPLIED_BLOCKS.includes(name) &&
      mayChange(blocks[block], element?.name)
    ) {
      notify(
        `${placeOf(blocks[block])}: &${name} may change the CHARGE element, and is not applied${WAY_OUT}`,
      );
    }
    defined &&= changed(defined, changes);
  }

  const itemsAt = (step: number): Items =>
    changed(
      defined ?? {},
      stepFiles.flatMap((file) => file?.pages[file.repeatsFirst ? 0 : step - 1] ?? []),
    );
  const pageCounts = stepFiles.map((file) =>
    !file || file.repeatsFirst ? Infinity : file.pages.length,
  );
  const lastStep = runsOn || stepFiles.length === 0 ? Infinity : Math.max(...pageCounts, 1);
  const lastDistinct = Math.min(lastStep, Math.max(0, ...pageCounts.filter(Number.isFinite)) + 1);
  const states = Array.from({ length: lastDistinct }, (_, i) => JSON.stringify(itemsAt(i + 1)));
  return {
    lastStep,
    isChargeConstant: new Set(states).size <= 1,
    setCharge: (pages) =>
      element
        ? mapPages(pages, (page) => withCharge(page, element, itemsAt(page.step), notify))
        : pages,
  };
}

interface ChargeElement {
  name: string;
  place: string;
  items: Items;
}

async function chargeElement(
  evaluator: Evaluator,
  first: number,
  setup: number,
  notify: Notify,
): Promise<ChargeElement | undefined> {
  const place = placeOf(evaluator.blocks[setup]);
  const lattice = await evaluator.latticeOf(first);
  for (const failure of lattice.failures) {
    notify(`${failure}; a CHARGE element there is not seen${WAY_OUT}`);
  }

  let occurring: [string, number][];
  const items: Items = { TOTAL: 0, PER_PARTICLE: 0 };
  try {
    let name = lattice.beamline;
    for (const block of evaluator.blocksBetween('run_setup', first - 1, setup + 1)) {
      name = (await evaluator.valuesIn(block, { use_beamline: TEXT })).use_beamline ?? name;
    }
    const counts = name === undefined ? undefined : lattice.chargesIn(name);
    if (!counts && lattice.failures.length === 0) {
      throw usageError(`the lattice has no line ${name ?? 'at all'}`);
    }
    occurring = [...(counts ?? [])];
    for (const [item, value] of occurring.length === 1
      ? (lattice.charges.get(occurring[0][0]) ?? [])
      : []) {
      if (Object.hasOwn(items, item)) items[item] = await lattice.valueOf(value);
    }
  } catch (error) {
    if (!(error instanceof SddsBeamError)) throw error;
    notify(`${place}: the lattice's charge cannot be had (${error.message})${WAY_OUT}`);
    return undefined;
  }
  if (occurring.length === 0) return undefined;
  if (occurring.length === 1 && occurring[0][1] === 1) {
    return { name: occurring[0][0], place, items };
  }
  const names = occurring.map(([name, count]) => (count > 1 ? `${name} ${count} times` : name));
  throw dataError(
    place,
    `the beamline has more than one CHARGE element (${listed(names)})${WAY_OUT}`,
  );
}

function changed(items: Items, changes: Change[]): Items {
  return changes.reduce(
    (old, change) => ({ ...old, [change.item]: change.apply(old[change.item]) }),
    items,
  );
}

/** Judged by the block's words alone, so that nothing in it is evaluated. */
function mayChange({ name, body }: Block, element: string | undefined): boolean {
  if (/\bdisable\s*=\s*[1-9]/.test(body)) return false;
  if (/\b(charge|total|per_particle)\b/i.test(body)) return true;
  if (element === undefined || /\b(item|parameter)\s*=/.test(body)) return false;
  if (name.startsWith('change_')) return true;
  const [, names = '*'] = /\bname\s*=\s*"?([^",\s]+)/.exec(body) ?? [];
  const [, types = '*'] = /\btype\s*=\s*"?([^",\s]+)/.exec(body) ?? [];
  return name !== 'insert_elements' && matchesAny(names, element) && matchesAny(types, 'CHARGE');
}

async function withCharge(
  page: BeamPage,
  { name, place }: ChargeElement,
  { TOTAL, PER_PARTICLE }: Items,
  notify: Notify,
): Promise<BeamPage> {
  const count = await page.particles.count();
  if (TOTAL < 0 || PER_PARTICLE < 0) {
    throw dataError(place, `the CHARGE element ${name} is negative; give its size${WAY_OUT}`);
  }
  const charge = count === 0 ? 0 : PER_PARTICLE * count || TOTAL;
  if (page.charge > 0 && Math.abs(charge / page.charge - 1) > 1e-9) {
    notify(
      `${page.origin}: its own charge gives way to that of the CHARGE element ${name}, as in elegant`,
    );
  }
  return { ...page, charge };
}
