// The list of commands.
import type { Command } from './command.js';

interface Entry {
  summary: string;
  /** Only the command that runs is loaded. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: ReadonlyMap<string, Entry> = new Map(
  Object.entries({
    run: {
      summary: 'Prepare the beam that an elegant command file describes',
      load: () => import('./commands/run.js'),
    },
    prepare: {
      summary: 'Prepare a beam, with the fields of &sdds_beam as flags',
      load: () => import('./commands/prepare.js'),
    },
    generate: {
      summary: 'Make a beam, with the fields of &bunched_beam as flags',
      load: () => import('./commands/generate.js'),
    },
    match: {
      summary: 'Reshape a beam to other Twiss parameters, length or momentum',
      load: () => import('./commands/match.js'),
    },
    edit: {
      summary: 'Cut a beam, set its coordinates, drift it or give it a current profile',
      load: () => import('./commands/edit.js'),
    },
    merge: { summary: 'Join beams into one', load: () => import('./commands/merge.js') },
    train: { summary: 'Copy a bunch into rf buckets', load: () => import('./commands/train.js') },
    resample: {
      summary: 'Bring a beam to fewer or more particles of equal weight',
      load: () => import('./commands/resample.js'),
    },
    stats: {
      summary: 'Tabulate the statistics of beams',
      load: () => import('./commands/stats.js'),
    },
    hist: {
      summary: 'Make histograms of any numeric columns',
      load: () => import('./commands/hist.js'),
    },
    spectrum: {
      summary: 'Tabulate or draw the bunching factor',
      load: () => import('./commands/spectrum.js'),
    },
    plot: {
      summary: 'Draw phase space, slices or the spectrum as SVG or PNG',
      load: () => import('./commands/plot.js'),
    },
    report: {
      summary: 'Write an HTML page of pictures and statistics',
      load: () => import('./commands/report.js'),
    },
    convert: {
      summary: 'Convert between SDDS encodings, and between the formats of codes',
      load: () => import('./commands/convert.js'),
    },
    info: {
      summary: 'Show what a file holds, and whether it is whole',
      load: () => import('./commands/info.js'),
    },
    interp: {
      summary: 'Interpolate columns, as sddsinterp does',
      load: () => import('./commands/interp.js'),
    },
    halton: {
      summary: 'Write Halton or modified Halton sequences',
      load: () => import('./commands/halton.js'),
    },
  }),
);
