import type { BeamPage, ReadContext } from '../beam/beam.js';
import { dataError, SddsBeamError } from '../errors.js';
import { bytesOf, type ByteSource, viewOf } from '../io/bytes.js';
import { Cursor } from '../io/cursor.js';
import { openLanes } from '../io/lanes.js';
import { OutputBuffer } from '../io/output-buffer.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { decodeText, encodeText } from '../text/utf8.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import { gptBatches, gptNames, gptPage } from './shared/gpt-columns.js';
import type { RawPage } from './shared/raw.js';

// Little-endian. A 48-byte header, then blocks: a 16-byte name, int32 type, int32 size, payload.
const MAGIC = 94325877;
const [HEADER_BYTES, BLOCK_BYTES] = [48, 24];
const [OPENS, CLOSES, SCALAR, ARRAY] = [0x100, 0x200, 0x400, 0x800];
const [DOUBLE, NULL] = [3, 0x10];
const HOLDERS = new Map<number, typeof Int32Array | typeof Float64Array | typeof Float32Array>([
  [2, Int32Array],
  [DOUBLE, Float64Array],
  [0x90, Float32Array],
]);

interface Block {
  name: string;
  type: number;
  start: number;
  size: number;
}

/** The file's top level, or one `time` or `position` group. */
interface Group {
  time?: number;
  arrays: Block[];
}

export const gdf: BeamFormat = {
  name: 'gdf',
  title: 'GPT binary',
  extensions: ['gdf'],
  units: 'm, beta*gamma, s, kg, C',
  conventions:
    'Each `time` or `position` group is a page. Written with z = 0 and the t of each particle.',
  holds: HOLDS_ALL,

  detect: ({ head }) => head.length >= 4 && viewOf(head).getInt32(0, true) === MAGIC,

  async *read({ source }, context) {
    const groups = await readGroups(source);
    const beams = groups.filter(({ arrays }) => arrays.some(({ name }) => name === 'x'));
    // With no such group, the top level is tried, for the message about what it lacks.
    for (const group of beams.length > 0 ? beams : [groups[0]]) {
      yield pageOf(source, group, context);
    }
  },

  async write(beam, output, pageCount) {
    const out = new OutputBuffer(output);
    const header = new Uint8Array(HEADER_BYTES);
    viewOf(header).setInt32(0, MAGIC, true);
    viewOf(header).setInt32(4, Date.now() / 1000, true);
    header.set(encodeText('sdds-beam'), 8);
    header.set([1, 1], 40);
    out.put(header);
    for await (const page of beam.pages()) {
      if (pageCount > 1) {
        out.put(blockHead('position', OPENS | SCALAR | DOUBLE, 8));
        out.put(new Uint8Array(8));
      }
      await writeArrays(out, page, beam.name);
      if (pageCount > 1) out.put(blockHead('', CLOSES | NULL, 0));
    }
    await out.finish();
  },
};

async function readGroups(source: ByteSource): Promise<Group[]> {
  const cursor = new Cursor(source, 1 << 12);
  const groups: Group[] = [{ arrays: [] }];
  const open = [...groups];
  const reach = async (position: number, count: number): Promise<void> => {
    cursor.seek(position);
    if (!(await cursor.fill(count))) {
      throw new SddsBeamError('truncated', `${source.name}: the GDF file is cut off`);
    }
  };
  await reach(0, HEADER_BYTES);
  if (cursor.view.getInt32(cursor.at, true) !== MAGIC) {
    throw dataError(source.name, 'this is not a GDF file');
  }
  for (cursor.seek(HEADER_BYTES); await cursor.fill(1);) {
    await reach(cursor.position, BLOCK_BYTES);
    const { at, view, position } = cursor;
    const name = decodeText(cursor.bytes, at, at + 16).split('\0')[0];
    const [type, size] = [view.getInt32(at + 16, true), view.getUint32(at + 20, true)];
    const start = position + BLOCK_BYTES;
    if (type & CLOSES && open.length > 1) open.pop();
    if (type & OPENS) {
      const isTime = name === 'time' && (type & 0xff) === DOUBLE;
      if (isTime) await reach(start, 8);
      const group = {
        time: isTime ? cursor.view.getFloat64(cursor.at, true) : undefined,
        arrays: [],
      };
      groups.push(group);
      open.push(group);
    } else if (type & ARRAY && HOLDERS.has(type & 0xff)) {
      open[open.length - 1].arrays.push({ name, type: type & 0xff, start, size });
    }
    await reach(start + size - 1, 1);
    cursor.at++;
  }
  return groups;
}

function pageOf(source: ByteSource, { time = 0, arrays }: Group, context: ReadContext): RawPage {
  const holderOf = ({ type }: Block): typeof Float64Array =>
    HOLDERS.get(type) as typeof Float64Array;
  const lengthOf = (block: Block): number => block.size / holderOf(block).BYTES_PER_ELEMENT;
  return gptPage(
    source.name,
    arrays.map(({ name }) => name),
    context,
    async function* (batch, targets) {
      const used = arrays.filter(({ name }) => targets.has(name.toLowerCase()));
      const total = lengthOf(used[0]);
      const odd = used.find((block) => lengthOf(block) !== Math.floor(total));
      if (odd) {
        throw dataError(
          source.name,
          `the array ${odd.name} has ${lengthOf(odd)} values, and ${used[0].name} ${total}`,
        );
      }
      const scratch = new ArrayBuffer(8 * Math.min(total, BATCH_ROWS));
      for (let done = 0; done < total; done += BATCH_ROWS) {
        batch.clear().count = Math.min(BATCH_ROWS, total - done);
        batch.t.fill(time, 0, batch.count);
        for (const block of used) {
          const values = new (holderOf(block))(scratch, 0, batch.count);
          await source.read(bytesOf(values), block.start + done * values.BYTES_PER_ELEMENT);
          targets.get(block.name.toLowerCase())?.set(values);
        }
        yield;
      }
    },
  );
}

async function writeArrays(out: OutputBuffer, page: BeamPage, beamName: string): Promise<void> {
  const size = 8 * (await page.countParticles());
  if (size >= 2 ** 31) {
    throw dataError(beamName, `a GDF array holds fewer than ${2 ** 28} particles`);
  }
  const names = gptNames(page);
  const lanes = openLanes(
    out,
    names.length,
    names.map(() => BLOCK_BYTES + size),
  );
  try {
    for (const [lane, name] of names.entries()) {
      await lanes.add(lane, (buffer) => buffer.put(blockHead(name, ARRAY | DOUBLE, size)));
    }
    for await (const columns of gptBatches(page, beamName)) {
      for (const [lane, values] of columns.entries()) {
        await lanes.add(lane, (buffer) => buffer.put(bytesOf(values)));
      }
    }
    await lanes.finish();
  } finally {
    await lanes.close();
  }
}

function blockHead(name: string, type: number, size: number): Uint8Array {
  const head = new Uint8Array(BLOCK_BYTES);
  head.set(encodeText(name));
  viewOf(head).setInt32(16, type, true);
  viewOf(head).setInt32(20, size, true);
  return head;
}
