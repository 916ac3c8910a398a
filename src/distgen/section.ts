// One map of a distgen file. It knows its place, and refuses any key that nobody asked for.
import { dataError, listed, type Notify, quoted, suggestion } from '../errors.js';
import {
  describeDimension,
  type Dimension,
  DIMENSIONS,
  parseUnit,
  splitQuantity,
} from './quantity.js';

/** What all the maps of one file share. */
export interface Origin {
  name: string;
  lineOf(path: readonly string[]): number | undefined;
  /** The numbers of a scan, in the file's units, by their paths. */
  scanned: ReadonlyMap<string, number>;
  /** Makes a path of an input file's name. */
  find(name: string): string;
  notify: Notify;
}

export class Section {
  private readonly asked = new Set<string>();

  constructor(
    private readonly entries: ReadonlyMap<string, unknown>,
    readonly origin: Origin,
    private readonly path: readonly string[] = [],
  ) {}

  /** In the file's order. */
  get keys(): string[] {
    return [...this.entries.keys()];
  }

  has(key: string): boolean {
    this.asked.add(key);
    return (this.entries.get(key) ?? undefined) !== undefined;
  }

  /** The one of the alternatives that is there. */
  either<K extends string>(...keys: K[]): K | undefined {
    const found = keys.filter((key) => this.has(key));
    if (found.length > 1) throw this.refusal(found[1], `give ${found[0]} or ${found[1]}, not both`);
    return found.at(0);
  }

  oneOf<K extends string>(...keys: K[]): K {
    const key = this.either(...keys);
    if (key === undefined) throw this.missing(keys);
    return key;
  }

  text(key: string): string {
    const value = this.valueOf(key);
    if (typeof value !== 'string' && typeof value !== 'number') {
      throw this.refusal(key, 'it must be text');
    }
    return String(value);
  }

  /** The entry of `table` that a text names. */
  choice<V>(key: string, table: Readonly<Record<string, V>>, text = this.text(key)): V {
    if (Object.hasOwn(table, text)) return table[text];
    const names = Object.keys(table);
    throw this.refusal(
      key,
      `${quoted(text)} is not supported${suggestion(text, names) || `; there are ${listed(names)}`}`,
    );
  }

  flag(key: string, usual = false): boolean {
    if (!this.has(key)) return usual;
    const text = String(this.valueOf(key));
    if (!/^(true|yes|on|1|false|no|off|0)$/i.test(text)) {
      throw this.refusal(key, 'it must be true or false');
    }
    return /^(true|yes|on|1)$/i.test(text);
  }

  /** In m, s, eV and C. Only a pure number may be infinite. */
  quantity(key: string, dimension: Dimension = DIMENSIONS.number, usual?: number): number {
    if (usual !== undefined && !this.has(key)) return usual;
    const given = splitQuantity(this.valueOf(key));
    if (!given) {
      throw this.refusal(
        key,
        'it must be a number, text such as 2 mm, or a map of value and units',
      );
    }
    const value =
      (this.origin.scanned.get([...this.path, key].join(':')) ?? given.value) *
      this.factorOf(key, given.units, dimension);
    if (Number.isFinite(value) || (value === Infinity && /^(p|n_\w+_cutoff)$/.test(key))) {
      return value;
    }
    throw this.refusal(key, 'it must be finite');
  }

  /** A quantity from 0 to `most`. */
  size(
    key: string,
    dimension: Dimension = DIMENSIONS.number,
    usual?: number,
    most = Infinity,
  ): number {
    const value = this.quantity(key, dimension, usual);
    if (value < 0 || value > most) {
      throw this.refusal(key, value < 0 ? 'it may not be negative' : `it may be at most ${most}`);
    }
    return value;
  }

  factorOf(key: string, units: string, dimension: Dimension): number {
    const unit = parseUnit(units);
    if (!unit) throw this.refusal(key, `unknown unit ${quoted(units)}`);
    if (String(unit.dimension) === String(dimension)) return unit.factor;
    throw this.refusal(
      key,
      `it must be ${describeDimension(dimension)}, but ${units ? `${quoted(units)} is ${describeDimension(unit.dimension)}` : 'it has no unit'}`,
    );
  }

  /** Reads a map, or a list as a map by position, and then refuses what `read` did not ask for. */
  within<V>(key: string, read: (section: Section) => V): V {
    const section = this.section(key);
    const result = read(section);
    section.finish();
    return result;
  }

  section(key: string): Section {
    const value = this.valueOf(key);
    if (!(value instanceof Map)) throw this.refusal(key, 'it must be a map or a list');
    return new Section(value as Map<string, unknown>, this.origin, [...this.path, key]);
  }

  finish(): void {
    const unknown = this.keys.find((key) => !this.asked.has(key));
    if (unknown === undefined) return;
    const known = [...this.asked];
    throw this.refusal(
      unknown,
      `this key is not supported here${suggestion(unknown, known) || `; the keys are ${listed(known)}`}`,
    );
  }

  /** The file, the line and the path of a key, or of the map itself. */
  placeOf(key?: string): string {
    const path = key === undefined ? this.path : [...this.path, key];
    const line = this.origin.lineOf(path);
    return [this.origin.name, line && `line ${line}`, path.join(':')].filter(Boolean).join(', ');
  }

  refusal(key: string | undefined, cause: string): Error {
    return dataError(this.placeOf(key), cause);
  }

  private valueOf(key: string): unknown {
    if (!this.has(key)) throw this.missing([key]);
    return this.entries.get(key);
  }

  private missing(keys: string[]): Error {
    const others = this.keys.filter((key) => !this.asked.has(key));
    return this.refusal(
      undefined,
      `${keys.join(' or ')} is missing${others.length > 0 ? ` (there is ${listed(others)})` : ''}`,
    );
  }
}
