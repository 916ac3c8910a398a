// What the binary and the ASCII page writers share.
import type { OutputBuffer } from '../../io/output-buffer.js';
import type { SddsArray } from '../model.js';
import type { Values } from '../values.js';

export interface PageHead {
  /** From 1. */
  number: number;
  /** One value each, of the stored parameters in their order. */
  parameters: Values[];
  arrays: SddsArray[];
}

export type EncodeRows = (out: OutputBuffer, columns: readonly Values[], rows: number) => void;

/** What the one page writer needs from a mode. */
export interface PageEncoder {
  writeHead(out: OutputBuffer, head: PageHead, rowCount: number): void;
  /** The table is stored as these runs, one after another: one, or one per column. */
  readonly lanes: readonly { encode: EncodeRows; rowBytes: number | undefined }[];
  writeTail?(out: OutputBuffer): void;
}
