// Lines and rows of a text format.
import type { ByteSink } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { encodeText } from '../../text/utf8.js';
import { separatorsOf, writeTextRows, type TextColumn } from '../../text/write-rows.js';

export class TextWriter {
  private readonly out: OutputBuffer;

  constructor(
    sink: ByteSink,
    private readonly separator = ' ',
  ) {
    this.out = new OutputBuffer(sink);
  }

  lines(...lines: string[]): void {
    this.out.put(encodeText(lines.map((line) => `${line}\n`).join('')));
  }

  /** For one of very many. */
  async line(text: string): Promise<void> {
    this.lines(text);
    if (this.out.full) await this.out.flush();
  }

  async rows(columns: TextColumn[], count: number): Promise<void> {
    writeTextRows(this.out, columns, count, separatorsOf(columns.length, this.separator));
    if (this.out.full) await this.out.flush();
  }

  finish(): Promise<void> {
    return this.out.finish();
  }
}
