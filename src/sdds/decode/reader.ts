// Reads the pages of an SDDS file.
import { counted, hasCode, type Notify, option, SddsBeamError } from '../../errors.js';
import type { ByteSource } from '../../io/bytes.js';
import { LineCursor, type Mark } from '../../text/line-cursor.js';
import type { Lease } from '../../wasm/memory.js';
import {
  byName,
  type Dataset,
  type Encoding,
  isUsualEncoding,
  type Layout,
  type PageStream,
} from '../model.js';
import type { Scalar } from '../values.js';
import { fixedValueOf } from './ascii-cell.js';
import { AsciiPages } from './ascii-page.js';
import { binaryPages } from './binary-page.js';
import { type Header, type OpenInclude, readHeader } from './header.js';
import type { PageHead } from './page-decoder.js';
import { EndOfData } from './rows.js';
import { Table, type TableContext } from './table.js';
import { pageSkipper } from './whole-pages.js';

export interface DecodeOptions {
  /** Overrides what the header says, or fails to say, about the byte order. */
  endianness?: 'little' | 'big';
  /** Keeps the whole pages and rows of a cut-off file instead of refusing it. */
  recover?: boolean;
  /** Receives warnings, such as what `recover` left out. */
  notify?: Notify;
}

const COPIED_BYTES = 1 << 18;

export interface PlacedPage extends PageStream {
  /** Where it starts in its file. */
  position: number;
}

/** The one page loop, for every mode. It does not own its source. */
export class SddsDecoder implements Dataset {
  readonly name: string;
  readonly version: number;
  readonly layout: Layout;
  readonly encoding: Encoding;
  private readonly context: TableContext;
  private readonly firstPage: Mark;
  private readonly fixedValues: (Scalar | undefined)[];

  static async open(
    source: ByteSource,
    options: DecodeOptions = {},
    openInclude?: OpenInclude,
  ): Promise<SddsDecoder> {
    const tolerant = new CutOffSource(source);
    const cursor = new LineCursor(tolerant);
    const header = await readHeader(cursor, openInclude).catch((error: unknown) => {
      throw tolerant.fault ?? error;
    });
    return new SddsDecoder(tolerant, cursor, header, options);
  }

  private constructor(
    private readonly source: CutOffSource,
    cursor: LineCursor,
    { version, layout, encoding }: Header,
    private readonly options: DecodeOptions,
  ) {
    this.name = source.name;
    this.version = version;
    this.layout = layout;
    this.encoding = { ...encoding, endianness: options.endianness ?? encoding.endianness };
    const decoder =
      encoding.mode === 'binary'
        ? binaryPages(cursor, layout, this.encoding)
        : new AsciiPages(cursor, layout, this.encoding);
    this.context = { cursor, decoder, columns: layout.columns, buffers: [] };
    this.firstPage = cursor.mark();
    this.fixedValues = layout.parameters.map((parameter) => fixedValueOf(parameter, this.name));
  }

  /** For those who will stop before the last page: corrupt compressed data shows only at its end. */
  async verifyChecksum(): Promise<void> {
    if (this.source.compression) await this.source.read(new Uint8Array(1), Number.MAX_SAFE_INTEGER);
  }

  /** Hands over the bytes of the first pages, as far as they are small, whole, and in the usual encoding. Returns where the others start. */
  async copySmallPages(
    put: (bytes: Uint8Array, pages: number) => Promise<void>,
  ): Promise<Pick<PlacedPage, 'number' | 'position'> | undefined> {
    const { cursor } = this.context;
    const skip = isUsualEncoding(this.encoding) && pageSkipper(cursor, this.layout);
    if (!skip) return undefined;
    cursor.restore(this.firstPage);
    for (let number = 1; ;) {
      await cursor.fill(COPIED_BYTES);
      const [start, count] = [cursor.at, skip()];
      if (count === 0) return { number, position: cursor.position };
      await put(cursor.bytes.subarray(start, cursor.at), count);
      number += count;
    }
  }

  /** A binary file can be entered at a page whose place is known. */
  async *pages(from?: Pick<PlacedPage, 'number' | 'position'>): AsyncGenerator<PlacedPage> {
    const { cursor, decoder } = this.context;
    const mayBeShort = this.options.recover || this.encoding.fixedRowCount;
    let start = from ? { position: from.position, line: 0 } : this.firstPage;
    for (let number = from?.number ?? 1; ; number++) {
      const place = `${this.name}, page ${number}`;
      cursor.restore(start);
      const head = await this.readHead(place, number);
      if (!head) return;
      const table = new Table(this.context, place, head.rowCount, (rows) => {
        if (!this.encoding.fixedRowCount || this.source.fault) {
          this.cutOff(number, rows, head.rowCount);
        }
      });
      if ((head.rowCount ?? 0) * decoder.leastRowBytes > cursor.remaining) await table.measure();
      let stored = 0;
      yield {
        number,
        position: start.position,
        parameters: byName(
          this.layout.parameters,
          (_, i) => this.fixedValues[i] ?? head.parameters[stored++],
        ),
        arrays: byName(this.layout.arrays, (_, i) => head.arrays[i]),
        rowCount: mayBeShort ? undefined : head.rowCount,
        countRows: async () => (await table.measure()).rows,
        batches: (options) => table.batches(options),
      };
      const { end, cutOff } = await table.measure();
      if (cutOff) return;
      start = end;
    }
  }

  private async readHead(place: string, number: number): Promise<PageHead | undefined> {
    try {
      const head = await this.context.decoder.readHead(place);
      if (head || !this.source.fault) return head;
    } catch (error) {
      if (!(error instanceof EndOfData)) throw error;
    }
    this.cutOff(number, 0, undefined);
    return undefined;
  }

  private cutOff(page: number, rows: number, declared: number | undefined): void {
    const whole = `${counted(page - 1, 'page')} and ${counted(rows, 'row')} are whole`;
    const claim = declared === undefined ? '' : `, which claims ${counted(declared, 'row')}`;
    const what = this.source.fault?.message ?? `${this.name}: the file ends`;
    const message = `${what} inside page ${page}${claim}; ${whole}`;
    if (!this.options.recover) {
      throw new SddsBeamError(
        'truncated',
        `${message}, and convert ${option('recover')} keeps them`,
      );
    }
    this.options.notify?.(`${message}, and were kept`);
  }
}

/** Takes the end of cut-off compressed data as the end of the file, and remembers it. */
class CutOffSource implements ByteSource {
  readonly name: string;
  readonly compression: string | undefined;
  readonly lease: Lease | undefined;
  fault: SddsBeamError | undefined;

  constructor(private readonly source: ByteSource) {
    this.name = source.name;
    this.compression = source.compression;
    this.lease = source.lease;
  }

  get size(): number | undefined {
    return this.source.size;
  }

  async read(into: Uint8Array, position: number): Promise<number> {
    try {
      return await this.source.read(into, position);
    } catch (error) {
      if (!hasCode(error, 'truncated')) throw error;
      this.fault = error;
      return 0;
    }
  }

  close(): Promise<void> {
    return this.source.close();
  }
}
