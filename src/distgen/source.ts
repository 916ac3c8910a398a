// A distgen file or object as a source.
import { type BeamPage, type Pages, pagesOf, PLAIN_LAYOUT } from '../beam/beam.js';
import { Run } from '../beam/run.js';
import { ELECTRON, speciesNamed } from '../beam/species.js';
import { axesOf, pointsOf, SCAN_OPTION } from '../edit/scan.js';
import type { CommandFile } from '../elegant/command-file/read.js';
import { once, usageError } from '../errors.js';
import { chosenParticles } from '../expression/cut.js';
import { formatNamed } from '../formats/index.js';
import { CUT_OPTIONS, NOTIFY_OPTION, statedCharge } from '../formats/input-options.js';
import { extensionOf } from '../io/compression-kind.js';
import { dirname, type FileRef, inFolder, withoutExtension } from '../io/file-names.js';
import type { OptionsOf, OptionTable } from '../options/table.js';
import { type Loaded, loadYaml } from './load.js';
import { pageOfPlan } from './page.js';
import { readPlan } from './plan.js';
import { splitQuantity } from './quantity.js';
import { Section } from './section.js';

export const DISTGEN_OPTIONS = {
  ...SCAN_OPTION,
  charge: { type: 'number', unit: 'C', help: 'The charge of each page, in place of total_charge' },
  species: { type: 'text', value: 'NAME', help: 'The particle, if the file names none' },
  where: CUT_OPTIONS.where,
  ...NOTIFY_OPTION,
} as const satisfies OptionTable;

/** The options of `distgenBeam`. */
export type DistgenOptions = OptionsOf<typeof DISTGEN_OPTIONS>;

const OUTPUT_TYPES = { gpt: 'gpt', astra: 'astra', openPMD: 'openpmd' };

export function isDistgenFile(file: FileRef): boolean {
  return ['yaml', 'yml', 'json'].includes(extensionOf(file));
}

export async function readDistgenFile(
  file: FileRef,
  options: DistgenOptions,
): Promise<CommandFile> {
  const loaded = await loadYaml(file, once(options.notify));
  return {
    source(run) {
      run.willRead(file, 'the distgen file');
      return distgenPages(loaded, dirname(loaded.name), options, run);
    },
    defaults() {
      const root = new Section(loaded.root, {
        ...loaded,
        scanned: new Map(),
        find: String,
        notify() {},
      });
      const stem = withoutExtension(loaded.name);
      const { given, type } = !root.has('output')
        ? {}
        : root.within('output', (output) => ({
            given: output.has('file') ? output.text('file') : undefined,
            type: output.has('type') ? output.choice('type', OUTPUT_TYPES) : undefined,
          }));
      const to =
        type === 'gpt' && given !== undefined && extensionOf(given) === 'gdf' ? 'gdf' : type;
      const output = given ?? `${stem}.beam.${formatNamed(to ?? 'sdds')?.extensions[0] ?? 'sdds'}`;
      return { output, to, hist: given === undefined ? `${stem}.hist.sdds` : undefined };
    },
  };
}

/** The names of input files are relative to `folder`. */
export async function distgenPages(
  loaded: Loaded,
  folder: string,
  options: DistgenOptions,
  run: Run,
): Promise<Pages> {
  const { name } = loaded;
  const asked = options.species === undefined ? undefined : speciesNamed(options.species);
  const find = (given: string, base = folder): string => {
    const path = inFolder(base, given);
    run.willRead(path, `a file that ${name} names`);
    return path;
  };
  const scan = Object.fromEntries(
    Object.entries(options.scan ?? {}).map(([path, values]) => [
      path.replace(/:value$/, ''),
      values,
    ]),
  );
  const units = Object.keys(scan).map((path) => unitsAt(loaded, path));
  const fields = Object.fromEntries(
    Object.keys(scan).map((path) => [path, { type: 'number', help: 'Scanned' } as const]),
  );
  const axes = await axesOf(scan, fields, {
    find: (given) => find(given, '.'),
    species: () => ELECTRON,
    notify: run.notify,
  });
  const layout = {
    ...PLAIN_LAYOUT,
    description: `distgen ${name}`,
    parameters: axes.map(({ parameter }, i) => ({ ...parameter, units: units[i] || undefined })),
  };

  async function pageAt(point: number[], number: number): Promise<BeamPage> {
    const scanned = new Map(axes.map(({ field }, i) => [field, point[i]]));
    const plan = await readPlan(
      new Section(loaded.root, { ...loaded, scanned, find, notify: run.notify }),
      asked,
    );
    const page = await pageOfPlan(plan, name, run.notify);
    return {
      ...page,
      number,
      step: number,
      layout,
      parameters: Object.fromEntries(scanned),
      charge: statedCharge(options) ?? page.charge,
    };
  }
  // The first page is kept with what is known of it, since a writer may loop more than once.
  let first: BeamPage | undefined;
  const pages = pagesOf(name, async function* () {
    let number = 0;
    for (const point of pointsOf(axes)) {
      yield ++number === 1 ? (first ??= await pageAt(point, 1)) : await pageAt(point, number);
    }
  });
  return chosenParticles(pages, options, run);
}

function unitsAt({ root, name }: Loaded, path: string): string {
  const found = path
    .split(':')
    .reduce<unknown>((node, key) => (node instanceof Map ? node.get(key) : undefined), root);
  const quantity = splitQuantity(found);
  if (!quantity) {
    throw usageError(
      `cannot scan ${path}: ${name} holds no number there; a path is written as r_dist:max_r`,
    );
  }
  return quantity.units;
}
