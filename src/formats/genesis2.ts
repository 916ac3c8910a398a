import { LIGHT_SPEED, T } from '../beam/particles.js';
import { dataError, listed, quoted } from '../errors.js';
import { numberText } from '../text/format-number.js';
import { LineCursor } from '../text/line-cursor.js';
import { numberFrom } from '../text/parse-number.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import { dataLines, nextDataLine, NumberRows, requireCount } from './shared/number-rows.js';
import type { RawBatch } from './shared/raw.js';
import { TextWriter } from './shared/text-out.js';

/** The names that each of the six coordinates may have. */
const COLUMNS = [
  ['X'],
  ['XPRIME', 'XP', 'PX'],
  ['Y'],
  ['YPRIME', 'YP', 'PY'],
  ['T', 'Z'],
  ['P', 'GAMMA'],
];

interface Keywords {
  columns: string[];
  charge?: number;
  size?: number;
  isReversed: boolean;
}

export const genesis2: BeamFormat = {
  name: 'genesis2',
  title: 'Genesis 2',
  extensions: ['dist'],
  units: 'm, s, beta*gamma, C',
  conventions:
    'Written as X XPRIME Y YPRIME T P. PX, PY, Z (t = -Z/c), GAMMA and REVERSE are read too.',
  holds: { ...HOLDS_ALL, ids: false, weights: false, species: false, pages: false },

  detect: ({ lines }) => /^\?\s*[A-Za-z]/.test(dataLines(lines)[0] ?? ''),

  async *read({ source }, context) {
    const cursor = new LineCursor(source);
    const { columns, charge, size, isReversed } = await readKeywords(cursor);
    const lacking = COLUMNS.filter(
      (names) => columns.filter((name) => names.includes(name)).length !== 1,
    );
    if (lacking.length > 0) {
      throw dataError(source.name, `COLUMNS must name exactly one of ${listed(lacking[0])}`);
    }
    if (columns.includes('XP')) {
      context.notify(`${source.name}: XP is read as XPRIME, though Genesis takes it for X`);
    }
    const text = new NumberRows(cursor);
    const timeFactor = (columns.includes('Z') ? -1 / LIGHT_SPEED : 1) * (isReversed ? -1 : 1);
    yield {
      species: [],
      hasIds: false,
      hasSlopes: true,
      totalCharge: charge,
      async *rows(batch) {
        const { particles } = batch;
        const fields = columns.map((name) => ({
          name,
          into: particles.coordinates[COLUMNS.findIndex((names) => names.includes(name))],
        }));
        for await (const _ of text.fill(batch, fields)) {
          particles.count = batch.count;
          particles.transform(T, timeFactor, 0);
          toSlopes(batch, columns);
          yield;
        }
        requireCount(source.name, size, text.total);
      },
    };
  },

  async write(beam, output) {
    const out = new TextWriter(output);
    for await (const page of beam.pages()) {
      const size = await page.countParticles();
      out.lines(
        '? VERSION = 1.0',
        `? CHARGE = ${numberText(page.charge)}`,
        `? SIZE = ${size}`,
        '? COLUMNS X XPRIME Y YPRIME T P',
      );
      for await (const { coordinates, count } of page.batches(false)) {
        await out.rows(coordinates, count);
      }
    }
    await out.finish();
  },
};

async function readKeywords(cursor: LineCursor): Promise<Keywords> {
  const keywords: Keywords = { columns: ['X', 'PX', 'Y', 'PY', 'T', 'P'], isReversed: false };
  while ((await nextDataLine(cursor, true))?.startsWith('?')) {
    const { place } = cursor;
    const [keyword, ...values] = cursor
      .takeLine()
      .toUpperCase()
      .split(/[\s?=,]+/)
      .filter(Boolean);
    if (keyword === 'COLUMNS') keywords.columns = values;
    if (keyword === 'REVERSE') keywords.isReversed = true;
    if (keyword === 'CHARGE' || keyword === 'SIZE') {
      const value = numberFrom(values.join(' '));
      if (!Number.isFinite(value)) {
        throw dataError(place, `${keyword} is ${quoted(values.join(' '))}, not a number`);
      }
      keywords[keyword === 'SIZE' ? 'size' : 'charge'] = value;
    }
  }
  return keywords;
}

function toSlopes({ px, py, pz: p, count }: RawBatch, columns: string[]): void {
  const [isGamma, isPx, isPy] = ['GAMMA', 'PX', 'PY'].map((name) => columns.includes(name));
  for (let i = 0; i < count; i++) {
    if (isGamma) p[i] = Math.sqrt(p[i] * p[i] - 1);
    const momenta = (isPx ? px[i] ** 2 : 0) + (isPy ? py[i] ** 2 : 0);
    const slopes = (isPx ? 0 : px[i] ** 2) + (isPy ? 0 : py[i] ** 2);
    const forward = Math.sqrt((p[i] * p[i] - momenta) / (1 + slopes));
    if (isPx) px[i] /= forward;
    if (isPy) py[i] /= forward;
  }
}
