// Parses an expression into a tree of plain data. Nothing in it is ever run as JavaScript.
import jsep from 'jsep';
import { counted, listed, type SddsBeamError, suggestion, usageError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { FUNCTION_ARITIES } from './evaluate.js';

export type Term =
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; inputs: Term[] };

export interface Expression {
  text: string;
  term: Term;
}

const SYNONYMS = new Map(Object.entries({ and: '&&', or: '||', '===': '==', '!==': '!=' }));
const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const ARITHMETIC = ['+', '-', '*', '/', '%', '**'];
/** The name of the call that stands for a pair of parentheses, which jsep would drop. */
const GROUP = '$group';

const numberTerm = (value: number): Term => ({ kind: 'number', value });
const callTerm = (name: string, ...inputs: Term[]): Term => ({ kind: 'call', name, inputs });

export function parseExpression(text: string): Expression {
  if (typeof text !== 'string' || text.trim() === '') {
    throw usageError('an expression must be text that is not empty');
  }
  if (text.length > LIMITS.expressionLength) {
    throw usageError(`an expression has at most ${LIMITS.expressionLength} characters`);
  }
  jsep.addBinaryOp('or', 1);
  jsep.addBinaryOp('and', 2);
  jsep.addUnaryOp('not');
  try {
    jsep(text);
  } catch (error) {
    const { index = 0, description = 'it cannot be read' } = error as {
      index?: number;
      description?: string;
    };
    const hint = /number/.test(description)
      ? '; a unit is a factor, as in 2*mm'
      : text[index] === '='
        ? '; compare with =='
        : '';
    throw expressionError(
      text,
      index,
      `${description[0].toLowerCase()}${description.slice(1)}${hint}`,
    );
  }
  const marked = text.replace(/(?<=^|[^\w\s]|\b(?:and|or|not))\s*\(/g, ` ${GROUP}(`);
  return { text, term: termOf(jsep(marked), text) };
}

/** `at` is an index into the text, or a word to be found in it. */
export function expressionError(text: string, at: number | string, cause: string): SddsBeamError {
  const word =
    typeof at === 'string'
      ? [...text.matchAll(/[\w$]+/g)].find((match) => match[0] === at)?.index
      : at;
  const index = word ?? Math.max(text.indexOf(String(at)), 0);
  return usageError(`in ${JSON.stringify(text)}, at character ${index + 1}: ${cause}`);
}

function termOf(given: jsep.Expression, text: string): Term {
  const node = given as jsep.CoreExpression;
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'number' || typeof node.value === 'boolean') {
        return numberTerm(Number(node.value));
      }
      throw expressionError(text, node.raw, `${node.raw} is not a number`);
    case 'Identifier':
      return { kind: 'name', name: node.name };
    case 'ConditionalExpression':
      return callTerm(
        '?',
        ...[node.test, node.consequent, node.alternate].map((part) => termOf(part, text)),
      );
    case 'UnaryExpression':
      return unaryTerm(node.operator, termOf(node.argument, text), text);
    case 'BinaryExpression':
      return binaryTerm(node, text);
    case 'CallExpression':
      return functionTerm(node, text);
    case 'MemberExpression':
      termOf(node.object, text);
      throw noMembersError(
        node.object.type === 'Identifier' ? (node.object as jsep.Identifier).name : '.',
        text,
      );
    default:
      throw expressionError(
        text,
        0,
        'it must be one formula of numbers, names and operators; is an operator missing?',
      );
  }
}

function noMembersError(name: string, text: string): SddsBeamError {
  return expressionError(text, name, `${name} has no members; an expression knows only numbers`);
}

function unaryTerm(operator: string, input: Term, text: string): Term {
  if (operator === '+') return input;
  if (operator === '-') return callTerm('*', numberTerm(-1), input);
  if (operator === '~') {
    throw expressionError(text, operator, 'there is no operator ~; write ! or not');
  }
  return callTerm('==', input, numberTerm(0));
}

function binaryTerm(node: jsep.BinaryExpression, text: string): Term {
  const operator = SYNONYMS.get(node.operator) ?? node.operator;
  const isLogical = operator === '&&' || operator === '||';
  if (!isLogical && !COMPARISONS.includes(operator) && !ARITHMETIC.includes(operator)) {
    throw expressionError(
      text,
      operator,
      `there is no operator ${operator}; a power is **, and conditions are joined by && and ||`,
    );
  }
  const first = node.left as jsep.CoreExpression;
  if (
    COMPARISONS.includes(operator) &&
    first.type === 'BinaryExpression' &&
    COMPARISONS.includes(first.operator)
  ) {
    throw expressionError(
      text,
      text.lastIndexOf(operator),
      'comparisons cannot be chained; write a < x && x < b',
    );
  }
  // As on paper and in Python: -x**2 is -(x**2), and `not x > 0` is not (x > 0).
  const lifted = isLogical
    ? undefined
    : withoutPrefix(node, operator === '**' ? ['-', 'not'] : ['not']);
  if (lifted) return unaryTerm(lifted.prefix, termOf(lifted.rest, text), text);
  const [left, right] = [node.left, node.right].map((part) => termOf(part, text));
  return operator[0] === '>'
    ? callTerm(operator.replace('>', '<'), right, left)
    : callTerm(operator, left, right);
}

function withoutPrefix(
  given: jsep.Expression,
  prefixes: string[],
): { prefix: string; rest: jsep.Expression } | undefined {
  const node = given as jsep.CoreExpression;
  if (node.type === 'UnaryExpression') {
    return prefixes.includes(node.operator)
      ? { prefix: node.operator, rest: node.argument }
      : undefined;
  }
  const inner = node.type === 'BinaryExpression' ? withoutPrefix(node.left, prefixes) : undefined;
  return inner && { prefix: inner.prefix, rest: { ...node, left: inner.rest } };
}

function functionTerm({ callee, arguments: given }: jsep.CallExpression, text: string): Term {
  if (callee.type !== 'Identifier') termOf(callee, text);
  const name = callee.type === 'Identifier' ? (callee as jsep.Identifier).name : '(';
  const inputs = given.map((part) => termOf(part, text));
  if (name === GROUP && inputs.length === 1) return inputs[0];
  const arity = FUNCTION_ARITIES.get(name);
  if (!arity) {
    const known = [...FUNCTION_ARITIES.keys()];
    if (name === GROUP) throw expressionError(text, '(', 'parentheses must hold one formula');
    throw expressionError(
      text,
      name,
      `unknown function ${name}${suggestion(name, known) || `; there are ${listed(known, 40)}`}`,
    );
  }
  if (['min', 'max', 'hypot'].includes(name) && inputs.length > 2) {
    return inputs.reduce((a, b) => callTerm(name, a, b));
  }
  if (inputs.length !== arity) {
    throw expressionError(
      text,
      name,
      `${name} takes ${counted(arity, 'argument')}, not ${inputs.length}`,
    );
  }
  return callTerm(name, ...inputs);
}
