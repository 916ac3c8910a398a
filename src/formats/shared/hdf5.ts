import { resolve } from 'node:path';
import type { Dataset, File, Group } from 'h5wasm';
import { dataError, SddsBeamError } from '../../errors.js';
import { yieldIfBusy } from '../../files/activity.js';
import { FileSource } from '../../files/file-source.js';
import { withInput } from '../../files/input.js';
import { type Output, withOutputs } from '../../files/output.js';
import { removeTempFile, reserveTempPath } from '../../files/temp-files.js';
import { type ByteSink, type ByteSource, startsWith } from '../../io/bytes.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { LIMITS } from '../../limits.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { asDoubles, type Values } from '../../sdds/values.js';
import type { Probe } from './format.js';
import type { RawBatch } from './raw.js';

export type Node = Group | Dataset;

export function isHdf5(head: Uint8Array): boolean {
  return startsWith(head, [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a]);
}

/** The library wants a file, so a pipe or compressed data is first copied to one. */
export async function openHdf5(source: ByteSource): Promise<{ file: File; close: () => void }> {
  const h5 = await loadLibrary();
  const copy = source instanceof FileSource ? undefined : reserveTempPath();
  try {
    if (copy) await withOutputs([copy], (output) => copyAll(source, output));
    const file = guarded(source.name, 'data', () => new h5.File(copy ?? resolve(source.name), 'r'));
    return { file, close: () => void file.close() };
  } finally {
    if (copy) removeTempFile(copy);
  }
}

export function hdf5Of({ hdf5, source }: Probe): File {
  if (!hdf5) throw dataError(source.name, 'this is not an HDF5 file');
  return hdf5;
}

export async function writeHdf5(
  output: Output,
  write: (file: File) => Promise<void>,
): Promise<void> {
  const h5 = await loadLibrary();
  const path = output.tempPath ?? reserveTempPath();
  try {
    const file = guarded(output.name, 'io', () => new h5.File(resolve(path), 'w'));
    try {
      await write(file);
    } catch (error) {
      throw translated(output.name, 'io', error);
    } finally {
      guarded(output.name, 'io', () => file.close());
    }
    if (!output.tempPath) await withInput(path, (source) => copyAll(source, output));
  } finally {
    if (!output.tempPath) removeTempFile(path);
  }
}

/** Makes one of our errors of the library's, which is a dump of its call stack. */
export function guarded<T>(name: string, code: 'data' | 'io', call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw translated(name, code, error);
  }
}

function translated(name: string, code: 'data' | 'io', error: unknown): unknown {
  if (!(error instanceof Error) || !error.message.includes('HDF5-DIAG')) return error;
  const cause =
    /error message = '([^']+)'/.exec(error.message)?.[1] ??
    [...error.message.matchAll(/\(\): (.*)/g)].at(-1)?.[1];
  return new SddsBeamError(
    code,
    `${name}: cannot ${code === 'io' ? 'write' : 'read'} HDF5: ${cause}`,
  );
}

export function childOf(group: Node | undefined, path: string): Node | undefined {
  let node = group;
  for (const name of path.split('/').filter((part) => part !== '' && part !== '.')) {
    const child = isGroup(node) && node.keys().includes(name) ? node.get(name) : undefined;
    node = child && 'attrs' in child && ('keys' in child || 'slice' in child) ? child : undefined;
  }
  return node;
}

export function isGroup(node: Node | undefined): node is Group {
  return node !== undefined && 'keys' in node;
}

/** An attribute that is one value, or an array of one. */
export function attributeOf(node: Node, name: string): string | number | undefined {
  const value: unknown = node.attrs[name]?.value;
  const first: unknown =
    typeof value === 'object' && value !== null ? (value as unknown[])[0] : value;
  return typeof first === 'bigint'
    ? Number(first)
    : typeof first === 'string' || typeof first === 'number'
      ? first
      : undefined;
}

/** The length of a one-dimensional dataset of numbers. */
export function lengthOf(name: string, dataset: Dataset): number {
  const { shape, metadata } = dataset;
  // The HDF5 classes 0 and 1 are integers and floats.
  if (shape?.length === 1 && metadata.type <= 1) return shape[0];
  throw dataError(name, `${dataset.path} is not a list of numbers`);
}

export function sliceOf(name: string, dataset: Dataset, start: number, count: number): Values {
  return guarded(name, 'data', () => dataset.slice([[start, start + count]])) as Values;
}

export function readInto(
  name: string,
  dataset: Dataset,
  start: number,
  count: number,
  into: Float64Array,
): void {
  const values = asDoubles(sliceOf(name, dataset, start, count), into);
  if (values.buffer !== into.buffer) into.set(values);
}

/** Sets the batch's count for each stretch of rows in turn, and yields where that starts. */
export async function* stretches(
  name: string,
  total: number,
  batch: RawBatch,
): AsyncGenerator<number> {
  if (!(total >= 0 && total <= LIMITS.particlesPerStep)) {
    throw dataError(name, `${total} particles are past the limit`);
  }
  for (let start = 0; start < total; start += BATCH_ROWS) {
    await yieldIfBusy();
    batch.clear().count = Math.min(BATCH_ROWS, total - start);
    yield start;
  }
}

/** A dataset that is written batch by batch. */
export function createList(
  group: Group,
  name: string,
  length: number,
  empty: Float64Array | BigInt64Array,
): Dataset {
  const chunks = [Math.min(Math.max(length, 1), BATCH_ROWS)];
  const dataset = group.create_dataset({ name, data: empty, shape: [0], maxshape: [null], chunks });
  dataset.resize([length]);
  return dataset;
}

async function loadLibrary(): Promise<typeof import('h5wasm')> {
  const h5 = await import('h5wasm/node');
  (await h5.ready).activate_throwing_error_handler();
  return h5;
}

async function copyAll(source: ByteSource, sink: ByteSink): Promise<void> {
  const out = new OutputBuffer(sink);
  await out.copy(source, 0, Infinity);
  await out.finish();
}
