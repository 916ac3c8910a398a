// What precedes the rows of one bunch, in Bmad's current and its old form.
import { dataError, quoted } from '../../errors.js';
import type { LineCursor } from '../../text/line-cursor.js';
import { numberFrom } from '../../text/parse-number.js';
import { nextDataLine, numbersOf } from '../text/number-rows.js';

export interface BmadHeader {
  columns: string[];
  species?: string;
  /** eV */
  p0c?: number;
  totalCharge?: number;
  particleCharge?: number;
  /** The time of a particle at `zCentre`. */
  time: number;
  zCentre: number;
  isAlive: boolean;
  /** The line before which the rows end. */
  end: RegExp;
}

const SIX = ['x', 'px', 'y', 'py', 'z', 'pz'];
const NUMBERS = {
  p0c: 'p0c',
  charge_tot: 'totalCharge',
  charge: 'particleCharge',
  time: 'time',
} as const;

/** Undefined at the end of the file. Only the columns, the species and p0c carry over from the bunch before. */
export async function readCurrentHeader(
  cursor: LineCursor,
  before?: BmadHeader,
): Promise<BmadHeader | undefined> {
  const header: BmadHeader = {
    columns: before?.columns ?? SIX,
    species: before?.species,
    p0c: before?.p0c,
    time: 0,
    zCentre: 0,
    isAlive: true,
    end: /^#(!|\s*\w+\s*=)/,
  };
  let isNew = false;
  while (cursor.hasLine || (await cursor.more())) {
    const [mark, { place }] = [cursor.mark(), cursor];
    const line = cursor.takeLine().trim();
    if (/^[^#!]/.test(line)) {
      cursor.restore(mark);
      return header;
    }
    if (line.startsWith('#!')) {
      header.columns = line.slice(2).trim().toLowerCase().split(/\s+/).map(usualName);
    }
    const [, spelt, value] = /^#\s*(\w+)\s*=\s*"?([^"!]*?)"?\s*(!.*)?$/.exec(line) ?? [];
    const key = usualName(spelt?.toLowerCase());
    isNew ||= key !== undefined;
    if (key === 'species') header.species = value;
    if (key === 'state') header.isAlive = isAlive(value);
    if (Object.hasOwn(NUMBERS, key)) {
      header[NUMBERS[key as keyof typeof NUMBERS]] = numberAt(place, key, value);
    }
  }
  return isNew ? header : undefined;
}

/** Undefined at the end of the file. */
export async function readOldHeader(cursor: LineCursor): Promise<BmadHeader | undefined> {
  const next = async (): Promise<string | undefined> =>
    (await nextDataLine(cursor))?.replace(/\s*!.*/, '');
  let line = await next();
  while (numbersOf(line).length === 1) line = await next();
  if (line === undefined) return undefined;
  if (!/^BEGIN_BUNCH/i.test(line)) {
    throw dataError(cursor.place, `expected BEGIN_BUNCH, not ${quoted(line)}`);
  }
  const species = await next();
  const number = async (name: string): Promise<number> =>
    numberAt(cursor.place, name, (await next()) ?? '');
  const [totalCharge, zCentre, time] = [
    await number('the charge'),
    await number('the z centre'),
    await number('the t centre'),
  ];
  const width = (await nextDataLine(cursor, true))?.replace(/\s*!.*/, '').split(/\s+/).length ?? 0;
  const extras = Array.from({ length: width - 6 }, (_, i) => ['charge', 'state'][i] ?? 'spin');
  return {
    columns: [...SIX, ...extras],
    species,
    totalCharge,
    zCentre,
    time,
    isAlive: true,
    end: /^END_BUNCH/i,
  };
}

function usualName(name: string): string {
  return name === 't' ? 'time' : name;
}

export function isAlive(state: string): boolean {
  return /^(alive\$?|1)$/i.test(state);
}

function numberAt(place: string, name: string, text: string): number {
  const value = numberFrom(text);
  if (value !== undefined && Number.isFinite(value)) return value;
  throw dataError(place, `${name} is ${quoted(text)}, not a number`);
}
