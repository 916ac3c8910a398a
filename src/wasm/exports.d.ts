// The functions of assembly/, as the compiler declares them. The build writes this file.
export interface Kernels {
  addScaled: (to: number, from: number, count: number, scale: number, origin: number) => void;
  combine: (operator: number, to: number, a: number, b: number, c: number, count: number) => void;
  transform: (values: number, count: number, scale: number, shift: number) => void;
  toMomenta: (columns: number, count: number, time: number) => void;
  toSlopes: (columns: number, count: number, plane: number) => void;
  updateCrc: (state: number, bytes: number, count: number, isWide: boolean) => void;
  acceptPoints: (candidates: number, tries: number, dimensions: number, limitA: number, limitB: number, isRound: boolean, wantsInside: boolean, isMirrored: boolean, columns: number, row: number) => number;
  finishPoints: (columns: number, count: number, settings: number) => void;
  mapPlane: (as: number, bs: number, count: number, meanA: number, meanB: number, m11: number, m21: number, m22: number) => void;
  fillHalton: (to: number, count: number, last: number, base: number, factor: number, denominator: number, remainder: number) => void;
  locateBins: (values: number, count: number, lower: number, width: number, bins: number, overflow: number, cells: number) => void;
  pairBins: (cells: number, others: number, count: number, width: number, height: number) => void;
  addToBins: (counts: number, cells: number, weights: number, count: number) => void;
  numberIds: (ids: number, count: number, first: number) => void;
  raiseIds: (ids: number, count: number, by: number) => void;
  widenIdRange: (ids: number, count: number, range: number) => void;
  meanOf: (values: number, count: number) => number;
  sumMoments: (columns: number, count: number, origin: number, isFull: boolean, records: number) => number;
  sumOf: (values: number, count: number) => number;
  widenRange: (values: number, count: number, range: number) => void;
  toNormalDeviates: (draws: number, count: number) => void;
  toNormalQuantiles: (values: number, count: number) => void;
  parseNumber: (start: number, decimalMark: number, to: number) => number;
  parseRows: (text: number, length: number, table: number, columns: number, most: number, delimiter: number, decimalMark: number, used: number) => number;
  printRows: (table: number, columns: number, rows: number, to: number) => number;
  fillDraws: (state: number, to: number, count: number) => void;
  skipDraws: (state: number, count: number) => number;
  actions: (positions: number, slopes: number, count: number, position: number, slope: number, alpha: number, beta: number, to: number) => void;
  rankBins: (values: number, count: number, origin: number, dropped: number, bins: number) => void;
  sumParabola: (times: number, momenta: number, weights: number, count: number, t0: number, p0: number, gamma0: number, sums: number) => void;
  weightsBelow: (bins: number, weights: number, count: number, edge: number, to: number) => void;
  firstNotFinite: (values: number, count: number) => number;
  firstNotPositive: (values: number, count: number) => number;
  gather: (to: number, from: number, rows: number, count: number) => void;
  rowsWithin: (values: number, count: number, lower: number, upper: number, rows: number) => number;
  transpose: (rows: number, stride: number, count: number, table: number, columns: number, toRows: boolean, swap: boolean) => void;
}
export interface LzmaDecoder {
  freeAddress: () => number;
  resetModel: (properties: number) => void;
  startRange: (at: number) => void;
  inputAddress: () => number;
  outputAddress: () => number;
  decode: (from: number, inputLimit: number, window: number, to: number, outputLimit: number) => number;
}
