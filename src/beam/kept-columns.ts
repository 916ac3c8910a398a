// Drops a beam's further columns, as elegant does. Spin stays, since elegant tracks it.
import { listed, type Notify, option } from '../errors.js';
import type { ColumnDefinition } from '../sdds/model.js';
import { withExtras } from './basic-operations.js';
import { type BeamLayout, type BeamPage, mapPages, type Pages } from './beam.js';
import { SPIN_COLUMNS } from './to-table.js';

/** With `keepsAll`, the others follow the spin. A column that is `remade` later is dropped without a word. */
export function withKeptColumns(
  pages: Pages,
  keepsAll: boolean,
  notify: Notify,
  remade?: string,
): Pages {
  let latest: { from: BeamLayout; extras: ColumnDefinition[] } | undefined;
  return mapPages(pages, (page) => {
    const { layout } = page;
    if (latest?.from !== layout) {
      const spin = SPIN_COLUMNS.filter(({ name }) =>
        layout.extras.some((column) => column.name === name),
      );
      const others = layout.extras.filter(
        ({ name }) => name !== remade && !spin.some((column) => column.name === name),
      );
      if (!keepsAll && others.length > 0) {
        notify(
          `${page.origin}: the columns ${listed(others.map(({ name }) => name))} are dropped; ${option('keepColumns')} carries them`,
        );
      }
      noteTextColumns(page, notify);
      latest = { from: layout, extras: keepsAll ? [...spin, ...others] : spin };
    }
    return withExtras(page, latest.extras);
  });
}

export function noteTextColumns(
  { origin, layout: { textColumns = [] } }: BeamPage,
  notify: Notify,
): void {
  if (textColumns.length > 0) {
    notify(`${origin}: the text columns ${listed(textColumns)} are dropped`);
  }
}
