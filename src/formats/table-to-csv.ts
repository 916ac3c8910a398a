import { numericParameter } from '../beam/beam.js';
import { COORDINATES } from '../beam/particles.js';
import { ELECTRON } from '../beam/species.js';
import { unitFactor } from '../beam/units.js';
import { dataError, listed, type Notify } from '../errors.js';
import type { ByteSink } from '../io/bytes.js';
import type { Dataset } from '../sdds/model.js';
import { csvPageColumns } from './csv.js';
import { type PageColumn, writeCsv } from './shared/csv-table.js';

/** Every column of any table. A beam's charge goes along as the column `q`. */
export async function writeTableAsCsv(
  table: Dataset,
  sink: ByteSink,
  notify: Notify,
): Promise<void> {
  const { parameters, arrays, columns } = table.layout;
  if (columns.length === 0) throw dataError(table.name, 'it has no columns to write as CSV');
  const isBeam = COORDINATES.every((coordinate) =>
    columns.some(({ name }) => name === coordinate.name),
  );
  let [pageCount, hasCharge] = [0, false];
  for await (const page of table.pages()) {
    pageCount++;
    hasCharge ||= isBeam && Boolean(numericParameter(page, 'Charge'));
  }
  const units = parameters.find(({ name }) => name.toLowerCase() === 'charge')?.units;
  const charge: PageColumn = {
    name: 'q',
    units: 'C',
    async valueOn(page) {
      const factor = unitFactor('charge', units, ELECTRON, `${table.name}: Charge`, notify);
      return (factor * Math.abs(numericParameter(page, 'Charge') ?? 0)) / (await page.countRows());
    },
  };
  await writeCsv(sink, table, [
    ...(hasCharge ? [charge] : []),
    ...csvPageColumns(parameters, pageCount),
  ]);
  const carried = ['Species', ...(hasCharge ? ['Charge'] : [])];
  const lost = [...parameters, ...arrays]
    .map(({ name }) => name)
    .filter((name) => !carried.includes(name));
  if (lost.length > 0) {
    notify(`${sink.name}: CSV cannot hold the parameters or arrays ${listed(lost, 8)}`);
  }
}
