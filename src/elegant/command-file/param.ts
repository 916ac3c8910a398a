// &_param: scans in a command file.
import { LIMITS } from '../../limits.js';
import type { Scan } from '../../edit/scan.js';
import { BEAMS } from './choose.js';
import type { Evaluator, Setting } from './evaluator.js';
import type { Command } from './load.js';

/** The settings of the `&_param` blocks between this beam and the next. */
export function scanSettings(evaluator: Evaluator, commands: Command[], chosen: number): Setting[] {
  const next = commands.findIndex(({ name }, i) => i > chosen && BEAMS.includes(name));
  return commands.flatMap(({ name }, i) =>
    name === '_param' && i > chosen && (next < 0 || i < next) ? evaluator.settingsOf(i) : [],
  );
}

export async function scanOf(evaluator: Evaluator, settings: Setting[]): Promise<Scan> {
  const scan = new Map<string, number[] | string>();
  for (const setting of settings) {
    const { name, index, values } = setting;
    const isText = values.length === 1 && /^@|^[^({]*:/.test(values[0].raw);
    const results = [];
    for (const value of values) {
      const result = await evaluator.valueOf(setting, value, {
        type: isText ? 'text' : 'number',
        help: '',
      });
      results.push(
        Array<unknown>(Math.min(value.repeat, LIMITS.scanPoints + 1)).fill(result ?? NaN),
      );
    }
    scan.set(
      index === undefined ? name : `${name}[${index}]`,
      isText ? String(results[0][0]) : (results.flat() as number[]),
    );
  }
  return Object.fromEntries(scan);
}
