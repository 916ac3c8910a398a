// What a front end needs beside the exported operations: the option tables, and words and units to print with.
export { HISTOGRAM_OPTIONS } from '../analysis/histograms.js';
export { SPECTRUM_OPTIONS } from '../analysis/spectrum.js';
export { ANALYSIS_OPTIONS } from '../analysis/statistics/options.js';
export { DISTGEN_OPTIONS } from '../distgen/source.js';
export { MATCH_OPTIONS } from '../edit/match-stage.js';
export { MATCH_FIELDS } from '../edit/match.js';
export { MERGE_OPTIONS } from '../edit/merge.js';
export { RESAMPLE_OPTIONS } from '../edit/resample/resample.js';
export { TRAIN_OPTIONS } from '../edit/train.js';
export { COMMAND_FILE_OPTIONS } from '../elegant/command-file/read.js';
export { counted, listed, quoted, respelled, suggestion, usageError } from '../errors.js';
export {
  FILE_OPTIONS,
  INPUT_OPTIONS,
  READING_OPTIONS,
  REFERENCE_OPTIONS,
} from '../formats/input-options.js';
export { COLUMNS_OPTIONS } from '../formats/memory/read.js';
export { FORMATS } from '../formats/index.js';
export { FORMAT_OPTIONS, WRITE_OPTIONS } from '../formats/output.js';
export { TABLE_OPTIONS } from '../formats/tables/write.js';
export { ARRAY_TYPES } from '../io/bytes.js';
export { writeLines } from '../io/output.js';
export { optionFromText } from '../options/from-text.js';
export {
  checkOptions,
  flagOf,
  type Option,
  type OptionsOf,
  type OptionTable,
  required,
  withFlags,
} from '../options/table.js';
export { PICTURE_OPTIONS } from '../plot/options.js';
export { readSdds } from '../sdds/index.js';
export { aligned } from '../text/aligned.js';
export {
  ALWAYS_MICROMETRES,
  displayUnit,
  largestSize,
  plainUnit,
  shortNumber,
  withUnit,
} from '../text/display-units.js';
export { numberFrom } from '../text/parse-number.js';
export { shellWord } from '../text/shell-word.js';
export { printable } from '../text/utf8.js';
export { JOB_OPTIONS } from './beam.js';
export { COMPARE_OPTIONS } from './compare.js';
export { CONVERT_OPTIONS, ENCODING_OPTIONS } from './convert.js';
export { HALTON_OPTIONS } from './halton.js';
export { INFO_OPTIONS } from './info.js';
export { INTERPOLATE_OPTIONS } from './interpolate.js';
export {
  type Figure,
  type Interval,
  type PageFacts,
  PageView,
  VIEW_BINS,
  type ViewAxis,
  type ViewRequest,
  type ViewResult,
} from './page-view.js';
export { RUN_OUTPUT_OPTIONS } from './run.js';
export { GENERATE_FIELDS, GENERATE_OPTIONS, PREPARE_FIELDS } from './sources.js';
export { BATCH_OPTIONS } from './statistics.js';
