// Cuts: the particles that satisfy an expression, or one bunch of a train.
import { filtered } from '../beam/basic-operations.js';
import { pagesOf, placeOfPage, type BeamPage, type Pages, type Stage } from '../beam/beam.js';
import { bunchSlotsOf, keepBunch } from '../beam/bunches.js';
import { defineOperation, type Operation } from '../beam/operation.js';
import type { Run } from '../beam/run.js';
import { rowPlace } from '../beam/validate.js';
import { dataError, quoted, requireWhole, type Notify } from '../errors.js';
import { bindExpression } from './bind.js';
import { evaluator, partsOf, type Formula } from './evaluate.js';
import { parseExpression, type Expression } from './parse.js';
import { combineValues, firstNotFinite, rowsWithin } from '../wasm/columns.js';
import { BATCH_ROWS } from '../sdds/model.js';

interface Cut {
  formula: Formula;
  text: string;
  place: string;
}

const keepWhere = defineOperation(
  'keepWhere',
  ({ formula }: Cut) => ({ isFilter: true, needs: partsOf(formula) }),
  ({ formula, text, place }: Cut, lease) => {
    const [evaluate, sizes, rows] = [
      evaluator(formula, lease),
      lease.doubles(BATCH_ROWS),
      lease.array(Int32Array, BATCH_ROWS),
    ];
    return (batch, before) => {
      const [values, { count }] = [evaluate(batch), batch];
      const bad = firstNotFinite(values, count);
      if (bad < count) {
        throw dataError(
          rowPlace(place, before)(bad),
          `${quoted(text)} is ${values[bad]}, not a finite number`,
        );
      }
      combineValues('abs', sizes, count, values);
      batch.keep(rows, rowsWithin(sizes, count, Number.MIN_VALUE, Infinity, rows));
    };
  },
);

export async function filterOf(expression: Expression, page: BeamPage): Promise<Operation> {
  return keepWhere({
    formula: await bindExpression(expression, page),
    text: expression.text,
    place: placeOfPage(page),
  });
}

export function whereStage(text: string): Stage {
  return (pages) => cutPages(pages, parseExpression(text));
}

export function bunchStage(wanted: number): Stage {
  return (pages, { notify }) => chosenParticles(pages, { bunch: wanted }, { notify });
}

/** What `--bunch` and then `--where` keep. */
export function chosenParticles(
  pages: Pages,
  { bunch, where }: { bunch?: number | undefined; where?: string | undefined },
  { notify }: Pick<Run, 'notify'>,
): Pages {
  const chosen =
    bunch === undefined ? pages : oneBunch(pages, requireWhole('the bunch', bunch, 0), notify);
  return where === undefined ? chosen : cutPages(chosen, parseExpression(where));
}

function cutPages(pages: Pages, expression: Expression): Pages {
  return keeping(
    pages,
    `no particle satisfies ${JSON.stringify(expression.text)}, so the cut leaves nothing`,
    (page) => filterOf(expression, page),
  );
}

function oneBunch(pages: Pages, wanted: number, notify: Notify): Pages {
  return keeping(
    pages,
    `it has no particles in bunch ${wanted}; bunches are counted from 0`,
    (page) => {
      if (bunchSlotsOf(page) === 0) {
        notify(`${page.origin}: without particleID and IDSlotsPerBunch, a page is one bunch`);
      }
      return keepBunch({ wanted, slots: bunchSlotsOf(page) });
    },
  );
}

/** A page may be left empty, but not all of them. */
function keeping(
  pages: Pages,
  whyEmpty: string,
  filterFor: (page: BeamPage) => Operation | Promise<Operation>,
): Pages {
  return pagesOf(pages.name, async function* () {
    let [seen, left] = [0, 0];
    for await (const page of pages) {
      if (page.layout.isRings) {
        throw dataError(
          page.origin,
          'it holds spiffe rings, and a cut is on particles; prepare them first, and cut the result with edit',
        );
      }
      const cut = await filtered(page, await filterFor(page));
      seen++;
      left += await cut.particles.count();
      yield cut;
    }
    if (seen > 0 && left === 0) throw dataError(pages.name, whyEmpty);
  });
}
