import { displayUnitsOf } from '../analysis/statistics.js';
import {
  type Cell,
  cellsNamed,
  isOurColumn,
  rowCountOf,
  type StatsTable,
} from '../analysis/stats-table.js';
import { counted } from '../errors.js';
import { withUnit } from '../text/display-units.js';
import { printable } from '../text/utf8.js';

/** One row of the table, with its pictures as SVG. */
export interface Section {
  row: number;
  densities: string[];
  slices: string[];
}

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
tr:nth-child(even) { background: #f3f5f7; } td:nth-child(2) { font-variant-numeric: tabular-nums; min-width: 9rem; }`;

const SCRIPT = `
const chooser = document.querySelector('select');
const show = () => document.querySelectorAll('.beam').forEach((section, i) => { section.hidden = i !== chooser.selectedIndex; });
chooser.addEventListener('change', show);
addEventListener('pageshow', show);`;

/** One page that needs nothing else. Its policy forbids every request. */
export function reportHtml(table: StatsTable, sections: Section[], trends: string[]): string {
  const rows = rowCountOf(table);
  const options = sections.map(
    ({ row }) => `<option>${row + 1}: ${escaped(titleOf(table, row))}</option>`,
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
<title>${escaped(rows > 1 ? counted(rows, 'beam') : titleOf(table, 0))}</title>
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
  table: StatsTable,
  { row, densities, slices }: Section,
  isHidden: boolean,
): string {
  const valueOf = (index: number): string => {
    const cell: Cell = table.cells[index][row];
    return escaped(
      typeof cell === 'string' ? cell : withUnit(cell, displayUnitsOf(table.columns[index])),
    );
  };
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
<h2>${escaped(titleOf(table, row))}</h2>
<dl>${headline.join('')}</dl>
${densities.length > 0 ? charts('Phase space', densities, 'wide') + charts('Along the bunch', slices) : '<p>This page has no particles.</p>'}
${listing('Statistics', true)}
${listing('Parameters of the file', false)}
</section>`;
}

function charts(heading: string, svgs: string[], style = ''): string {
  return `<h3>${heading}</h3>\n<div class="charts ${style}">${svgs.join('\n')}</div>`;
}

function titleOf(table: StatsTable, row: number): string {
  return `${cellsNamed(table, 'File')?.[row]}, page ${cellsNamed(table, 'Page')?.[row]}`;
}

function escaped(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
