// The checksums of xz and zip: CRC-32 and CRC-64, eight bytes at a time.
const TABLE_BYTES = 8 * 256 * 8;
const TABLES = memory.data(2 * TABLE_BYTES, 8);

/** `state` holds the 64-bit checksum so far, which is 0 at the start. */
export function updateCrc(state: usize, bytes: usize, count: i32, isWide: bool): void {
  const table = TABLES + usize(isWide) * usize(TABLE_BYTES);
  if (entry(table, 0, 1) == 0) tabulate(table, isWide ? 0xc96c5795d7870f42 : 0xedb88320);
  const ones: u64 = isWide ? u64.MAX_VALUE : 0xffffffff;
  const end = bytes + usize(count);
  let crc = load<u64>(state) ^ ones;
  for (; bytes + 8 <= end; bytes += 8) {
    const word = crc ^ load<u64>(bytes);
    crc =
      entry(table, 7, word) ^
      entry(table, 6, word >> 8) ^
      entry(table, 5, word >> 16) ^
      entry(table, 4, word >> 24) ^
      entry(table, 3, word >> 32) ^
      entry(table, 2, word >> 40) ^
      entry(table, 1, word >> 48) ^
      entry(table, 0, word >> 56);
  }
  for (; bytes < end; bytes++) crc = entry(table, 0, crc ^ u64(load<u8>(bytes))) ^ (crc >> 8);
  store<u64>(state, crc ^ ones);
}

/** The checksum of the low byte of `index`, followed by `zeros` zero bytes. */
function entry(table: usize, zeros: i32, index: u64): u64 {
  return load<u64>(table + (usize(zeros) << 11) + ((usize(index) & 255) << 3));
}

function tabulate(table: usize, polynomial: u64): void {
  for (let byte = 0; byte < 256; byte++) {
    let crc = u64(byte);
    for (let zeros = 0; zeros < 8; zeros++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? polynomial : 0);
      store<u64>(table + (usize(zeros) << 11) + (usize(byte) << 3), crc);
    }
  }
}
