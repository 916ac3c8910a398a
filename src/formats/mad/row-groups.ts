// The rows of a tracking table by turn and place, in whatever order they are listed.
import { host } from '../../io/host.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import type { Probe } from '../format.js';
import { RawBatch, stretches } from '../raw/batch.js';
import { NumberRows, type TextField } from '../text/number-rows.js';

export interface RowGroup {
  count: number;
  turn: number;
  s: number;
  /** The reference's total energy in GeV, or 0. */
  energy: number;
  rows: (batch: RawBatch) => AsyncIterable<unknown>;
}

/** The fields put the turn, s and the energy into the batch's first spares. */
export type FieldsOfBatch = (batch: RawBatch) => TextField[];

/** A stored row has the six coordinates and the ID. */
const ROW_BYTES = 56;

export function keyOfRow(
  [turn, s, energy]: Float64Array[],
  row: number,
): Pick<RowGroup, 'turn' | 's' | 'energy'> {
  return { turn: turn[row], s: s[row], energy: energy[row] };
}

/** Several groups are sorted into a store, so that each is then read alone. */
export async function* groupsOf(
  text: NumberRows,
  fields: FieldsOfBatch,
  { source, keep }: Probe,
): AsyncGenerator<RowGroup> {
  const groups = new Map<string, Omit<RowGroup, 'rows'> & { next: number }>();
  const visitRuns = (
    visit: (key: string, batch: RawBatch, from: number, to: number) => void,
  ): Promise<void> =>
    text.preview(fields, (batch) => {
      const [turn, s] = batch.spares;
      for (let from = 0, to = 1; from < batch.count; from = to++) {
        while (to < batch.count && turn[to] === turn[from] && s[to] === s[from]) to++;
        visit(`${turn[from]} ${s[from]}`, batch, from, to);
      }
      return true;
    });
  await visitRuns((key, { spares }, from, to) => {
    const group = groups.get(key) ?? { ...keyOfRow(spares, from), count: 0, next: 0 };
    groups.set(key, group);
    group.count += to - from;
  });
  if (groups.size <= 1) {
    const [only = { count: 0, turn: 0, s: 0, energy: 0 }] = groups.values();
    yield { ...only, rows: (batch) => text.fill(batch, fields(batch)) };
    return;
  }

  const [store, bytes] = [keep(host.newStore()), new Uint8Array(ROW_BYTES * BATCH_ROWS)];
  const [values, ids] = [new Float64Array(bytes.buffer), new BigUint64Array(bytes.buffer)];
  [...groups.values()].reduce((first, group) => (group.next = first) + group.count, 0);
  await visitRuns((key, { coordinates, id }, from, to) => {
    const group = groups.get(key) ?? { next: 0 };
    for (let row = from; row < to; row++) {
      for (let i = 0; i < 6; i++) values[7 * (row - from) + i] = coordinates[i][row];
      ids[7 * (row - from) + 6] = id[row];
    }
    store.writeSync?.(bytes.subarray(0, ROW_BYTES * (to - from)), ROW_BYTES * group.next);
    group.next += to - from;
  });
  for (const group of groups.values()) {
    yield {
      ...group,
      async *rows(batch) {
        for await (const start of stretches(source.name, group.count, batch)) {
          store.readSync(
            bytes.subarray(0, ROW_BYTES * batch.count),
            ROW_BYTES * (group.next - group.count + start),
          );
          for (let row = 0; row < batch.count; row++) {
            for (let i = 0; i < 6; i++) batch.coordinates[i][row] = values[7 * row + i];
            batch.id[row] = ids[7 * row + 6];
          }
          yield;
        }
      },
    };
  }
}
