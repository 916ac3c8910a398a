// All that the package exports. Whatever is here is promised to stay.
export { type ErrorCode, SddsBeamError } from './errors.js';
export type { Beam, BeamStream } from './library/beam.js';
export { convert, type ConvertOptions } from './library/convert.js';
export { type HistogramPage, histograms } from './library/histograms.js';
export { matchBeam, type MatchOptions } from './library/match.js';
export { plot, type PlotOptions } from './library/plot.js';
export { report } from './library/report.js';
export {
  beamFrom,
  generateBeam,
  type GenerateOptions,
  prepareBeam,
  type PrepareOptions,
  readBeam,
  runCommandFile,
} from './library/sources.js';
export { statistics, type Statistics, type StatsOptions } from './library/statistics.js';
export { ElegantRandom } from './quasi/elegant-random.js';
export { Halton, haltonSequences } from './quasi/halton.js';
export { ModifiedHalton } from './quasi/modified-halton.js';
export type { Bunch, ParticleColumns } from './sinks/memory.js';
export type { StatisticsRow } from './sinks/statistics/row-type.js';
export type { CommandFileOptions } from './sources/command-file/read.js';
export type { InputOptions } from './sources/file.js';
export type { Scan } from './sources/scan.js';
export type { HistogramOptions } from './tables/histograms.js';
