// Genesis 2's text distribution: keywords after question marks, then rows.
import { LIGHT_SPEED, NO_PARTS } from '../../beam/particles.js';
import { dataError, listed, quoted, SddsBeamError } from '../../errors.js';
import { numberText } from '../../wasm/callbacks.js';
import { LineCursor } from '../../text/line-cursor.js';
import { numberFrom } from '../../text/parse-number.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import type { RawBatch } from '../raw/batch.js';
import {
  dataLines,
  nextDataLine,
  NumberRows,
  readCountLine,
  requireCount,
} from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';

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
  evidence: 'From its source and real files; not run',
  loading: `to load it in Genesis 2, put this in $newrun:
distfile = '<OUT>'`,
  holds: { ...USUAL_CAPABILITIES, ids: false, weights: false, species: false, pages: false },

  needsSlopes: true,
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
    const stated = (await readCountLine(cursor)) ?? size;
    const text = new NumberRows(cursor);
    const timeFactor = (columns.includes('Z') ? -1 / LIGHT_SPEED : 1) * (isReversed ? -1 : 1);
    yield {
      species: [],
      hasIds: false,
      hasSlopes: true,
      totalCharge: charge,
      async *rows(batch) {
        const fields = columns.map((name) => ({
          name,
          into: batch.coordinates[COLUMNS.findIndex((names) => names.includes(name))],
        }));
        for await (const _ of text.fill(batch, fields)) {
          batch.scale(batch.t, timeFactor);
          toSlopesAndMomentum(batch, columns);
          yield;
        }
        requireCount(source.name, stated, text.total);
        if (stated === undefined && text.total === 0) {
          throw new SddsBeamError(
            'truncated',
            `${source.name}: it has neither a count nor a row, and seems cut off`,
          );
        }
      },
    };
  },

  async write(pages, output) {
    const out = new TextWriter(output);
    for await (const page of pages) {
      const size = await page.particles.count();
      out.lines(
        '? VERSION = 1.0',
        `? CHARGE = ${numberText(page.charge)}`,
        `? SIZE = ${size}`,
        '? COLUMNS X XPRIME Y YPRIME T P',
      );
      for await (const { coordinates, count } of page.particles.batches(NO_PARTS)) {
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

function toSlopesAndMomentum({ px, py, pz: p, count }: RawBatch, columns: string[]): void {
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
