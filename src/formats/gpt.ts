import { LineCursor } from '../text/line-cursor.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import { gptBatches, gptNames, gptPage } from './shared/gpt-columns.js';
import { dataLines, nextDataLine, NumberRows } from './shared/number-rows.js';
import { TextWriter } from './shared/text-out.js';

export const gpt: BeamFormat = {
  name: 'gpt',
  title: 'GPT text',
  extensions: ['gpt'],
  units: 'm, beta*gamma, s, kg, C',
  conventions: 'A line of array names, then rows. Written with z = 0 and the t of each particle.',
  holds: { ...HOLDS_ALL, pages: false },

  detect({ lines }) {
    const names = dataLines(lines)[0]?.toLowerCase().split(/\s+/) ?? [];
    return names.includes('x') && (names.includes('gbz') || names.includes('bz'));
  },

  async *read({ source }, context) {
    const cursor = new LineCursor(source);
    const names = (await nextDataLine(cursor))?.split(/\s+/) ?? [];
    const text = new NumberRows(cursor);
    yield gptPage(source.name, names, context, (batch, targets) =>
      text.fill(
        batch,
        names.map((name) => ({ name, into: targets.get(name.toLowerCase()) })),
      ),
    );
  },

  async write(beam, output) {
    const out = new TextWriter(output);
    for await (const page of beam.pages()) {
      out.lines(gptNames(page).join(' '));
      for await (const columns of gptBatches(page, beam.name)) {
        await out.rows(columns, columns[0].length);
      }
    }
    await out.finish();
  },
};
