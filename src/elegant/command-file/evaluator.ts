// Evaluates the fields of a command file, each only when it is needed.
import {
  dataError,
  located,
  type Notify,
  quoted,
  SddsBeamError,
  usageError,
} from '../../errors.js';
import { dirname, findFile, sameFile, statOf, withoutExtension } from '../../io/file-names.js';
import {
  type Assignment,
  parseAssignments,
  unescaped,
  type Value,
} from '../../namelist/assignments.js';
import { type Block, placeOf } from '../../namelist/blocks.js';
import {
  checkValue,
  type Field,
  FieldError,
  fieldNamed,
  type FieldTable,
  pastTheEnd,
  type SettingsOf,
  withDefaults,
} from '../../options/fields.js';
import { type Macros, requireMacrosSet } from '../macros.js';
import { evaluateRpn, RPN_CONSTANTS, type RpnResult, storedNames } from '../rpn.js';
import { Lattice } from './lattice.js';
import { plainText, searchPathOf } from './load.js';
import { writtenFiles } from './reserved.js';
import { loadVariables, RPN_LOAD_FIELDS } from './rpn-load.js';
import { substituteCommands } from './shell.js';

/** An assignment, and where it stands among all of the file's. */
export interface Setting extends Assignment {
  block: number;
  order: number;
}

/**
 * Gives the values of a command file's fields. Nothing is evaluated until it is asked for: a
 * variable is looked up backwards from where it is used, so no loop is possible.
 */
export class Evaluator {
  private readonly parsed = new Map<number, Setting[]>();
  private readonly results = new Map<Value, Promise<RpnResult>>();
  private readonly loaded = new Map<number, Promise<Map<string, number>>>();
  private readonly lattices = new Map<number, Promise<Lattice>>();

  constructor(
    private readonly path: string,
    readonly blocks: readonly Block[],
    private readonly allowShell: boolean,
    private readonly macros: Macros,
    private readonly notify: Notify,
  ) {}

  /** The last block of that name before `before`, or −1. */
  lastBlock(name: string, before: number): number {
    return this.blocks.findLastIndex((block, i) => i < before && block.name === name);
  }

  blocksBetween(name: string, after: number, before: number): number[] {
    return this.blocks.flatMap((block, i) =>
      i > after && i < before && block.name === name ? i : [],
    );
  }

  settingsOf(block: number): Setting[] {
    if (block < 0) return [];
    const settings =
      this.parsed.get(block) ??
      parseAssignments(this.blocks[block]).map((item, order) => ({ ...item, block, order }));
    this.parsed.set(block, settings);
    return settings;
  }

  /** Later settings override earlier ones, which are then never evaluated. */
  async optionsOf(
    table: FieldTable,
    settings: readonly Setting[],
  ): Promise<Record<string, unknown>> {
    const winners = new Map<string, ({ setting: Setting; value: Value } | undefined)[]>();
    for (const setting of settings) {
      await this.at(setting, async () => {
        const field = fieldNamed(table, setting.name);
        if (setting.values.length === 0) throw usageError(`${setting.name} has no value`);
        const elements = winners.get(setting.name) ?? [];
        let index = setting.index ?? 0;
        for (const value of setting.values) {
          if (index + value.repeat > (field.length ?? 1)) throw pastTheEnd(setting.name, field);
          for (let k = 0; k < value.repeat; k++) elements[index++] = { setting, value };
        }
        winners.set(setting.name, elements);
        if (setting.lacksCommas) {
          this.note(
            setting,
            'has values without commas between them; all are taken, but elegant would miss some',
          );
        }
      });
    }
    const options: Record<string, unknown> = {};
    for (const [name, elements] of winners) {
      const values = [];
      for (const element of elements) {
        values.push(element && (await this.valueOf(element.setting, element.value, table[name])));
      }
      options[name] = table[name].length ? values : values[0];
    }
    return options;
  }

  /** The fields of a block that are in the table. Its others are not evaluated. */
  async valuesIn<T extends FieldTable>(block: number, table: T): Promise<SettingsOf<T>> {
    const settings = this.settingsOf(block).filter(({ name }) => Object.hasOwn(table, name));
    return withDefaults(table, await this.optionsOf(table, settings));
  }

  /** Undefined for NULL. */
  valueOf(setting: Setting, value: Value, field: Field): Promise<unknown> {
    return this.at(setting, async () => {
      if (value.raw === 'NULL') return undefined;
      const isRpn = field.type !== 'text' && isExpression(value);
      const result = isRpn ? (await this.evaluate(setting, value)).value : await this.textOf(value);
      if (result === undefined) throw usageError(`${quoted(value.raw)} leaves no value`);
      const isWhole = field.type !== 'number';
      // elegant cuts the result of an expression to the whole number that a field needs.
      const checked = checkValue(
        setting.name,
        field,
        isWhole && typeof result === 'number' ? Math.trunc(result) : result,
      );
      const leading = isWhole ? parseInt(String(result)) : parseFloat(String(result));
      if (!isRpn && typeof checked === 'number' && leading !== checked) {
        this.note(
          setting,
          `is taken as ${checked}, but elegant would read ${result} as ${leading}`,
        );
      }
      return checked;
    });
  }

  /** `%s` becomes the root name of the set-up before `block`. */
  readonly expander = async (block: number): Promise<(name: string) => string> => {
    const setup = this.lastBlock('run_setup', block);
    const setting = this.settingsOf(setup).findLast(({ name }) => name === 'rootname');
    const own = this.path === '-' ? 'stdin' : withoutExtension(this.path);
    // An unusable root name is an error only where it is used.
    const outcome = await Promise.allSettled([
      setting?.values[0] && this.valueOf(setting, setting.values[0], { type: 'text', help: '' }),
    ]);
    const rootOf = (): string => {
      if (outcome[0].status === 'rejected') throw outcome[0].reason;
      return ((outcome[0].value as string | undefined) ?? own).replaceAll('%s', () => own);
    };
    return (name) => name.replaceAll('%s', rootOf);
  };

  /** `find` gives the path of a file that a block reads. */
  async namer(block: number): Promise<{ find: (name: string) => string }> {
    const earlier = this.blocks.slice(0, block);
    const [expand, written] = [
      await this.expander(block),
      await writtenFiles(earlier, this.expander),
    ];
    const folders = [...searchPathOf(earlier), dirname(this.path)];
    const find = (name: string): string => {
      const path = findFile(expand(name), folders);
      const writer = written.find((file) => sameFile(findFile(file.path, folders), path))?.block;
      if (!writer) return path;
      const cause = `elegant writes it for the &${writer.name} on line ${writer.line}`;
      if (!statOf(path)) throw dataError(path, `it is not there; ${cause}, so run elegant first`);
      this.notify(`${path}: ${cause}, so the copy that is read may be stale`);
      return path;
    };
    return { find };
  }

  /** The lattice that a `&run_setup` reads, which is empty if it names none. */
  latticeOf(block: number): Promise<Lattice> {
    const read = async (): Promise<Lattice> => {
      const lattice = new Lattice(
        (await this.namer(block + 1)).find,
        this.macros,
        this.allowShell,
        (name) => this.lookUp(name, { block, order: Infinity }),
      );
      const name = plainText(this.blocks[block], 'lattice');
      if (name) await lattice.read(name);
      return lattice;
    };
    const lattice = this.lattices.get(block) ?? read();
    this.lattices.set(block, lattice);
    return lattice;
  }

  /** Puts the place and the field in front of an error, unless a place is there already. */
  private async at<T>(setting: Setting, call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      if (error instanceof SddsBeamError && error.cause instanceof SddsBeamError) throw error;
      throw located(
        error instanceof FieldError ? placeOf(setting) : `${placeOf(setting)}, ${setting.name}`,
        error,
      );
    }
  }

  note(setting: Setting, text: string): void {
    this.notify(`${placeOf(setting)}: ${setting.name} ${text}`);
  }

  private async textOf(value: Value): Promise<string> {
    requireMacrosSet(value.raw);
    return substituteCommands(unescaped(value.raw), this.allowShell);
  }

  private evaluate(setting: Setting, value: Value): Promise<RpnResult> {
    const result =
      this.results.get(value) ??
      this.at(setting, async () => {
        const expression = (await this.textOf(value)).trim().replace(/^\((.*)\)$/s, '$1');
        return evaluateRpn(expression, (name) => this.lookUp(name, setting));
      });
    this.results.set(value, result);
    return result;
  }

  private async lookUp(
    name: string,
    user: Pick<Setting, 'block' | 'order'>,
  ): Promise<number | undefined> {
    for (let block = user.block; block >= 0; block--) {
      const { name: kind, body } = this.blocks[block];
      if (kind === 'run_setup' && block < user.block) {
        const value = await this.fromLattice(name, block);
        if (value !== undefined) return value;
      }
      if (kind === 'rpn_load' && block < user.block) {
        const tag = plainText(this.blocks[block], 'tag');
        const mayHave = tag ? name.startsWith(`${tag}.`) : !RPN_CONSTANTS.has(name);
        const value = mayHave ? (await this.load(block)).get(name) : undefined;
        if (value !== undefined) return value;
      }
      if (!body.includes(name) || !storedNames(body).includes(name)) continue;
      for (const setting of this.settingsOf(block)
        .slice(0, block === user.block ? user.order : undefined)
        .reverse()) {
        const value = setting.values.findLast(({ raw }) => storedNames(raw).includes(name));
        if (value) return (await this.evaluate(setting, value)).stored.get(name);
      }
    }
    return undefined;
  }

  /** If the lattice's value cannot be had, an earlier one stands in for it. */
  private async fromLattice(name: string, block: number): Promise<number | undefined> {
    try {
      return await (await this.latticeOf(block)).variable(name);
    } catch (error) {
      const earlier =
        (await this.lookUp(name, { block, order: Infinity })) ?? RPN_CONSTANTS.get(name);
      if (earlier === undefined || !(error instanceof SddsBeamError)) throw error;
      this.notify(`${error.message}; ${name} keeps its earlier value`);
      return earlier;
    }
  }

  private load(block: number): Promise<Map<string, number>> {
    const read = async (): Promise<Map<string, number>> => {
      const settings = withDefaults(
        RPN_LOAD_FIELDS,
        await this.optionsOf(RPN_LOAD_FIELDS, this.settingsOf(block)),
      );
      const path = (await this.namer(block)).find(settings.filename);
      return loadVariables(path, settings).catch((error: unknown) => {
        throw located(`${placeOf(this.blocks[block])}, &rpn_load`, error);
      });
    };
    const variables = this.loaded.get(block) ?? read();
    this.loaded.set(block, variables);
    return variables;
  }
}

function isExpression({ raw }: Value): boolean {
  return /^\s*\(.*\)\s*$/s.test(raw);
}
