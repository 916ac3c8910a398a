// An operation changes each batch in place. One that is defined by name can run on any thread.
import type { Lease } from '../wasm/memory.js';
import { NO_PARTS, type Particles, type Parts } from './particles.js';

/** `before` is the number of rows that reached this operation ahead of the batch. */
export type Apply = (batch: Particles, before: number) => void;

export interface Traits {
  /** It may remove rows. */
  isFilter?: boolean;
  /** Its result depends on `before`. */
  countsRows?: boolean;
  /** It only checks, so one whole pass is enough. */
  isCheck?: boolean;
  needs?: Parts;
  /** The parts that it makes anew, whatever came in. */
  provides?: Parts;
}

export interface Operation extends Traits {
  /** Called for each pass, with the parts that are wanted from it. */
  start(lease: Lease, parts: Parts): Apply;
  /** Plain data from which another thread makes the same operation. */
  portable?: PortableOperation | undefined;
  /** Set once a check has seen every row. */
  hasPassed?: boolean;
}

export interface PortableOperation {
  name: string;
  settings: unknown;
}

const DEFINED = new Map<string, (settings: never) => Operation>();

/** The settings must survive a structured clone. */
export function defineOperation<S>(
  name: string,
  traits: Traits | ((settings: S) => Traits),
  start: (settings: S, lease: Lease, parts: Parts) => Apply,
): (settings: S) => Operation {
  const make = (settings: S): Operation => {
    const {
      isFilter = false,
      countsRows = false,
      isCheck = false,
      needs = NO_PARTS,
      provides = NO_PARTS,
    } = typeof traits === 'function' ? traits(settings) : traits;
    return {
      isFilter,
      countsRows,
      isCheck,
      needs,
      provides,
      hasPassed: false,
      portable: { name, settings },
      start: (lease, parts) => start(settings, lease, parts),
    };
  };
  DEFINED.set(name, make);
  return make;
}

export function reviveOperation({ name, settings }: PortableOperation): Operation {
  const make = DEFINED.get(name);
  if (!make) throw new Error(`this thread has not loaded the operation ${name}`);
  return make(settings as never);
}

/** The particles, and their weight, that reached some place. */
export interface Flow {
  count: number;
  weight: number;
}

/** The operations of one pass, started. */
export class OperationChain {
  /** What the reader must deliver. */
  readonly parts: Parts;
  /** Into each operation, and then out of the last. Weights are summed only around filters. */
  readonly flows: Flow[] = [{ count: 0, weight: 0 }];
  private readonly applies: (Apply | undefined)[] = [];

  constructor(
    private readonly operations: readonly Operation[],
    lease: Lease,
    parts: Parts,
  ) {
    for (let i = operations.length - 1; i >= 0; i--) {
      const operation = operations[i];
      this.applies.unshift(operation.hasPassed ? undefined : operation.start(lease, parts));
      this.flows.push({ count: 0, weight: 0 });
      parts = (parts & ~(operation.provides ?? NO_PARTS)) | (operation.needs ?? NO_PARTS);
    }
    this.parts = parts;
  }

  /** `skipped` rows of the reader were left to other threads. */
  apply(batch: Particles, skipped = 0): void {
    const { operations, flows, applies } = this;
    for (let i = 0; i <= operations.length; i++) {
      const before = flows[i].count + skipped;
      const isEnd = i === operations.length;
      flows[i].count += batch.count;
      if (isEnd || operations[i].isFilter || (i > 0 && operations[i - 1].isFilter)) {
        flows[i].weight += batch.totalWeight;
      }
      if (!isEnd && batch.count > 0) applies[i]?.(batch, before);
    }
  }
}
