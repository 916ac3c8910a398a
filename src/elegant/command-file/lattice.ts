// Reads a lattice file for its RPN variables, its lines and its CHARGE elements.
import { dataError, located, quoted, SddsBeamError } from '../../errors.js';
import { readWhole } from '../../io/input.js';
import { LIMITS } from '../../limits.js';
import { decodeText } from '../../text/utf8.js';
import { DECIMAL } from '../../wasm/callbacks.js';
import { expandMacros, type Macros, requireMacrosSet } from '../macros.js';
import { evaluateRpn, type RpnResult, storedNames } from '../rpn.js';
import { substituteCommands } from './shell.js';

/** An RPN expression, with the number of storing statements that come before it. */
export interface LatticeValue {
  text: string;
  place: string;
  after: number;
}

/** Looks up a variable that was stored before the lattice was read. */
type OuterVariable = (name: string) => Promise<number | undefined>;

const NAME = /"[^"]*"|[^",:=()*]+/.source;
const DEFINITION = new RegExp(`^(${NAME}):?(?:(LIN|LINE)[=,]?(\\(.*)|(${NAME}),?(.*))$`);

export class Lattice {
  /** The items of each CHARGE element, by its name. */
  readonly charges = new Map<string, Map<string, LatticeValue>>();
  /** One message for each file that could not be read. */
  readonly failures: string[] = [];
  /** The main file's USE, or else the last LINE. */
  beamline: string | undefined;
  private readonly lines = new Map<string, string>();
  private readonly elements = new Set<string>();
  private readonly stores: LatticeValue[] = [];
  private readonly results = new Map<LatticeValue, Promise<RpnResult>>();
  private files = 0;

  constructor(
    private readonly find: (name: string) => string,
    private readonly macros: Macros,
    private readonly allowShell: boolean,
    private readonly outer: OuterVariable,
  ) {}

  async read(name: string, chain: string[] = []): Promise<void> {
    try {
      requireMacrosSet(name);
      const path = this.find(name);
      if (
        chain.includes(path) ||
        chain.length > LIMITS.includeDepth ||
        ++this.files > LIMITS.includedFiles
      ) {
        throw dataError(
          path,
          `its includes make a loop, or go past ${LIMITS.includeDepth} levels or ${LIMITS.includedFiles} files`,
        );
      }
      const text = decodeText(await readWhole(path, LIMITS.latticeBytes));
      const expanded = expandMacros(text, this.macros, LIMITS.latticeBytes) ?? text;
      for (const [line, statement] of statementsOf(expanded)) {
        const included = /^#include:?\s*"?([^"\s]+)/i.exec(statement)?.[1];
        if (included) await this.read(included, [...chain, path]);
        else if (!this.add(statement, `${path}, line ${line}`, chain.length === 0)) break;
      }
    } catch (error) {
      if (!(error instanceof SddsBeamError)) throw error;
      this.failures.push(error.message);
    }
  }

  /** The value after `count` storing statements, or undefined if none of them stores it. */
  async variable(name: string, count = this.stores.length): Promise<number | undefined> {
    const store = this.stores.findLast(
      ({ text }, i) => i < count && text.includes(name) && storedNames(` ${text}`).includes(name),
    );
    return store && (await this.evaluate(store)).stored.get(name);
  }

  async valueOf(item: LatticeValue): Promise<number> {
    const { value } = await this.evaluate(item);
    if (value !== undefined && Number.isFinite(value)) return value;
    throw dataError(item.place, `${quoted(item.text)} gives no finite number`);
  }

  /** How often each CHARGE element occurs in a line. Undefined if there is no such line. */
  chargesIn(beamline: string): Map<string, number> | undefined {
    const counted = new Map<string, Map<string, number>>();
    const countsOf = (name: string): Map<string, number> => {
      if (this.charges.has(name)) return new Map([[name, 1]]);
      const known = counted.get(name);
      if (known) return known;
      const counts = new Map<string, number>();
      counted.set(name, counts);
      for (const [member, times] of membersOf(this.lines.get(name) ?? '')) {
        for (const [element, count] of [...countsOf(member)]) {
          if (times > 0) counts.set(element, (counts.get(element) ?? 0) + times * count);
        }
      }
      return counts;
    };
    const name = [beamline, beamline.toUpperCase()].find(
      (spelling) => this.lines.has(spelling) || this.elements.has(spelling),
    );
    return name === undefined ? undefined : countsOf(name);
  }

  /** Returns false if the statement ends its file. */
  private add(statement: string, place: string, isMain: boolean): boolean {
    const valueAt = (text: string): LatticeValue => {
      const value = { text, place, after: this.stores.length };
      if (/\ssto\s/.test(` ${text}`)) this.stores.push(value);
      return value;
    };
    if (statement.startsWith('%')) return Boolean(valueAt(statement.slice(1)));

    const text = statement.replace(/"[^"]*"|[^"]+/g, (part) =>
      part.startsWith('"') ? part : part.replace(/\s/g, '').toUpperCase(),
    );
    const used = /^USE,("[^"]*"|[^,;]+)/.exec(text)?.[1];
    if (used && isMain) this.beamline = unquoted(used);
    if (used || /^RET(U|UR|URN)?;?$/.test(text)) return false;

    const [, label, , members, kind, rest] = DEFINITION.exec(text) ?? [];
    if (!label || text[label.length] !== ':') return true;
    const name = unquoted(label);
    if (members) {
      this.lines.set((this.beamline = name), members);
      return true;
    }
    const type = unquoted(kind);
    const items = new Map(this.charges.get(type));
    for (const [, item, value] of rest.matchAll(/([^,=]+)=("[^"]*"|[^,]*)/g)) {
      // elegant reads a bare number as far as it goes, so 1e-9*2 is 1e-9.
      items.set(item, valueAt(DECIMAL.exec(value)?.[0] ?? unquoted(value)));
    }
    const isCharge = this.elements.has(type)
      ? this.charges.has(type)
      : type.length > 1 && 'CHARGE'.startsWith(type);
    if (isCharge) this.charges.set(name, items);
    this.elements.add(name);
    return true;
  }

  private evaluate(item: LatticeValue): Promise<RpnResult> {
    const compute = async (): Promise<RpnResult> => {
      requireMacrosSet(item.text);
      return evaluateRpn(
        await substituteCommands(item.text, this.allowShell),
        async (word) => (await this.variable(word, item.after)) ?? this.outer(word),
      );
    };
    const result =
      this.results.get(item) ??
      compute().catch((error: unknown) => {
        throw located(item.place, error);
      });
    this.results.set(item, result);
    return result;
  }
}

/** Yields each statement without its comments and continuations, with the line on which it starts. */
function* statementsOf(text: string): Generator<[number, string]> {
  let [start, held] = [1, ''];
  for (const [i, line] of text.split(/\r?\n|\r/).entries()) {
    const code = (/^(?:[^"!]+|"[^"]*"?)*/.exec(line)?.[0] ?? '').trim();
    if (code === '') continue;
    if (held === '') start = i + 1;
    held += code.replace(/&$/, ' ');
    if (code.endsWith('&')) continue;
    yield [start, held];
    held = '';
  }
}

/** Yields the names in a list such as `(A,-B,2*(A,3*C))`, each with its number of repeats. */
function* membersOf(list: string): Generator<[string, number]> {
  const outer = [1];
  let times = 1;
  for (const [token] of list.matchAll(/\d+\*|[()]|"[^"]*"|[^-,()"*][^,()"*]*/g)) {
    const total = times * (outer.at(-1) ?? 1);
    times = /^\d+\*$/.test(token) ? times * parseInt(token) : 1;
    if (token === '(') outer.push(total);
    else if (token === ')') outer.pop();
    else if (!/^\d+\*$/.test(token)) yield [unquoted(token), total];
  }
}

function unquoted(text: string): string {
  return text.replace(/^"(.*)"$/, '$1');
}
