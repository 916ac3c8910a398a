// The RPN calculator of elegant's command files.
import { quoted, suggestion, usageError } from '../errors.js';
import { numberFrom } from '../text/parse-number.js';

/** With the values that elegant's calculator uses, which are not today's CODATA. */
export const RPN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['pi', Math.PI],
  ['c_mks', 299792458],
  ['mev', 0.51099906],
  ['e_mks', 1.60217733e-19],
  ['me_mks', 9.1093897e-31],
  ['mp_mks', 1.6726485e-27],
  ['re_mks', 2.81794092e-15],
  ['hbar_mks', 1.0545887e-34],
  ['kb_mks', 1.380658e-23],
  ['mu_o', 4e-7 * Math.PI],
  ['eps_o', 1 / (4e-7 * Math.PI * 299792458 ** 2)],
]);

const DEGREE = Math.PI / 180;

/** A word takes as many values as its function has parameters, and pushes what it returns. */
const WORDS = new Map<string, (...values: number[]) => number | number[]>(
  Object.entries({
    '+': (a: number, b: number) => a + b,
    '-': (a: number, b: number) => a - b,
    '*': (a: number, b: number) => a * b,
    '/': (a: number, b: number) => a / b,
    '=': (a: number) => [a, a],
    swap: (a: number, b: number) => [b, a],
    pop: (_: number) => [],
    over: (a: number, b: number) => [a, b, a],
    ddup: (a: number, b: number) => [a, b, a, b],
    mult: (a: number, b: number) => a * b,
    '10x': (a: number) => 10 ** a,
    sqr: (a: number) => a * a,
    sqrt: Math.sqrt,
    pow: Math.pow,
    exp: Math.exp,
    ln: Math.log,
    log: Math.log10,
    abs: Math.abs,
    chs: (a: number) => -a,
    rec: (a: number) => 1 / a,
    int: Math.trunc,
    floor: Math.floor,
    ceil: Math.ceil,
    mod: (a: number, b: number) => a % b,
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
    asin: Math.asin,
    acos: Math.acos,
    atan: Math.atan,
    atan2: (x: number, y: number) => Math.atan2(y, x),
    sinh: Math.sinh,
    cosh: Math.cosh,
    tanh: Math.tanh,
    dsin: (a: number) => Math.sin(a * DEGREE),
    dcos: (a: number) => Math.cos(a * DEGREE),
    dtan: (a: number) => Math.tan(a * DEGREE),
    dasin: (a: number) => Math.asin(a) / DEGREE,
    dacos: (a: number) => Math.acos(a) / DEGREE,
    datan: (a: number) => Math.atan(a) / DEGREE,

    hypot: Math.hypot,
    max2: Math.max,
    min2: Math.min,
    'beta.p': (p: number) => p / Math.sqrt(1 + p * p),
    'gamma.p': (p: number) => Math.sqrt(1 + p * p),
    'p.gamma': (gamma: number) => Math.sqrt(gamma * gamma - 1),
    'gamma.beta': (beta: number) => 1 / Math.sqrt(1 - beta * beta),
    'beta.gamma': (gamma: number) => Math.sqrt(1 - 1 / (gamma * gamma)),
    'p.beta': (beta: number) => beta / Math.sqrt(1 - beta * beta),
  }),
);

export interface RpnResult {
  /** The top of the stack, if anything is on it. */
  value: number | undefined;
  stored: Map<string, number>;
}

type LookUp = (name: string) => Promise<number | undefined>;

/** `lookUp` is asked for a variable only when it is used. */
export async function evaluateRpn(expression: string, lookUp: LookUp): Promise<RpnResult> {
  const stack: number[] = [];
  const stored = new Map<string, number>();
  const tokens = expression.split(/[\s,]+/).filter(Boolean);
  const need = (count: number, word: string): void => {
    if (stack.length < count) {
      throw usageError(`too few values for ${word} in ${quoted(expression)}`);
    }
  };
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    const word = WORDS.get(token);
    if (word) {
      need(word.length, token);
      stack.push(...[word(...stack.splice(-word.length))].flat());
    } else if (token === 'dtor' || token === 'rtod') {
      need(1, token);
      const degree = (stored.get('pi') ?? (await lookUp('pi')) ?? Math.PI) / 180;
      const angle = stack[stack.length - 1];
      stack[stack.length - 1] = token === 'dtor' ? angle * degree : angle / degree;
    } else if (token === 'sto') {
      need(1, token);
      if (++i === tokens.length) throw usageError(`sto needs a name in ${quoted(expression)}`);
      stored.set(tokens[i], stack[stack.length - 1]);
    } else {
      const value =
        stored.get(token) ?? numberFrom(token) ?? (await lookUp(token)) ?? RPN_CONSTANTS.get(token);
      if (value === undefined) {
        const hint = suggestion(token, [...WORDS.keys(), ...RPN_CONSTANTS.keys()]);
        throw usageError(`unknown RPN word ${quoted(token)}${hint}`);
      }
      stack.push(value);
    }
  }
  return { value: stack.at(-1), stored };
}

/** The names that some text would store if it were evaluated. */
export function storedNames(text: string): string[] {
  return [...text.matchAll(/(?<=\s)sto\s+([^\s,()"]+)/g)].map((match) => match[1]);
}
