// Evaluates a formula on whole columns of a batch.
import { EXTRAS, IDS, inUse, NO_PARTS, P, type Particles, type Parts } from '../beam/particles.js';
import { combineValues, type Operator } from '../wasm/columns.js';
import type { Lease } from '../wasm/memory.js';
import { BATCH_ROWS } from '../sdds/model.js';
import { asDoubles } from '../sdds/values.js';

/** Plain data, with every name resolved. Columns are the six coordinates and then the extras. */
export type Formula =
  | { kind: 'number'; value: number }
  | { kind: 'column'; index: number }
  | { kind: 'id' }
  | { kind: 'call'; name: string; inputs: Formula[] };

/** The result is good until the next call, and may be a column of the batch itself. */
export type Evaluate = (batch: Particles) => Float64Array;

/** Those for which WebAssembly has no instruction. The kernels have the others. */
const MATH_NAMES =
  'exp log log10 pow sin cos tan asin acos atan atan2 sinh cosh tanh round sign hypot'.split(
    ' ',
  ) as 'pow'[];
const LIBRARY = new Map<string, (a: number, b: number) => number>([
  ...MATH_NAMES.map((name) => [name, Math[name].bind(Math)] as const),
  ['**', Math.pow],
  ['%', (a, b) => a % b],
]);

export const FUNCTION_ARITIES: ReadonlyMap<string, number> = new Map([
  ...Object.entries({ abs: 1, sqrt: 1, floor: 1, ceil: 1, min: 2, max: 2 }),
  ...[...LIBRARY]
    .filter(([name]) => /^\w/.test(name))
    .map(([name, call]) => [name, call.length] as const),
]);

export function partsOf(formula: Formula): Parts {
  if (formula.kind === 'call') {
    return formula.inputs.reduce((parts, input) => parts | partsOf(input), NO_PARTS);
  }
  return formula.kind === 'id'
    ? IDS
    : formula.kind === 'column' && formula.index > P
      ? EXTRAS
      : NO_PARTS;
}

export function evaluator(formula: Formula, lease: Lease): Evaluate {
  if (formula.kind === 'column') {
    const { index } = formula;
    return ({ coordinates, extras }) => (index <= P ? coordinates[index] : extras[index - P - 1]);
  }
  const out = lease.doubles(BATCH_ROWS);
  if (formula.kind === 'id') return ({ id, count }) => asDoubles(inUse(id, count), out);
  if (formula.kind === 'number') {
    let filled = 0;
    return ({ count }) =>
      count > filled ? out.fill(formula.value, filled, (filled = count)) : out;
  }
  const inputs = formula.inputs.map((input) => evaluator(input, lease));
  const call = LIBRARY.get(formula.name);
  return (batch) => {
    const [a, b = a, c = a] = inputs.map((input) => input(batch));
    if (call) for (let row = 0; row < batch.count; row++) out[row] = call(a[row], b[row]);
    else combineValues(formula.name as Operator, out, batch.count, a, b, c);
    return out;
  };
}
