// The sizes past which input is refused.
const MiB = 2 ** 20;

/** Sizes past which input is refused. docs/limits.md lists them for users. */
export const LIMITS = {
  headerBytes: 16 * MiB,
  commandFileBytes: 16 * MiB,
  latticeBytes: 256 * MiB,
  includeDepth: 16,
  includedFiles: 1000,
  lineBytes: 64 * MiB,
  stringBytes: 16 * MiB,
  arrayDimensions: 32,
  /** Values of one array, column or list that is held in memory whole. */
  heldValues: 2 ** 30,
  /** `Particles` is a 32-bit parameter in elegant's files. */
  particlesPerStep: 2 ** 31 - 1,
  steps: 10_000_000,
  scanPoints: 100_000,
  bins: 10_000_000,
  slices: 100_000,
  interpolatedPoints: 100_000_000,
  interpolationOrder: 100,
  spectrumPoints: 1_000_000,
  plotBins: 1000,
  viewedBytes: 1536 * MiB,
  expressionLength: 2000,
  fillBunches: 10_000_000,
  /** A zip file without the 64-bit extension ends below 4 GiB. */
  ocelotParticles: 75_000_000,
  /** A GDF block states its size in 31 bits. */
  gdfParticles: 2 ** 28 - 1,
  species: 100,
  titleLines: 200,
  headerEntries: 1000,
  distgenBytes: MiB / 4,
  yamlAliases: 100,
  imagePixels: 2 ** 24,
  haltonDimensions: 1000,
  haltonRadix: 100_000,
  threads: 256,
  shellOutputBytes: MiB,
  /** Compressed input may expand by this factor, once it is past `freeExpansionBytes`. */
  expansionRatio: 1000,
  freeExpansionBytes: 32 * MiB,
  decompressorBytes: 1024 * MiB,
} as const;

export function mebibytes(bytes: number): string {
  return `${Math.round(bytes / MiB)} MiB`;
}
