// Reads a table with elegant's or spiffe's columns as a beam, in SI units and checked.
import { numberRows } from '../../beam/basic-operations.js';
import { type BeamLayout, type BeamPage, mapPages, type Pages } from '../../beam/beam.js';
import { COORDINATE_NAMES, COORDINATES, P } from '../../beam/particles.js';
import {
  betterKnown,
  ELECTRON,
  isSameSpecies,
  type Species,
  speciesNamedOr,
} from '../../beam/species.js';
import { ParticleStream } from '../../beam/stream.js';
import { SPECIES_PARAMETER, STANDARD_PARAMETERS } from '../../beam/to-table.js';
import { type Quantity, unitFactor } from '../../beam/units.js';
import { checkRows, DROP_HINT, withoutInvalidRows } from '../../beam/validate.js';
import { dataError, listed, SddsBeamError, within } from '../../errors.js';
import type { SharedFile } from '../../io/host.js';
import {
  byName,
  type ColumnDefinition,
  type Dataset,
  definitionNamed,
  type PageStream,
  type ParameterDefinition,
} from '../../sdds/model.js';
import { choosePages, type Selection } from '../../sdds/select.js';
import { isText } from '../../sdds/values.js';
import type { ReadContext } from '../format.js';
import { noAxisError } from '../raw/axis.js';
import { type ColumnPlan, particlesOfRows, ringsAtAngleZero } from './columns.js';
import { splitterOf } from './split.js';

type Quantities = Readonly<Record<string, Quantity>>;

export const ELEGANT_QUANTITIES: Quantities = {
  x: 'length',
  xp: 'angle',
  y: 'length',
  yp: 'angle',
  t: 'time',
  p: 'momentum',
};
/** In the places of the coordinates that they become. */
const SPIFFE_QUANTITIES: Quantities = {
  r: 'length',
  pr: 'momentum',
  pz: 'momentum',
  pphi: 'momentum',
  t: 'time',
};

/** `file` is the table's own, if threads can read it. */
export function pagesOfTable(
  table: Dataset,
  wanted: Selection['pages'],
  context: ReadContext,
  file?: SharedFile,
): Pages {
  if (context.axis && context.axis !== 'z') throw noAxisError(table.name, context.axis);
  const reader = new TableBeam(table, context, file);
  const pages = (): AsyncIterable<PageStream> =>
    wanted === undefined ? table.pages() : choosePages(table.name, table.pages(), wanted);
  return mapPages(
    { name: table.name, [Symbol.asyncIterator]: () => pages()[Symbol.asyncIterator]() },
    (page) => reader.pageOf(page),
  );
}

class TableBeam {
  private readonly layout: BeamLayout;
  private readonly quantities: Quantity[];
  private readonly coordinates: (ColumnDefinition | undefined)[];
  private readonly names: string[];
  private readonly id: ColumnDefinition | undefined;
  private readonly ringCharge: ColumnDefinition | undefined;
  /** The parameters that mean something to us, by their usual names. */
  private readonly known: Partial<Record<string, ParameterDefinition>>;
  /** Kept from page to page, since there may be very many. */
  private latest: { species: Species; plan: ColumnPlan; chargeFactor?: number } | undefined;

  constructor(
    private readonly table: Dataset,
    private readonly context: ReadContext,
    private readonly file: SharedFile | undefined,
  ) {
    const { columns, parameters } = table.layout;
    const numeric = columns.filter(({ type }) => !isText(type));
    const lacking = (wanted: Quantities): string[] =>
      Object.keys(wanted).filter((name) => !definitionNamed(numeric, name));
    const absent = lacking(ELEGANT_QUANTITIES);
    const isRings = context.inputType
      ? context.inputType === 'spiffe'
      : lacking(SPIFFE_QUANTITIES).length < absent.length - 1;
    const wanted = isRings ? SPIFFE_QUANTITIES : ELEGANT_QUANTITIES;
    this.id = isRings ? undefined : definitionNamed(numeric, 'particleID');
    const isWatch =
      context.allowsMissing &&
      !isRings &&
      absent.length <= 4 &&
      (!!this.id || !absent.includes('p'));
    if (lacking(wanted).length > 0 && !isWatch) {
      const cause = `it lacks the numeric columns ${listed(lacking(wanted))} (it has ${listed(columns.map(({ name }) => name))})`;
      throw new SddsBeamError(
        'not-a-beam',
        `${table.name}: not a ${isRings ? 'spiffe ' : ''}beam: ${cause}`,
      );
    }
    if (isWatch && absent.length > 0) {
      context.notify(
        `${table.name} lacks the columns ${listed(absent)}; the statistics that need them are NaN`,
      );
    }
    this.names = Object.keys(wanted).map((name) => definitionNamed(numeric, name)?.name ?? name);
    this.quantities = Object.values(wanted);
    this.coordinates = COORDINATES.map((_, i) =>
      numeric.find(({ name }) => name === this.names[i]),
    );
    this.ringCharge = isRings ? definitionNamed(numeric, 'q') : undefined;
    const used = [...this.coordinates, this.id, this.ringCharge];
    this.layout = {
      parameters,
      extras: numeric.filter((column) => !used.includes(column)),
      textColumns: columns.filter(({ type }) => isText(type)).map(({ name }) => name),
      missing: isRings ? [] : absent.map((name) => COORDINATE_NAMES.indexOf(name)),
      isRings,
    };
    this.known = byName([...STANDARD_PARAMETERS, SPECIES_PARAMETER], ({ name }) =>
      definitionNamed(parameters, name),
    );
  }

  async pageOf(stored: PageStream): Promise<BeamPage> {
    const { table, layout, context, file } = this;
    const place = `${table.name}, page ${stored.number}`;
    const species = this.speciesOf(stored, place);
    if (this.latest?.species !== species) this.latest = { species, plan: this.planFor(species) };
    const { plan } = this.latest;
    let particles = new ParticleStream({
      count: () => stored.rowCount ?? stored.countRows(),
      batches: (parts, lease) => particlesOfRows(stored, plan, place, parts, lease),
      split:
        file && context.threads && splitterOf(file, table.layout, stored, plan, context.threads),
    });
    if (!this.id) particles = particles.through(numberRows(1));
    const validity = { place, names: this.names, forward: layout.isRings ? 2 : P, hint: DROP_HINT };
    let page: BeamPage = {
      origin: table.name,
      number: stored.number,
      layout,
      parameters: stored.parameters,
      step: Math.trunc(this.numberOn(stored, 'Step') ?? stored.number),
      charge:
        this.statedCharge(stored) ||
        (this.ringCharge ? await this.sumOfRings(stored, this.ringCharge) : 0),
      species,
      pCentral: this.numberOn(stored, 'pCentral'),
      idSlots: Math.max(Math.trunc(this.numberOn(stored, 'IDSlotsPerBunch') ?? 0), 0),
      hasIds: this.id !== undefined,
      isWeighted: false,
      particles: context.dropInvalid ? particles : particles.through(checkRows(validity)),
    };
    if (page.charge > 0 && (stored.rowCount ?? (await stored.countRows())) === 0) page.charge = 0;
    if (context.dropInvalid) page = await withoutInvalidRows(page, validity, context.notify);
    if (layout.isRings) page.particles = page.particles.through(ringsAtAngleZero(undefined));
    return page;
  }

  private planFor({ mass }: Species): ColumnPlan {
    return {
      coordinates: this.coordinates.map((column) => column?.name),
      factors: this.coordinates.map((column, i) =>
        column ? this.factor(this.quantities[i], column, mass) : 1,
      ),
      id: this.id?.name,
      extras: this.layout.extras.map(({ name }) => name),
    };
  }

  /** Undefined unless it is a finite number. */
  private numberOn({ parameters }: PageStream, name: string): number | undefined {
    const definition = this.known[name];
    const value = definition && parameters[definition.name];
    return typeof value !== 'string' && Number.isFinite(Number(value)) ? Number(value) : undefined;
  }

  private speciesOf({ parameters }: PageStream, page: string): Species {
    const asked = this.context.species;
    const stated = this.known.Species && parameters[this.known.Species.name];
    if (typeof stated !== 'string' || stated === '') return asked ?? ELECTRON;
    const place = `${page}, parameter Species`;
    const species = within(place, () => speciesNamedOr(stated, asked));
    if (!asked || isSameSpecies(asked, species)) return betterKnown(species, asked);
    throw dataError(place, `the beam is of the species ${species.name}, not ${asked.name}`);
  }

  private statedCharge(page: PageStream): number {
    const [charge, definition, latest] = [
      this.numberOn(page, 'Charge'),
      this.known.Charge,
      this.latest,
    ];
    return charge && definition && latest
      ? Math.abs(charge) * (latest.chargeFactor ??= this.factor('charge', definition))
      : 0;
  }

  private async sumOfRings(page: PageStream, column: ColumnDefinition): Promise<number> {
    let sum = 0;
    for await (const { columns, rows } of page.batches({ columns: [column.name] })) {
      for (let row = 0; row < rows; row++) sum += Math.abs(Number(columns[column.name][row]));
    }
    return (Number.isFinite(sum) ? sum : 0) * this.factor('charge', column);
  }

  private factor(quantity: Quantity, { name, units }: ColumnDefinition, mass = NaN): number {
    return unitFactor(quantity, units, mass, `${this.table.name}: ${name}`, this.context.notify);
  }
}
