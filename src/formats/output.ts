// Writes a beam in any format, with its histograms if they are wanted.
import { withColumnsOf, withExtras } from '../beam/basic-operations.js';
import { type BeamPage, mapPages, noPagesError, type Pages, pagesOf } from '../beam/beam.js';
import { binsOver, DEFAULT_BINS } from '../beam/bins.js';
import { isTrain } from '../beam/bunches.js';
import { requireSlopes } from '../beam/cathode.js';
import { equallyWeighted } from '../beam/equal-weights.js';
import { histogramColumns, histogramValues } from '../beam/histogram-columns.js';
import { noteTextColumns } from '../beam/kept-columns.js';
import { COORDINATES } from '../beam/particles.js';
import type { Run } from '../beam/run.js';
import { ELECTRON } from '../beam/species.js';
import {
  isStandardParameter,
  parameterDefinitionsOf,
  parameterValuesOf,
} from '../beam/to-table.js';
import { dataError, listed, type Notify, option, usageError } from '../errors.js';
import { fileOf, type FileRef, sameFile } from '../io/file-names.js';
import { requireFittingName } from '../io/output-name.js';
import { type Output, withOutputs } from '../io/output.js';
import { LIMITS } from '../limits.js';
import { type OptionsOf, type OptionTable, SEED_OPTION } from '../options/table.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { pageInMemory } from '../sdds/whole.js';
import type { BeamFormat, Outline } from './format.js';
import { formatNamed, formatOfPath, FORMATS } from './index.js';
import { loadingNote } from './loading.js';
import { descriptionOf, writeSddsBeam } from './sdds/write.js';
import { requireUsed, SETTING_OPTIONS, settingsOf } from './settings.js';
import { countPage, describeFirst, emptySummary, type WriteSummary } from './summary.js';
import { tableWriter, type TableWriter } from './tables/write.js';

export const FORMAT_OPTIONS = {
  to: {
    type: 'text',
    value: 'FORMAT',
    help: `${['sdds', ...FORMATS.filter((format) => 'write' in format).map(({ name }) => name)].join(', ')}; without it, the extension decides`,
  },
  ...SEED_OPTION,
  ...SETTING_OPTIONS,
} as const satisfies OptionTable;

export const WRITE_OPTIONS = {
  ...FORMAT_OPTIONS,
  hist: { type: 'output', help: 'Also write a histogram of each coordinate on each page' },
  bins: { type: 'integer', min: 1, max: LIMITS.bins, help: 'Bins in each histogram (default 100)' },
  summary: {
    type: 'flag',
    flag: false,
    help: 'Add the charge, the counts and the first moments to the result',
  },
} as const satisfies OptionTable;

export type WriteOptions = OptionsOf<typeof WRITE_OPTIONS>;

const HISTOGRAM_COLUMNS = histogramColumns(COORDINATES.map((coordinate) => [coordinate]));

/** Undefined for SDDS. Refuses a name that promises something else. */
export function outputFormat(path: FileRef, to: string | undefined): BeamFormat | undefined {
  const format = to === undefined ? formatOfPath(path) : formatNamed(to);
  if (format && !format.write) {
    throw usageError(
      `${format.title} is only read; the formats to write are ${listed(['sdds', ...FORMATS.filter((other) => other.write).map(({ name }) => name)])}`,
    );
  }
  requireFittingName(path, ['sdds', ...FORMATS.flatMap(({ extensions }) => extensions)], 'a beam');
  if (format?.ending && path !== '-' && !String(path).endsWith(format.ending)) {
    throw usageError(
      `${path}: the name of a file for ${format.title} must end in ${format.ending}, since its readers go by that`,
    );
  }
  return format;
}

/** Writes both files or neither. */
export async function writeBeam(
  pages: Pages,
  path: FileRef,
  options: WriteOptions,
  run: Run,
): Promise<WriteSummary> {
  const { notify } = run;
  requireUsed(options, ['frequency', 'z0', 'slices'], run);
  const settings = settingsOf(options);
  const hist = options.hist === undefined ? undefined : fileOf(options.hist);
  const { bins = DEFAULT_BINS, seed = DEFAULT_SEED } = options;
  const format = outputFormat(path, options.to);
  if (hist !== undefined) {
    requireFittingName(hist, ['sdds', 'csv'], 'histograms as SDDS or CSV');
    if (hist === path || sameFile(hist, path)) {
      throw usageError(
        `the beam and its histograms cannot both go to ${path}: one would replace the other`,
      );
    }
  }
  const fitted = format ? await fittedTo(format, pages, String(path), seed, notify) : undefined;
  const written = emptySummary();
  return withOutputs(
    hist === undefined ? [path] : [path, hist],
    async (output, histOutput?: Output) => {
      const counted = mapPages(
        fitted?.pages ?? pages,
        async (given) => {
          noteTextColumns(given, notify);
          const page = !format || format.needsSlopes ? requireSlopes(given) : given;
          return countPage(
            !format && page.isWeighted ? await equallyWeighted(page, seed, notify) : page,
            written,
          );
        },
        (page) => describeFirst(page, written),
      );
      const beam = histOutput ? withHistograms(counted, histOutput, bins) : counted;
      const values = await (fitted
        ? format?.write?.(beam, output, { ...fitted.outline, settings }, notify)
        : writeSddsBeam(beam, output, notify));
      if (fitted?.losses) notify(fitted.losses);
      if (format?.loading && path !== '-') {
        notify(loadingNote(format.loading, String(path), values ?? {}));
      }
      return written;
    },
    notify,
  );
}

/** Looks the beam over, and leaves of it what the format can hold. */
async function fittedTo(
  { holds, title, reserves, takes, needsCharge, hasRelativeWeights }: BeamFormat,
  given: Pages,
  path: string,
  seed: number | string,
  notify: Notify,
): Promise<{ pages: Pages; outline: Omit<Outline, 'settings'>; losses: string }> {
  const outline = { pageCount: 0, hasCharge: false, namesSpecies: false };
  const lost = new Set<string>();
  const isHeld = ({ name }: ColumnDefinition): boolean => holds.extras && !reserves?.(name);
  let first: BeamPage | undefined;
  for await (const page of given) {
    const { layout, species, charge } = page;
    first ??= page;
    outline.pageCount++;
    outline.hasCharge ||= charge > 0;
    outline.namesSpecies ||= species !== ELECTRON;
    if (charge === 0 && needsCharge) {
      throw dataError(
        given.name,
        `the charge is unknown, and ${title} needs it; give it with ${option('charge')}`,
      );
    }
    if (charge === 0 && holds.charge && (await page.particles.count()) > 0) {
      notify(`${given.name}: the charge is unknown; ${option('charge')} gives one`);
    }
    if (charge > 0 && !holds.charge) lost.add('the charge');
    if (page.hasIds && !holds.ids) lost.add('particle IDs');
    if (species !== ELECTRON && !holds.species) lost.add(`the species (${species.name})`);
    if (!holds.bunches && !lost.has('IDSlotsPerBunch') && (await isTrain(page))) {
      lost.add('IDSlotsPerBunch');
    }
    const dropped = layout.extras.filter((column) => !isHeld(column)).map(({ name }) => name);
    if (dropped.length > 0) {
      lost.add(
        `the columns ${listed(dropped, 6)}${holds.extras ? ' (it gives those names another meaning)' : ''}`,
      );
    }
  }
  if (!first) throw noPagesError(given.name);
  if (outline.pageCount > 1 && !holds.pages) {
    throw dataError(
      given.name,
      `it has ${outline.pageCount} pages, and ${title} holds one; choose it with ${option('pages')}, or join them with merge`,
    );
  }
  const parameters = first.layout.parameters
    .map(({ name }) => name)
    .filter(
      (name) =>
        !isStandardParameter(name) && !(name === 'Frequency' && takes?.includes('frequency')),
    );
  if (!holds.arrivalTime) lost.add('the mean arrival time');
  if (parameters.length > 0) lost.add(`the parameters ${listed(parameters, 6)}`);
  const fit = (page: BeamPage): BeamPage => withExtras(page, page.layout.extras.filter(isHeld));
  const model = fit(first);
  const pages = mapPages(given, (page) => {
    const own = withColumnsOf(model, fit(page), notify);
    // Weights are held as charges, so those of a beam without a charge have no place.
    return own.isWeighted && (!holds.weights || (own.charge === 0 && !hasRelativeWeights))
      ? equallyWeighted(own, seed, notify)
      : own;
  });
  return {
    pages,
    outline,
    losses:
      lost.size > 0
        ? `${path === '-' ? 'standard output' : path}: ${title} cannot hold ${[...lost].join('; ')}`
        : '',
  };
}

/** The pass that writes a page also fills its histograms. */
function withHistograms(pages: Pages, output: Output, bins: number): Pages {
  return pagesOf(pages.name, async function* () {
    let writer: TableWriter | undefined;
    for await (const page of pages) {
      const { particles } = page;
      const request = {
        histograms: (await particles.measure({ ranges: true })).ranges.map((range) =>
          binsOver(bins, range),
        ),
      };
      particles.measureInPassing(request);
      yield page;
      const layout = {
        description: descriptionOf(page, 'histograms'),
        parameters: parameterDefinitionsOf(page),
        columns: HISTOGRAM_COLUMNS,
      };
      const columns = histogramValues(
        HISTOGRAM_COLUMNS,
        (await particles.measure(request)).histograms,
      );
      writer ??= tableWriter(output, layout);
      await writer.write(
        pageInMemory(page.number, { parameters: await parameterValuesOf(page), columns }),
      );
    }
    await writer?.finish();
  });
}
