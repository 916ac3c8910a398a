import { withOutputs } from '../files/output.js';
import { extensionOf } from '../io/compression-kind.js';
import { encodeDataset } from '../sdds/encode/encode.js';
import type { Dataset } from '../sdds/model.js';

/** CSV if asked for or so named, else SDDS. */
export async function writeTable(
  path: string,
  table: Dataset,
  asCsv = extensionOf(path) === 'csv',
): Promise<void> {
  if (!asCsv) return withOutputs([path], (output) => encodeDataset(output, table));
  const { writeTableAsCsv } = await import('../formats/table-to-csv.js');
  return withOutputs([path], (output) => writeTableAsCsv(table, output, () => {}));
}
