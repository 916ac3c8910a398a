// Goes on writing after the pages of an existing file.
import { dataError } from '../../errors.js';
import type { ByteSource } from '../../io/bytes.js';
import type { OutputBuffer } from '../../io/output-buffer.js';
import type { PlacedPage, SddsDecoder } from '../decode/reader.js';
import { layoutOf, type ArrayDefinition, type Layout, type ParameterDefinition } from '../model.js';
import { SddsEncoder } from './writer.js';

/**
 * Copies an existing file to `out` and gives an encoder that goes on from there, in that file's
 * encoding. With `rows`, its last page is still open.
 */
export async function resumeAfter(
  old: SddsDecoder,
  source: ByteSource,
  out: OutputBuffer,
  layout: Partial<Layout>,
  what: 'pages' | 'rows',
): Promise<SddsEncoder> {
  requireSameLayout(old, layoutOf(layout));
  let last: PlacedPage | undefined;
  for await (const page of old.pages()) last = page;
  const encoder = new SddsEncoder(out, old.layout, { ...old.encoding, fixedWidth: true });
  if (!last) return encoder.writeHeader();
  // The last page is written anew where its count changes or its end may be ragged.
  const rewrite = what === 'rows' || old.encoding.mode === 'ascii' || old.encoding.fixedRowCount;
  await out.copy(source, 0, rewrite ? last.position : Infinity);
  encoder.pages = rewrite ? last.number - 1 : last.number;
  if (rewrite) {
    await encoder.startPage(what === 'rows' ? { ...last, rowCount: undefined } : last);
    for await (const { columns } of last.batches()) await encoder.writeRows(columns);
  }
  return encoder;
}

function requireSameLayout(old: SddsDecoder, layout: Layout): void {
  const describe = (item: ParameterDefinition & ArrayDefinition): string => {
    const { name, type, units, dimensions = 1, fixedValue } = item;
    const facts = [type, units, dimensions > 1 && `${dimensions} dimensions`, fixedValue];
    return `${name} (${facts.filter(Boolean).join(', ')})`;
  };
  for (const kind of ['parameter', 'array', 'column'] as const) {
    const [there, here] = [old.layout, layout].map((side) => side[`${kind}s`].map(describe));
    const missing = there.find((item) => !here.includes(item));
    const extra = here.find((item) => !there.includes(item));
    if (extra) throw dataError(old.name, `cannot append: it has no ${kind} ${extra}`);
    if (missing) throw dataError(old.name, `cannot append: the new data has no ${kind} ${missing}`);
  }
}
