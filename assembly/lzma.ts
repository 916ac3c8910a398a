// The LZMA decoder. It is a module of its own, since its window may be larger than the kernels' memory.
// Particle data is nearly all literals whose bits cannot be predicted, so those are decoded without branches.

// Places in the table of probabilities, which are 11-bit numbers in 16-bit cells.
const IS_MATCH = 0,
  IS_REPEAT = 192,
  IS_FIRST = 204,
  IS_SECOND = 216,
  IS_THIRD = 228,
  IS_LONG = 240;
const SLOTS = 432,
  NEAR = 688,
  ALIGN = 802,
  LENGTHS = 818,
  REPEAT_LENGTHS = 1332,
  LITERALS = 1846;
const PROBABILITIES = memory.data(2 * (LITERALS + (0x300 << 12)) + 1024, 16);
const TOP: i64 = 1 << 24;

/** What `decode` returns in place of an address. */
const CORRUPT = -1,
  END_MARKER = -2;

let range: i64 = 0,
  code: i64 = 0;
let input: usize = 0,
  written: usize = 0;
let state = 0,
  contextBits = 0,
  literalMask = 0,
  positionMask = 0;
let rep0: u32 = 0,
  rep1: u32 = 0,
  rep2: u32 = 0,
  rep3: u32 = 0;

/** The first address that the caller may use. */
export function freeAddress(): usize {
  return (__heap_base + 15) & ~15;
}

/** `properties` is the byte (pb·5 + lp)·9 + lc. */
export function resetModel(properties: i32): void {
  const positionBits = (properties / 9) % 5;
  contextBits = properties % 9;
  literalMask = (1 << positionBits) - 1;
  positionMask = (1 << (properties / 45)) - 1;
  state = rep0 = rep1 = rep2 = rep3 = 0;
  for (let i = LITERALS + (0x300 << (contextBits + positionBits)) - 1; i >= 0; i--) {
    store<u16>(cell(i), 1024);
  }
}

/** Reads the five bytes that start a range coder. */
export function startRange(at: usize): void {
  range = 0xffffffff;
  code = i64(bswap(load<u32>(at + 1)));
}

export function inputAddress(): usize {
  return input;
}

export function outputAddress(): usize {
  return written;
}

/**
 * Decodes symbols that start before both limits, so it may go 273 bytes past the output's and 32 past
 * the input's. `window` is where the output starts, at a multiple of 16 after a zero byte.
 */
export function decode(
  from: usize,
  inputLimit: usize,
  window: usize,
  to: usize,
  outputLimit: usize,
): i32 {
  input = from;
  for (written = to; written < outputLimit && input <= inputLimit;) {
    const position = i32(written) & positionMask;
    if (inline.always(likelyBit(IS_MATCH + (state << 4) + position)) == 0) {
      const context =
        ((i32(written) & literalMask) << contextBits) +
        (i32(load<u8>(written - 1)) >> (8 - contextBits));
      const table = cell(LITERALS + 0x300 * context);
      store<u8>(written, state < 7 ? inline.always(walkTree(table, 0x100)) : matchedLiteral(table));
      written++;
      state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
      continue;
    }
    let length = 1;
    if (bit(IS_REPEAT + state) == 0) {
      length = decodeLength(LENGTHS, position);
      rep3 = rep2;
      rep2 = rep1;
      rep1 = rep0;
      rep0 = decodeDistance(length);
      state = state < 7 ? 7 : 10;
      if (rep0 == 0xffffffff) return END_MARKER;
    } else if (chooseRepeat(position)) {
      length = decodeLength(REPEAT_LENGTHS, position);
      state = state < 7 ? 8 : 11;
    } else state = state < 7 ? 9 : 11;

    if (usize(rep0) >= written - window) return CORRUPT;
    const back = usize(rep0) + 1;
    for (const end = written + usize(length); written < end; written++) {
      store<u8>(written, load<u8>(written - back));
    }
  }
  return 0;
}

/** Each bit waits for the one before it, so the probabilities of both its outcomes are fetched ahead. */
function walkTree(table: usize, leaves: u32): i32 {
  let width = u32(range),
    rest = u32(code),
    at = input;
  let symbol: u32 = 1,
    probability = u32(load<u16>(table, 2));
  do {
    const pair = load<u32>(table + (symbol << 2));
    const bound = (width >> 11) * probability;
    const less = i64(rest) - i64(bound);
    // All ones for the bit 0.
    const isZero = i32(less >> 63);
    store<u16>(table + (symbol << 1), probability - (i32(probability + (isZero & -2017)) >> 5));
    symbol = 2 * symbol + 1 + isZero;
    // Each choice has a comparison of its own, since V8 would keep a shared one in a register and test that.
    probability = select<u32>(pair >> 16, pair & 0xffff, rest >= bound);
    width = select<u32>(bound, width - bound, rest < bound);
    rest = u32(less) + (bound & isZero);
    if (width < u32(TOP)) {
      width <<= 8;
      rest = (rest << 8) | u32(load<u8>(at++));
    }
  } while (symbol < leaves);
  range = i64(width);
  code = i64(rest);
  input = at;
  return symbol;
}

function matchedLiteral(table: usize): i32 {
  let width = range,
    rest = code,
    at = input;
  // After a match, the byte that would have continued it chooses the table for as long as the bits agree.
  let expected: i64 = i64(load<u8>(written - usize(rep0) - 1));
  let agrees: i64 = 0x100;
  let symbol: i64 = 1;
  do {
    expected <<= 1;
    const expectedBit = expected & agrees;
    const place = table + (usize(agrees + expectedBit + symbol) << 1);
    const probability = i64(load<u16>(place));
    const bound = (width >> 11) * probability;
    // All ones for the bit 0.
    const isZero = (rest - bound) >> 63;
    width = width - bound + ((2 * bound - width) & isZero);
    rest -= bound & ~isZero;
    store<u16>(place, probability - ((probability + (isZero & -2017)) >> 5));
    symbol = 2 * symbol + 1 + isZero;
    agrees &= expectedBit ^ isZero;
    if (width < TOP) {
      width <<= 8;
      rest = (rest << 8) | i64(load<u8>(at++));
    }
  } while (symbol < 0x100);
  range = width;
  code = rest;
  input = at;
  return i32(symbol);
}

/** For a bit that is nearly always 0, where a branch is cheaper than waiting for it. */
function likelyBit(index: i32): i32 {
  const probability = i64(load<u16>(cell(index)));
  const bound = (range >> 11) * probability;
  if (code >= bound) return bit(index);
  range = bound;
  store<u16>(cell(index), probability + ((2048 - probability) >> 5));
  inline.always(normalize());
  return 0;
}

/** Brings the chosen distance to the front. Returns false for a repeat of one byte. */
function chooseRepeat(position: i32): bool {
  if (bit(IS_FIRST + state) == 0) return bit(IS_LONG + (state << 4) + position) == 1;
  let distance = rep1;
  if (bit(IS_SECOND + state) == 1) {
    distance = rep2;
    if (bit(IS_THIRD + state) == 1) {
      distance = rep3;
      rep3 = rep2;
    }
    rep2 = rep1;
  }
  rep1 = rep0;
  rep0 = distance;
  return true;
}

function decodeLength(table: i32, position: i32): i32 {
  if (bit(table) == 0) return 2 + tree(table + 2 + (position << 3), 3);
  if (bit(table + 1) == 0) return 10 + tree(table + 130 + (position << 3), 3);
  return 18 + tree(table + 258, 8);
}

function decodeDistance(length: i32): u32 {
  const slot = tree(SLOTS + (min(length - 2, 3) << 6), 6);
  if (slot < 4) return slot;
  const bits = (slot >> 1) - 1;
  const base = u32(2 | (slot & 1)) << bits;
  if (slot < 14) return base + reversedTree(NEAR + i32(base) - slot - 1, bits);
  let middle: u32 = 0;
  for (let left = bits - 4; left > 0; left--) {
    range >>= 1;
    const isZero = (code - range) >> 63;
    code -= range & ~isZero;
    middle = 2 * middle + u32(1 + isZero);
    inline.always(normalize());
  }
  return base + (middle << 4) + reversedTree(ALIGN, 4);
}

function tree(table: i32, bits: i32): i32 {
  return inline.always(walkTree(cell(table), 1 << bits)) - (1 << bits);
}

function reversedTree(table: i32, bits: i32): u32 {
  const symbol = tree(table, bits);
  let value: u32 = 0;
  for (let i = 0; i < bits; i++) value = 2 * value + u32((symbol >> i) & 1);
  return value;
}

function bit(index: i32): i32 {
  const probability = i64(load<u16>(cell(index)));
  const bound = (range >> 11) * probability;
  const isZero = (code - bound) >> 63;
  range = range - bound + ((2 * bound - range) & isZero);
  code -= bound & ~isZero;
  store<u16>(cell(index), probability - ((probability + (isZero & -2017)) >> 5));
  inline.always(normalize());
  return i32(1 + isZero);
}

function normalize(): void {
  if (range >= TOP) return;
  range <<= 8;
  code = (code << 8) | i64(load<u8>(input++));
}

function cell(index: i32): usize {
  return PROBABILITIES + (usize(index) << 1);
}
