// Brings the settings of a scan into its table: from the paths of its files, or from files beside them.
import { mapPages, type Pages } from '../../beam/beam.js';
import { dataError, listed, type Notify, option, quoted, usageError } from '../../errors.js';
import { splitCompression } from '../../io/compression-kind.js';
import { withoutExtension } from '../../io/file-names.js';
import { withSdds } from '../../sdds/files.js';
import type { ColumnDefinition, ParameterDefinition } from '../../sdds/model.js';
import type { Scalar } from '../../sdds/values.js';
import { numberFrom } from '../../text/parse-number.js';
import { conformed, isOurColumn, rowCountOf, type StatsBlock } from './table.js';

/** Gives the function that adds the columns of a pattern such as `q{Q1}_phi{Phase}` to a file's rows. */
export function pathColumns(
  pattern: string,
  paths: readonly string[],
): (block: StatsBlock, path: string) => StatsBlock {
  const parts = pattern.split(/\{([^{}]*)\}/);
  const names = parts.filter((_, i) => i % 2 === 1);
  const odd = names.find(
    (name, i) => !/^[A-Za-z_]\w*$/.test(name) || isOurColumn(name) || names.indexOf(name) < i,
  );
  if (names.length === 0 || odd !== undefined) {
    throw usageError(
      `${option('pathColumns')} needs new column names in braces, as in 'q{Q1}_phi{Phase}', not ${quoted(odd ?? pattern)}`,
    );
  }
  const matcher = new RegExp(
    parts.map((part, i) => (i % 2 === 1 ? '([^/]+)' : part.replace(/[^\w\s]/g, '\\$&'))).join(''),
  );
  const all = paths.map((path) => matcher.exec(path)).filter((match) => match !== null);
  const columns = names.map((name, i): ColumnDefinition => ({
    name,
    type: all.every((match) => Number.isFinite(numberFrom(match[i + 1]))) ? 'double' : 'string',
    description: 'From the path of the file',
  }));

  return (block, path) => {
    const [, ...values] = matcher.exec(path) ?? [];
    if (values.length === 0) throw dataError(path, `its path does not fit ${quoted(pattern)}`);
    const rows = rowCountOf(block);
    const cells = columns.map(({ type }, i) =>
      type === 'string'
        ? Array<string>(rows).fill(values[i])
        : new Float64Array(rows).fill(numberFrom(values[i]) ?? NaN),
    );
    const others = conformed(
      block,
      block.columns.filter(({ name }) => !names.includes(name)),
    );
    return { columns: [...others.columns, ...columns], cells: [...others.cells, ...cells] };
  };
}

export function siblingOf(path: string, extension: string): string {
  return `${withoutExtension(splitCompression(path).plain)}.${extension.replace(/^\./, '')}`;
}

/** Adds the parameters of an SDDS file, page by page. The beam's own parameters keep their values. */
export function withSibling(pages: Pages, path: string, notify: Notify): Pages {
  let sibling: { definitions: ParameterDefinition[]; pages: Record<string, Scalar>[] } | undefined;
  return mapPages(pages, async (page) => {
    sibling ??= await withSdds(path, async (file) => {
      const all = [];
      for await (const { parameters } of file.pages()) all.push(parameters);
      const taken = file.layout.parameters.map(({ name }) => name).filter(isOurColumn);
      if (taken.length > 0) {
        notify(
          `the siblings' parameters ${listed(taken, 4)} are left out, since statistics have those names`,
        );
      }
      return { definitions: file.layout.parameters, pages: all };
    });
    const values = sibling.pages.at(page.number - 1);
    if (!values) {
      throw dataError(path, `it has no page ${page.number} to go with that of ${page.origin}`);
    }
    const added = sibling.definitions.filter(({ name }) => !Object.hasOwn(page.parameters, name));
    return {
      ...page,
      parameters: { ...values, ...page.parameters },
      layout: { ...page.layout, parameters: [...page.layout.parameters, ...added] },
    };
  });
}
