// Arithmetic on whole columns: shifts, linear maps and the operators of expressions.
import { add, both, mul, pairAt, storePair, sub } from './pairs';

/** Replaces each value v by `scale`·v + `shift`. */
export function transform(values: usize, count: i32, scale: f64, shift: f64): void {
  const factor = both(scale);
  const offset = both(shift);
  for (let row = 0; row < count; row += 2) {
    storePair(values, row, count, add(mul(factor, pairAt(values, row)), offset));
  }
}

/** Adds `scale`·(`from` − `origin`) to `to`. */
export function addScaled(to: usize, from: usize, count: i32, scale: f64, origin: f64): void {
  const factor = both(scale);
  const centre = both(origin);
  for (let row = 0; row < count; row += 2) {
    storePair(to, row, count, add(pairAt(to, row), mul(factor, sub(pairAt(from, row), centre))));
  }
}

/** In the order of OPERATORS in src/wasm/columns.ts. */
enum Operator {
  Add,
  Subtract,
  Multiply,
  Divide,
  Less,
  AtMost,
  Equal,
  Unequal,
  Min,
  Max,
  Abs,
  Sqrt,
  Floor,
  Ceil,
  And,
  Or,
  Choose,
}

/** Truth is 1 or 0, and any value but 0 counts as true. */
export function combine(
  operator: Operator,
  to: usize,
  a: usize,
  b: usize,
  c: usize,
  count: i32,
): void {
  for (let row = 0; row < count; row += 2) {
    storePair(
      to,
      row,
      count,
      inline.always(applied(operator, pairAt(a, row), pairAt(b, row), pairAt(c, row))),
    );
  }
}

function applied(operator: Operator, a: v128, b: v128, c: v128): v128 {
  const zero = both(0);
  switch (operator) {
    case Operator.Add:
      return add(a, b);
    case Operator.Subtract:
      return sub(a, b);
    case Operator.Multiply:
      return mul(a, b);
    case Operator.Divide:
      return f64x2.div(a, b);
    case Operator.Less:
      return truth(f64x2.lt(a, b), a, b);
    case Operator.AtMost:
      return truth(f64x2.le(a, b), a, b);
    case Operator.Equal:
      return truth(f64x2.eq(a, b), a, b);
    case Operator.Unequal:
      return truth(f64x2.ne(a, b), a, b);
    case Operator.Min:
      return f64x2.min(a, b);
    case Operator.Max:
      return f64x2.max(a, b);
    case Operator.Abs:
      return f64x2.abs(a);
    case Operator.Sqrt:
      return f64x2.sqrt(a);
    case Operator.Floor:
      return f64x2.floor(a);
    case Operator.Ceil:
      return f64x2.ceil(a);
    // The second operand counts only where the first leaves the answer open.
    case Operator.And:
      return chosen(a, truth(f64x2.ne(b, zero), b, b), zero);
    case Operator.Or:
      return chosen(a, both(1), truth(f64x2.ne(b, zero), b, b));
    default:
      return chosen(a, b, c);
  }
}

/** NaN stays NaN through comparisons and choices, so that a cut never hides it. */
function truth(mask: v128, a: v128, b: v128): v128 {
  return v128.or(v128.and(mask, both(1)), v128.or(f64x2.ne(a, a), f64x2.ne(b, b)));
}

function chosen(condition: v128, yes: v128, no: v128): v128 {
  return v128.or(
    v128.bitselect(yes, no, f64x2.ne(condition, both(0))),
    f64x2.ne(condition, condition),
  );
}
