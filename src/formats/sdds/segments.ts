// One thread's share of a pass over a large page: it takes segments of rows from a shared counter.
import { Measurement, type MeasureRequest, type PartialCounts } from '../../beam/measurement.js';
import {
  type Flow,
  OperationChain,
  type PortableOperation,
  reviveOperation,
} from '../../beam/operation.js';
import { ALL_PARTS, IDS, NO_PARTS, type Particles } from '../../beam/particles.js';
import type { RowsOutput } from '../../beam/stream.js';
import { BEAM_COLUMNS, columnMaker } from '../../beam/to-table.js';
import { host, type SharedFile } from '../../io/host.js';
import { MemoryStore } from '../../io/memory-store.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { Collector } from '../../sdds/collector.js';
import { type PlacedPage, SddsDecoder } from '../../sdds/decode/reader.js';
import { writeBinaryRows } from '../../sdds/encode/binary-page.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { rowBytesOf } from '../../sdds/values.js';
import { Lease } from '../../wasm/memory.js';
import { type ColumnPlan, particlesOfRows } from './columns.js';

export const SEGMENT_ROWS = 8 * BATCH_ROWS;

/** Plain data. File descriptors hold in every thread. */
export interface SegmentTask {
  file: SharedFile;
  page: Pick<PlacedPage, 'number' | 'position'>;
  plan: ColumnPlan;
  operations: (PortableOperation & { hasPassed: boolean | undefined })[];
  request: MeasureRequest;
  /** The origin of the moments. All threads must share it. */
  origin: number[] | undefined;
  /** Holds the number of the next segment that is free. */
  counter: Int32Array;
  end: number;
  /** `starts` counts the rows that are written before each segment. */
  output: (RowsOutput & { starts: number[] }) | undefined;
}

export interface SegmentResult {
  segments: { number: number; count: number; records: Float64Array }[];
  origin: number[] | undefined;
  flows: Flow[];
  partial: PartialCounts;
}

export async function passSegments(task: SegmentTask): Promise<SegmentResult> {
  const { file, plan, request, counter, output } = task;
  const lease = new Lease();
  try {
    const decoder = await SddsDecoder.open(Object.assign(host.threads!.sourceOf(file), { lease }));
    const page = (await decoder.pages(task.page).next()).value as PlacedPage;
    const operations = task.operations.map((portable) =>
      Object.assign(reviveOperation(portable), { hasPassed: portable.hasPassed }),
    );
    const chain = new OperationChain(
      operations,
      lease,
      output ? ALL_PARTS : request.idRange ? IDS : NO_PARTS,
    );
    const measurement = new Measurement(request, lease);
    const { sums } = measurement;
    if (sums) sums.origin = task.origin;
    const write = output && rowWriter(output, lease);
    const segments: SegmentResult['segments'] = [];
    for (let number; (number = Atomics.add(counter, 0, 1)) < task.end;) {
      const [first, own] = [number * SEGMENT_ROWS, new Lease()];
      const records = new Collector('double', file.name);
      const skipped = first - chain.flows[0].count;
      if (sums) sums.records = records;
      let count = 0;
      for await (const batch of particlesOfRows(page, plan, file.name, chain.parts, own, first)) {
        chain.apply(batch, skipped);
        measurement.add(batch);
        write?.(batch, (output?.starts[number] ?? 0) + count);
        count += batch.count;
        if (chain.flows[0].count + skipped >= first + SEGMENT_ROWS) break;
      }
      own.release();
      segments.push({ number, count, records: records.values.slice() as Float64Array });
    }
    return { segments, origin: sums?.origin, flows: chain.flows, partial: measurement.partial };
  } finally {
    lease.release();
  }
}

function rowWriter(
  { fd, position, columns }: RowsOutput,
  lease: Lease,
): (batch: Particles, row: number) => void {
  const types = columns.map(({ type }) => type);
  const columnsOf = columnMaker(columns.slice(BEAM_COLUMNS.length), lease);
  const out = new OutputBuffer(new MemoryStore('rows'), 0, Infinity, lease);
  return (batch, row) => {
    out.at = 0;
    writeBinaryRows(out, types, columnsOf(batch), batch.count, true);
    host.threads!.write(fd, out.bytes.subarray(0, out.at), position + row * rowBytesOf(types));
  };
}
