// The per-particle loops, in AssemblyScript. src/wasm/exports.ts describes them to TypeScript.
export { addScaled, combine, transform } from './arithmetic';
export { toMomenta, toSlopes } from './cartesian';
export { acceptPoints, finishPoints, mapPlane } from './generate';
export { fillHalton } from './halton';
export { locateBins, pairBins, addToBins } from './histogram';
export { numberIds, raiseIds, widenIdRange } from './ids';
export { addRecords, meanOf, sumMoments, sumOf, widenRange } from './moments';
export { toNormalDeviates, toNormalQuantiles } from './normal';
export { parseNumber, parseRows } from './parse';
export { printRows } from './print';
export { fillDraws, skipDraws } from './random';
export { firstNotFinite, firstNotPositive, gather, rowsWithin } from './select';
export { transpose } from './transpose';

export { updateCrc } from './crc';
