// All that the package exports. Whatever is here is promised to stay.
export type { HistogramOptions } from './analysis/histograms.js';
export type { StatisticsRow } from './analysis/statistics/row-type.js';
export type { Beam, BeamStream } from './api/beam.js';
export { compare, type Comparison } from './api/compare.js';
export { convert, type ConvertOptions } from './api/convert.js';
export type { WriteResult } from './api/execution.js';
export { haltonPoints } from './api/halton.js';
export { histograms } from './api/histograms.js';
export { type FileInfo, info } from './api/info.js';
export { interpolate } from './api/interpolate.js';
export { matchBeam, type MatchOptions } from './api/match.js';
export { plot, type PlotOptions } from './api/plot.js';
export { report } from './api/report.js';
export { distgenBeam, runCommandFile, runJob } from './api/run.js';
export type { DistgenOptions } from './distgen/source.js';
export {
  beamFrom,
  generateBeam,
  type GenerateOptions,
  prepareBeam,
  type PrepareOptions,
  readBeam,
} from './api/sources.js';
export { spectrum } from './api/spectrum.js';
export { statistics, type Statistics, type StatsOptions } from './api/statistics.js';
export type { Scan } from './edit/scan.js';
export type { CommandFileOptions } from './elegant/command-file/read.js';
export { type ErrorCode, SddsBeamError } from './errors.js';
export type { InputOptions } from './formats/input-options.js';
export type { Bunch, ParticleColumns } from './formats/memory/write.js';
export type { TablePage as HistogramPage } from './formats/tables/write.js';
export { type Activity, watchProgress } from './io/activity.js';
export { type Input, MemoryFile } from './io/file-names.js';
export { ElegantRandom } from './quasi/elegant-random.js';
export { Halton, haltonSequences } from './quasi/halton.js';
export { ModifiedHalton } from './quasi/modified-halton.js';
