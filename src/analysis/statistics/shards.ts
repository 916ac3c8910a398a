// Shares of a long list of files, and their merging.
import { dataError, listed, quoted, usageError } from '../../errors.js';
import type { FileRef } from '../../io/file-names.js';
import { withSdds } from '../../sdds/files.js';
import { asDoubles } from '../../sdds/values.js';
import { wholePage } from '../../sdds/whole.js';
import { encodeText } from '../../text/utf8.js';
import {
  conformed,
  numbersNamed,
  rowCountOf,
  type StatsBlock,
  type StatsTable,
  tableOfBlock,
  unitedColumns,
  wholeBlock,
} from './table.js';

/** A shard's rows carry their file's place among all the inputs, so that merging restores the order. */
const INDEX = {
  name: 'InputIndex',
  type: 'long',
  description: 'Place of the file among all inputs, from 0',
} as const;

export interface Shard {
  /** From 1. */
  number: number;
  count: number;
}

export function parseShard(text: string): Shard {
  const [, number, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (number >= 1 && number <= count) return { number, count };
  throw usageError(`a shard is K/N with K from 1 to N, not ${quoted(text)}`);
}

export function withInputIndex(block: StatsBlock, index: number): StatsBlock {
  return {
    columns: [...block.columns, INDEX],
    cells: [...block.cells, new Float64Array(rowCountOf(block)).fill(index)],
  };
}

/** The parameters by which `mergeTables` knows that shards belong together. */
export async function shardParameters(
  { number, count }: Shard,
  campaign: unknown,
): Promise<Record<string, string>> {
  const digest = await crypto.subtle.digest(
    'SHA-256',
    encodeText(JSON.stringify(campaign)).slice(),
  );
  return {
    Shard: `${number}/${count}`,
    Campaign: new DataView(digest).getBigUint64(0).toString(16).padStart(16, '0'),
  };
}

/** Joins tables that `stats` wrote as SDDS. Shards must be complete, and come out as one run would. */
export async function mergeTables(paths: readonly FileRef[]): Promise<StatsTable> {
  const parts = [];
  for (const path of paths) parts.push({ path: String(path), ...(await readTable(path)) });
  const columns = unitedColumns(parts.flatMap(({ block }) => block.columns));
  const blocks = parts.map(({ block }) => conformed(block, columns));
  const joined = {
    columns,
    rowCount: blocks.reduce((sum, block) => sum + rowCountOf(block), 0),
    blocks: () => blocks,
  };
  if (parts.every(({ shard }) => shard === undefined)) return joined;
  const [first] = parts;
  const seen = new Set<number>();
  for (const { path, shard, campaign } of parts) {
    if (!shard || shard.count !== first.shard?.count || campaign !== first.campaign) {
      throw dataError(path, `it is not a shard of the same inputs and options as ${first.path}`);
    }
    if (seen.has(shard.number)) throw dataError(path, `shard ${shard.number} is given twice`);
    seen.add(shard.number);
  }
  const count = first.shard?.count ?? 0;
  if (seen.size < count) {
    const missing = Array.from({ length: Math.min(count, seen.size + 20) }, (_, i) => i + 1).filter(
      (number) => !seen.has(number),
    );
    throw dataError(
      first.path,
      `of its ${count} shards, these are missing: ${listed(missing.map(String))}`,
    );
  }
  const whole = await wholeBlock(joined);
  const places = numbersNamed(whole, INDEX.name);
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const cells = whole.cells.map((own) =>
    Array.isArray(own) ? order.map((row) => own[row]) : own.map((_, i) => own[order[i]]),
  );
  return tableOfBlock(
    conformed(
      { columns, cells },
      columns.filter(({ name }) => name !== INDEX.name),
    ),
  );
}

function readTable(
  path: FileRef,
): Promise<{ block: StatsBlock; shard?: Shard; campaign?: unknown }> {
  return withSdds(path, async (file) => {
    const { columns } = file.layout;
    for await (const stream of file.pages()) {
      const { parameters, columns: values } = await wholePage(file, stream);
      const shard = typeof parameters.Shard === 'string' ? parseShard(parameters.Shard) : undefined;
      if (!shard && !['File', 'Page', 'enx'].every((name) => name in values)) break;
      const cells = columns.map(({ name }) => {
        const own = values[name];
        return Array.isArray(own) ? own : asDoubles(own, new Float64Array(own.length));
      });
      return { block: { columns, cells }, shard, campaign: parameters.Campaign };
    }
    throw dataError(file.name, 'this is not a table that stats wrote');
  });
}
