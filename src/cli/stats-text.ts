import { displayUnitsOf, WIDTHS } from '../analysis/statistics.js';
import { isOurColumn, rowCountOf, type StatsTable } from '../analysis/stats-table.js';
import { displayUnit, largestSize, shortNumber, withUnit } from '../text/display-units.js';
import { aligned } from './terminal.js';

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

/** One beam as a list of its statistics; several as a table of the main ones. */
export function readableTable(table: StatsTable, isChosen: boolean): string[] {
  const { columns, cells } = table;
  if (rowCountOf(table) === 1) {
    const shown = [...columns.keys()].filter(
      (i) => isChosen || (isOurColumn(columns[i].name) && !/^s\d\d$/.test(columns[i].name)),
    );
    return aligned(
      shown.map((i) => {
        const [cell] = cells[i];
        return [
          columns[i].name,
          typeof cell === 'string' ? cell : withUnit(cell, displayUnitsOf(columns[i])),
          columns[i].description ?? '',
        ];
      }),
    );
  }
  const shown = isChosen ? [...columns.keys()] : mainColumns(table);
  const texts = shown.map((i) => {
    const { name, type } = columns[i];
    if (type === 'string') return [name, '', ...(cells[i] as string[])];
    const { unit, factor } = displayUnit(
      displayUnitsOf(columns[i]),
      largestSize(cells[i] as number[]),
    );
    return [name, unit, ...(cells[i] as number[]).map((value) => shortNumber(value * factor))];
  });
  const rows = (texts[0] ?? []).map((_, row) => texts.map((column) => column[row]));
  return aligned(rows, (column) => columns[shown[column]].type !== 'string');
}

/** Parameters that vary are shown, which makes a table of a scan. */
function mainColumns({ columns, cells }: StatsTable): number[] {
  const indexOf = (wanted: string): number => columns.findIndex(({ name }) => name === wanted);
  const varies = (i: number): boolean => cells[i].some((cell) => !Object.is(cell, cells[i][0]));
  const labels = LABELS.map(indexOf).filter(
    (i) => i >= 0 && (columns[i].name === 'File' || varies(i)),
  );
  const isParameter = (name: string): boolean =>
    !isOurColumn(name) && ![...ROUTINE, ...LABELS].includes(name);
  const parameters =
    indexOf('Summary') >= 0
      ? []
      : [...columns.keys()].filter((i) => isParameter(columns[i].name) && varies(i));
  const statistics = [...FOR_MANY, ...WIDTHS.map(({ name }) => name)]
    .map(indexOf)
    .filter((i) => i >= 0);
  return [...labels, ...parameters.slice(0, MOST_PARAMETERS), ...statistics];
}
