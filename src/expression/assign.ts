// Assigns coordinates and columns from expressions, and drifts.
import { type BeamPage, mapPages, placeOfPage, type Stage } from '../beam/beam.js';
import { defineOperation } from '../beam/operation.js';
import {
  COORDINATE_NAMES,
  EXTRAS,
  inUse,
  LIGHT_SPEED,
  NO_IDS,
  NO_PARTS,
  P,
} from '../beam/particles.js';
import { type Dimensioned, valueWithUnit } from '../beam/units.js';
import { requireFinite, requirePositive, rowPlace, storeIds } from '../beam/validate.js';
import { quoted, usageError } from '../errors.js';
import { BATCH_ROWS, matchName } from '../sdds/model.js';
import { bindExpression, DERIVED } from './bind.js';
import { evaluator, type Formula, partsOf } from './evaluate.js';
import { type Expression, parseExpression } from './parse.js';

export interface Assignment {
  /** A column of the result: the coordinates, then the extras. −1 for the IDs. */
  target: number;
  formula: Formula;
  name: string;
}

interface Settings {
  assignments: Assignment[];
  place: string;
}

const assignColumns = defineOperation(
  'assignColumns',
  ({ assignments }: Settings) => ({
    needs: assignments.reduce((parts, { formula }) => parts | partsOf(formula), NO_PARTS),
  }),
  ({ assignments, place }: Settings, lease, parts) => {
    const work = assignments.map((item) => ({
      ...item,
      evaluate: evaluator(item.formula, lease),
      out: lease.doubles(BATCH_ROWS),
    }));
    const ids = assignments.some(({ target }) => target < 0)
      ? lease.array(BigUint64Array, BATCH_ROWS)
      : NO_IDS;
    return (batch, before) => {
      const [{ count }, at] = [batch, rowPlace(place, before)];
      for (const { evaluate, out, name } of work) {
        out.set(inUse(evaluate(batch), count));
        requireFinite(out, count, name, at);
      }
      for (const { target, out } of work) {
        if (target === P) requirePositive(out, count, 'the new p', at);
        if (target < 0) storeIds(out, count, (batch.id = ids), at);
        else if (target <= P) batch.coordinates[target] = out;
        else if (parts & EXTRAS) batch.extras[target - P - 1] = out;
      }
    };
  },
);

/** `A = EXPR; B = EXPR`, all from the old values. */
export function setStage(text: string): Stage {
  return (pages) => {
    const expressions = new Map<string, Expression>();
    for (const part of String(text)
      .split(';')
      .filter((item) => item.trim() !== '')) {
      const [, name, formula] = /^\s*([A-Za-z_]\w*)\s*=(?!=)\s*(.*)$/s.exec(part) ?? [];
      if (!name) throw usageError(`an assignment is NAME = EXPRESSION, not ${quoted(part.trim())}`);
      if (expressions.has(name)) {
        throw usageError(
          `${name} is assigned twice in ${quoted(text)}; each is made from the old values`,
        );
      }
      expressions.set(name, parseExpression(formula));
    }
    if (expressions.size === 0) {
      throw usageError('there is nothing to set: write NAME = EXPRESSION');
    }
    return mapPages(pages, (page) => {
      for (const name of expressions.keys()) requireAssignable(name, page);
      return withAssigned(page, expressions);
    });
  };
}

/** `length` in m, or text with its unit. */
export function driftStage(length: Dimensioned): Stage {
  return (pages, run) => {
    const l = `(${valueWithUnit('drift', length, 'length')})`;
    const moved = mapPages(pages, (page) => ({ ...page, isAtCathode: false }));
    return setStage(
      `x = x + ${l}*xp; y = y + ${l}*yp; t = t + ${l}*sqrt(1 + xp*xp + yp*yp)*sqrt(1 + p*p)/(p*${LIGHT_SPEED})`,
    )(moved, run);
  };
}

/** A name that is new adds a column. Statistics are the page's, even where other `given` particles are changed. */
export async function withAssigned(
  page: BeamPage,
  expressions: ReadonlyMap<string, Expression>,
  given = page.particles,
): Promise<BeamPage> {
  const extras = [...page.layout.extras];
  const assignments: Assignment[] = [];
  for (const [name, expression] of expressions) {
    let target = COORDINATE_NAMES.indexOf(name);
    if (target < 0 && name !== 'particleID') {
      const index =
        (extras.findIndex((column) => column.name === name) + 1 || extras.length + 1) - 1;
      extras[index] = {
        units: expression.text === name ? DERIVED.get(name)?.units : undefined,
        ...extras[index],
        name,
        type: 'double',
        formatString: undefined,
      };
      target = P + 1 + index;
    }
    assignments.push({ target, name, formula: await bindExpression(expression, page) });
  }
  const particles = given.through(assignColumns({ assignments, place: placeOfPage(page) }));
  return {
    ...page,
    layout: { ...page.layout, extras },
    hasIds: page.hasIds || expressions.has('particleID'),
    isAtCathode: page.isAtCathode && !expressions.has('p'),
    particles,
  };
}

function requireAssignable(name: string, { layout }: BeamPage): void {
  if (layout.extras.some((column) => column.name === name)) return;
  // A new column may take the name of a momentum, and then means that column.
  if (DERIVED.has(name) && !/^(p[xyz]|ekin)$/.test(name)) {
    throw usageError(
      `${name} is derived from t and p; set those, as in p = pAverage*(1 + 2*delta)`,
    );
  }
  const meant = matchName([...COORDINATE_NAMES, 'particleID'], name);
  if (meant && meant !== name) {
    throw usageError(`a new column ${name} would be mistaken for ${meant}; did you mean ${meant}?`);
  }
}
