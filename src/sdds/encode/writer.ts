// Writes the pages of an SDDS file.
import { usageError } from '../../errors.js';
import { openLanes, type Lanes } from '../../io/lanes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { encodeText } from '../../text/utf8.js';
import { fixedValueOf } from '../decode/ascii-cell.js';
import {
  BATCH_ROWS,
  DEFAULT_ENCODING,
  layoutOf,
  type ColumnDefinition,
  type Dataset,
  type Definition,
  type Encoding,
  type Layout,
  type SddsArray,
} from '../model.js';
import { partOf, toValues, type Scalar, type Values } from '../values.js';
import { asciiPages } from './ascii-page.js';
import { binaryPages } from './binary-page.js';
import { checkDefinitions, formatHeader } from './header.js';
import type { PageEncoder, PageHead } from './page-encoder.js';

export interface EncodeOptions extends Partial<Encoding> {
  /** ASCII only: write numbers with each `formatString`, which may lose digits. */
  useFormatStrings?: boolean;
  /** ASCII only: keep each `fieldLength`. A value that is wider is refused. */
  fixedWidth?: boolean;
}

/** Typed arrays or plain ones, by column name. */
export type ColumnsInput = Readonly<Record<string, ArrayLike<Scalar>>>;

export interface PageInput {
  parameters?: Readonly<Record<string, Scalar>>;
  arrays?: Readonly<Record<string, { shape?: readonly number[]; values: ArrayLike<Scalar> }>>;
  /** If given, rows go straight to the file. Otherwise they wait in a temporary one. */
  rowCount?: number;
}

interface OpenPage {
  head: PageHead;
  /** The position of the head, if that has been written. */
  position: number;
  rowCount: number | undefined;
  rows: number;
  /** Absent where rows follow the head directly. */
  lanes: Lanes | undefined;
}

/** The one page writer, for every mode. It does not own its output. */
export class SddsEncoder {
  readonly layout: Layout;
  /** Those in the file so far. Set it to go on after existing pages. */
  pages = 0;
  private readonly encoding: Encoding;
  private readonly encoder: PageEncoder;
  private page: OpenPage | undefined;

  constructor(
    private readonly out: OutputBuffer,
    given: Partial<Layout>,
    options: EncodeOptions = {},
  ) {
    const layout = layoutOf(given);
    for (const kind of ['parameter', 'array', 'column'] as const) {
      checkDefinitions(kind, layout[`${kind}s`]);
    }
    this.encoding = encodingOf(options, layout.columns.length);
    const isAscii = this.encoding.mode === 'ascii';
    const free = <D extends ColumnDefinition>(item: D): D => ({ ...item, fieldLength: undefined });
    this.layout =
      isAscii && !options.fixedWidth
        ? { ...layout, arrays: layout.arrays.map(free), columns: layout.columns.map(free) }
        : layout;
    this.encoder = isAscii
      ? asciiPages(this.layout, this.encoding, options.useFormatStrings ?? false)
      : binaryPages(this.layout, this.encoding);
  }

  writeHeader(): this {
    this.out.put(encodeText(formatHeader(this.layout, this.encoding)));
    return this;
  }

  /** Ends the page before it. */
  async startPage(input: PageInput = {}): Promise<void> {
    await this.endPage();
    const { out, encoder } = this;
    const number = ++this.pages;
    const head = { number, parameters: this.parametersOf(input), arrays: this.arraysOf(input) };
    const rowCount = this.layout.columns.length > 0 ? input.rowCount : 0;
    const { position } = out;
    if (rowCount !== undefined) encoder.writeHead(out, head, rowCount);
    const sizes = encoder.lanes.map(({ rowBytes }) => (rowBytes ?? NaN) * (rowCount ?? NaN));
    const isDirect = rowCount !== undefined && sizes.length <= 1;
    const known = sizes.some(Number.isNaN) ? undefined : sizes;
    const lanes = isDirect ? undefined : openLanes(out, sizes.length, known);
    this.page = { head, position, rowCount, rows: 0, lanes };
  }

  /** Adds rows to the page. The arrays may be reused once the promise has settled. */
  async writeRows(input: ColumnsInput): Promise<void> {
    return this.writeValues(
      this.layout.columns.map((column) =>
        toValues(column.type, this.entry('column', column, input), () =>
          this.label('column', column),
        ),
      ),
    );
  }

  /** The same, for values that have the order and the types of the columns. */
  async writeValues(columns: readonly Values[]): Promise<void> {
    const { out, page } = this;
    if (!page) throw usageError('rows need a page; call startPage first');
    const rows = columns[0]?.length ?? 0;
    const odd = columns.findIndex((values) => values.length !== rows);
    if (odd >= 0) {
      const label = this.label('column', this.layout.columns[odd]);
      throw usageError(`${label}: ${columns[odd].length} values, but the first column has ${rows}`);
    }
    page.rows += rows;
    if (page.rows > (page.rowCount ?? Infinity)) throw this.miscounted(page);
    for (let start = 0; start < rows; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, rows - start);
      const part =
        count === rows ? columns : columns.map((all) => partOf(all, start, start + count));
      for (const [lane, { encode }] of this.encoder.lanes.entries()) {
        if (page.lanes) await page.lanes.add(lane, (buffer) => encode(buffer, part, count));
        else encode(out, part, count);
      }
      if (out.full) await out.flush();
    }
  }

  /** Adds whole pages that are encoded already. */
  async putPages(bytes: Uint8Array, count: number): Promise<void> {
    await this.endPage();
    this.out.put(bytes);
    this.pages += count;
    if (this.out.full) await this.out.flush();
  }

  /** Has `write` put all rows of a binary row-major page at their position. If it declines, they are still due. */
  async placeRows(write: (position: number) => Promise<boolean>): Promise<boolean> {
    const { out, page } = this;
    const rowBytes = this.encoder.lanes[0]?.rowBytes;
    if (!page?.rowCount || page.lanes || !rowBytes || !(await write(out.position))) return false;
    await out.skip(page.rowCount * rowBytes);
    page.rows = page.rowCount;
    return true;
  }

  /** Gives a binary page in a file other numbers as its parameters, once its rows have told them. */
  async restatePage(input: PageInput): Promise<void> {
    const { out, page } = this;
    if (page?.rowCount === undefined) throw new Error('the head of this page has no place yet');
    await out.finish();
    const again = new OutputBuffer(out.sink, page.position);
    this.encoder.writeHead(
      again,
      { ...page.head, parameters: this.parametersOf(input) },
      page.rowCount,
    );
    await again.finish();
  }

  async writeDataset(dataset: Dataset): Promise<void> {
    for await (const page of dataset.pages()) {
      await this.startPage(page);
      for await (const { columns } of page.batches()) await this.writeRows(columns);
    }
  }

  async finish(): Promise<void> {
    await this.endPage();
    await this.out.finish();
  }

  /** Frees what an unfinished page holds. */
  async release(): Promise<void> {
    await this.page?.lanes?.close();
    this.page = undefined;
  }

  private async endPage(): Promise<void> {
    const { out, page } = this;
    if (!page) return;
    if (page.rowCount === undefined) this.encoder.writeHead(out, page.head, page.rows);
    else if (page.rows !== page.rowCount) throw this.miscounted(page);
    await page.lanes?.finish();
    await this.release();
    this.encoder.writeTail?.(out);
    if (out.full) await out.flush();
  }

  private parametersOf({ parameters = {} }: PageInput): Values[] {
    return this.layout.parameters.flatMap((definition) => {
      const { name, type, fixedValue } = definition;
      if (fixedValue !== undefined && !Object.hasOwn(parameters, name)) return [];
      const label = (): string => this.label('parameter', definition);
      const holder = toValues(type, [this.entry('parameter', definition, parameters)], label);
      if (fixedValue === undefined) return [holder];
      if (Object.is(holder[0], fixedValueOf(definition, label()))) return [];
      throw usageError(`${label()}: ${holder[0]} is not the fixedValue, ${fixedValue}`);
    });
  }

  private arraysOf({ arrays = {} }: PageInput): SddsArray[] {
    return this.layout.arrays.map((definition) => {
      const { values, shape = [values.length] } = this.entry('array', definition, arrays);
      const label = this.label('array', definition);
      const { dimensions = 1 } = definition;
      if (shape.length !== dimensions || shape.reduce((a, b) => a * b, 1) !== values.length) {
        const wanted = `${values.length} values in ${dimensions} dimensions`;
        throw usageError(`${label}: the shape ${shape.join(' x ')} does not fit ${wanted}`);
      }
      return { shape: [...shape], values: toValues(definition.type, values, label) };
    });
  }

  private entry<T>(kind: string, definition: Definition, given: Readonly<Record<string, T>>): T {
    if (Object.hasOwn(given, definition.name)) return given[definition.name];
    throw usageError(`${this.label(kind, definition)}: no value was given`);
  }

  private label(kind: string, { name }: Definition): string {
    return `${this.out.sink.name}, page ${this.pages}, ${kind} ${name}`;
  }

  private miscounted({ rows, rowCount }: OpenPage): Error {
    return usageError(
      `${this.out.sink.name}, page ${this.pages}: ${rows} rows, not the ${rowCount} announced`,
    );
  }
}

function encodingOf(options: EncodeOptions, columnCount: number): Encoding {
  const pick = <K extends keyof Encoding>(key: K, allowed?: Encoding[K][]): Encoding[K] => {
    const value = (options[key] ?? DEFAULT_ENCODING[key]) as Encoding[K];
    if (!allowed || allowed.includes(value)) return value;
    throw usageError(`${key} must be ${allowed.join(' or ')}, not ${value}`);
  };
  const linesPerRow = pick('linesPerRow');
  if (!Number.isInteger(linesPerRow) || linesPerRow < 0) {
    throw usageError(`the lines per row must be a whole number from 0, not ${linesPerRow}`);
  }
  return {
    mode: pick('mode', ['binary', 'ascii']),
    majorOrder: pick('majorOrder', ['row', 'column']),
    endianness: pick('endianness', ['little', 'big']),
    linesPerRow: Math.min(linesPerRow, Math.max(columnCount, 1)),
    noRowCounts: pick('noRowCounts'),
    fixedRowCount: pick('fixedRowCount'),
  };
}

export const ENCODE_OPTION_NAMES = [
  ...Object.keys(DEFAULT_ENCODING),
  'useFormatStrings',
  'fixedWidth',
];
