// GPT's binary form, little-endian. A 48-byte header, then blocks: a 16-byte name, int32 type, int32 size, payload.
import type { BeamPage } from '../../beam/beam.js';
import { dataError, SddsBeamError } from '../../errors.js';
import { bytesOf, type ByteSource, viewOf } from '../../io/bytes.js';
import { Cursor } from '../../io/cursor.js';
import { openLanes } from '../../io/lanes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { LIMITS } from '../../limits.js';
import { decodeText, encodeText } from '../../text/utf8.js';
import { type BeamFormat, type ReadContext, USUAL_CAPABILITIES } from '../format.js';
import { type RawPage, stretches } from '../raw/batch.js';
import { gptBatches, gptNames, gptPage } from './arrays.js';

const [MAGIC, CREATOR] = [94325877, 'sdds-beam'];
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
  time?: number | undefined;
  isTop?: boolean;
  arrays: Block[];
}

export const gdf: BeamFormat = {
  name: 'gdf',
  title: 'GPT binary',
  extensions: ['gdf'],
  units: 'm, beta*gamma, s, kg, C',
  conventions:
    'Each `time` or `position` group is a page. Written with z = 0 and the t of each particle.',
  evidence: 'From its manual, public readers and real files; not run',
  loading: `to load it in GPT:
setfile("beam", "<OUT>");`,
  holds: USUAL_CAPABILITIES,

  detect: ({ head }) => head.length >= 4 && viewOf(head).getInt32(0, true) === MAGIC,

  async *read({ source, head }, context) {
    const isOurs = decodeText(head, 8, 8 + CREATOR.length) === CREATOR;
    let pages = 0;
    for await (const group of readGroups(source)) {
      const has = (wanted: string): boolean => group.arrays.some(({ name }) => name === wanted);
      // With no beam in any group, the top level is tried, for the message about what it lacks.
      if (!has('x') && !(group.isTop && pages === 0)) continue;
      // Arrays at the top level have no closing mark, but those that we write always include ID.
      if (isOurs && !has('ID')) throw cutOff(source, 'before the last array of its beam');
      pages++;
      const page = pageOf(source, group, context);
      const isTimeless = !has('t') && group.time === undefined;
      yield {
        ...page,
        whyImplausible: ({ length }) =>
          isTimeless &&
          length === 0 &&
          group.arrays[0].size > 8 &&
          !has('m') &&
          !has('q') &&
          'all particles are at one z, and the arrays t, m and q are missing; the GDF file seems cut off',
      };
    }
  },

  async write(pages, output, { pageCount }) {
    const out = new OutputBuffer(output);
    const header = new Uint8Array(HEADER_BYTES);
    viewOf(header).setInt32(0, MAGIC, true);
    viewOf(header).setInt32(4, Date.now() / 1000, true);
    header.set(encodeText(CREATOR), 8);
    header.set([1, 1], 40);
    out.put(header);
    for await (const page of pages) {
      if (pageCount > 1) {
        out.put(blockHead('position', OPENS | SCALAR | DOUBLE, 8));
        out.put(new Uint8Array(8));
      }
      await writeArrays(out, page, pageCount > 1);
      if (pageCount > 1) out.put(blockHead('', CLOSES | NULL, 0));
    }
    await out.finish();
  },
};

function cutOff({ name }: ByteSource, place: string): SddsBeamError {
  return new SddsBeamError('truncated', `${name}: the GDF file is cut off ${place}`);
}

/** Each group as it closes, and then the top level. */
async function* readGroups(source: ByteSource): AsyncGenerator<Group> {
  const cursor = new Cursor(source, 1 << 12, null);
  const open: Group[] = [{ arrays: [], isTop: true }];
  const reach = async (position: number, count: number): Promise<void> => {
    cursor.seek(position);
    if (!(await cursor.fill(count))) throw cutOff(source, `before byte ${position + count}`);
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
    if (type & CLOSES && open.length > 1) yield* open.splice(-1);
    if (type & OPENS) {
      const isTime = name === 'time' && (type & 0xff) === DOUBLE;
      if (isTime) await reach(start, 8);
      const group = {
        time: isTime ? cursor.view.getFloat64(cursor.at, true) : undefined,
        arrays: [],
      };

      open.push(group);
    } else if (type & ARRAY && HOLDERS.has(type & 0xff)) {
      open[open.length - 1].arrays.push({ name, type: type & 0xff, start, size });
    }
    await reach(start + size - 1, 1);
    cursor.at++;
  }
  if (open.length > 1) throw cutOff(source, 'inside a group');
  yield open[0];
}

function pageOf(source: ByteSource, { time = 0, arrays }: Group, context: ReadContext): RawPage {
  const holderOf = ({ type }: Block): typeof Float64Array =>
    HOLDERS.get(type) as typeof Float64Array;
  const lengthOf = (block: Block): number => block.size / holderOf(block).BYTES_PER_ELEMENT;
  return gptPage(
    source.name,
    arrays.map(({ name }) => name),
    context,
    async function* (batch, targets, place) {
      const used = arrays.filter(({ name }) => targets.has(name.toLowerCase()));
      const total = Math.floor(lengthOf(used[0]));
      const odd = used.find((block) => lengthOf(block) !== Math.floor(total));
      if (odd) {
        throw dataError(
          source.name,
          `the array ${odd.name} has ${lengthOf(odd)} values, and ${used[0].name} ${total}`,
        );
      }
      for await (const done of stretches(source.name, total, batch)) {
        batch.t.fill(time, 0, batch.count);
        for (const block of used) {
          const [target, spare] = [targets.get(block.name.toLowerCase()), batch.spares[3]];
          const into = target instanceof Float64Array ? target : spare;
          const values =
            block.type === DOUBLE
              ? into.subarray(0, batch.count)
              : new (holderOf(block))(batch.count);
          await source.read(bytesOf(values), block.start + done * values.BYTES_PER_ELEMENT);
          if (block.type !== DOUBLE) into.set(values);
          if (into === spare) batch.setIds(spare, place);
        }
        yield;
      }
    },
  );
}

async function writeArrays(out: OutputBuffer, page: BeamPage, isScreen: boolean): Promise<void> {
  const size = 8 * (await page.particles.count());
  if (size > 8 * LIMITS.gdfParticles) {
    throw dataError(page.origin, `a GDF array holds at most ${LIMITS.gdfParticles} particles`);
  }
  const names = gptNames(page, isScreen);
  const lanes = openLanes(
    out,
    names.length,
    names.map(() => BLOCK_BYTES + size),
  );
  try {
    for (const [lane, name] of names.entries()) {
      await lanes.add(lane, (buffer) => buffer.put(blockHead(name, ARRAY | DOUBLE, size)));
    }
    for await (const columns of gptBatches(page, isScreen)) {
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
