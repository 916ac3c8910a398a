// Times whole processes side by side: node bench/speed.js [--runs N] [--only TEXT] [--huge]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median } from 'simple-statistics';
import { jobsIn, ours } from './jobs.js';
import { markdownTable, measure } from './measure.js';

const { values: options } = parseArgs({
  options: {
    runs: { type: 'string', default: '5' },
    only: { type: 'string', default: '' },
    huge: { type: 'boolean' },
  },
});
const folder = mkdtempSync(join(tmpdir(), 'sdds-beam-bench-'));
/** A compressed chunk is held whole, so a file of single chunks is exempt. */
const MOST_MEGABYTES = 150;
const misses = [];
const shown = ({ seconds, megabytes }) =>
  `${seconds.toFixed(2)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ''}`;

try {
  console.log(
    `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, medians of ${options.runs}\n`,
  );
  const jobs = jobsIn(folder).filter(({ name }) => new RegExp(options.only).test(name));
  console.log(markdownTable([['Job', 'sdds-beam', 'Others', 'Our time is'], ...compare(jobs)]));
  console.log(
    `\n${misses.join('\n') || 'Every ratio and every peak of memory is within its limit.'}`,
  );
  if (options.huge) {
    console.log(`\n${markdownTable([['Job', '10^7', '10^8', 'Ratio'], ...scale()])}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}

function compare(jobs) {
  return jobs.map(({ name, sides, most, against }) => {
    const { ours: own, ...others } = race(sides);
    const ratio = own.seconds / against.reduce((sum, side) => sum + others[side]?.seconds, 0);
    if (ratio > most) {
      misses.push(`${name}: the ratio is ${ratio.toFixed(2)}, and its limit ${most.toFixed(2)}`);
    }
    if (own.megabytes > MOST_MEGABYTES && !name.includes('single gzip chunks')) {
      misses.push(`${name}: over ${MOST_MEGABYTES} MB`);
    }
    const times = Object.entries(others).map(
      ([side, result]) => `${side} ${result.seconds.toFixed(2)} s`,
    );
    return [
      name,
      shown(own),
      times.join('; '),
      Number.isFinite(ratio)
        ? `${ratio.toFixed(2)} × ${against.length > 1 ? `(${against.join(' + ')})` : against}`
        : '',
    ];
  });
}

/** Needs 12 GB of disk. */
function scale() {
  measure(ours('prepare 1e7.sdds -o 1e8.sdds --n-duplicates 9'), folder);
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
  const present = Object.entries(sides).filter(([, command]) => command);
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
