// GPT's text: a line of array names, then rows.
import { LineCursor } from '../../text/line-cursor.js';
import { numberFrom } from '../../text/parse-number.js';
import { type BeamFormat, type ReadContext, USUAL_CAPABILITIES } from '../format.js';
import type { RawPage } from '../raw/batch.js';
import { withoutLead } from '../text/cells.js';
import { dataLines, nextDataLine, NumberRows } from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';
import { gptBatches, gptNames, gptPage } from './arrays.js';

export const gpt: BeamFormat = {
  name: 'gpt',
  title: 'GPT text',
  extensions: ['gpt'],
  units: 'm, beta*gamma, s, kg, C',
  conventions:
    'A line of array names, then rows. What `gdf2a` prints has a page for each group. Written with z = 0 and the t of each particle.',
  evidence: 'From its manual, public readers and real files; not run',
  loading: `make a binary file of it with asci2gdf -o beam.gdf <OUT>, and load that in GPT:
setfile("beam", "beam.gdf");`,
  holds: { ...USUAL_CAPABILITIES, pages: false },
  detect: ({ lines }) => headerLine(lines) >= 0 || isResultFile(lines),
  isRewritable: ({ lines }) => !isResultFile(lines),

  async *read({ source, lines }, context) {
    const cursor = new LineCursor(source);
    if (isResultFile(lines)) return void (yield* resultPages(cursor, context));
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
  return lines.slice(0, firstData + 1 || undefined).findLastIndex(namesArrays);
}

/** Beside px or xp, Bx, By and Bz are the magnetic fields of an ordinary table. */
function namesArrays(line: string): boolean {
  const has = (name: string): boolean =>
    namesIn(line.toLowerCase()).some((own) => own.split(/[[(]/)[0] === name);
  return has('x') && (has('gbz') || has('bz')) && !has('px') && !has('xp');
}

const GROUP_START = /^(time|position)\s+(\S+)$/;

/** gdf2a prints lines of a name and a value, and then each group's value, array names and rows. */
function isResultFile(lines: string[]): boolean {
  const content = dataLines(lines);
  return content.some((line, i) => GROUP_START.test(line) && namesArrays(content[i + 1] ?? ''));
}

async function* resultPages(cursor: LineCursor, context: ReadContext): AsyncGenerator<RawPage> {
  let time = 0;
  for (let line; (line = await nextDataLine(cursor)) !== undefined;) {
    const [, kind, value] = GROUP_START.exec(line) ?? [];
    if (kind) time = kind === 'time' ? (numberFrom(value) ?? NaN) : 0;
    if (!namesArrays(line)) continue;
    const [names, start] = [namesIn(line), time];
    const text = new NumberRows(cursor, { end: /^(?!nan|inf)[a-z@]/i });
    yield gptPage(cursor.source.name, names, context, async function* (batch, targets) {
      for await (const _ of text.fill(
        batch,
        names.map((name) => ({ name, into: targets.get(name.toLowerCase()) })),
      )) {
        if (!names.includes('t')) batch.t.fill(start, 0, batch.count);
        yield;
      }
    });
    cursor.restore(text.end);
  }
}
