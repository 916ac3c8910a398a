// SDDS files by their names: with their includes, and written so that a failure loses nothing.
import { type Notify, usageError } from '../errors.js';
import type { ByteSource } from '../io/bytes.js';
import { dirname, type FileRef, findFile, isPipe, statOf } from '../io/file-names.js';
import { openInput, withInput } from '../io/input.js';
import { OutputBuffer } from '../io/output-buffer.js';
import { openOutput, type Output } from '../io/output.js';
import { type DecodeOptions, SddsDecoder } from './decode/reader.js';
import { resumeAfter } from './encode/append.js';
import { type EncodeOptions, SddsEncoder } from './encode/writer.js';
import type { Layout } from './model.js';

export interface FileOptions extends EncodeOptions {
  /** Adds to an existing file of the same layout, in that file's encoding. */
  append?: 'pages' | 'rows';
  /** Makes a Node transform stream that compresses the output, whatever the file is named. */
  compressor?: () => object;
}

/** Writes a file page by page. Until `close`, any old file of that name is as it was. */
export interface SddsWriter extends Pick<SddsEncoder, 'startPage' | 'writeRows'> {
  close(): Promise<void>;
  /** Gives up and leaves nothing behind. A failed call has done so already. */
  abort(): Promise<void>;
}

/** Decodes a source whose `&include` files are on disk. */
export function decodeFile(source: ByteSource, options?: DecodeOptions): Promise<SddsDecoder> {
  return SddsDecoder.open(source, options, (name, from) =>
    openInput(findFile(name, [dirname(from)])),
  );
}

export function withSdds<T>(path: FileRef, use: (file: SddsDecoder) => Promise<T>): Promise<T> {
  return withInput(path, async (source) => {
    const file = await decodeFile(source);
    await file.verifyChecksum();
    return use(file);
  });
}

export async function createWriter(
  path: FileRef,
  layout: Partial<Layout>,
  options: FileOptions,
  notify?: Notify,
): Promise<SddsWriter & Pick<SddsEncoder, 'putPages'> & { hasOpenPage: boolean }> {
  const output = await openOutput(path, options.compressor?.(), notify);
  let encoder: SddsEncoder | undefined;
  let isOpen = true;
  const abort = async (): Promise<void> => {
    if (!isOpen) return;
    isOpen = false;
    await encoder?.release();
    await output.abort();
  };
  const guarded = async <T>(step: () => Promise<T>): Promise<T> => {
    if (!isOpen) throw usageError(`${path}: the writer has been closed`);
    try {
      return await step();
    } catch (error) {
      await abort();
      throw error;
    }
  };
  const started = (encoder = await guarded(() => startEncoder(path, output, layout, options)));
  return {
    hasOpenPage: options.append === 'rows' && started.pages > 0,
    startPage: (page) => guarded(() => started.startPage(page)),
    putPages: (bytes, count) => guarded(() => started.putPages(bytes, count)),
    writeRows: (columns) => guarded(() => started.writeRows(columns)),
    close: () =>
      guarded(async () => {
        await started.finish();
        await output.finish();
        await output.commit();
        isOpen = false;
      }),
    abort,
  };
}

async function startEncoder(
  path: FileRef,
  output: Output,
  layout: Partial<Layout>,
  options: FileOptions,
): Promise<SddsEncoder> {
  const { append } = options;
  const out = new OutputBuffer(output);
  const oldSize = append && (typeof path === 'string' ? statOf(path)?.size : path.bytes.length);
  if (append && isPipe(path)) {
    throw usageError(`${output.name}: only a regular file can be appended to`);
  }
  if (!append || !oldSize) return new SddsEncoder(out, layout, options).writeHeader();
  return withInput(path, async (source) =>
    resumeAfter(await decodeFile(source), source, out, layout, append),
  );
}
