// GPT's text: a line of array names, then rows.
import { LineCursor } from '../../text/line-cursor.js';
import { USUAL_HOLDINGS, type BeamFormat } from '../format.js';
import { withoutLead } from '../text/cells.js';
import { nextDataLine, NumberRows } from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';
import { gptBatches, gptNames, gptPage } from './arrays.js';

export const gpt: BeamFormat = {
  name: 'gpt',
  title: 'GPT text',
  extensions: ['gpt'],
  units: 'm, beta*gamma, s, kg, C',
  conventions: 'A line of array names, then rows. Written with z = 0 and the t of each particle.',
  holds: { ...USUAL_HOLDINGS, pages: false },
  detect: ({ lines }) => headerLine(lines) >= 0,

  async *read({ source, lines }, context) {
    const cursor = new LineCursor(source);
    const header = headerLine(lines);
    for (let line = 0; line < header; line++) await cursor.readLine();
    const names = namesIn(
      (header < 0 ? await nextDataLine(cursor) : await cursor.readLine()) ?? '',
    );
    const text = new NumberRows(cursor, {
      delimiter: (await nextDataLine(cursor, true))?.includes(',') ? ',' : undefined,
    });
    yield gptPage(source.name, names, context, (batch, targets) =>
      text.fill(
        batch,
        names.map((name) => ({ name, into: targets.get(name.toLowerCase()) })),
      ),
    );
  },

  async write(pages, output) {
    const out = new TextWriter(output);
    for await (const page of pages) {
      out.lines(gptNames(page).join(' '));
      for await (const columns of gptBatches(page)) await out.rows(columns, columns[0].length);
    }
    await out.finish();
  },
};

function namesIn(line: string): string[] {
  return withoutLead(line.trim())
    .split(/[\s,]+/)
    .filter(Boolean);
}

/** The first line that is no comment, or a comment before it. −1 if none names GPT's arrays. */
function headerLine(lines: string[]): number {
  const firstData = lines.findIndex((line) => /^[^#!]/.test(line));
  return lines.slice(0, firstData + 1 || undefined).findLastIndex((line) => {
    const names = namesIn(line.toLowerCase());
    return names.includes('x') && (names.includes('gbz') || names.includes('bz'));
  });
}
