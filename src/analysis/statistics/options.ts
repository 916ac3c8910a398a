// What can be asked of the statistics of one beam.
import { usageError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { OptionsOf, OptionTable } from '../../options/table.js';
import { MEASURE_OPTIONS } from '../measures.js';

export const ANALYSIS_OPTIONS = {
  per: {
    type: 'choice',
    choices: ['page', 'bunch', 'file'],
    help: 'What one row describes (default page)',
  },
  slices: {
    type: 'integer',
    min: 1,
    max: LIMITS.slices,
    help: 'A row for each of N slices along t, with its current and mismatch',
  },
  sliceBy: {
    type: 'choice',
    choices: ['width', 'count'],
    help: 'Slices of equal width (the default) or equal count',
  },
  ...MEASURE_OPTIONS,
} as const satisfies OptionTable;

export type AnalysisOptions = OptionsOf<typeof ANALYSIS_OPTIONS>;

export function checkAnalysisOptions({ slices, sliceBy, core }: AnalysisOptions): void {
  if (sliceBy !== undefined && slices === undefined) {
    throw usageError('to slice by width or count, give the number of slices');
  }
  if (core !== undefined && !(core > 0 && core <= 1)) {
    throw usageError(`the core is a share above 0 and at most 1, such as 0.9, not ${core}`);
  }
}
