// Shares a pass over a large binary page among threads. The result is that of one thread, to the bit.
import { Measurement } from '../../beam/measurement.js';
import type { Pass, PassResult, Reader } from '../../beam/stream.js';
import type { SharedFile } from '../../io/host.js';
import { Threads } from '../../io/threads.js';
import type { PlacedPage } from '../../sdds/decode/reader.js';
import type { Layout, PageStream } from '../../sdds/model.js';
import { rowBytesOf } from '../../sdds/values.js';
import { Lease } from '../../wasm/memory.js';
import type { ColumnPlan } from './columns.js';
import { passSegments, SEGMENT_ROWS, type SegmentResult, type SegmentTask } from './segments.js';

/** Below this, a thread takes longer to start than it saves, unless threads are asked for. */
const [USUAL_LEAST_BYTES, LEAST_SEGMENTS] = [100e6, 4];
/** The sums of so many segments are held before they are added in their order. */
const WAVE_SEGMENTS = 512;
/** With more, batches get shorter and no longer fill a segment. */
const MOST_COLUMNS = 64;

/** Undefined for a page that is too small, or whose rows have no fixed places. */
export function splitterOf(
  file: SharedFile,
  { columns }: Layout,
  page: PageStream,
  plan: ColumnPlan,
  threads: Threads,
): Reader['split'] {
  const { number, position, rowCount = 0 } = page as PlacedPage;
  if (threads.count < 2 || rowCount < LEAST_SEGMENTS * SEGMENT_ROWS) return undefined;
  const types = columns.map(({ type }) => type);
  if (types.includes('string') || types.length > MOST_COLUMNS) return undefined;
  if (threads.asked === undefined && rowCount * rowBytesOf(types) < USUAL_LEAST_BYTES) {
    return undefined;
  }
  const stored = {
    file,
    page: { number, position },
    plan,
  };
  return (pass) => splitPass(stored, Math.ceil(rowCount / SEGMENT_ROWS), pass, threads);
}

async function splitPass(
  stored: Pick<SegmentTask, 'file' | 'page' | 'plan'>,
  total: number,
  { operations, request, output, segmentCounts }: Pass,
  threads: Threads,
): Promise<PassResult | undefined> {
  const firstFilter = operations.findIndex(({ isFilter }) => isFilter);
  const isFiltered = firstFilter >= 0;
  const portables = operations.flatMap(({ portable, hasPassed, countsRows }, i) =>
    portable && !(countsRows && isFiltered && i > firstFilter) ? [{ ...portable, hasPassed }] : [],
  );
  if (portables.length < operations.length || (output && isFiltered && !segmentCounts)) {
    return undefined;
  }

  threads.start(threads.count - 1);
  const starts = [0];
  for (let i = 0; output && i < total; i++) {
    starts.push(starts[i] + (segmentCounts?.[i] ?? SEGMENT_ROWS));
  }
  const lease = new Lease();
  const measurement = new Measurement(request, lease);
  const { sums } = measurement;
  const flows = [undefined, ...operations].map(() => ({ count: 0, weight: 0 }));
  const counts: number[] = [];
  try {
    while (counts.length < total) {
      // The first particles set the origin of the moments, so this thread goes alone until it has met some.
      const isAlone = sums !== undefined && !sums.origin;
      const end = Math.min(counts.length + (isAlone ? 1 : WAVE_SEGMENTS), total);
      const counter = new Int32Array(new SharedArrayBuffer(4)).fill(counts.length);
      const task = {
        ...stored,
        operations: portables,
        request,
        origin: sums?.origin,
        counter,
        end,
        output: output && { ...output, starts },
      };
      const results = await shareTask(task, isAlone ? 0 : threads.count - 1, threads);
      if (!results) return undefined;
      for (const result of results) {
        if (sums) sums.origin ??= result.origin;
        measurement.merge(result.partial);
        result.flows.forEach(
          ({ count, weight }, i) =>
            (flows[i] = { count: flows[i].count + count, weight: flows[i].weight + weight }),
        );
      }
      for (const { count, records } of results
        .flatMap(({ segments }) => segments)
        .sort((a, b) => a.number - b.number)) {
        sums?.addRecords(records, records.length, count);
        counts.push(count);
      }
    }
    return { measured: measurement.result, flows, segmentCounts: counts };
  } finally {
    lease.release();
  }
}

/** Undefined after any fault. One thread alone then meets the first, and words it with its row. */
async function shareTask(
  task: SegmentTask,
  workers: number,
  threads: Threads,
): Promise<SegmentResult[] | undefined> {
  const others = Array.from({ length: workers }, () =>
    threads.run<SegmentResult>('passSegments', task, workers),
  );
  const stop = (): undefined => void Atomics.store(task.counter, 0, task.end);
  const own = passSegments(task);
  const results = await Promise.all([own, ...others].map((result) => result.catch(stop)));
  return results.every((result) => result !== undefined) ? results : undefined;
}
