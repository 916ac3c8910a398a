// The particles of a page: a reader, and the operations that each of its batches goes through.
import { Lease } from '../wasm/memory.js';
import type { ColumnDefinition } from '../sdds/model.js';
import {
  answers,
  Measurement,
  type Measured,
  type MeasuredFor,
  type MeasureRequest,
} from './measurement.js';
import { OperationChain, type Flow, type Operation } from './operation.js';
import { ALL_PARTS, IDS, NO_PARTS, type Particles, type Parts } from './particles.js';

export interface Reader {
  /** The number of rows. */
  count(): Promise<number> | number;
  /** The mean t, where the source knows it without a pass. */
  meanTime?: number | undefined;
  /** Starts from the first row, with its buffers from `lease`. */
  batches(parts: Parts, lease: Lease): AsyncIterable<Particles> | Iterable<Particles>;
  /** Shares a whole pass among threads. Undefined where that cannot be done, or does not pay. */
  split?: ((pass: Pass) => Promise<PassResult | undefined>) | undefined;
}

export interface Pass {
  operations: readonly Operation[];
  request: MeasureRequest;
  /** If given, the rows are written too. */
  output?: RowsOutput;
  /** The rows that each segment gave in an earlier pass. */
  segmentCounts?: number[] | undefined;
}

/** A place in a file for binary SDDS rows. */
export interface RowsOutput {
  fd: number;
  position: number;
  columns: ColumnDefinition[];
}

export interface PassResult {
  measured: Measured;
  flows: Flow[];
  /** The rows that came out of each segment of a split pass. */
  segmentCounts?: number[];
}

/** What a pass has found out about the rows. It holds for as long as no filter is added. */
interface Extent {
  count?: number;
  segmentCounts?: number[] | undefined;
}

export class ParticleStream {
  private known: Measured = {};
  private knownFlows: Flow[] | undefined;
  /** To be measured by the next pass, whatever that is for. */
  private pendingMeasurement: MeasureRequest | undefined;

  constructor(
    private readonly reader: Reader,
    private readonly operations: readonly Operation[] = [],
    private readonly extent: Extent = {},
  ) {}

  /** One after another. */
  static joining(
    count: Reader['count'],
    streams: () => AsyncIterable<ParticleStream> | Iterable<ParticleStream>,
  ): ParticleStream {
    return new ParticleStream({
      count,
      async *batches(parts) {
        for await (const stream of streams()) yield* stream.batches(parts);
      },
    });
  }

  through(operation: Operation): ParticleStream {
    return new ParticleStream(
      this.reader,
      [...this.operations, operation],
      operation.isFilter ? {} : this.extent,
    );
  }

  /** Takes what follows from an earlier stage's measurements, which spares a pass. */
  knowing(measured: Measured): this {
    this.known = { ...this.known, ...measured };
    return this;
  }

  async count(): Promise<number> {
    const { extent } = this;
    if (extent.count !== undefined) return extent.count;
    if (!this.operations.some(({ isFilter }) => isFilter)) {
      return (extent.count = await this.reader.count());
    }
    return (await this.flow()).count;
  }

  /** It is set only where no pass is needed for it. */
  get meanTime(): number | undefined {
    return this.operations.length === 0 ? this.reader.meanTime : undefined;
  }

  async flow(): Promise<Flow> {
    return (await this.flows()).at(-1)!;
  }

  /** Into one of its filters, and out of it. */
  async flowsAround(filter: Operation): Promise<Flow[]> {
    const index = this.operations.indexOf(filter);
    return (await this.flows()).slice(index, index + 2);
  }

  /** Takes a pass, unless the answer is known. */
  async measure<R extends MeasureRequest>(request: R): Promise<MeasuredFor<R>> {
    if (!answers(this.known, request)) await this.pass(request);
    return this.known as MeasuredFor<R>;
  }

  /** Has the next pass measure this too, so that a later `measure` needs none of its own. */
  measureInPassing(request: MeasureRequest): void {
    if (!answers(this.known, request)) {
      this.pendingMeasurement = { ...this.pendingMeasurement, ...request };
    }
  }

  async *batches(parts: Parts = ALL_PARTS): AsyncGenerator<Particles> {
    const lease = new Lease();
    try {
      const chain = new OperationChain(this.operations, lease, parts);
      const measurement =
        this.pendingMeasurement && new Measurement(this.pendingMeasurement, lease);
      for await (const batch of this.reader.batches(chain.parts, lease)) {
        chain.apply(batch);
        measurement?.add(batch);
        if (batch.count > 0) yield batch;
      }
      this.learn({ measured: measurement?.result ?? {}, flows: chain.flows });
    } finally {
      lease.release();
    }
  }

  /** Whether `writeSplit` is worth a try. */
  get isSplittable(): boolean {
    return this.reader.split !== undefined;
  }

  /** Has threads write the rows. If false, nothing was done that matters. */
  async writeSplit(output: RowsOutput): Promise<boolean> {
    const { operations, pendingMeasurement: request = {}, extent } = this;
    const result = await this.reader.split?.({
      operations,
      request,
      output,
      segmentCounts: extent.segmentCounts,
    });
    if (result) this.learn(result);
    return result !== undefined;
  }

  private async flows(): Promise<Flow[]> {
    if (!this.knownFlows) await this.pass({});
    return this.knownFlows!;
  }

  private async pass(asked: MeasureRequest): Promise<void> {
    const { reader, operations } = this;
    const request = this.pendingMeasurement ? { ...this.pendingMeasurement, ...asked } : asked;
    const shared = reader.split && (await reader.split({ operations, request }));
    if (shared) return this.learn(shared);
    const lease = new Lease();
    try {
      const chain = new OperationChain(operations, lease, request.idRange ? IDS : NO_PARTS);
      const measurement = new Measurement(request, lease);
      for await (const batch of reader.batches(chain.parts, lease)) {
        chain.apply(batch);
        measurement.add(batch);
      }
      this.learn({ measured: measurement.result, flows: chain.flows });
    } finally {
      lease.release();
    }
  }

  private learn({ measured, flows, segmentCounts }: PassResult): void {
    for (const operation of this.operations) if (operation.isCheck) operation.hasPassed = true;
    this.extent.count = flows[flows.length - 1].count;
    this.knownFlows = flows;
    this.extent.segmentCounts ??= segmentCounts;
    this.pendingMeasurement = undefined;
    Object.assign(this.known, measured);
  }
}
