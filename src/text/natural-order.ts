// Orders names by the numbers in them.

/** run2 before run10, and the same on every machine, as shards need. */
export function inNaturalOrder(a: string, b: string): number {
  const [first, second] = [a, b].map(
    (name) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0')) + name,
  );
  return first < second ? -1 : 1;
}
