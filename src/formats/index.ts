import { listed, quoted, suggestion, usageError } from '../errors.js';
import { extensionOf } from '../io/compression-kind.js';
import { astra } from './astra.js';
import { bmad } from './bmad.js';
import { csv } from './csv.js';
import { gdf } from './gdf.js';
import { genesis2 } from './genesis2.js';
import { genesis4 } from './genesis4.js';
import { gpt } from './gpt.js';
import { impactT } from './impact-t.js';
import { openpmd } from './openpmd.js';
import type { BeamFormat } from './shared/format.js';

/** In the order of detection: those with a signature first, and CSV, which takes most, last. */
export const FORMATS: readonly BeamFormat[] = [
  openpmd,
  genesis4,
  gdf,
  bmad,
  genesis2,
  gpt,
  astra,
  impactT,
  csv,
];

/** Undefined for SDDS, which is our own. */
export function formatNamed(name: string): BeamFormat | undefined {
  const format = FORMATS.find((candidate) => candidate.name === name.toLowerCase());
  if (format || name.toLowerCase() === 'sdds') return format;
  const names = ['sdds', ...FORMATS.map((candidate) => candidate.name)];
  throw usageError(
    `unknown format ${quoted(name)}${suggestion(name, names) || `; the formats are ${listed(names)}`}`,
  );
}

/** Undefined for an extension that no foreign format claims. */
export function formatOfPath(path: string): BeamFormat | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)));
}
