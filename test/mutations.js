import fc from 'fast-check';
import { SddsBeamError } from 'sdds-beam';

const PIECES = [
  '"',
  '\\',
  '!',
  '&',
  '&end',
  '\n',
  '\n\n',
  '=',
  ',',
  '*',
  '[',
  '(',
  '{',
  '-1',
  '9999999999',
  '1e400',
  '\0',
  '\xff\xff\xff\x7f',
  '\0\0\0\x80',
  'nan',
];

/** One of the samples, with a few bytes cut, replaced or put in. */
export function mutantsOf(samples) {
  const piece = fc.oneof(
    fc.constantFrom('', ...PIECES).map((text) => Buffer.from(text, 'latin1')),
    fc.uint8Array({ maxLength: 2 }),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(1e6)), fc.constantFrom(0, 1, 1, 2, 4, 20, 1e6), piece);
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) =>
      edits.reduce((bytes, [place, cut, added]) => {
        const at = place % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
      }, Buffer.from(sample)),
    );
}

/** Counts values and refusals. Any other exception fails the property. */
export async function tallyOutcomes(mutants, attempt, settings) {
  const tally = { values: 0, refusals: 0 };
  const property = fc.asyncProperty(mutants, async (bytes) => {
    try {
      await attempt(bytes);
      tally.values++;
    } catch (error) {
      if (!(error instanceof SddsBeamError)) throw error;
      tally.refusals++;
    }
  });
  await fc.assert(property, { ...settings, timeout: 5000 });
  return tally;
}
