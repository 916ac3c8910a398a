// Writes a beam as SDDS: binary, little-endian and row-major, as elegant reads it.
import { withColumnsOf } from '../../beam/basic-operations.js';
import { type BeamPage, noPagesError, type Pages } from '../../beam/beam.js';
import type { Particles } from '../../beam/particles.js';
import {
  columnDefinitionsOf,
  columnMaker,
  parameterDefinitionsOf,
  parameterValuesOf,
  SPECIES_PARAMETER,
} from '../../beam/to-table.js';
import { dataError, type Notify } from '../../errors.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import type { Output } from '../../io/output.js';
import { LIMITS } from '../../limits.js';
import { SddsEncoder } from '../../sdds/encode/writer.js';
import { BATCH_ROWS, type ColumnDefinition, type Layout } from '../../sdds/model.js';
import type { Values } from '../../sdds/values.js';
import { Lease } from '../../wasm/memory.js';

/** The first page gives the layout. */
export async function writeSddsBeam(pages: Pages, output: Output, notify: Notify): Promise<void> {
  let writer: PageWriter | undefined;
  try {
    for await (const page of pages) {
      await (writer ??= new PageWriter(page, output, notify)).write(page);
    }
    if (!writer) throw noPagesError(pages.name);
    await writer.encoder.finish();
  } finally {
    await writer?.release();
  }
}

/** The header of a file that was made from this page. */
export function descriptionOf({ layout }: BeamPage, contents: string): Layout['description'] {
  return layout.description === undefined
    ? undefined
    : { text: `sdds-beam ${layout.description}`, contents };
}

class PageWriter {
  readonly encoder: SddsEncoder;
  private readonly lease = new Lease();
  private readonly columns: ColumnDefinition[];
  private readonly columnsOf: (batch: Particles) => Values[];
  private readonly namesSpecies: boolean;

  constructor(
    private readonly first: BeamPage,
    private readonly output: Output,
    private readonly notify: Notify,
  ) {
    const parameters = parameterDefinitionsOf(first);
    this.namesSpecies = parameters.includes(SPECIES_PARAMETER);
    this.columns = columnDefinitionsOf(first);
    this.columnsOf = columnMaker(first.layout.extras, this.lease);
    const layout = {
      description: descriptionOf(first, 'phase space'),
      parameters,
      columns: this.columns,
    };
    this.encoder = new SddsEncoder(new OutputBuffer(output), layout).writeHeader();
  }

  async write(page: BeamPage): Promise<void> {
    const { first, output, encoder, columns } = this;
    if (!this.namesSpecies && page.species !== first.species) {
      throw dataError(
        output.name,
        `the inputs mix the species ${first.species.name} and ${page.species.name}`,
      );
    }
    const { particles } = withColumnsOf(first, page, this.notify);
    // The mean p stands in for a reference. In a file it is filled in afterwards, which spares a pass.
    const isDeferred =
      page.pCentral === undefined && output.seekable && (await particles.count()) > BATCH_ROWS;
    if (isDeferred) particles.measureInPassing({ moments: 'planes' });
    const parameters = await parameterValuesOf(isDeferred ? { ...page, pCentral: NaN } : page);
    const rowCount = parameters.Particles;
    if (rowCount > LIMITS.particlesPerStep) {
      throw dataError(
        output.name,
        `a page of ${rowCount} particles is past the limit of ${LIMITS.particlesPerStep}`,
      );
    }
    output.requireRoom?.(8 * columns.length * rowCount);
    await encoder.startPage({ parameters, rowCount });
    const { fd } = output;
    const isPlaced =
      fd !== undefined &&
      particles.isSplittable &&
      (await encoder.placeRows((position) => particles.writeSplit({ fd, position, columns })));
    if (!isPlaced) {
      for await (const batch of particles.batches()) {
        await encoder.writeValues(this.columnsOf(batch));
      }
    }
    if (isDeferred) {
      await encoder.restatePage({ parameters: await parameterValuesOf({ ...page, particles }) });
    }
  }

  async release(): Promise<void> {
    await this.encoder.release();
    this.lease.release();
  }
}
