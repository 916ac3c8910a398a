// The table of statistics, with a column each for the beam, the selection and the second beam.
import { displayUnit, largestSize, shortNumber } from '../api/front-end.js';
import { find, make } from './dom.js';
import { figureNamed, type Results } from './profile.js';

const USUAL = [
  'Particles',
  'Q',
  'Ekinetic',
  'SE',
  'Sdelta',
  'St',
  'Sx',
  'Sy',
  'Cx',
  'Cy',
  'enx',
  'eny',
  'betax',
  'alphax',
  'betay',
  'alphay',
];
const NO_STATISTICS = ['Page', 'Bunch'];

export function showStatistics(
  { whole, selected, second }: Results,
  species: string,
  isAll: boolean,
): void {
  const columns = [
    { className: 'whole', heading: 'All', result: whole },
    { className: 'selected', heading: 'Selected', result: selected },
    { className: 'second', heading: 'Over it', result: second },
  ].filter(({ result }) => result);
  const figures = isAll
    ? whole.statistics.filter(({ name }) => !NO_STATISTICS.includes(name))
    : USUAL.map((name) => figureNamed(whole.statistics, name));
  const rows = figures.map(({ name, description, units }) => {
    const values = columns.map(
      ({ result }) => result?.statistics.find((own) => own.name === name)?.values[0] ?? NaN,
    );
    const { unit, factor } = displayUnit(units, largestSize(values));
    return make(
      'tr',
      {},
      make('th', { scope: 'row', title: description }, unit ? `${name} (${unit})` : name),
      ...values.map((value, i) =>
        make(
          'td',
          { className: columns[i].className },
          Number.isNaN(value) ? '–' : shortNumber(value * factor),
        ),
      ),
    );
  });
  const head = make(
    'tr',
    {},
    make('th', {}, species),
    ...columns.map(({ className, heading }) => make('th', { className, scope: 'col' }, heading)),
  );
  find('#statistics').replaceChildren(head, ...rows);
}
