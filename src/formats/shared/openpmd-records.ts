import type { Dataset, Group } from 'h5wasm';
import { dataError } from '../../errors.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import {
  attributeOf,
  childOf,
  createList,
  isGroup,
  lengthOf,
  type Node,
  readInto,
} from './hdf5.js';

/** 1 eV/c in kg m/s. */
export const EV_PER_C = 5.344285992678308e-28;

/** A unit's size in SI, and its powers of m, kg, s, A, K, mol and cd. */
export interface Unit {
  si: number;
  symbol: string;
  powers: number[];
}

export const UNITS = {
  length: { si: 1, symbol: 'm', powers: [1, 0, 0, 0, 0, 0, 0] },
  momentum: { si: EV_PER_C, symbol: 'eV/c', powers: [1, 1, -1, 0, 0, 0, 0] },
  time: { si: 1, symbol: 's', powers: [0, 0, 1, 0, 0, 0, 0] },
  charge: { si: 1, symbol: 'C', powers: [0, 0, 1, 1, 0, 0, 0] },
  none: { si: 1, symbol: '1', powers: [0, 0, 0, 0, 0, 0, 0] },
} satisfies Record<string, Unit>;

/** Adds `count` values of a record, from `start` on, to an array. */
export type AddRecord = (into: Float64Array, start: number, count: number) => void;

/** A dataset's length, or the `shape` of a constant record. */
export function recordLength(name: string, node: Node): number {
  return isGroup(node) ? Number(attributeOf(node, 'shape')) : lengthOf(name, node);
}

/** A record and its offset, in `unit`. Undefined if the group has neither. */
export function recordReader(
  name: string,
  group: Group,
  path: string,
  unit: Unit,
  total: number,
): AddRecord | undefined {
  const parts = [path, path.replace(/^[^/]+/, '$&Offset')].flatMap(
    (part) => childOf(group, part) ?? [],
  );
  const readers = parts.map((node): AddRecord => {
    const factor = Number(attributeOf(node, 'unitSI') ?? unit.si) / unit.si;
    const constant = isGroup(node) ? attributeOf(node, 'value') : undefined;
    if (isGroup(node) ? typeof constant !== 'number' : lengthOf(name, node) !== total) {
      throw dataError(name, `${node.path} is neither a constant nor a list of ${total} values`);
    }
    return (into, start, count) => {
      if (isGroup(node)) scratch.fill(Number(constant));
      else readInto(name, node, start, count, scratch);
      for (let i = 0; i < count; i++) into[i] += factor * scratch[i];
    };
  });
  return parts.length === 0 ? undefined : (...stretch) => readers.forEach((add) => add(...stretch));
}

const scratch = new Float64Array(BATCH_ROWS);

/** Strings have a fixed length, since the Python reader decodes them from bytes. */
export function setAttributes(
  node: Node,
  attributes: Record<string, string | number | bigint | number[]>,
): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'string') node.create_attribute(name, value, [], `S${value.length}`);
    else if (typeof value === 'bigint') {
      node.create_attribute(name, BigInt64Array.of(value), [], '<q');
    } else {
      node.create_attribute(
        name,
        Float64Array.from([value].flat()),
        Array.isArray(value) ? [value.length] : [],
        '<d',
      );
    }
  }
}

export function createRecord(
  group: Group,
  name: string,
  unit: Unit,
  total: number,
  isInteger = false,
): Dataset {
  return withUnit(
    createList(group, name, total, isInteger ? new BigInt64Array(0) : new Float64Array(0)),
    unit,
  );
}

export function createConstant(
  group: Group,
  name: string,
  unit: Unit,
  total: number,
  value: number | bigint,
): void {
  const record = withUnit(group.create_group(name), unit);
  setAttributes(record, { value });
  record.create_attribute('shape', BigInt64Array.of(BigInt(total)), [1], '<q');
}

export function withUnit<N extends Node>(node: N, { si, symbol, powers }: Unit): N {
  setAttributes(node, { unitSI: si, unitDimension: powers, unitSymbol: symbol });
  return node;
}
