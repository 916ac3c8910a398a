// The part of Vega that is used. The build bundles it here: installed, it would be 70 packages and 20 MB.
import * as vega from 'vega';

export const { parse, scheme, View } = vega;

/** Vega's typings leave this out. */
export const { textMetrics } = vega as unknown as {
  textMetrics: { width: (item: { fontSize?: number }, text: unknown) => number };
};
