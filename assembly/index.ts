// The per-particle loops, in AssemblyScript. The build declares them to TypeScript in src/wasm/exports.d.ts.
export { addScaled, combine, transform } from './arithmetic';
export { toMomenta, toSlopes } from './cartesian';
export { updateCrc } from './crc';
export { acceptPoints, finishPoints, mapPlane } from './generate';
export { fillHalton } from './halton';
export { locateBins, pairBins, addToBins } from './histogram';
export { numberIds, raiseIds, widenIdRange } from './ids';
export { meanOf, sumMoments, sumOf, widenRange } from './moments';
export { toNormalDeviates, toNormalQuantiles } from './normal';
export { parseNumber, parseRows } from './parse';
export { printRows } from './print';
export { fillDraws, skipDraws } from './random';
export { actions, rankBins, sumParabola, weightsBelow } from './ranks';
export { firstNotFinite, firstNotPositive, gather, rowsWithin } from './select';
export { transpose } from './transpose';
