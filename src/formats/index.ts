// The registry of formats.
import { listed, quoted, suggestion, usageError } from '../errors.js';
import { extensionOf } from '../io/compression-kind.js';
import type { FileRef } from '../io/file-names.js';
import { astra } from './astra.js';
import { bmad } from './bmad/bmad.js';
import { cst } from './cst.js';
import { csv } from './csv/csv.js';
import type { BeamFormat } from './format.js';
import { g4beamline } from './g4beamline.js';
import { genesis2 } from './genesis/genesis2.js';
import { genesis4 } from './genesis/genesis4.js';
import { genesis4Slices } from './genesis/slices.js';
import { gdf } from './gpt/gdf.js';
import { gpt } from './gpt/text.js';
import { impactT } from './impact-t.js';
import { impactZ } from './impact-z.js';
import { madx, madxPtc } from './mad/starts.js';
import { tfs } from './mad/tfs.js';
import { npy } from './numpy/npy.js';
import { ocelot } from './numpy/ocelot.js';
import { opal, opalEmitted } from './opal/opal.js';
import { impactx, openpmd, openpmdPic } from './openpmd/openpmd.js';
import { pyorbit } from './pyorbit.js';
import { sdds2hdf } from './sdds2hdf.js';
import { tracewin } from './tracewin.js';
import { xsuite } from './xsuite/xsuite.js';

/** In the order of detection: those with a signature first, and then those known by their look. */
export const FORMATS: readonly BeamFormat[] = [
  openpmd,
  openpmdPic,
  impactx,
  opal,
  opalEmitted,
  genesis4,
  genesis4Slices,
  sdds2hdf,
  ocelot,
  npy,
  gdf,
  xsuite,
  tfs,
  madx,
  madxPtc,
  pyorbit,
  tracewin,
  g4beamline,
  cst,
  bmad,
  genesis2,
  gpt,
  csv,
  astra,
  impactT,
  impactZ,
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
export function formatOfPath(path: FileRef): BeamFormat | undefined {
  return FORMATS.find(({ extensions }) => extensions.includes(extensionOf(path)));
}
