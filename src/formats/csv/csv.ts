// Ordinary tables of particles, as spreadsheets, MATLAB, pandas and savetxt save them.
import { columnDefinitionsOf, tablePageOf, withWeightColumn } from '../../beam/to-table.js';
import { LineCursor } from '../../text/line-cursor.js';
import { USUAL_CAPABILITIES, type BeamFormat } from '../format.js';
import { nextDataLine, NumberRows } from '../text/number-rows.js';
import { pageOfColumns } from './columns.js';
import { findNames, readTableHeader } from './header.js';
import { isReservedName } from './names.js';
import { csvPageColumns, CsvWriter } from './write.js';

export const csv: BeamFormat = {
  name: 'csv',
  title: 'CSV',
  extensions: ['csv'],
  units: 'as the header says; otherwise SI and beta*gamma',
  conventions:
    "Any ordinary table (see below). Written with elegant's columns, then further ones, `q`, and where needed `Species` and `Page`.",
  evidence: 'From real files',
  flags: 'Without a header, `--names`',
  holds: { ...USUAL_CAPABILITIES, extras: true },
  reserves: isReservedName,
  needsSlopes: true,
  detect: ({ lines }) => findNames(lines) !== undefined,

  async *read({ source, lines }, context) {
    const header = readTableHeader(source.name, lines, context.names, context.notify);
    const cursor = new LineCursor(source);
    for (let line = 0; line < header.lineCount; line++) await cursor.readLine();
    do {
      const text = new NumberRows(cursor, header);
      yield pageOfColumns(
        source.name,
        header.columns,
        header.wordColumns,
        context,
        (batch, fields) => text.fill(batch, fields),
      );
      cursor.restore(text.end);
    } while ((await nextDataLine(cursor, true)) !== undefined);
  },

  async write(pages, output, { pageCount, hasCharge, namesSpecies }, notify) {
    let writer: CsvWriter | undefined;
    for await (const given of pages) {
      if (pageCount > 1 && (await given.particles.count()) === 0) {
        notify(`${output.name}: CSV has no place for a page without particles`);
      }
      const page = hasCharge ? await withWeightColumn(given, true) : given;
      writer ??= new CsvWriter(
        output,
        columnDefinitionsOf(page),
        csvPageColumns(namesSpecies, pageCount),
      );
      await writer.write(await tablePageOf(page));
    }
    await writer?.finish();
  },
};
