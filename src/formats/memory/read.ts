// A caller's arrays as a source.
import { numberRows } from '../../beam/basic-operations.js';
import { pagesOf, pageWith, type Source } from '../../beam/beam.js';
import type { Operation } from '../../beam/operation.js';
import { COORDINATE_NAMES, P } from '../../beam/particles.js';
import { ELECTRON } from '../../beam/species.js';
import { ParticleStream } from '../../beam/stream.js';
import { BEAM_COLUMNS } from '../../beam/to-table.js';
import { checkRows, DROP_HINT, withoutInvalidRows } from '../../beam/validate.js';
import { dataError, listed, usageError } from '../../errors.js';
import { checkOptions, type OptionsOf, type OptionTable } from '../../options/table.js';
import { type Batch, BATCH_ROWS, byName, type ColumnDefinition } from '../../sdds/model.js';
import { copyInto, isBig, newValues, partOf, toValues, type Values } from '../../sdds/values.js';
import { datasetOf } from '../../sdds/whole.js';
import type { Lease } from '../../wasm/memory.js';
import {
  contextOf,
  INPUT_OPTIONS,
  NOTIFY_OPTION,
  REFERENCE_OPTIONS,
  statedCharge,
} from '../input-options.js';
import { particlesOfRows } from '../sdds/columns.js';

/** Typed arrays or plain ones, in m, s and βγ. Other numeric columns travel along. */
export type BeamColumns = Readonly<
  Record<'x' | 'xp' | 'y' | 'yp' | 't' | 'p', ArrayLike<number>>
> & {
  readonly particleID?: ArrayLike<number | bigint> | undefined;
  /** In any unit. */
  readonly weight?: ArrayLike<number> | undefined;
} & Readonly<Record<string, ArrayLike<number | bigint> | undefined>>;

export const COLUMNS_OPTIONS = {
  charge: INPUT_OPTIONS.charge,
  species: INPUT_OPTIONS.species,
  ...REFERENCE_OPTIONS,
  dropInvalid: INPUT_OPTIONS.dropInvalid,
  idSlotsPerBunch: {
    type: 'integer',
    help: "Makes a train of the particle IDs, as elegant's IDSlotsPerBunch does",
  },
  ...NOTIFY_OPTION,
} as const satisfies OptionTable;

export type ColumnsOptions = OptionsOf<typeof COLUMNS_OPTIONS>;

const NAME = 'the columns';

export function columnsSource(given: BeamColumns, options: ColumnsOptions): Source {
  return (run) => {
    checkOptions(options, COLUMNS_OPTIONS);
    const { weight, ...columns } = given;
    const names = Object.keys(columns).filter((name) => columns[name] !== undefined);
    const lacking = COORDINATE_NAMES.filter((name) => !names.includes(name));
    if (lacking.length > 0) throw usageError(`a beam needs the columns ${listed(lacking)} too`);
    const arrays = [...names.map((name) => columns[name] ?? []), ...(weight ? [weight] : [])];
    const odd = arrays.findIndex(({ length }) => length !== given.x.length);
    if (odd >= 0) {
      throw usageError(
        `the column ${names[odd] ?? 'weight'} has ${arrays[odd].length} values, and x ${given.x.length}`,
      );
    }
    const definitions = names.map(
      (name): ColumnDefinition =>
        BEAM_COLUMNS.find((column) => column.name === name) ?? { name, type: 'double' },
    );
    const values = byName(definitions, ({ name, type }, i) =>
      toValues(type, arrays[i], `${NAME}: ${name}`),
    );
    const context = { ...contextOf(options, run), dropInvalid: false };
    const table = datasetOf(NAME, { columns: definitions }, () => [{ columns: values }]);
    const weights = weight && (toValues('double', weight, `${NAME}: weight`) as Float64Array);
    const bad = weights?.findIndex((value) => !(value >= 0 && value < Infinity)) ?? -1;
    if (bad >= 0) {
      throw dataError(
        `${NAME}, row ${bad + 1}`,
        `the weight is ${weights?.[bad]}, not a finite number from 0`,
      );
    }
    const plan = {
      coordinates: [...COORDINATE_NAMES],
      factors: [],
      id: names.find((name) => name === 'particleID'),
      extras: names.filter((name) => !BEAM_COLUMNS.some((column) => column.name === name)),
    };
    return pagesOf(NAME, async function* () {
      for await (const stored of table.pages()) {
        let particles = new ParticleStream({
          count: () => given.x.length,
          batches: (parts, lease) =>
            particlesOfRows(
              { ...stored, batches: (wanted) => copies(values, wanted?.columns ?? [], lease) },
              plan,
              NAME,
              parts,
              lease,
            ),
        });
        if (!plan.id) particles = particles.through(numberRows(1));
        if (weights) particles = particles.through(givenWeights(weights));
        const page = pageWith({
          origin: NAME,
          layout: {
            parameters: [],
            extras: definitions.filter(({ name }) => plan.extras.includes(name)),
          },
          charge: given.x.length > 0 ? (statedCharge(options) ?? 0) : 0,
          species: context.species ?? ELECTRON,
          pCentral: context.pCentralOf?.(context.species ?? ELECTRON),
          idSlots: options.idSlotsPerBunch ?? 0,
          hasIds: plan.id !== undefined,
          isWeighted: weights !== undefined,
          particles,
        });
        const validity = {
          place: NAME,
          names: COORDINATE_NAMES,
          forward: P,
          hint: DROP_HINT,
        };
        yield options.dropInvalid
          ? withoutInvalidRows(page, validity, run.notify)
          : { ...page, particles: particles.through(checkRows(validity)) };
      }
    });
  };
}

/** Stages change their batches in place, and the caller's arrays must stay as they are. */
async function* copies(
  all: Record<string, Values>,
  names: readonly string[],
  lease: Lease,
): AsyncGenerator<Batch> {
  const holders = names.map((name) => ({
    name,
    holder: newValues(isBig(all[name]) ? 'ulong64' : 'double', BATCH_ROWS, lease),
  }));
  for (let start = 0; start < all.x.length; start += BATCH_ROWS) {
    const rows = Math.min(BATCH_ROWS, all.x.length - start);
    for (const { name, holder } of holders) {
      copyInto(holder, 0, partOf(all[name], start, start + rows));
    }
    yield { rows, columns: byName(holders, ({ holder }) => partOf(holder, 0, rows)) };
  }
}

function givenWeights(weights: Float64Array): Operation {
  return {
    start(lease) {
      const own = lease.doubles(BATCH_ROWS);
      return (batch, before) =>
        (batch.weight = own).set(weights.subarray(before, before + batch.count));
    },
  };
}
