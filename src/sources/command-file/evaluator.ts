// Evaluates the fields of a command file, each only when it is needed.
import { dirname, extname } from 'node:path';
import { located, quoted, SddsBeamError, usageError, type Notify } from '../../errors.js';
import { findFile } from '../../files/paths.js';
import {
  parseAssignments,
  unescaped,
  type Assignment,
  type Value,
} from '../../namelist/assignments.js';
import { placeOf, type Block } from '../../namelist/blocks.js';
import {
  checkValue,
  FieldError,
  fieldNamed,
  pastTheEnd,
  settle,
  type Field,
  type FieldTable,
} from '../../namelist/fields.js';
import { requireMacrosSet, type Macros } from '../../namelist/macros.js';
import { evaluateRpn, RPN_CONSTANTS, storedNames, type RpnResult } from '../../namelist/rpn.js';
import { latticeVariable } from './lattice-variables.js';
import { plainText, searchPathOf } from './load.js';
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

  constructor(
    private readonly path: string,
    private readonly blocks: readonly Block[],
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
  async namer(
    block: number,
  ): Promise<{ expand: (name: string) => string; find: (name: string) => string }> {
    const setup = this.lastBlock('run_setup', block);
    const setting = this.settingsOf(setup).findLast(({ name }) => name === 'rootname');
    const own =
      this.path === '-'
        ? 'stdin'
        : this.path.slice(0, this.path.length - extname(this.path).length);
    // An unusable root name is an error only where it is used.
    const outcome = await Promise.allSettled([
      setting?.values[0] && this.valueOf(setting, setting.values[0], { type: 'text', help: '' }),
    ]);
    const rootOf = (): string => {
      if (outcome[0].status === 'rejected') throw outcome[0].reason;
      return ((outcome[0].value as string | undefined) ?? own).replaceAll('%s', () => own);
    };
    const expand = (name: string): string => name.replaceAll('%s', rootOf);
    const folders = [...searchPathOf(this.blocks.slice(0, block)), dirname(this.path)];
    return { expand, find: (name) => findFile(expand(name), folders) };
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
        return evaluateRpn(
          expression,
          (name) => this.lookUp(name, setting),
          (name) => this.fromLattice(name, setting),
        );
      });
    this.results.set(value, result);
    return result;
  }

  private async lookUp(name: string, user: Setting): Promise<number | undefined> {
    for (let block = user.block; block >= 0; block--) {
      const { name: kind, body } = this.blocks[block];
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

  /** The lattice is read at the end of a `&run_setup`, so only later blocks know its variables. */
  private async fromLattice(name: string, { block }: Setting): Promise<number | undefined> {
    for (let setup = block; (setup = this.lastBlock('run_setup', setup)) >= 0;) {
      const lattice = plainText(this.blocks[setup], 'lattice');
      const { find } = await this.namer(setup + 1);
      const value = lattice
        ? await latticeVariable(find(lattice), name, find, this.macros)
        : undefined;
      if (value !== undefined) return value;
    }
    return undefined;
  }

  private load(block: number): Promise<Map<string, number>> {
    const read = async (): Promise<Map<string, number>> => {
      const settings = settle(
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
