// Writes the signatures and docstrings of the Python package from the option tables: npm run docs, after a build.
import { readFileSync, writeFileSync } from 'node:fs';
import { ALIASES, FUNCTIONS } from '../dist/cli/python/functions.js';
import { METHODS } from '../dist/cli/python/methods.js';
import { pythonName } from '../dist/cli/python/operation.js';
import { helpOf } from '../dist/cli/flags.js';

const TARGET = new URL('../python/sdds_beam/_operations.py', import.meta.url);
const WIDTH = 100;
const PARAMETER_TYPES = {
  input: 'Path',
  inputs: 'Path | Sequence[Path]',
  output: 'Path',
  text: 'str',
  integer: 'int',
  length: 'float | str',
  beams: 'Beam | Sequence[Beam]',
  columns: 'Mapping[str, ArrayLike]',
  settings: 'Path | Mapping[str, Any]',
};
const OPTION_TYPES = {
  number: 'float',
  integer: 'int',
  flag: 'bool',
  text: 'str',
  seed: 'int | str',
  list: 'str | Sequence[str]',
  numbers: 'float | str | Sequence[float | str]',
  pairs: 'Mapping[str, Any]',
  input: 'Path',
  output: 'Path',
  other: 'Any',
};
const RANGE = 'str | tuple[float | str, float | str]';
const SPECIAL_TYPES = {
  pages: 'int | str | Sequence[int]',
  y: 'str | Sequence[str]',
  x_range: RANGE,
  y_range: RANGE,
};
const FILES = ['input', 'inputs', 'output', 'settings'];

function typeOf(name, { type, unit, length, choices }) {
  const one =
    SPECIAL_TYPES[name] ??
    (type === 'choice'
      ? `Literal[${choices.map((choice) => `"${choice}"`).join(', ')}]`
      : OPTION_TYPES[type] + (unit && type === 'number' ? ' | str' : ''));
  return length ? `${one} | Sequence[${one} | None]` : one;
}

function wrapped(text, indent, hanging = indent) {
  const lines = [indent];
  for (const word of text.replace(/[\\"]/g, '\\$&').split(' ')) {
    if (lines.at(-1).length + word.length > WIDTH - 4) lines.push(hanging);
    lines[lines.length - 1] += `${word} `;
  }
  return lines.map((line) => line.trimEnd());
}

function definition(name, { doc, parameters = {}, options = {}, gives }, isMethod) {
  const given = Object.entries(parameters).map(([key, kind]) => ({
    name: key.replace('?', ''),
    isOptional: key.endsWith('?'),
    kind,
  }));
  const keywords = Object.entries(options)
    .filter(([key, { isHidden }]) => !isHidden && !['notify', 'onPage', 'encoding'].includes(key))
    .map(([key, option]) => ({ name: pythonName(key, option), kind: option.type, option }));
  const files = [...given, ...keywords]
    .filter(({ kind }) => FILES.includes(kind))
    .map((own) => `"${own.name}"`);
  const step = `Step(${[`"${name}"`, 'locals()', ...files].join(', ')})`;
  const body = {
    Beam: `return Beam(${step})`,
    Picture: `return Picture(${step}.result().tobytes())`,
    None: `${step}.result()`,
  };
  const lines = [
    `def ${name}(`,
    ...(isMethod ? ['    self,'] : []),
    ...given.map(
      (own) =>
        `    ${own.name}: ${PARAMETER_TYPES[own.kind]}${own.isOptional ? ' | None = None' : ''},`,
    ),
    ...(keywords.length > 0 ? ['    *,'] : []),
    ...keywords.map((own) => `    ${own.name}: ${typeOf(own.name, own.option)} | None = None,`),
    `) -> ${gives}:`,
    '    """',
    ...wrapped(doc, '    '),
    ...(keywords.length > 0 ? ['', '    Args:'] : []),
    ...keywords.flatMap((own) =>
      wrapped(`${own.name}: ${helpOf(own.option)}`, ' '.repeat(8), ' '.repeat(12)),
    ),
    '    """',
    ...(body[gives] ? [body[gives]] : [`result: ${gives} = ${step}.result()`, 'return result']).map(
      (line) => `    ${line}`,
    ),
  ];
  return lines.map((line) => (isMethod && line ? `    ${line}` : line)).join('\n');
}

const definitions = (operations, isMethod) =>
  Object.entries(operations).map(([name, own]) => definition(name, own, isMethod));
const names = ['Beam', ...Object.keys({ ...FUNCTIONS, ...ALIASES })].sort();
const text = `"""The operations, as the option tables declare them. \`npm run docs\` writes this file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._particles import Particles
from ._picture import Picture
from ._step import Path, Step

__all__ = [
${names.map((name) => `    "${name}",`).join('\n')}
]


class Beam(Particles):
    """
    Pages of particles. Each stage gives a new beam and leaves this one as it is.

    Nothing is read until a result is asked for, and errors come then.
    """

${definitions(METHODS, true).join('\n\n')}


${definitions(FUNCTIONS, false).join('\n\n\n')}


${Object.entries(ALIASES)
  .map(([alias, name]) => `${alias} = ${name}`)
  .join('\n')}
`;

if (!process.argv.includes('--check')) writeFileSync(TARGET, text);
else if (readFileSync(TARGET, 'utf8') !== text) {
  throw new Error('the Python signatures are out of date; run npm run docs');
}
