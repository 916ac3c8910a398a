// Writes a beam in any format, with its histograms if they are wanted.
import { withColumnsOf, withExtras } from '../beam/basic-operations.js';
import {
  type BeamPage,
  type Making,
  mapPages,
  noPagesError,
  type Pages,
  pagesOf,
  placeOfPage,
} from '../beam/beam.js';
import { binsOver, DEFAULT_BINS, requireBinCount } from '../beam/bins.js';
import { isTrain } from '../beam/bunches.js';
import { requireSlopes } from '../beam/cathode.js';
import type { Moments } from '../beam/moments.js';
import { COORDINATES } from '../beam/particles.js';
import type { Run } from '../beam/run.js';
import { ELECTRON, type Species } from '../beam/species.js';
import {
  isStandardParameter,
  parameterDefinitionsOf,
  parameterValuesOf,
} from '../beam/to-table.js';
import { dataError, listed, type Notify, usageError } from '../errors.js';
import { requireFittingName } from '../files/output-name.js';
import { type Output, withOutputs } from '../files/output.js';
import { sameFile } from '../files/paths.js';
import type { BeamFormat, Outline } from '../formats/format.js';
import { formatNamed, formatOfPath, FORMATS } from '../formats/index.js';
import { descriptionOf, writeSddsBeam } from '../formats/sdds/write.js';
import { DEFAULT_SEED } from '../quasi/elegant-random.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { pageInMemory } from '../sdds/whole.js';
import { equallyWeighted } from '../stages/equal-weights.js';
import { noteTextColumns } from '../stages/kept-columns.js';
import { histogramColumns, histogramValues } from '../tables/histogram-columns.js';
import { tableWriter, type TableWriter } from '../tables/write.js';

export interface WriteOptions {
  /** The output's format. Without it, the extension decides, and an unknown one means SDDS. */
  to?: string | undefined;
  /** A second file, for a histogram of each coordinate on each page. */
  hist?: string | undefined;
  bins?: number | undefined;
  /** For the resampling of unequal weights, where the format cannot hold them. */
  seed?: number | string | undefined;
}

/** Sums over the pages that were written. */
export interface Written extends Making {
  pages: number;
  particles: number;
  charge: number;
  /** The first page with particles, if `&sdds_beam` or `&bunched_beam` made it. */
  first?: { moments: Moments; species: Species };
}

const HISTOGRAM_COLUMNS = histogramColumns(COORDINATES.map((coordinate) => [coordinate]));

/** Undefined for SDDS. Refuses a name that promises something else. */
export function outputFormat(path: string, to: string | undefined): BeamFormat | undefined {
  const format = to === undefined ? formatOfPath(path) : formatNamed(to);
  if (format && !format.write) {
    throw usageError(
      `${format.title} is only read; the formats to write are ${listed(['sdds', ...FORMATS.filter((other) => other.write).map(({ name }) => name)])}`,
    );
  }
  requireFittingName(path, ['sdds', ...FORMATS.flatMap(({ extensions }) => extensions)], 'a beam');
  return format;
}

/** Writes both files or neither. */
export async function writeBeam(
  pages: Pages,
  path: string,
  options: WriteOptions,
  { notify }: Run,
): Promise<Written> {
  const { hist, bins = DEFAULT_BINS, seed = DEFAULT_SEED } = options;
  const format = outputFormat(path, options.to);
  requireBinCount(bins);
  if (hist !== undefined) {
    requireFittingName(hist, ['sdds', 'csv'], 'histograms as SDDS or CSV');
    if (hist === path || sameFile(hist, path)) {
      throw usageError(
        `the beam and its histograms cannot both go to ${path}: one would replace the other`,
      );
    }
  }
  const fitted = format ? await fittedTo(format, pages, path, seed, notify) : undefined;
  const written: Written = {
    pages: 0,
    particles: 0,
    charge: 0,
    read: 0,
    sampled: 0,
    passed: 0,
    areRings: false,
    bunches: 0,
  };
  return withOutputs(
    hist === undefined ? [path] : [path, hist],
    async (output, histOutput?: Output) => {
      const counted = mapPages(
        fitted?.pages ?? pages,
        async (given) => {
          noteTextColumns(given, notify);
          const page = !format || format.needsSlopes ? requireSlopes(given) : given;
          return count(
            !format && page.isWeighted ? await equallyWeighted(page, seed, notify) : page,
            written,
          );
        },
        (page) => describeFirst(page, written),
      );
      const beam = histOutput ? withHistograms(counted, histOutput, bins) : counted;
      await (fitted
        ? format?.write?.(beam, output, fitted.outline, notify)
        : writeSddsBeam(beam, output, notify));
      if (fitted?.losses) notify(fitted.losses);
      return written;
    },
    notify,
  );
}

async function count(page: BeamPage, written: Written): Promise<BeamPage> {
  const { making, particles } = page;
  const rows = await particles.count();
  if (!Number.isFinite(page.charge))
    throw dataError(placeOfPage(page), `its charge is ${page.charge}, not a finite number`);
  written.pages++;
  written.particles += rows;
  written.charge += page.charge;
  if (!making) return page;
  for (const key of ['read', 'sampled', 'passed'] as const) written[key] += making[key];
  written.areRings ||= making.areRings;
  if (rows > 0) written.bunches += making.bunches;
  if (rows > 0 && !written.first) particles.measureInPassing({ moments: 'planes' });
  return page;
}

/** Once the page has been written, which has measured it too. */
async function describeFirst(
  { making, particles, species }: BeamPage,
  written: Written,
): Promise<void> {
  if (written.first || !making || written.particles === 0) return;
  written.first = { moments: (await particles.measure({ moments: 'planes' })).moments, species };
}

/** Looks the beam over, and leaves of it what the format can hold. */
async function fittedTo(
  { holds, title, reserves }: BeamFormat,
  given: Pages,
  path: string,
  seed: number | string,
  notify: Notify,
): Promise<{ pages: Pages; outline: Outline; losses: string }> {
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
    if (charge === 0 && holds.charge && (await page.particles.count()) > 0) {
      notify(`${given.name}: the charge is unknown; --charge gives one`);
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
      `it has ${outline.pageCount} pages, and ${title} holds one; choose it with --pages, or join them with merge`,
    );
  }
  const parameters = first.layout.parameters
    .map(({ name }) => name)
    .filter((name) => !isStandardParameter(name));
  if (!holds.arrivalTime) lost.add('the mean arrival time');
  if (parameters.length > 0) lost.add(`the parameters ${listed(parameters, 6)}`);
  const fit = (page: BeamPage): BeamPage => withExtras(page, page.layout.extras.filter(isHeld));
  const model = fit(first);
  const pages = mapPages(given, (page) => {
    const own = withColumnsOf(model, fit(page), notify);
    // Weights are held as charges, so those of a beam without a charge have no place.
    return own.isWeighted && (!holds.weights || own.charge === 0)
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
