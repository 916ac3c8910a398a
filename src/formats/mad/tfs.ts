// MAD-X's tracking tables.
import { counted, dataError, listed, SddsBeamError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { LineCursor } from '../../text/line-cursor.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import { RawBatch } from '../raw/batch.js';
import { constantColumn } from '../raw/cartesian.js';
import { onePage, readReference, type Reference } from '../raw/reference.js';
import { NumberRows, type TextField } from '../text/number-rows.js';
import { TextWriter } from '../text/writer.js';
import { fromMad, headerFacts, toMad } from './coordinates.js';
import { type FieldsOfBatch, groupsOf, keyOfRow, type RowGroup } from './row-groups.js';

const SEGMENT = /^#\s*segment/i;
const COORDINATE_COLUMNS = ['X', 'PX', 'Y', 'PY', 'T', 'PT'];

export const tfs: BeamFormat = {
  name: 'tfs',
  title: 'MAD-X table',
  extensions: ['tfs'],
  units: 'm, GeV, momenta relative to the reference',
  conventions:
    "The head has a positive `T`. Each segment, or each `TURN` and `S`, is read as a page with the parameters `Turn` and `s`. Without `ONEPASS`, TRACK's coordinates are about the closed orbit, which is not added. PTC with `ICASE` 4 or 5 writes `T` = 0, and its default `MAXAPER` loses `PX` above 0.01; its `TIME=false` and `NORM_OUT` are not supported.",
  holds: { ...USUAL_CAPABILITIES, weights: false, pages: false, arrivalTime: 'near 0' },
  evidence: 'Formulas and layout from runs of MAD-X outside our tests',
  flags: "To read MAD-X's own, `--species`, and for TRACK `--p-central`",
  loading: `to load it in MAD-X:
readtable, file="<OUT>", table=particles;`,
  detect: ({ lines }) =>
    lines.some((line, i) => /^\*\s/.test(line) && /^\$\s/.test(lines[i + 1] ?? '')),
  isRewritable: ({ lines }) => lines.some((line) => /^@ ORIGIN .*"sdds-beam"/.test(line)),

  async *read(probe, context) {
    const { name } = probe.source;
    const cursor = new LineCursor(probe.source);
    const { values, columns } = await readHeader(cursor);
    const facts = headerFacts(values, name, context);
    const fields = (batch: RawBatch): TextField[] => {
      const [turn, s, energy] = batch.spares.map((spare) => spare.fill(0));
      const known: Partial<Record<string, TextField['into']>> = {
        NUMBER: batch.id,
        TURN: turn,
        S: s,
        E: energy,
      };
      return columns.map((column) => ({
        name: column,
        into: known[column] ?? batch.coordinates[COORDINATE_COLUMNS.indexOf(column)],
      }));
    };
    const isSegmented = probe.lines.some((line) => SEGMENT.test(line));
    let [reference, perRow]: [Reference?, number?] = [];
    for await (const { count, turn, s, energy, rows } of isSegmented
      ? segmentsOf(cursor, fields)
      : groupsOf(new NumberRows(cursor), fields, probe)) {
      const own = (reference =
        (count === 0 && reference) ||
        readReference(facts.p ?? facts.momentumAt(energy), facts.species, name, context));
      perRow ??= facts.charge / count;
      yield {
        species: [facts.species],
        hasIds: columns.includes('NUMBER'),
        isAboutReference: true,
        pCentral: own.p,
        totalCharge: perRow * count || 0,
        parameters: [
          { name: 'Turn', type: 'long', value: turn },
          { name: 's', type: 'double', units: 'm', value: s },
        ],
        async *rows(batch) {
          for await (const _ of rows(batch)) yield fromMad(batch, own);
        },
      };
    }
  },

  write: onePage(async (page, output, _, notify) => {
    const [{ beam, batches }, out] = [
      await toMad(page, output.name, notify),
      new TextWriter(output),
    ];
    const energy = Math.hypot(beam.mass, beam.pc);
    const header = {
      name: 'TRACKONE',
      type: 'TRACKONE',
      ...beam,
      particle: beam.particle.toUpperCase(),
      energy,
      origin: 'sdds-beam',
    };
    const names = ['NUMBER', 'TURN', ...COORDINATE_COLUMNS, 'S', 'E'];
    out.lines(
      ...Object.entries(header).map(
        ([key, value]) =>
          `@ ${key.toUpperCase()} ${typeof value === 'string' ? `%${String(value.length).padStart(2, '0')}s "${value}"` : `%le ${value}`}`,
      ),
      `* ${names.join(' ')}`,
      `$${' %le'.repeat(names.length)}`,
    );
    const [zeros, energies] = [constantColumn(0), constantColumn(energy)];
    for await (const { columns, id, count } of batches) {
      await out.rows([id, zeros, ...columns, zeros, energies], count);
    }
    await out.finish();
  }),
};

async function readHeader(
  cursor: LineCursor,
): Promise<{ values: Map<string, string>; columns: string[] }> {
  const values = new Map<string, string>();
  let columns: string[] = [];
  for (let line: string | undefined = ''; !line.startsWith('$');) {
    line = (await cursor.readLine())?.trim();
    if (line === undefined) {
      throw dataError(
        cursor.source.name,
        'a TFS table needs a line * of names and a line $ of formats',
      );
    }
    const [, key, value] = /^@\s*(\S+)\s+\S+\s+"?(.*?)"?$/.exec(line) ?? [];
    if (key && values.size < LIMITS.headerEntries) values.set(key.toLowerCase(), value);
    if (line.startsWith('*')) columns = line.slice(1).trim().toUpperCase().split(/\s+/);
  }
  const [type = '', missing] = [
    values.get('type')?.toUpperCase(),
    COORDINATE_COLUMNS.filter((name) => !columns.includes(name)),
  ];
  const cause = /^(PTC_)?TWISS|TRACKSUMM|TRACKLOSS/.test(type)
    ? `it is a table of the type ${type}`
    : missing.length > 0 && `it lacks the columns ${listed(missing)}`;
  if (cause) throw new SddsBeamError('not-a-beam', `${cursor.source.name}: not a beam: ${cause}`);
  return { values, columns };
}

/** A line `#segment` has a serial number, a total, and then the count of the rows that follow. */
async function* segmentsOf(cursor: LineCursor, fields: FieldsOfBatch): AsyncGenerator<RowGroup> {
  for (let line = await cursor.readLine(); line !== undefined; line = await cursor.readLine()) {
    if (line.trim() === '') continue;
    const [place, count] = [
      cursor.place,
      Number(
        line
          .replace(/^\s*#\s*segment/i, '')
          .trim()
          .split(/\s+/)[2],
      ),
    ];
    if (!SEGMENT.test(line.trim()) || !(count >= 0)) {
      throw dataError(place, 'a line #segment with a count is expected before this');
    }
    const text = new NumberRows(cursor, { end: SEGMENT });
    const group = {
      count,
      turn: 0,
      s: 0,
      energy: 0,
      rows: (batch: RawBatch) => text.fill(batch, fields(batch)),
    };
    await text.preview(fields, ({ spares }, isFirst) => {
      if (isFirst) Object.assign(group, keyOfRow(spares, 0));
      return true;
    });
    if (text.total !== count) {
      throw dataError(
        place,
        `the segment announces ${counted(count, 'row')} but holds ${text.total}; the file may be cut off`,
      );
    }
    yield group;
    cursor.restore(text.end);
  }
}
