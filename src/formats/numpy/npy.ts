// A beam as one structured NumPy array, which numpy.load opens as it is.
import { BEAM_COLUMNS, columnMaker, withWeightColumn } from '../../beam/to-table.js';
import { dataError, option } from '../../errors.js';
import { startsWith } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { writeBinaryRows } from '../../sdds/encode/binary-page.js';
import { Lease } from '../../wasm/memory.js';
import { pageOfColumns } from '../csv/columns.js';
import { columnNamed, isReservedName } from '../csv/names.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import { stretches } from '../raw/batch.js';
import { splitCells } from '../text/cells.js';
import { NPY_MAGIC, NpyArray, npyHeader, npyTypeOf } from './array.js';

const UNITS = new Map(Object.entries({ x: 'm', y: 'm', z: 'm', t: 's', p: 'mc', q: 'C' }));

export const npy: BeamFormat = {
  name: 'npy',
  title: 'NumPy',
  extensions: ['npy'],
  units: 'm, s, beta*gamma, C',
  conventions:
    "One structured array with elegant's seven columns, any further ones and `q`. A plain matrix with a row for each particle is read with `--names`.",
  evidence: 'Run in NumPy',
  holds: { ...USUAL_CAPABILITIES, species: false, pages: false, extras: true },
  reserves: isReservedName,
  needsSlopes: true,
  detect: ({ head }) => startsWith(head, NPY_MAGIC),

  async *read({ source }, context) {
    const array = await NpyArray.open(source);
    const { shape, fields } = array;
    const isMatrix = fields[0]?.name === '';
    const given =
      context.names === undefined ? undefined : splitCells(context.names, ',').map(columnNamed);
    const columns =
      given ??
      fields
        .map(({ name }) => columnNamed(name))
        .map((column) => ({ ...column, unit: column.unit ?? UNITS.get(column.name) }));
    if (
      isMatrix
        ? shape.length !== 2 || shape[1] !== given?.length
        : shape.length !== 1 || columns.length !== fields.length
    ) {
      throw dataError(
        source.name,
        `an array of the shape (${shape.join(', ')}) must have a row for each particle, and named fields or a name in ${option('names')} for each column`,
      );
    }
    yield pageOfColumns(source.name, columns, [], context, async function* (batch, wanted, place) {
      const targets = wanted.map(({ into, fromWord }) => (fromWord ? undefined : into));
      for await (const start of stretches(source.name, shape[0], batch)) {
        await (isMatrix
          ? array.readMatrix(0, start, batch.count, targets, place)
          : array.read(start, batch.count, 1, targets, place));
        yield;
      }
    });
  },

  async write(pages, output) {
    const [out, lease] = [new OutputBuffer(output), new Lease()];
    try {
      for await (const given of pages) {
        const page = await withWeightColumn(given, true);
        const extras = page.layout.extras.map((column) =>
          npyTypeOf(column.type) === '<f8' ? { ...column, type: 'double' as const } : column,
        );
        const [columns, columnsOf] = [[...BEAM_COLUMNS, ...extras], columnMaker(extras, lease)];
        const descr = columns.map(
          ({ name, type }) => `('${name.replace(/['\\\n]/g, '_')}', '${npyTypeOf(type)}')`,
        );
        out.put(npyHeader(`[${descr.join(', ')}]`, `(${await page.particles.count()},)`));
        for await (const batch of page.particles.batches()) {
          writeBinaryRows(
            out,
            columns.map(({ type }) => type),
            columnsOf(batch),
            batch.count,
            true,
          );
          if (out.full) await out.flush();
        }
      }
      await out.finish();
    } finally {
      lease.release();
    }
  },
};
