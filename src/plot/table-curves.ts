// The columns of tables that are no beams, as curves: elegant's .sig and .twi files, WATCH files, and what stats wrote.
import type { Limits } from '../beam/bins.js';
import { displayUnitsOf } from '../beam/statistics.js';
import { dataError, listed, option } from '../errors.js';
import { USUAL_ABSCISSAS } from '../formats/tables/small-table.js';
import { byName, type Dataset, type Definition, definitionNamed } from '../sdds/model.js';
import { doublesOf, numericColumns } from '../sdds/numeric-columns.js';
import { isText, type Scalar } from '../sdds/values.js';
import { datasetOf } from '../sdds/whole.js';
import { inRow, SERIES_COLOURS } from './chart.js';
import { curvesSvg, type Series } from './curves.js';
import type { PictureOptions } from './options.js';
import { askedLimits } from './points.js';

/** A longer curve is thinned to the extremes of so many stretches. A larger cloud of points is drawn as a density. */
const [MOST_STRETCHES, MOST_POINTS] = [1500, 5000];
const MOST_CURVES = 60;

interface Curve extends Omit<Series, 'colour'> {
  column: Definition;
}

/** Undefined for one cloud of very many points. */
export async function tableCurves(
  tables: readonly Dataset[],
  labels: readonly string[],
  title: string | undefined,
  options: PictureOptions,
): Promise<string | undefined> {
  const [first] = tables;
  const names = [...first.layout.columns, ...first.layout.parameters].map(({ name }) => name);
  const { x = USUAL_ABSCISSAS.find((name) => names.includes(name)), y } = options;
  if (x === undefined || y === undefined) {
    throw dataError(
      first.name,
      `it is no beam, so name its columns with ${option('x')} and ${option('y')}; it has ${listed(names, 40)}`,
    );
  }

  const curves: Curve[] = [];
  let across: Definition | undefined;
  for (const [k, given] of tables.entries()) {
    const table = await withPagesAsRows(given, x);
    const columns = [
      numericColumns(table, x)[0],
      ...y.split(',').flatMap((pattern) => numericColumns(table, pattern)),
    ];
    across ??= columns[0];
    const [start, pages] = [curves.length, new Set<number>()];
    for await (const page of table.pages()) {
      const [xs, ...all] = await doublesOf(table, page, columns);
      const isOneWay = [1, -1].some((sign) =>
        xs.every((value, i) => i === 0 || sign * (value - xs[i - 1]) >= 0),
      );
      if (!isOneWay && xs.length > MOST_POINTS && all.length === 1) return undefined;
      all.forEach((ys, i) => {
        const [xLimits, yLimits] = [options.xRange, options.yRange].map((text, axis) =>
          askedLimits(text, {
            label: columns[axis && i + 1].name,
            units: columns[axis && i + 1].units,
          }),
        );
        const isIn = (value: number, { lower = -Infinity, upper = Infinity }: Limits): boolean =>
          !(value < lower || value > upper);
        const rows = thinned(
          [...xs.keys()].filter((row) => isIn(xs[row], xLimits)),
          ys,
        );
        curves.push({
          column: columns[i + 1],
          isPoints: !isOneWay,
          name: `${tables.length > 1 ? `${labels[k]}, ` : ''}${columns[i + 1].name}, page ${page.number}`,
          x: rows.map((row) => xs[row]),
          y: rows.map((row) => (isIn(ys[row], yLimits) ? ys[row] : NaN)),
        });
      });
      pages.add(page.number);
      if (curves.length > MOST_CURVES) {
        throw dataError(
          table.name,
          `that makes over ${MOST_CURVES} curves; choose with ${option('pages')}`,
        );
      }
    }
    if (pages.size === 1) {
      for (const curve of curves.slice(start)) curve.name = curve.name.replace(/, page \d+$/, '');
    }
  }
  if (curves.every((curve) => curve.x.length === 0)) {
    throw dataError(first.name, 'there are no rows to plot');
  }

  // Columns of different units get a panel each.
  const unitsOf = ({ column }: Curve): string | undefined => displayUnitsOf(column);
  const panels = [...new Set(curves.map(unitsOf))].map((units) =>
    curves.filter((curve) => unitsOf(curve) === units),
  );
  const charts = panels.map((own, k) =>
    curvesSvg({
      title: k === 0 ? title : undefined,
      x: {
        label: x,
        units: across && displayUnitsOf(across),
        isCount: /^(Pass|Step|Page|Bunch|Slice|Turn)$/.test(x),
      },
      y: {
        label: listed(new Set(own.map(({ column }) => column.name)), 4),
        units: unitsOf(own[0]),
        isLog: options.log,
      },
      series: own.map((curve, i) => ({
        ...curve,
        colour: i % SERIES_COLOURS.length,
        isDashed: Math.floor(i / SERIES_COLOURS.length) % 2 === 1,
      })),
      isWide: true,
    }),
  );
  return charts.length === 1 ? charts[0] : inRow(await Promise.all(charts), undefined, 1);
}

/** Where `x` is a parameter, as in elegant's .fin files, each page is a row. */
async function withPagesAsRows(table: Dataset, x: string): Promise<Dataset> {
  const { columns: own, parameters } = table.layout;
  if (definitionNamed(own, x) || !definitionNamed(parameters, x)) return table;
  const columns = parameters
    .filter(({ type }) => !isText(type))
    .map(({ name, units }) => ({ name, units, type: 'double' as const }));
  const rows: Record<string, Scalar>[] = [];
  for await (const page of table.pages()) rows.push(page.parameters);
  return datasetOf(table.name, { columns }, () => [
    { columns: byName(columns, ({ name }) => Float64Array.from(rows, (row) => Number(row[name]))) },
  ]);
}

function thinned(rows: number[], ys: Float64Array): number[] {
  const length = Math.ceil(rows.length / MOST_STRETCHES);
  if (length <= 2) return rows;
  return Array.from({ length: Math.ceil(rows.length / length) }, (_, k) => {
    const stretch = rows.slice(k * length, (k + 1) * length);
    return [1, -1]
      .map((sign) => stretch.reduce((best, row) => (sign * ys[row] < sign * ys[best] ? row : best)))
      .sort((a, b) => a - b);
  }).flat();
}
