// A byte that is not valid UTF-8 is held as the lone surrogate U+DC00 + byte, as Python's
// "surrogateescape" does, so that any bytes survive being a string.

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();

export function decodeText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= 12) {
    let text = '';
    let at = start;
    while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
    if (at === end) return text;
  }
  const part = bytes.subarray(start, end);
  try {
    return strictDecoder.decode(part);
  } catch {
    return decodeMixed(part);
  }
}

export function encodeText(text: string): Uint8Array {
  if (!ESCAPED_BYTE.test(text)) return encoder.encode(text);
  const bytes = new Uint8Array(3 * text.length);
  return bytes.subarray(0, encodeTextInto(text, bytes, 0));
}

/** Needs room for three bytes per UTF-16 unit. Returns the position after the text. */
export function encodeTextInto(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  let i = 0;
  while (i < text.length && text.charCodeAt(i) < 0x80) bytes[at++] = text.charCodeAt(i++);
  if (i === text.length) return at;
  text
    .slice(i)
    .split(ESCAPED_BYTE)
    .forEach((part, k) => {
      if (k % 2 === 1) bytes[at++] = part.charCodeAt(0) - ESCAPE_BASE;
      else at += encoder.encodeInto(part, bytes.subarray(at)).written;
    });
  return at;
}

/** One byte as text. */
export function decodeByte(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte);
}

/** For people: stray bytes are taken as Latin-1, and control characters become visible. */
export function printable(text: string): string {
  return text
    .replace(/[\udc80-\udcff]/gu, (byte) => String.fromCharCode(byte.charCodeAt(0) - ESCAPE_BASE))
    .replace(
      /[\p{Cc}\p{Cs}\ufffe\uffff]/gu,
      (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
}

function decodeMixed(bytes: Uint8Array): string {
  let text = '';
  let runStart = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length === 0) {
      text += strictDecoder.decode(bytes.subarray(runStart, at)) + decodeByte(bytes[at]);
      runStart = at + 1;
    }
    at += length || 1;
  }
  return text + strictDecoder.decode(bytes.subarray(runStart));
}

/** The length of the well-formed sequence at `at` (Unicode table 3-7), or 0. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= lowest && bytes[at + 1] <= highest)) return 0;
  for (let k = 2; k < length; k++) if ((bytes[at + k] & 0xc0) !== 0x80) return 0;
  return length;
}
