import { dataError, listed, located, SddsBeamError } from '../errors.js';
import { transformValues } from '../io/kernels.js';
import type { PlacedPage } from '../sdds/decode/reader.js';
import type { StoredRows } from '../sdds/decode/rows.js';
import {
  type Batch,
  BATCH_ROWS,
  type ColumnDefinition,
  type Dataset,
  type PageStream,
} from '../sdds/model.js';
import { asDoubles, isText } from '../sdds/values.js';
import { type Beam, type BeamPage, matchName, numericParameter, type ReadContext } from './beam.js';
import { PackedRows, type Packing, packingOf } from './packed-rows.js';
import { P, Particles } from './particles.js';
import { ELECTRON, type Species, speciesNamed } from './species.js';
import { type Quantity, unitFactor } from './units.js';
import { requireFinite, requirePositive, type RowPlace, rowPlace, storeIds } from './validate.js';

type Columns = Readonly<Record<string, Quantity>>;

const ELEGANT: Columns = {
  x: 'length',
  xp: 'angle',
  y: 'length',
  yp: 'angle',
  t: 'time',
  p: 'momentum',
};
/** In the places of the coordinates that they become. */
const SPIFFE: Columns = {
  r: 'length',
  pr: 'momentum',
  pz: 'momentum',
  pphi: 'momentum',
  t: 'time',
};

/** Reads a table with elegant's or spiffe's columns as a beam, in SI units and checked. */
export function beamFromTable(table: Dataset, context: ReadContext): Beam {
  const reader = new TableBeam(table, context);
  const used = [...reader.coordinates, reader.id, reader.ringCharge];
  return {
    name: table.name,
    isRings: reader.isRings,
    namesSpecies:
      (context.species ?? ELECTRON) !== ELECTRON ||
      table.layout.parameters.some(({ name }) => name.toLowerCase() === 'species'),
    parameters: table.layout.parameters,
    otherColumns: table.layout.columns
      .filter((column) => !used.includes(column))
      .map(({ name }) => name),
    async *pages() {
      for await (const page of table.pages()) yield await reader.pageOf(page);
    },
  };
}

class TableBeam {
  readonly isRings: boolean;
  readonly coordinates: ColumnDefinition[];
  readonly id: ColumnDefinition | undefined;
  readonly ringCharge: ColumnDefinition | undefined;
  private readonly quantities: Quantity[];
  private readonly packing: Packing | undefined;
  private factors: { mass: number; values: number[] } | undefined;
  private readonly spare = Particles.withRoom();
  private readonly spareIds = new Float64Array(BATCH_ROWS);

  constructor(
    private readonly table: Dataset,
    private readonly context: ReadContext,
  ) {
    const lacking = (columns: Columns): string[] =>
      Object.keys(columns).filter((name) => !this.find(name));
    const { inputType } = context;
    this.isRings = inputType
      ? inputType === 'spiffe'
      : lacking(ELEGANT).length > 0 && lacking(SPIFFE).length < lacking(ELEGANT).length - 1;
    const wanted = this.isRings ? SPIFFE : ELEGANT;
    if (lacking(wanted).length > 0) {
      const present = listed(table.layout.columns.map(({ name }) => name));
      const kind = this.isRings ? 'a spiffe beam' : 'a beam';
      const cause = `not ${kind}: it lacks the numeric columns ${listed(lacking(wanted))} (it has ${present})`;
      throw new SddsBeamError('not-a-beam', `${table.name}: ${cause}`);
    }
    this.coordinates = Object.keys(wanted).flatMap((name) => this.find(name) ?? []);
    this.quantities = Object.values(wanted);
    this.id = this.isRings ? undefined : this.find('particleID');
    this.ringCharge = this.isRings ? this.find('q') : undefined;
    this.packing = packingOf(table.layout.columns, this.coordinates, this.id);
  }

  async pageOf(page: PageStream | PlacedPage): Promise<BeamPage> {
    const species = this.speciesOf(page);
    const factors = this.factorsFor(species);
    const packing = factors.every((factor) => factor === 1) ? this.packing : undefined;
    const progress = { isChecked: false };
    return {
      number: page.number,
      parameters: page.parameters,
      charge: this.statedCharge(page, species) || (await this.sumOfRings(page, species)),
      species,
      hasIds: this.id !== undefined,
      isWeighted: false,
      countParticles: async () => page.rowCount ?? page.countRows(),
      batches: (withIds = true) => {
        const stored = packing && 'storedRows' in page ? page.storedRows() : undefined;
        return {
          [Symbol.asyncIterator]: () => this.decoded(page, factors, withIds, progress),
          packed: packing && stored && this.packed(page, stored, packing),
        };
      },
    };
  }

  private async *decoded(
    page: PageStream,
    factors: number[],
    withIds: boolean,
    progress: { isChecked: boolean },
  ): AsyncGenerator<Particles> {
    const wanted = this.id && withIds ? [...this.coordinates, this.id] : this.coordinates;
    let before = 0;
    for await (const batch of page.batches({ columns: wanted.map(({ name }) => name) })) {
      yield this.particlesOf(batch, factors, this.placeIn(page, before), progress.isChecked);
      before += batch.rows;
    }
    progress.isChecked = true;
  }

  private async *packed(
    page: PageStream,
    stored: AsyncIterable<StoredRows>,
    packing: Packing,
  ): AsyncGenerator<PackedRows> {
    let before = 0;
    for await (const rows of stored) {
      yield new PackedRows(rows, packing, this.placeIn(page, before));
      before += rows.count;
    }
  }

  private placeIn(page: PageStream, rowsBefore: number): RowPlace {
    return rowPlace(`${this.table.name}, page ${page.number}`, rowsBefore);
  }

  /** Kept from page to page, since there may be very many. */
  private factorsFor(species: Species): number[] {
    if (this.factors?.mass !== species.mass) {
      const values = this.coordinates.map((column, i) =>
        this.factor(this.quantities[i], column, species),
      );
      this.factors = { mass: species.mass, values };
    }
    return this.factors.values;
  }

  private particlesOf(
    batch: Batch,
    factors: number[],
    place: RowPlace,
    isChecked: boolean,
  ): Particles {
    const { spare } = this;
    const { rows } = batch;
    const coordinates = this.coordinates.map(({ name }, i) => {
      const values = asDoubles(batch.columns[name], spare.coordinates[i]);
      if (!isChecked) requireFinite(values, rows, name, place);
      if (factors[i] !== 1) transformValues(values, rows, factors[i], 0);
      return values;
    });
    const forward = this.isRings ? 2 : P;
    if (!isChecked) {
      requirePositive(coordinates[forward], rows, this.coordinates[forward].name, place);
    }
    if (this.isRings) coordinates.push(ringsAtAngleZero(coordinates, rows, spare.coordinates[P]));
    const ids = this.id && batch.columns[this.id.name];
    if (ids instanceof BigUint64Array) return new Particles(rows, coordinates, ids);
    if (ids) storeIds(asDoubles(ids, this.spareIds), rows, spare.idWords, place);
    if (ids instanceof BigInt64Array) {
      spare.id.set(new BigUint64Array(ids.buffer, ids.byteOffset, rows));
    }
    return new Particles(rows, coordinates, spare.id);
  }

  private speciesOf(page: PageStream): Species {
    const asked = this.context.species;
    const stated = page.parameters[matchName(Object.keys(page.parameters), 'Species') ?? ''];
    if (typeof stated !== 'string' || stated === '') return asked ?? ELECTRON;
    const place = `${this.table.name}, page ${page.number}, parameter Species`;
    let species;
    try {
      species = speciesNamed(stated);
    } catch (error) {
      if (asked) return asked;
      throw located(place, error);
    }
    if (!asked || asked.name === species.name) return species;
    throw dataError(place, `the beam is of the species ${species.name}, not ${asked.name}`);
  }

  private statedCharge(page: PageStream, species: Species): number {
    const charge = numericParameter(page, 'Charge');
    const definition = this.table.layout.parameters.find(
      ({ name }) => name.toLowerCase() === 'charge',
    );
    return charge && definition ? Math.abs(charge) * this.factor('charge', definition, species) : 0;
  }

  private async sumOfRings(page: PageStream, species: Species): Promise<number> {
    const column = this.ringCharge;
    if (!column) return 0;
    let sum = 0;
    for await (const batch of page.batches({ columns: [column.name] })) {
      for (const charge of asDoubles(batch.columns[column.name], this.spareIds)) {
        sum += Math.abs(charge);
      }
    }
    return (Number.isFinite(sum) ? sum : 0) * this.factor('charge', column, species);
  }

  private factor(quantity: Quantity, { name, units }: ColumnDefinition, species: Species): number {
    return unitFactor(quantity, units, species, `${this.table.name}: ${name}`, this.context.notify);
  }

  private find(name: string): ColumnDefinition | undefined {
    const numeric = this.table.layout.columns.filter(({ type }) => !isText(type));
    const match = matchName(
      numeric.map((column) => column.name),
      name,
    );
    return numeric.find((column) => column.name === match);
  }
}

/** Turns r, pr, pz, pphi into x, x', y, y' in place, and returns p. */
function ringsAtAngleZero(columns: Float64Array[], count: number, p: Float64Array): Float64Array {
  const [, pr, pz, pphi] = columns;
  for (let i = 0; i < count; i++) {
    p[i] = Math.sqrt(pr[i] * pr[i] + pz[i] * pz[i] + pphi[i] * pphi[i]);
    pr[i] /= pz[i];
    pphi[i] /= pz[i];
    pz[i] = 0;
  }
  return p;
}
