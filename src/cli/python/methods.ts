// The methods of a beam in Python.
import {
  ANALYSIS_OPTIONS,
  HISTOGRAM_OPTIONS,
  JOB_OPTIONS,
  MATCH_FIELDS,
  MATCH_OPTIONS,
  MERGE_OPTIONS,
  type OptionTable,
  PICTURE_OPTIONS,
  RESAMPLE_OPTIONS,
  SPECTRUM_OPTIONS,
  TRAIN_OPTIONS,
  WRITE_OPTIONS,
} from '../../api/front-end.js';
import type { Beam } from '../../index.js';
import { pictureOf, type PythonOperation, RECORD, ROWS, STAGE_FIELDS } from './operation.js';

const COMPARED = {
  compare: { type: 'other', help: 'Further beams, which are drawn over this one' },
} as const;

export const METHODS: Record<string, PythonOperation> = {
  where: method(
    'where',
    'Keeps the particles that satisfy an expression, with their share of the charge.',
    { expression: 'text' },
  ),
  page: method('page', 'Keeps one page, from 1.', { number: 'integer' }),
  bunch: method('bunch', 'Keeps one bunch of a train, from 0.', { number: 'integer' }),
  set: method(
    'set',
    'Assigns "A = EXPR; B = EXPR", all from the old values. A new name adds a column.',
    { assignments: 'text' },
  ),
  drift: method('drift', 'Drifts by a length in m, or with its unit. It may be negative.', {
    length: 'length',
  }),
  profile: method('profile', 'Gives the bunch the current profile of a table of t and a density.', {
    table: 'input',
  }),
  match: method(
    'match',
    'Reshapes each bunch to other Twiss parameters, length or momentum.',
    {},
    { ...MATCH_FIELDS, ...MATCH_OPTIONS },
  ),
  prepare: method('prepare', 'Does what &sdds_beam does.', {}, { ...STAGE_FIELDS, ...JOB_OPTIONS }),
  merge: method(
    'merge',
    'Makes one page of all the pages of this beam and the others.',
    { 'others?': 'beams' },
    MERGE_OPTIONS,
  ),
  train: method('train', 'Copies the bunch into rf buckets.', {}, TRAIN_OPTIONS),
  resample: method(
    'resample',
    'Brings each page to fewer or more particles of equal weight.',
    {},
    RESAMPLE_OPTIONS,
  ),
  write: {
    ...method(
      'write',
      'Writes any format. An old file is replaced only once the new one is whole.',
      { path: 'output' },
      WRITE_OPTIONS,
    ),
    gives: RECORD,
  },
  statistics: {
    ...method('statistics', 'Gives a row for each page, bunch or slice.', {}, ANALYSIS_OPTIONS),
    gives: ROWS,
  },
  histograms: {
    ...method(
      'histograms',
      'Gives the parameters and columns of the histograms of each page.',
      {},
      HISTOGRAM_OPTIONS,
    ),
    gives: ROWS,
  },
  spectrum: {
    ...method(
      'spectrum',
      'Gives the parameters and columns of the bunching factor of each page.',
      {},
      SPECTRUM_OPTIONS,
    ),
    gives: ROWS,
  },
  plot: {
    doc: 'Draws the beam. It writes SVG or PNG to `output`, if that is given.',
    parameters: { 'output?': 'output' },
    options: { ...PICTURE_OPTIONS, ...COMPARED },
    gives: 'Picture',
    call: (beam: Beam, output: string | undefined, options: object) =>
      pictureOf(output, (file) => beam.plot(file, options)),
  },
};

function method(
  name: keyof Beam,
  doc: string,
  parameters: PythonOperation['parameters'],
  options: OptionTable = {},
): PythonOperation {
  return {
    doc,
    parameters,
    options,
    gives: 'Beam',
    call: (beam: Beam, ...values: never[]) => (beam[name] as PythonOperation['call'])(...values),
  };
}
