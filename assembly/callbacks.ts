// What the kernels leave to JavaScript: rare cases, and a logarithm that equals Math.log bit for bit.

export declare function log(value: f64): f64;

/** Stores 10^power at `to` as two doubles, the second being the error of the first. */
export declare function tabulatePower(power: i32, to: usize): void;

/** Like `parseNumber`, for words such as nan and for decimals that are too close to call. */
export declare function parseRare(start: usize, decimalMark: i32, to: usize): i32;

/** Returns the address after the text. */
export declare function printRare(value: f64, to: usize): usize;
