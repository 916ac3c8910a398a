import type { ReadContext } from '../beam/beam.js';
import { COORDINATES, P } from '../beam/particles.js';
import { ELECTRON, speciesNamed } from '../beam/species.js';
import { tableFromBeam } from '../beam/to-table.js';
import { type Quantity, unitFactor } from '../beam/units.js';
import { dataError, listed, SddsBeamError, within } from '../errors.js';
import { transformValues } from '../io/kernels.js';
import { LineCursor } from '../text/line-cursor.js';
import { type CsvHeader, findCsvHeader } from './shared/csv-header.js';
import { type PageColumn, writeCsv } from './shared/csv-table.js';
import { type BeamFormat, HOLDS_ALL } from './shared/format.js';
import { nextDataLine, NumberRows, type TextField } from './shared/number-rows.js';
import { indexOfSpecies, type RawPage } from './shared/raw.js';

const QUANTITIES: Quantity[] = ['length', 'angle', 'length', 'angle', 'time', 'momentum'];

const READ = [
  ...COORDINATES.map(({ name }) => name),
  'particleid',
  'q',
  'weight',
  'species',
  'page',
];

export const csv: BeamFormat = {
  name: 'csv',
  title: 'CSV',
  extensions: ['csv'],
  units: 'as the header says: `x [mm]` or `x (mm)`; otherwise SI and beta*gamma',
  conventions:
    "elegant's six columns, and optionally `particleID`, `q` (or a bare `weight`), `Species` and `Page`. Commas, semicolons, tabs or blanks; decimal commas and a title are understood.",
  holds: HOLDS_ALL,

  detect: ({ lines }) => findCsvHeader(lines) !== undefined,

  async *read({ source, lines }, context) {
    const header = findCsvHeader(lines);
    const names = header?.columns.map(({ name }) => name) ?? [];
    const lacking = COORDINATES.map(({ name }) => name).filter((name) => !names.includes(name));
    if (!header || lacking.length > 0) {
      throw new SddsBeamError(
        'not-a-beam',
        `${source.name}: not a beam: it lacks the columns ${listed(lacking)} (it has ${listed(names)})`,
      );
    }
    const twice = COORDINATES.find(({ name }) => names.indexOf(name) !== names.lastIndexOf(name));
    if (twice) throw dataError(source.name, `the column ${twice.name} is there twice`);
    const unread = names.filter((name) => name !== '' && !READ.includes(name));
    if (unread.length > 0) {
      context.notify(`${source.name}: the columns ${listed(unread)} are not read`);
    }
    const cursor = new LineCursor(source);
    for (let line = 0; line <= header.line; line++) await cursor.readLine();
    do {
      const text = new NumberRows(cursor, header);
      yield pageOf(source.name, header, text, context);
      cursor.restore(text.end);
    } while ((await nextDataLine(cursor, true)) !== undefined);
  },

  async write(beam, output, pageCount) {
    let hasCharges = false;
    for await (const page of beam.pages()) hasCharges ||= page.charge > 0;
    const table = tableFromBeam(beam, hasCharges);
    await writeCsv(output, table, csvPageColumns(table.layout.parameters, pageCount));
  },
};

/** What a table's rows must carry along, since CSV has no parameters. */
export function csvPageColumns(
  parameters: readonly { name: string }[],
  pageCount: number,
): PageColumn[] {
  const species: PageColumn = {
    name: 'Species',
    valueOn: (page) => String(page.parameters.Species),
  };
  return [
    ...(parameters.some(({ name }) => name === 'Species') ? [species] : []),
    ...(pageCount > 1
      ? [{ name: 'Page', valueOn: (page) => page.number } satisfies PageColumn]
      : []),
  ];
}

function pageOf(
  file: string,
  { columns }: CsvHeader,
  text: NumberRows,
  context: ReadContext,
): RawPage {
  const find = (name: string): CsvHeader['columns'][number] | undefined =>
    columns.find((column) => column.name === name);
  // With a mass of 1 eV, a momentum with a unit comes out in eV/c, whatever the species turns out to be.
  const factorOf = (quantity: Quantity, name: string): number =>
    unitFactor(
      quantity,
      find(name)?.unit,
      { ...ELECTRON, mass: 1e-6 },
      `${file}: ${name}`,
      context.notify,
    );
  const factors = COORDINATES.map(({ name }, i) => factorOf(QUANTITIES[i], name));
  const weightName = find('q') ? 'q' : 'weight';
  const chargeFactor = factorOf('charge', weightName);
  const kinds = new Map<string, number>();
  const kindOf = (word: string): number => {
    const kind =
      kinds.get(word) ??
      indexOfSpecies(
        page.species,
        within(file, () => speciesNamed(word)),
        file,
      );
    kinds.set(word, kind);
    return kind;
  };
  const page: RawPage = {
    species: [],
    hasIds: find('particleid') !== undefined,
    hasSlopes: true,
    isInElectronVolts: /ev/i.test(find(COORDINATES[P].name)?.unit ?? ''),
    hasBareWeights: weightName === 'weight' && !find('weight')?.unit,
    async *rows(batch, place) {
      const { coordinates } = batch.particles;
      const [ids, pageNumbers] = batch.spares;
      const known = new Map<string, Omit<TextField, 'name'>>([
        ...COORDINATES.map(({ name }, i): [string, { into: Float64Array }] => [
          name,
          { into: coordinates[i] },
        ]),
        [weightName, { into: batch.charge }],
        ['particleid', { into: ids }],
        ['species', { into: batch.kind, fromWord: kindOf }],
        ['page', { into: pageNumbers, isPageKey: true }],
      ]);
      for await (const _ of text.fill(
        batch,
        columns.map(({ name }) => ({ name, ...known.get(name) })),
      )) {
        factors.forEach(
          (factor, i) => factor === 1 || transformValues(coordinates[i], batch.count, factor, 0),
        );
        transformValues(batch.charge, batch.count, chargeFactor, 0);
        if (page.hasIds) batch.setIds(ids, place);
        yield;
      }
    },
  };
  return page;
}
