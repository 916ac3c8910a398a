import { ElegantRandom, Halton, haltonSequences, ModifiedHalton } from 'sdds-beam';
import { expect, test } from 'vitest';
import { normalQuantile, toNormalDeviates } from '../../dist/quasi/normal.js';
import { expectClose, range } from '../support.js';

const take = (sequence, count) => range(count, () => sequence.next());

test("the stream gives elegant's first draws", () => {
  expect(take(new ElegantRandom(), 3)).toEqual([
    0.7442937183027389, 0.3330057426815465, 0.37824276497306286,
  ]);
  expect(take(new ElegantRandom(12345), 3)).toEqual([
    0.8686739545669049, 0.17457445529435134, 0.03930054872506972,
  ]);
});

test('the stream follows its recurrence in exact arithmetic', () => {
  const draws = take(new ElegantRandom(9876543210), 20_000);
  let state = BigInt(draws[0] * 2 ** 48);
  expect(draws.slice(1)).toEqual(
    range(19_999, () => Number((state = (state * 33952834046453n) % 2n ** 48n)) / 2 ** 48),
  );
});

test('Halton points follow 0.5, and restart from any value', () => {
  const sequence = new Halton(2);
  expect(take(sequence, 4)).toEqual([0.25, 0.75, 0.125, 0.625]);
  expectClose(take(new Halton(3), 4), [5 / 6, 5 / 18, 11 / 18, 17 / 18], 1e-15);
  sequence.restart(0.75);
  expect(sequence.next()).toBe(0.125);
});

test('no rounding builds up over 3^13 points', () => {
  const sequence = new Halton(3, 0);
  for (let n = 1; n < 3 ** 13; n++) sequence.next();
  expect(sequence.next()).toBe(1 / 3 ** 14);
});

test('radices are chosen as elegant chooses them, and must be prime', () => {
  expect(haltonSequences([0, 0, 0, 0, 0, 0]).map(({ radix }) => radix)).toEqual([
    2, 3, 5, 7, 11, 19,
  ]);
  expect(haltonSequences([3, 0, 0]).map(({ radix }) => radix)).toEqual([3, 5, 7]);
  expect(() => new Halton(9)).toThrow(/prime/);
});

test('modified Halton starts at point 2, and generators share nothing', () => {
  const [first, second] = [new ModifiedHalton(2), new ModifiedHalton(2)];
  expectClose(take(first, 4), [0.2, 0.8, 0.4, 0.12], 1e-15);
  first.restart();
  expect([first.next(), second.next()]).toEqual([0.2, 0.2]);
});

test('the normal quantile inverts the distribution function', () => {
  // Φ(-z), as a continued fraction.
  const tail = (z) =>
    Math.exp((-z * z) / 2) /
    Math.sqrt(2 * Math.PI) /
    range(20_000, (k) => 20_000 - k).reduce((rest, k) => z + k / rest, z);
  for (const z of [0.3, 1, 1.5, 2.5, 4, 6, 7, 12]) expectClose(normalQuantile(tail(z)), -z, 1e-13);
  expectClose(normalQuantile(0.975), 1.959963984540054, 1e-15);
});

test('the radius of a normal deviate keeps its digits at both ends of the draws', () => {
  const random = new ElegantRandom();
  const small = range(20_000, (i) => random.next() * 2 ** -(i % 50));
  const draws = [...small, ...small.map((u) => 1 - u), 0.5, 2 ** -48].filter((u) => u < 1);
  const values = Float64Array.from(draws.flatMap((u) => [u, 0.25]));
  toNormalDeviates(values, draws.length);
  const ratios = draws.map((u, i) => values[i] / Math.sqrt(-2 * Math.log(u)));
  expectClose(ratios, Array(draws.length).fill(1), 7e-16);
});

test('normal deviates are the Box-Muller sine', () => {
  const draws = take(new ElegantRandom(), 20_000);
  const values = Float64Array.from(draws);
  toNormalDeviates(values, 10_000);
  const expected = range(
    10_000,
    (i) => Math.sqrt(-2 * Math.log(draws[2 * i])) * Math.sin(2 * Math.PI * draws[2 * i + 1]),
  );
  expectClose(values.subarray(0, 10_000), expected, 2e-15);
});

test.each([1, 7])('an odd count of %i normal deviates ends in the right one', (count) => {
  const draws = range(2 * count, (i) => (i + 1) / (2 * count + 3));
  const values = Float64Array.from(draws);
  toNormalDeviates(values, count);
  const deviate = (i) =>
    Math.sqrt(-2 * Math.log(draws[2 * i])) * Math.sin(2 * Math.PI * draws[2 * i + 1]);
  expectClose(values.subarray(0, count), range(count, deviate), 2e-15);
});

test('the negative of the default seed is not scrambled either, as in elegant', () => {
  const state = ((987654321n - 6n) * 33952834046453n ** 2n) % 2n ** 48n;
  expect(new ElegantRandom(-987654321).next()).toBe(Number(state) / 2 ** 48);
});
