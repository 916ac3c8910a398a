// The RPN variables that the `%` lines of a lattice file store.
import { existsSync } from 'node:fs';
import { located } from '../../errors.js';
import { readWhole } from '../../files/input.js';
import { LIMITS } from '../../limits.js';
import { expandMacros, type Macros } from '../../namelist/macros.js';
import { evaluateRpn, storedNames, type RpnResult } from '../../namelist/rpn.js';
import { decodeText } from '../../text/utf8.js';

/** Evaluates only the lines that lead to `name`. Undefined if the lattice does not store it. */
export async function latticeVariable(
  path: string,
  name: string,
  find: (name: string) => string,
  macros: Macros,
): Promise<number | undefined> {
  const lines = await rpnLines(path, find, []);
  const results = new Map<number, RpnResult>();
  async function lookUp(wanted: string, before: number): Promise<number | undefined> {
    const index = lines.findLastIndex(
      ({ text }, i) => i < before && storedNames(text).includes(wanted),
    );
    if (index < 0) return undefined;
    const { text, place } = lines[index];
    const expression = expandMacros(text, macros, LIMITS.commandFileBytes) ?? text;
    const result =
      results.get(index) ??
      (await evaluateRpn(expression, (word) => lookUp(word, index)).catch((error: unknown) => {
        throw located(place, error);
      }));
    results.set(index, result);
    return result.stored.get(wanted);
  }
  return lookUp(name, lines.length);
}

async function rpnLines(
  path: string,
  find: (name: string) => string,
  chain: string[],
): Promise<{ text: string; place: string }[]> {
  if (!existsSync(path) || chain.includes(path) || chain.length > LIMITS.includeDepth) return [];
  const found = [];
  const lines = decodeText(await readWhole(path, LIMITS.latticeBytes)).split(/\r?\n|\r/);
  for (const [i, line] of lines.entries()) {
    const included = /^\s*#include:?\s*"?([^"\s]+)/i.exec(line)?.[1];
    if (included) found.push(...(await rpnLines(find(included), find, [...chain, path])));
    const text = /^\s*%([^!]*)/.exec(line)?.[1];
    if (text) found.push({ text: ` ${text}`, place: `${path}, line ${i + 1}` });
  }
  return found;
}
