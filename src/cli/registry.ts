// The list of commands.
import type { Command } from './command.js';

interface Entry {
  summary: string;
  /** The export that does the work, for the manual. `view` only serves another front end. */
  operation?: string;
  /** Only the command that runs is loaded. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: ReadonlyMap<string, Entry> = new Map(
  Object.entries({
    run: {
      summary: 'Make the beam that an elegant or a distgen file describes',
      operation: 'runJob',
      load: () => import('./commands/run.js'),
    },
    prepare: {
      summary: 'Prepare a beam, with the fields of &sdds_beam as flags',
      operation: 'prepareBeam',
      load: () => import('./commands/prepare.js'),
    },
    generate: {
      summary: 'Make a beam, with the fields of &bunched_beam as flags',
      operation: 'generateBeam',
      load: () => import('./commands/generate.js'),
    },
    match: {
      summary: 'Reshape a beam to other Twiss parameters, length or momentum',
      operation: 'matchBeam',
      load: () => import('./commands/match.js'),
    },
    edit: {
      summary: 'Cut a beam, set its coordinates, drift it or give it a current profile',
      operation: 'beam.where, set, drift and profile',
      load: () => import('./commands/edit.js'),
    },
    merge: {
      summary: 'Join beams into one',
      operation: 'beam.merge',
      load: () => import('./commands/merge.js'),
    },
    train: {
      summary: 'Copy a bunch into rf buckets',
      operation: 'beam.train',
      load: () => import('./commands/train.js'),
    },
    resample: {
      summary: 'Bring a beam to fewer or more particles of equal weight',
      operation: 'beam.resample',
      load: () => import('./commands/resample.js'),
    },
    stats: {
      summary: 'Tabulate the statistics of beams',
      operation: 'statistics',
      load: () => import('./commands/stats.js'),
    },
    hist: {
      summary: 'Make histograms of any numeric columns',
      operation: 'histograms',
      load: () => import('./commands/hist.js'),
    },
    spectrum: {
      summary: 'Tabulate or draw the bunching factor',
      operation: 'spectrum',
      load: () => import('./commands/spectrum.js'),
    },
    compare: {
      summary: 'Show how two beams differ, and the likely cause',
      operation: 'compare',
      load: () => import('./commands/compare.js'),
    },
    plot: {
      summary: 'Draw phase space, slices, the spectrum or the curves of a table as SVG or PNG',
      operation: 'plot',
      load: () => import('./commands/plot.js'),
    },
    report: {
      summary: 'Write an HTML page of pictures and statistics',
      operation: 'report',
      load: () => import('./commands/report.js'),
    },
    view: { summary: 'Look at beams in a browser', load: () => import('./commands/view.js') },
    convert: {
      summary: 'Convert between SDDS encodings, and between the formats of codes',
      operation: 'convert',
      load: () => import('./commands/convert.js'),
    },
    info: {
      summary: 'Show what a file holds, and whether it is whole',
      operation: 'info',
      load: () => import('./commands/info.js'),
    },
    interp: {
      summary: 'Interpolate columns, as sddsinterp does',
      operation: 'interpolate',
      load: () => import('./commands/interp.js'),
    },
    halton: {
      summary: 'Write Halton or modified Halton sequences',
      operation: 'haltonPoints',
      load: () => import('./commands/halton.js'),
    },
  }),
);
