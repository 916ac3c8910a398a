// Did my beam arrive whole? Compares two files of any formats, page by page.
import { likelyCauses } from '../analysis/compare/causes.js';
import { type Difference, differencesOf } from '../analysis/compare/quantities.js';
import { pageAt, type Pages } from '../beam/beam.js';
import { isSameSpecies } from '../beam/species.js';
import { option, usageError } from '../errors.js';
import { INPUT_OPTIONS, type InputOptions } from '../formats/input-options.js';
import { fileSource } from '../formats/input.js';
import {
  TABLE_OPTIONS,
  type TableOptions,
  tableOutputOf,
  writeTable,
} from '../formats/tables/write.js';
import { fileOf, type Input } from '../io/file-names.js';
import { writeLines, writeWhole } from '../io/output.js';
import { checkOptions, type OptionsOf, type OptionTable } from '../options/table.js';
import { isPictureName } from '../plot/options.js';
import { byName, type ColumnDefinition, type Dataset } from '../sdds/model.js';
import { toValues } from '../sdds/values.js';
import { datasetOf } from '../sdds/whole.js';
import { aligned } from '../text/aligned.js';
import { shortNumber, withUnit } from '../text/display-units.js';
import { particlesOf, withRun } from './execution.js';
import { writePicture } from './plot.js';

export const COMPARE_OPTIONS = {
  tolerance: {
    type: 'number',
    value: 'T',
    help: 'Count it as a failure if a deviation exceeds this',
  },
  fromB: {
    type: 'text',
    value: 'FORMAT',
    help: "The second file's format, where that differs from the first's and its content cannot tell",
  },
} as const satisfies OptionTable;

/** What `compare` gives. */
export interface Comparison {
  rows: Difference[];
  /** The faults of a hand-off that the rows point to. */
  causes: string[];
  /** There is one message if the tolerance is exceeded. */
  failures: string[];
}

const COLUMNS = {
  page: 'Page',
  quantity: 'Quantity',
  units: 'Units',
  a: 'A',
  b: 'B',
  deviation: 'Deviation',
  noise: 'Noise',
} as const;

/** Compares two beams, and returns the rows or writes them to `output`, which may name a picture. */
export async function compare(
  a: Input,
  b: Input,
  options: OptionsOf<typeof COMPARE_OPTIONS> & TableOptions & InputOptions = {},
): Promise<Comparison> {
  checkOptions(options, { ...COMPARE_OPTIONS, ...TABLE_OPTIONS, ...INPUT_OPTIONS });
  const { tolerance = Infinity, fromB = options.from } = options;
  if (tolerance < 0) throw usageError(`${option('tolerance')} must be at least 0`);
  const picture =
    options.output !== undefined && isPictureName(fileOf(options.output))
      ? fileOf(options.output)
      : undefined;
  const output = picture ? undefined : tableOutputOf(options);
  const path = picture ?? output?.path;

  return withRun(options, { outputs: path === undefined ? [] : [{ path }] }, async (run) => {
    const beams = [
      await particlesOf(fileSource(fileOf(a), options), run),
      await particlesOf(fileSource(fileOf(b), { ...options, from: fromB }), run),
    ];
    const { rows, causes } = await comparePages(beams);
    const worst = rows
      .filter(({ deviation }) => deviation > tolerance)
      .sort((one, other) => other.deviation - one.deviation)
      .at(0);
    const failures = !worst
      ? []
      : [
          `the tolerance of ${tolerance} is exceeded: on page ${worst.page}, ${worst.description} deviates by ${shortNumber(worst.deviation)}` +
            `${worst.deviation <= worst.noise ? ', which is within the sampling noise' : ''}${causes.length > 0 ? `; in ${beams[1].name}, it seems that ${causes.join(', and that ')}` : ''}`,
        ];

    if (picture) {
      const subjects = beams.map((beam) => pageAt(beam, 1));
      await writePicture(
        picture,
        await (await import('../plot/plot.js')).overlaysOf(subjects, run.notify),
        run.notify,
      );
    } else if (output?.format === 'table') {
      await writeLines(output.path, [linesOf(beams, rows, causes)], run.notify);
    } else if (output?.format === 'json') {
      await writeWhole(
        output.path,
        `${JSON.stringify({ rows, causes }, undefined, 1)}\n`,
        run.notify,
      );
    } else if (output) await writeTable(tableOf(rows), output, run.notify);
    return { rows, causes, failures };
  });
}

async function comparePages(beams: Pages[]): Promise<Omit<Comparison, 'failures'>> {
  const [rows, causes, counts] = [[] as Difference[], new Set<string>(), [0, 0]];
  const mismatch = (
    page: number,
    quantity: string,
    description: string,
    [a, b]: number[],
    units = '',
  ): void =>
    void rows.push({ page, quantity, description, units, a, b, deviation: Infinity, noise: 0 });
  const iterators = beams.map((beam) => beam[Symbol.asyncIterator]());
  try {
    for (let page = 1; ; page++) {
      const next = [await iterators[0].next(), await iterators[1].next()];
      const [a, b] = next.map((result) => (result.done ? undefined : result.value));
      if (!a && !b) break;
      [a, b].forEach((own, i) => own && counts[i]++);
      if (!a || !b) continue;
      if (!isSameSpecies(a.species, b.species)) {
        mismatch(
          page,
          'Species',
          `the species (${a.species.name} and ${b.species.name})`,
          [a.species.mass, b.species.mass],
          'MeV',
        );
      }
      const own = await differencesOf([a, b]);
      rows.push(...own.map((row) => ({ page, ...row })));
      for (const cause of likelyCauses(own)) causes.add(cause);
    }
  } finally {
    for (const iterator of iterators) await iterator.return?.();
  }
  if (counts[0] !== counts[1]) {
    mismatch(Math.min(...counts) + 1, 'Pages', 'the number of pages', counts);
  }
  return { rows, causes: [...causes] };
}

function linesOf([first, second]: Pages[], rows: Difference[], causes: string[]): string[] {
  const hasPages = rows.some(({ page }) => page > 1);
  const cells = rows.map(({ page, description, units, a, b, deviation, noise }) => [
    ...(hasPages ? [String(page)] : []),
    description.replace(/^the /, ''),
    ...[a, b].map((value) => (Number.isNaN(value) ? '' : withUnit(value, units))),
    Number.isNaN(deviation)
      ? ''
      : deviation < 1e-9
        ? '0'
        : shortNumber(Number(deviation.toPrecision(2))),
    Number.isNaN(deviation)
      ? 'not judged'
      : deviation >= 1e-9 && deviation <= noise
        ? 'within sampling noise'
        : '',
  ]);
  return [
    `A is ${first.name}, and B is ${second.name}`,
    ...aligned([[...(hasPages ? ['page'] : []), '', 'A', 'B', 'deviation', ''], ...cells]),
    ...causes.map((cause) => `In B, it seems that ${cause}.`),
  ];
}

function tableOf(rows: Difference[]): Dataset {
  const keys = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const columns = keys.map((key): ColumnDefinition => ({
    name: COLUMNS[key],
    type: key === 'quantity' || key === 'units' ? 'string' : 'double',
  }));
  const values = byName(columns, ({ name, type }, i) =>
    toValues(
      type,
      rows.map((row) => row[keys[i]]),
      name,
    ),
  );
  return datasetOf('the comparison', { columns }, () => [{ columns: values }]);
}
