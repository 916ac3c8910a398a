// openPMD's records: datasets or constants, each with its unit.
import { Range } from '../../beam/range.js';
import { dataError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { addScaled, transformValues } from '../../wasm/columns.js';
import { workSpace } from '../../wasm/memory.js';
import type { Hdf5File } from '../hdf5/file.js';
import type { Hdf5List } from '../hdf5/list.js';
import { attributeOf, childOf, type Hdf5Group, isGroup } from '../hdf5/nodes.js';
import { NewNode } from '../hdf5/write.js';

/** 1 eV/c in kg m/s. */
const EV_PER_C = 5.344285992678308e-28;

/** A unit's size in SI, and its powers of m, kg, s, A, K, mol and cd. */
export interface RecordUnit {
  si: number;
  symbol: string;
  powers: number[];
}

export const RECORD_UNITS = {
  length: { si: 1, symbol: 'm', powers: [1, 0, 0, 0, 0, 0, 0] },
  momentum: { si: EV_PER_C, symbol: 'eV/c', powers: [1, 1, -1, 0, 0, 0, 0] },
  time: { si: 1, symbol: 's', powers: [0, 0, 1, 0, 0, 0, 0] },
  charge: { si: 1, symbol: 'C', powers: [0, 0, 1, 1, 0, 0, 0] },
  none: { si: 1, symbol: '1', powers: [0, 0, 0, 0, 0, 0, 0] },
} satisfies Record<string, RecordUnit>;

/** Fills an array with `count` values from `start` on. */
export type ReadRecord = (start: number, count: number, into: Float64Array) => void;

const work = workSpace((lease) => ({
  ahead: [lease.doubles(BATCH_ROWS), lease.doubles(BATCH_ROWS)],
  offsets: lease.doubles(BATCH_ROWS),
  weighting: lease.doubles(BATCH_ROWS),
}));

/** The records of one group of particles. */
export class Records {
  readonly total: number;

  constructor(
    readonly file: Hdf5File,
    readonly group: Hdf5Group,
  ) {
    // The shape of a constant may be [1], so a dataset tells the length best.
    const nodes = [
      'position/x',
      'position/y',
      'position/z',
      'momentum/x',
      'momentum/z',
      'time',
    ].flatMap((path) => childOf(group, path) ?? []);
    const list = nodes.find((node) => !isGroup(node));
    this.total =
      list && !isGroup(list)
        ? file.listOf(list).length
        : Number(nodes[0] && attributeOf(nodes[0], 'shape'));
    if (
      !Number.isSafeInteger(this.total) ||
      this.total < 0 ||
      this.total > LIMITS.particlesPerStep
    ) {
      throw dataError(
        file.name,
        `${group.path} has ${this.total} particles, not 0 to ${LIMITS.particlesPerStep}`,
      );
    }
  }

  /** Looks ahead at one or two records, batch by batch, for as long as `visit` returns true. */
  preview(readers: readonly ReadRecord[], visit: (columns: Float64Array[]) => boolean): boolean {
    for (let start = 0; start < this.total; start += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, this.total - start);
      const columns = readers.map((_, i) => work().ahead[i].subarray(0, count));
      readers.forEach((read, i) => read(start, count, columns[i]));
      if (!visit(columns)) return false;
    }
    return true;
  }

  /** The one value that a record has in all rows, if it does. */
  constant(path: string, unit?: RecordUnit): number | undefined {
    const [read, range] = [this.optional(path, unit), new Range()];
    const isConstant =
      read &&
      this.preview([read], ([values]) => {
        range.add(values, values.length);
        return range.min === range.max;
      });
    return isConstant && !range.isEmpty ? range.min : undefined;
  }

  required(path: string, unit: RecordUnit, withOffset = true): ReadRecord {
    const read = withOffset ? this.withOffset(path, unit) : this.optional(path, unit);
    if (!read) throw dataError(this.file.name, `${this.group.path} has no record ${path}`);
    return read;
  }

  /** The sum of a record and its offset. Undefined if the group has neither. */
  withOffset(path: string, unit: RecordUnit): ReadRecord | undefined {
    const [own, offset] = [path, path.replace(/^[^/]+/, '$&Offset')].map((part) =>
      this.optional(part, unit),
    );
    if (!own || !offset) return own ?? offset;
    return (start, count, into) => {
      own(start, count, into);
      offset(start, count, work().offsets);
      addScaled(into, work().offsets, count, 1);
    };
  }

  /** For one real particle, in `unit`. */
  optional(path: string, unit: RecordUnit = RECORD_UNITS.none): ReadRecord | undefined {
    const node = childOf(this.group, path);
    if (!node) return undefined;
    // Bmad gives spin the unit ħ, though it stores unit vectors.
    const factor = path.startsWith('spin/')
      ? 1
      : Number(attributeOf(node, 'unitSI') ?? unit.si) / unit.si;
    const list = isGroup(node) ? undefined : this.file.listOf(node, this.total);
    const constant = list ? 0 : attributeOf(node, 'value');
    if (typeof constant !== 'number') {
      throw dataError(
        this.file.name,
        `${node.path} is neither a constant nor a list of ${this.total} values`,
      );
    }
    const record = childOf(this.group, path.split('/')[0]) ?? node;
    const stated = (name: string): number =>
      Number(attributeOf(record, name) ?? attributeOf(node, name) ?? 0);
    const power =
      path !== 'weighting' && stated('macroWeighted') === 1 ? stated('weightingPower') : 0;
    const readWeighting = power === 0 ? undefined : this.optional('weighting');
    return (start, count, into) => {
      if (list) list.read(start, count, into);
      else into.fill(constant, 0, count);
      if (factor !== 1) transformValues(into, count, factor, 0);
      if (!readWeighting) return;
      const { weighting } = work();
      readWeighting(start, count, weighting);
      for (let row = 0; row < count; row++) into[row] /= weighting[row] ** power;
    };
  }

  get ids(): Hdf5List | undefined {
    return this.file.optionalList(this.group, 'id', this.total);
  }
}

export function setUnit<N extends NewNode>(node: N, { si, symbol, powers }: RecordUnit): N {
  node.setAttributes({ unitSI: si, unitDimension: Float64Array.from(powers), unitSymbol: symbol });
  return node;
}

export function labelOf({ path }: Hdf5Group): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
