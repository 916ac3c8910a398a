// Times whole processes side by side: node bench/speed.js [--runs N] [--only TEXT] [--huge]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median } from 'simple-statistics';
import { provide } from './inputs.js';
import { HOLDS_ALL, JOBS } from './jobs.js';
import { markdownTable, measure, ours } from './measure.js';
import { browserPath, timeViewer } from './viewer.js';

const { values: options } = parseArgs({
  options: {
    runs: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    huge: { type: 'boolean' },
  },
});
const folder = mkdtempSync(join(tmpdir(), 'sdds-beam-bench-'));

const MOST_MEGABYTES = 150;
const misses = [];
const shown = ({ seconds, megabytes }) =>
  `${seconds.toFixed(2)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ''}`;

try {
  console.log(
    `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, medians of ${options.runs}\n`,
  );
  const isWanted = (name) => new RegExp(options.only).test(name);
  const jobs = JOBS.filter(
    ({ name, sides }) => isWanted(name) && sides.ours && provide(sides.ours, folder),
  );
  console.log(markdownTable([['Job', 'sdds-beam', 'Others', 'Ratio', 'Aim'], ...compare(jobs)]));
  if (browserPath && isWanted('viewer')) {
    console.log(
      `\n${markdownTable([['The viewer', 'First picture', 'A selection'], ...(await viewer())])}`,
    );
  }
  console.log(
    `\n${misses.join('\n') || 'Every ratio and every peak of memory is within its aim.'}`,
  );
  if (options.huge) {
    console.log(`\n${markdownTable([['Job', '10^7', '10^8', 'Ratio'], ...scale()])}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}

function compare(jobs) {
  return jobs.map(({ name, sides, most }) => {
    const { ours: own, ...others } = race(sides);
    const ratio = own.seconds / others[Object.keys(sides)[1]]?.seconds;
    if (ratio > most) {
      misses.push(
        `${name}: the ratio is ${ratio.toPrecision(2)}, and its aim ${most.toPrecision(2)}`,
      );
    }
    if (own.megabytes > MOST_MEGABYTES && !HOLDS_ALL.test(name)) {
      misses.push(`${name}: over ${MOST_MEGABYTES} MB`);
    }
    const times = Object.entries(others).map(
      ([side, { seconds }]) => `${side} ${seconds.toFixed(2)} s`,
    );
    return [
      name,
      shown(own),
      times.join('; '),
      ...[ratio, most].map((value) =>
        value ? String(Number(value.toPrecision(value < 1 ? 2 : 3))) : '',
      ),
    ];
  });
}

async function viewer() {
  const rows = [];
  for (const power of [6, 7]) {
    provide(`1e${power}.sdds`, folder);
    const runs = [];
    while (runs.length < Number(options.runs)) {
      runs.push(await timeViewer(join(folder, `1e${power}.sdds`)));
    }
    const times = ['picture', 'selection'].map((key) => median(runs.map((run) => run[key])));
    if (power === 6 && (times[0] > 2 || times[1] > 0.3)) {
      misses.push('The viewer takes over 2 s to draw 10^6, or over 0.3 s to select.');
    }
    rows.push([`10^${power}`, ...times.map((seconds) => shown({ seconds }))]);
  }
  return rows;
}

/** Needs 12 GB of disk. */
function scale() {
  provide('1e8.sdds', folder);
  const lines = [
    'prepare IN -o out.sdds --p-lower 199.7 --p-upper 200.3 --center-transversely',
    'stats IN',
    'hist IN --columns t -o out.sdds',
    'convert IN out.sdds --major-order column',
  ];
  return lines.map((line) => {
    const { small, large } = race({
      small: ours(line.replace('IN', '1e7.sdds')),
      large: ours(line.replace('IN', '1e8.sdds')),
    });
    return [
      line.split(' ')[0],
      shown(small),
      shown(large),
      (large.seconds / small.seconds).toFixed(1),
    ];
  });
}

/** The sides take turns, so that a busy spell hits them alike. Each starts without an old output. */
function race(sides) {
  const present = Object.entries(sides).filter(
    ([, command]) => command && provide(command, folder),
  );
  const rounds = Array.from({ length: Number(options.runs) }, () =>
    present.map(([, command]) => {
      const result = measure(command, folder);
      for (const name of readdirSync(folder)) {
        if (name.startsWith('out.')) rmSync(join(folder, name));
      }
      return result;
    }),
  );
  const middle = (i, key) => median(rounds.map((round) => round[i][key]));
  return Object.fromEntries(
    present.map(([side], i) => [
      side,
      { seconds: middle(i, 'seconds'), megabytes: middle(i, 'megabytes') },
    ]),
  );
}
