// The report's HTML.
import {
  cellsNamed,
  isOurColumn,
  numbersNamed,
  rowCountOf,
  type StatsBlock,
} from '../analysis/statistics/table.js';
import { displayUnitsOf } from '../beam/statistics.js';
import { counted, option } from '../errors.js';
import { withUnit } from '../text/display-units.js';
import { printable } from '../text/utf8.js';
import type { PageOverview } from './page-overview.js';

/** One row of the table, with its pictures. */
export interface Section extends PageOverview {
  row: number;
}

const BUNCH_TABLE = ['Bunch', 'Particles', 'Q', 'Ct', 'Eaverage', 'SE', 'St', 'enx', 'eny'];
const MOST_BUNCHES_LISTED = 1000;

const HEADLINE = {
  Particles: 'particles',
  Q: 'charge',
  Eaverage: 'energy',
  SE: 'rms energy spread',
  St: 'rms duration',
  enx: 'normalized εx',
  eny: 'normalized εy',
};

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; margin: 0 auto; padding: 1.5rem; max-width: 1180px; background: white; }
h1 { font-size: 1.6rem; margin: 0 0 .5rem; } h2 { font-size: 1.2rem; margin: 1.5rem 0 .5rem; overflow-wrap: anywhere; }
h3 { font-size: 1rem; margin: 1.5rem 0 .3rem; padding-bottom: .2rem; border-bottom: 1px solid #d5dae0; }
select { font: inherit; padding: .3rem; max-width: 100%; }
dl { display: flex; flex-wrap: wrap; gap: .6rem 2.2rem; margin: .8rem 0; } dt, p { color: #66727f; font-size: .85rem; } dd { margin: 0; font-size: 1.2rem; }
.charts { display: grid; gap: .5rem; grid-template-columns: repeat(auto-fit, minmax(min(320px, 100%), 1fr)); }
.wide { grid-template-columns: repeat(auto-fit, minmax(min(460px, 100%), 1fr)); } svg { width: 100%; height: auto; }
table { border-collapse: collapse; font-size: .9rem; } th, td { padding: .15rem 1.2rem .15rem .4rem; text-align: left; overflow-wrap: anywhere; }
tr:nth-child(even) { background: #f3f5f7; } td:nth-child(2) { font-variant-numeric: tabular-nums; min-width: 9rem; }
.bunches { max-height: 22rem; overflow: auto; }
.bunches th, .bunches td { min-width: 0; white-space: nowrap; text-align: right; }`;

const SCRIPT = `
const chooser = document.querySelector('select');
const show = () => document.querySelectorAll('.beam').forEach((section, i) => { section.hidden = i !== chooser.selectedIndex; });
chooser.addEventListener('change', show);
addEventListener('pageshow', show);`;

/** One page that needs nothing else. Its policy forbids every request. */
export function reportHtml(table: StatsBlock, sections: Section[], trends: string[]): string {
  const rows = rowCountOf(table);
  const options = sections.map(
    ({ row }) => `<option>${row + 1}: ${escaped(nameOf(table, row))}</option>`,
  );
  const sampled =
    sections.length < rows
      ? `<p>${sections.length} of the ${rows} beams have pictures. The trends show all.</p>`
      : '';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<title>${escaped(rows > 1 ? counted(rows, 'beam') : nameOf(table, 0))}</title>
<style>${STYLE}
</style>
</head>
<body>
<h1>Beam report</h1>
${rows > 1 ? `${charts(`Trends across ${rows} beams`, trends)}\n<h3>Choose a beam</h3>\n<select aria-label="Beam">${options.join('')}</select>${sampled}` : ''}
${sections.map((section, i) => sectionHtml(table, section, i > 0)).join('\n')}
${rows > 1 ? `<script>${SCRIPT}\n</script>` : ''}
</body>
</html>
`;
}

function sectionHtml(
  all: StatsBlock,
  { row, figures: table, densities, slices, train }: Section,
  isHidden: boolean,
): string {
  const valueOf = (index: number): string => cellHtml(table, index, 0);
  const indexOf = (wanted: string): number =>
    table.columns.findIndex(({ name }) => name === wanted);
  const headline = Object.entries(HEADLINE).map(
    ([name, label]) => `<div><dt>${label}</dt><dd>${valueOf(indexOf(name))}</dd></div>`,
  );
  const listing = (heading: string, ours: boolean): string => {
    const lines = table.columns.flatMap(({ name, description = '' }, i) =>
      isOurColumn(name) === ours
        ? [
            `<tr><th>${escaped(name)}</th><td>${valueOf(i)}</td><td>${escaped(description)}</td></tr>`,
          ]
        : [],
    );
    return lines.length > 0 ? `<h3>${heading}</h3>\n<table>${lines.join('\n')}</table>` : '';
  };
  return `<section class="beam"${isHidden ? ' hidden' : ''}>
<h2>${escaped(nameOf(all, row))}</h2>${train ? trainHtml(train) : ''}
<dl>${headline.join('')}</dl>
${densities.length > 0 ? charts('Phase space', densities, 'wide') + charts('Along the bunch', slices) : '<p>This page has no particles.</p>'}
${listing('Statistics', true)}
${listing('Parameters of the file', false)}
</section>`;
}

function trainHtml({ bunches, charts: svgs }: NonNullable<Section['train']>): string {
  const indices = BUNCH_TABLE.map((wanted) =>
    bunches.columns.findIndex(({ name }) => name === wanted),
  );
  const count = rowCountOf(bunches);
  const rows = Array.from(
    { length: Math.min(count, MOST_BUNCHES_LISTED) },
    (_, row) => `<tr>${indices.map((i) => `<td>${cellHtml(bunches, i, row)}</td>`).join('')}</tr>`,
  );
  const charge = numbersNamed(bunches, 'Q').reduce((sum, own) => sum + own, 0);
  return `
${charts(`A train of ${counted(count, 'bunch')}${charge > 0 ? `, ${withUnit(charge, 'C')} in all` : ''}`, svgs)}
<div class="bunches"><table><tr>${BUNCH_TABLE.map((name) => `<th>${name}</th>`).join('')}</tr>\n${rows.join('\n')}</table></div>
${count > rows.length ? `<p>The first ${rows.length} are listed; stats ${option('per')} bunch gives all.</p>` : ''}
<h2>Bunch ${numbersNamed(bunches, 'Bunch')[0]}</h2>`;
}

function cellHtml({ columns, cells }: StatsBlock, index: number, row: number): string {
  const cell = cells[index][row];
  return escaped(typeof cell === 'string' ? cell : withUnit(cell, displayUnitsOf(columns[index])));
}

function charts(heading: string, svgs: string[], style = ''): string {
  return `<h3>${heading}</h3>\n<div class="charts ${style}">${svgs.join('\n')}</div>`;
}

function nameOf(table: StatsBlock, row: number): string {
  return `${cellsNamed(table, 'File')?.[row]}, page ${cellsNamed(table, 'Page')?.[row]}`;
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
