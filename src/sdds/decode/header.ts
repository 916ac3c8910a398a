// Reads a header into a layout and an encoding.
import { dataError, quoted, SddsBeamError } from '../../errors.js';
import { peek, type ByteSource } from '../../io/bytes.js';
import { LIMITS, mebibytes } from '../../limits.js';
import { BlockScanner, placeOf, type Block } from '../../namelist/blocks.js';
import { LineCursor } from '../../text/line-cursor.js';
import { decodeText } from '../../text/utf8.js';
import { DEFAULT_ENCODING, layoutOf, type Encoding, type Layout } from '../model.js';
import { definitionOf, propertiesOf, type Properties } from './header-block.js';

/** Opens the file that an `&include` in the file `from` names. */
export type OpenInclude = (filename: string, from: string) => Promise<ByteSource>;

export interface Header {
  version: number;
  layout: Layout;
  encoding: Encoding;
}

export function looksLikeSdds(head: Uint8Array): boolean {
  return /^\s*SDDS\d/.test(decodeText(head, 0, Math.min(head.length, 64)));
}

/** Leaves the cursor at the first page. */
export async function readHeader(cursor: LineCursor, openInclude?: OpenInclude): Promise<Header> {
  const version = await readVersion(cursor);
  const builder = new HeaderBuilder(openInclude);
  await builder.read(cursor, [cursor.source.name]);
  const { layout, encoding, extraLines } = builder;
  const needsPages = layout.columns.length + layout.arrays.length > 0;
  if (!builder.complete && (needsPages || layout.parameters.some((p) => !('fixedValue' in p)))) {
    throw new SddsBeamError('truncated', `${cursor.source.name}: the header ends without &data`);
  }
  for (let line = 0; line < extraLines && encoding.mode === 'ascii'; line++) {
    if ((await cursor.readLine()) === undefined) break;
  }
  return { version, layout, encoding };
}

async function readVersion(cursor: LineCursor): Promise<number> {
  const { name } = cursor.source;
  const head = await peek(cursor.source, 64);
  if (!looksLikeSdds(head)) {
    const cause = head.length === 0 ? 'the file is empty' : 'it does not start with SDDS1 to SDDS6';
    throw new SddsBeamError('unknown-format', `${name}: not an SDDS file: ${cause}`);
  }
  const [first, version] = /SDDS(\d+)/.exec(decodeText(head)) ?? [];
  if (!/^[1-6]$/.test(version)) {
    throw dataError(name, `${first} is unknown; SDDS1 to SDDS6 are read`);
  }
  return Number(version);
}

class HeaderBuilder {
  readonly layout = layoutOf({});
  readonly encoding = { ...DEFAULT_ENCODING };
  extraLines = 0;
  complete = false;
  private readonly names = new Set<string>();
  private bytes = 0;
  private includes = 0;

  constructor(private readonly openInclude: OpenInclude | undefined) {}

  async read(cursor: LineCursor, chain: string[]): Promise<void> {
    const scanner = new BlockScanner(cursor.source.name);
    while (!this.complete && (cursor.hasLine || (await cursor.more()))) {
      const { place } = cursor;
      const line = cursor.takeLine();
      this.bytes += line.length + 1;
      if (this.bytes > LIMITS.headerBytes) {
        throw dataError(place, `the header is past the limit of ${mebibytes(LIMITS.headerBytes)}`);
      }
      if (!scanner.insideBlock) this.readOutsideBlock(line, place);
      for (const block of scanner.feed(line.replace(/^\s*SDDS\d(?=\s+&)/, ''))) {
        if (block.name.toLowerCase() === 'include') await this.include(block, chain);
        else this.add(block);
      }
    }
    scanner.finish();
  }

  private readOutsideBlock(line: string, place: string): void {
    const directive = /^!#\s*(\S+)/.exec(line)?.[1];
    if (directive === 'big-endian') this.encoding.endianness = 'big';
    if (directive === 'little-endian') this.encoding.endianness = 'little';
    if (directive === 'fixed-rowcount') this.encoding.fixedRowCount = true;
    if (!/^\s*(SDDS\d+\s*)?([!&]|$)/.test(line)) {
      throw dataError(place, `expected a block such as &column or &data, not ${quoted(line)}`);
    }
  }

  private add(block: Block): void {
    const kind = block.name.toLowerCase();
    if (kind === 'parameter' || kind === 'array' || kind === 'column') {
      const definition = definitionOf(block);
      const key = `${kind} ${definition.name}`;
      if (this.names.has(key)) throw dataError(placeOf(block), `the ${key} is defined twice`);
      this.names.add(key);
      this.layout[`${kind}s`].push(definition);
      return;
    }
    const properties = propertiesOf(block);
    if (kind === 'description') this.layout.description = properties;
    else if (kind === 'associate') this.layout.associates.push(properties);
    else this.setEncoding(properties, placeOf(block));
  }

  private setEncoding(data: Properties, place: string): void {
    const choice = <T extends string>(field: string, allowed: T[], fallback?: T): T => {
      const value = (data[field] as string | undefined)?.toLowerCase() ?? fallback;
      if (allowed.includes(value as T)) return value as T;
      const given = value === undefined ? '' : `, not ${quoted(value)}`;
      throw dataError(place, `&data needs ${field}=${allowed.join(' or ')}${given}`);
    };
    const { encoding } = this;
    encoding.mode = choice('mode', ['binary', 'ascii']);
    encoding.endianness = choice('endian', ['little', 'big'], encoding.endianness);
    encoding.majorOrder = data.columnMajorOrder && encoding.mode === 'binary' ? 'column' : 'row';
    encoding.linesPerRow = Number(data.linesPerRow ?? 1);
    encoding.noRowCounts = Boolean(data.noRowCounts) && encoding.mode === 'ascii';
    encoding.fixedRowCount ||= Boolean(data.fixedRowCount);
    this.extraLines = Number(data.additionalHeaderLines ?? 0);
    if (encoding.linesPerRow < 0 || this.extraLines < 0) {
      throw dataError(place, 'a count of lines in &data is negative');
    }
    this.complete = true;
  }

  private async include(block: Block, chain: string[]): Promise<void> {
    const { filename } = propertiesOf(block);
    const fail = (cause: string): Error => dataError(placeOf(block), `&include ${cause}`);
    if (typeof filename !== 'string') throw fail('has no filename');
    if (!this.openInclude) throw fail(`of ${filename} needs the file to be read by its path`);
    if (chain.length > LIMITS.includeDepth || ++this.includes > LIMITS.includedFiles) {
      throw fail(`goes past ${LIMITS.includeDepth} levels or ${LIMITS.includedFiles} files`);
    }
    const source = await this.openInclude(filename, block.file);
    try {
      if (chain.includes(source.name)) throw fail(`of ${filename} makes a loop`);
      await this.read(new LineCursor(source), [...chain, source.name]);
    } finally {
      await source.close();
    }
  }
}
