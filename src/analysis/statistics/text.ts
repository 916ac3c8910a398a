// Statistics as text for people.
import { displayUnitsOf } from '../../beam/statistics.js';
import { TextWriter } from '../../formats/text/writer.js';
import type { ByteSink } from '../../io/bytes.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import { aligned, widthsOfCells } from '../../text/aligned.js';
import { displayUnit, largestSize, shortNumber, withUnit } from '../../text/display-units.js';
import { printable } from '../../text/utf8.js';
import { OPTIONAL_COLUMNS } from '../measures.js';
import {
  isOurColumn,
  rowCountOf,
  rowsOf,
  type StatsBlock,
  type StatsCell,
  type StatsTable,
  wholeBlock,
} from './table.js';

const LABELS = ['Summary', 'File', 'Page', 'Bunch', 'Slice'];
const FOR_MANY = [
  'tSlice',
  'Current',
  'Particles',
  'Q',
  'Eaverage',
  'Sx',
  'Sy',
  'St',
  'Sdelta',
  'enx',
  'eny',
  'betax',
  'betay',
];
/** They differ from page to page in every file, and say nothing new. */
const ROUTINE = ['Step', 'Charge', 'pCentral', 'IDSlotsPerBunch', 'InputIndex'];
const MOST_PARAMETERS = 4;

/** One beam as a list of its statistics; several as a table of the main ones. It reads the rows three times, and holds none. */
export async function* readableTable(
  table: StatsTable,
  isChosen: boolean,
): AsyncGenerator<string[]> {
  const { columns } = table;
  if (table.rowCount === 1) {
    yield listOfStatistics(await wholeBlock(table), isChosen);
    return;
  }
  const [sizes, varies] = [columns.map(() => 0), columns.map(() => false)];
  let first: StatsCell[] | undefined;
  for await (const { cells } of table.blocks()) {
    const model = (first ??= cells.map((own) => own[0]));
    cells.forEach((own, i) => {
      if (!Array.isArray(own)) sizes[i] = Math.max(sizes[i], largestSize(own));
      varies[i] ||= own.some((cell: StatsCell) => !Object.is(cell, model[i]));
    });
  }
  const shown = isChosen ? [...columns.keys()] : mainColumns(columns, (i) => varies[i]);
  const units = shown.map((i) => displayUnit(displayUnitsOf(columns[i]), sizes[i]));
  const textsOf = (block: StatsBlock): string[][] =>
    Array.from({ length: rowCountOf(block) }, (_, row) =>
      shown.map((i, k) => {
        const cell = block.cells[i][row];
        return typeof cell === 'string' ? printable(cell) : shortNumber(cell * units[k].factor);
      }),
    );
  const head = [
    shown.map((i) => columns[i].name),
    units.map(({ unit }, k) => (columns[shown[k]].type === 'string' ? '' : unit)),
  ];
  let widths = widthsOfCells(head);
  for await (const block of table.blocks()) widths = widthsOfCells(textsOf(block), widths);
  const isRight = (k: number): boolean => columns[shown[k]].type !== 'string';
  yield aligned(head, isRight, widths);
  for await (const block of table.blocks()) yield aligned(textsOf(block), isRight, widths);
}

function listOfStatistics({ columns, cells }: StatsBlock, isChosen: boolean): string[] {
  return aligned(
    columns.flatMap((column, i) => {
      if (!isChosen && (!isOurColumn(column.name) || /^s\d\d$/.test(column.name))) return [];
      const [cell] = cells[i];
      return [
        [
          column.name,
          typeof cell === 'string' ? cell : withUnit(cell, displayUnitsOf(column)),
          column.description ?? '',
        ],
      ];
    }),
  );
}

/** Parameters that vary are shown, which makes a table of a scan. */
function mainColumns(columns: ColumnDefinition[], varies: (index: number) => boolean): number[] {
  const indexOf = (wanted: string): number => columns.findIndex(({ name }) => name === wanted);

  const labels = LABELS.map(indexOf).filter(
    (i) => i >= 0 && (columns[i].name === 'File' || varies(i)),
  );
  const isParameter = (name: string): boolean =>
    !isOurColumn(name) && ![...ROUTINE, ...LABELS].includes(name);
  const parameters =
    indexOf('Summary') >= 0
      ? []
      : [...columns.keys()].filter((i) => isParameter(columns[i].name) && varies(i));
  const statistics = [
    ...FOR_MANY,
    'Bmagx',
    'Bmagy',
    ...Object.values(OPTIONAL_COLUMNS)
      .flat()
      .map(({ name }) => name),
  ]
    .map(indexOf)
    .filter((i) => i >= 0);
  return [...labels, ...parameters.slice(0, MOST_PARAMETERS), ...statistics];
}

/** A JSON list, with one row on each line. */
export async function writeJsonRows(table: StatsTable, sink: ByteSink): Promise<void> {
  const out = new TextWriter(sink);
  let left = table.rowCount;
  out.lines('[');
  for await (const block of table.blocks()) {
    for (const row of rowsOf(block)) {
      await out.line(`${JSON.stringify(row)}${--left > 0 ? ',' : ''}`);
    }
  }
  out.lines(']');
  await out.finish();
}
