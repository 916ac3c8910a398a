// Writes a whole file to a sink.
import type { ByteSink } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import type { Dataset, Layout } from '../model.js';
import { SddsEncoder, type EncodeOptions } from './writer.js';

/** Writes a header, then whatever pages `write` adds. */
export async function encodeWith<T>(
  sink: ByteSink,
  layout: Partial<Layout>,
  options: EncodeOptions,
  write: (encoder: SddsEncoder) => Promise<T>,
): Promise<T> {
  const encoder = new SddsEncoder(new OutputBuffer(sink), layout, options).writeHeader();
  try {
    const result = await write(encoder);
    await encoder.finish();
    return result;
  } finally {
    await encoder.release();
  }
}

export function encodeDataset(
  sink: ByteSink,
  dataset: Dataset,
  options: EncodeOptions = {},
): Promise<void> {
  return encodeWith(sink, dataset.layout, options, (encoder) => encoder.writeDataset(dataset));
}
