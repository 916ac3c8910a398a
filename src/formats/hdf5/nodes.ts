// Groups and attributes of an HDF5 file, and the errors of its library.
import { SddsBeamError } from '../../errors.js';
import { inNaturalOrder } from '../../text/natural-order.js';
import type { Hdf5Group, Hdf5Node } from './file.js';

/** Makes one of our errors of the library's, which is a dump of its call stack. */
export function guarded<T>(name: string, code: 'data' | 'io', call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw translated(name, code, error);
  }
}

export function translated(name: string, code: 'data' | 'io', error: unknown): unknown {
  if (!(error instanceof Error) || !error.message.includes('HDF5-DIAG')) return error;
  const cause =
    /error message = '([^']+)'/.exec(error.message)?.[1] ??
    [...error.message.matchAll(/\(\): (.*)/g)].at(-1)?.[1];
  return new SddsBeamError(
    code,
    `${name}: cannot ${code === 'io' ? 'write' : 'read'} HDF5: ${cause}`,
  );
}

export function childOf(group: Hdf5Node | undefined, path: string): Hdf5Node | undefined {
  let node = group;
  for (const name of path.split('/').filter((part) => part !== '' && part !== '.')) {
    node = isGroup(node) && node.keys().includes(name) ? memberOf(node, name) : undefined;
  }
  return node;
}

/** For a name that the group is known to have. */
function memberOf(group: Hdf5Group, name: string): Hdf5Node | undefined {
  const child = group.get(name);
  return child && 'attrs' in child && ('keys' in child || 'slice' in child) ? child : undefined;
}

export function isGroup(node: Hdf5Node | undefined): node is Hdf5Group {
  return node !== undefined && 'keys' in node;
}

/** The groups whose names match, in the order of the numbers in their names. */
export function numberedGroups(group: Hdf5Group, pattern = /./): Hdf5Group[] {
  const names = group.keys().filter((name) => pattern.test(name));
  return names
    .sort(inNaturalOrder)
    .map((name) => memberOf(group, name))
    .filter(isGroup);
}

/** An attribute that is one value, or an array of one. */
export function attributeOf(node: Hdf5Node, name: string): string | number | undefined {
  return firstOf(node.attrs[name]?.value);
}

/** The same for a dataset. */
export function scalarOf(group: Hdf5Group, name: string): string | number | undefined {
  const node = childOf(group, name);
  return node && !isGroup(node) ? firstOf(node.value) : undefined;
}

function firstOf(value: unknown): string | number | undefined {
  const first: unknown =
    typeof value === 'object' && value !== null ? (value as unknown[])[0] : value;
  return typeof first === 'bigint'
    ? Number(first)
    : typeof first === 'string' || typeof first === 'number'
      ? first
      : undefined;
}
