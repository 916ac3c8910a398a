// The maps of a distgen file or object, in their order.
import { dataError, type Notify, quoted } from '../errors.js';
import type { FileRef } from '../io/file-names.js';
import { readWhole } from '../io/input.js';
import { LIMITS } from '../limits.js';
import { decodeText } from '../text/utf8.js';
import type { Origin } from './section.js';

export interface Loaded {
  name: string;
  /** Lists are maps by position. */
  root: Map<string, unknown>;
  lineOf: Origin['lineOf'];
}

const DEEPEST = 20;

export async function loadYaml(file: FileRef, notify: Notify): Promise<Loaded> {
  const name = String(file);
  const text = decodeText(await readWhole(file, LIMITS.distgenBytes));
  const { LineCounter, isMap, isNode, isScalar, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const lineAt = (node: unknown): number | undefined =>
    isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : undefined;
  // The library builds plain data only, and warns of any tag that it does not know.
  const document = parseDocument(text, {
    lineCounter,
    merge: true,
    schema: 'core',
    resolveKnownTags: false,
    prettyErrors: false,
    uniqueKeys(first, second) {
      if (isScalar(first) && isScalar(second) && first.value === second.value) {
        notify(
          `${name}, line ${lineAt(second)}: ${quoted(String(second.value))} is given twice, and the last counts`,
        );
      }
      return false;
    },
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    throw dataError(
      `${name}, line ${lineCounter.linePos(fault.pos[0]).line}`,
      `this is no plain YAML: ${fault.message}`,
    );
  }
  let data: unknown;
  try {
    data = document.toJS({ mapAsMap: true, maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    throw dataError(name, `this is no plain YAML: ${(error as Error).message}`);
  }
  return {
    ...loadObject(data, name),
    lineOf(path) {
      const parent = document.getIn(path.slice(0, -1), true);
      const key =
        isMap(parent) &&
        parent.items.findLast(
          (item) => isScalar(item.key) && String(item.key.value) === path.at(-1),
        )?.key;
      return path.length === 0 ? undefined : lineAt(key || parent);
    },
  };
}

export function loadObject(data: unknown, name: string): Loaded {
  const asMaps = (value: unknown, depth: number): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (depth > DEEPEST) throw dataError(name, `its maps are nested over ${DEEPEST} deep`);
    const entries =
      value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
    return new Map(entries.map(([key, inner]) => [String(key), asMaps(inner, depth + 1)]));
  };
  const root = asMaps(data, 0);
  if (!(root instanceof Map) || Array.isArray(data)) {
    throw dataError(name, 'a distgen file is a map of keys such as n_particle and start');
  }
  return { name, root: root as Loaded['root'], lineOf: () => undefined };
}
