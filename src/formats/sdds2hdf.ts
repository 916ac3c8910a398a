// What sdds2hdf writes: the tables of an SDDS file, as /page<n>/columns and /page<n>/parameters.
import { listed } from '../errors.js';
import { yieldIfBusy } from '../io/host.js';
import {
  BATCH_ROWS,
  byName,
  type ColumnDefinition,
  type Dataset,
  layoutOf,
  type PageStream,
} from '../sdds/model.js';
import { isText, newValues, partOf } from '../sdds/values.js';
import { type BeamFormat, USUAL_CAPABILITIES } from './format.js';
import { type Hdf5File, hdf5Of } from './hdf5/file.js';
import {
  attributeOf,
  childOf,
  type Hdf5Group,
  type Hdf5Node,
  isGroup,
  numberedGroups,
  scalarOf,
} from './hdf5/nodes.js';

export const sdds2hdf: BeamFormat = {
  name: 'sdds2hdf',
  title: 'sdds2hdf',
  extensions: [],
  units: 'as the `units` attributes say',
  conventions:
    'The numeric columns and the parameters of an SDDS file, read as that file would be.',
  evidence: 'From real files',
  holds: { ...USUAL_CAPABILITIES, weights: false, extras: true, bunches: true },
  detect: ({ hdf5 }) => isGroup(childOf(hdf5?.root, 'page1/columns')),

  read(probe, { notify }): Dataset {
    const file = hdf5Of(probe);
    const groups = numberedGroups(file.root, /^page\d+$/);
    const [all, parameters] = ['columns', 'parameters'].map((kind) =>
      definitionsIn(childOf(groups[0], kind)),
    );
    const columns = all.filter(({ type }) => !isText(type));
    if (columns.length < all.length) {
      notify(
        `${file.name}: the text columns ${listed(all.filter(({ type }) => isText(type)).map(({ name }) => name))} are not read`,
      );
    }
    return {
      name: file.name,
      layout: layoutOf({ columns, parameters }),
      async *pages() {
        for (const [i, group] of groups.entries()) {
          yield pageOf(file, group, i + 1, columns, parameters);
        }
      },
    };
  },
};

function definitionsIn(group: Hdf5Node | undefined): ColumnDefinition[] {
  return (isGroup(group) ? group.keys() : []).flatMap((name) => {
    const node = childOf(group, name);
    if (!node || isGroup(node)) return [];
    const { type, size, signed } = node.metadata;
    // The HDF5 classes 0 and 1 are integers and floats.
    const kind =
      type > 1 ? 'string' : type === 0 && size === 8 ? (signed ? 'long64' : 'ulong64') : 'double';
    return [{ name, type: kind, units: String(attributeOf(node, 'units') ?? '') || undefined }];
  });
}

function pageOf(
  file: Hdf5File,
  group: Hdf5Group,
  number: number,
  columns: ColumnDefinition[],
  parameters: ColumnDefinition[],
): PageStream {
  const lists = file.lists(
    group,
    columns.map(({ name }) => `columns/${name}`),
  );
  const rowCount = lists[0]?.length ?? 0;
  return {
    number,
    parameters: byName(
      parameters,
      ({ name, type }) => scalarOf(group, `parameters/${name}`) ?? (isText(type) ? '' : NaN),
    ),
    arrays: {},
    rowCount,
    countRows: () => Promise.resolve(rowCount),
    async *batches({ columns: names, skip = 0 } = {}) {
      const wanted = columns.filter(({ name }) => names?.includes(name) ?? true);
      const holders = wanted.map(({ type }) => newValues(type, Math.min(rowCount, BATCH_ROWS)));
      for (let start = skip; start < rowCount; start += BATCH_ROWS) {
        const rows = Math.min(BATCH_ROWS, rowCount - start);
        await yieldIfBusy();
        yield {
          rows,
          columns: byName(wanted, (column, i) =>
            lists[columns.indexOf(column)].copy(start, partOf(holders[i], 0, rows)),
          ),
        };
      }
    },
  };
}
