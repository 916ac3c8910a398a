// The members of a zip file as sources of bytes, found through its central directory.
import { dataError, SddsBeamError } from '../../errors.js';
import { type ByteSource, type Store, viewOf } from '../../io/bytes.js';
import { requireExpansion } from '../../io/decompress.js';
import { host } from '../../io/host.js';
import { LIMITS } from '../../limits.js';
import { decodeText } from '../../text/utf8.js';
import { Crc } from '../../wasm/crc.js';

const [END_RECORD, ENTRY, STORED, DEFLATED, WIDE] = [0x06054b50, 0x02014b50, 0, 8, 0xffffffff];

/** Opens a member by its name. It is unpacked into a store, so that it can be read from any place. */
export async function openZip(
  source: ByteSource,
  maxExpansion: number = LIMITS.expansionRatio,
): Promise<{ names: string[]; open: (name: string) => Promise<Store> }> {
  const bytesAt = async (position: number, count: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(count);
    if (position < 0 || (await source.read(bytes, position)) < count) throw cutOff(source.name);
    return bytes;
  };
  await source.read(new Uint8Array(1), Number.MAX_SAFE_INTEGER);
  const size = source.size ?? 0;
  const end = viewOf(await bytesAt(size - 22, 22));
  if (end.getUint32(0, true) !== END_RECORD) throw cutOff(source.name);
  const directory = await bytesAt(
    end.getUint32(16, true),
    Math.min(end.getUint32(12, true), LIMITS.headerBytes),
  );
  const view = viewOf(directory);
  const entries = new Map<string, number>();
  for (let at = 0; at + 46 <= directory.length && view.getUint32(at, true) === ENTRY;) {
    const [name, extra, comment] = [28, 30, 32].map((offset) => view.getUint16(at + offset, true));
    entries.set(decodeText(directory, at + 46, at + 46 + name), at);
    at += 46 + name + extra + comment;
  }
  async function open(name: string): Promise<Store> {
    const [at, place] = [entries.get(name) ?? 0, `${source.name}, ${name}`];
    const method = view.getUint16(at + 10, true);
    const checksum = directory.subarray(at + 16);
    const [packed, unpacked, header] = [20, 24, 42].map((offset) =>
      view.getUint32(at + offset, true),
    );
    if ([packed, unpacked, header].includes(WIDE)) {
      throw dataError(place, 'members of a zip file past 4 GiB are not read');
    }
    if (method !== STORED && method !== DEFLATED) {
      throw dataError(place, `the zip compression method ${method} is not supported`);
    }
    requireExpansion(place, size, unpacked, maxExpansion);
    const local = viewOf(await bytesAt(header, 30));
    const start = header + 30 + local.getUint16(26, true) + local.getUint16(28, true);
    return unpack(place, method, checksum, unpacked, async function* () {
      for (let done = 0; done < packed; done += 1 << 16) {
        yield await bytesAt(start + done, Math.min(1 << 16, packed - done));
      }
    });
  }
  return { names: [...entries.keys()], open };
}

async function unpack(
  name: string,
  method: number,
  checksum: Uint8Array,
  size: number,
  pieces: () => AsyncIterable<Uint8Array>,
): Promise<Store> {
  const { Inflate } = await import('fflate');
  const store = Object.assign(host.newStore(), { name });
  const ready: Uint8Array[] = [];
  const inflater = new Inflate((chunk) => void ready.push(chunk));
  const crc = new Crc(4);
  try {
    for await (const piece of pieces()) {
      if (method === STORED) ready.push(piece);
      else inflater.push(piece);
      for (const chunk of ready.splice(0).filter(({ length }) => length > 0)) {
        crc.add(chunk);
        await store.write(chunk, store.size);
      }
      if (store.size > size) break;
    }
    if (crc.matches(checksum) && store.size === size) return store;
    throw new Error('wrong checksum');
  } catch (error) {
    await store.close();
    throw error instanceof SddsBeamError
      ? error
      : dataError(name, `the zip data is corrupt (${(error as Error).message})`);
  }
}

function cutOff(name: string): SddsBeamError {
  return new SddsBeamError(
    'truncated',
    `${name}: the zip file is cut off before the end of its directory`,
  );
}
