// Slice values, from which Genesis 4 makes quiet particles of its own.
import { type BeamPage, placeOfPage } from '../../beam/beam.js';
import { LIGHT_SPEED, P, T, XP, YP } from '../../beam/particles.js';
import { ELECTRON } from '../../beam/species.js';
import { counted, dataError, option, SddsBeamError } from '../../errors.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import { childOf } from '../hdf5/nodes.js';
import { writeHdf5 } from '../hdf5/write.js';
import { scaled } from '../raw/cartesian.js';
import { onePage } from '../raw/reference.js';

const NAMES = [
  'gamma',
  'delgam',
  'ex',
  'ey',
  'betax',
  'betay',
  'alphax',
  'alphay',
  'xcenter',
  'ycenter',
  'pxcenter',
  'pycenter',
] as const;
type SliceValues = Record<(typeof NAMES)[number], number>;

const FEWEST_PARTICLES = 5;
/** A slice's record: the count and the weight, the means of x, x', y, y', t, γ, px and py, and three central moments for each plane. */
const [COUNT, WEIGHT, MEANS, MOMENTS, RECORD] = [0, 1, 2, 10, 19];

export const genesis4Slices: BeamFormat = {
  name: 'genesis4-slices',
  title: 'Genesis 4 slices',
  extensions: [],
  units: 'm, A, beta*gamma',
  conventions:
    "`--slices` equal parts of t (default 100), the head at the largest s, with a pad of no current at each end. `delgam` leaves out the slice's chirp. A slice of under 5 particles takes its neighbour's values. Electrons and positrons.",
  holds: { ...USUAL_CAPABILITIES, ids: false, species: false, pages: false, arrivalTime: false },
  evidence: 'Run in Genesis 4',
  flags: '`--to`, a known charge',
  takes: ['slices'],
  needsCharge: true,
  needsSlopes: true,
  isOnlyWritten: true,
  loading: `give gamma0 = <GAMMA> in &setup, lengthen the window for the slippage, and put this after &setup:
&time
slen = <LENGTH>
&end
&profile_file_multi
file = <OUT>
label_prefix = beam
xdata = s
ydata = current, ${NAMES.join(', ')}
&end
&beam
${['current', ...NAMES].map((name) => `${name} = @beam.${name}`).join('\n')}
&end`,
  detect: ({ hdf5 }) =>
    hdf5 !== undefined && ['s', 'current', 'delgam'].every((name) => childOf(hdf5.root, name)),
  read({ source }) {
    throw new SddsBeamError(
      'not-a-beam',
      `${source.name}: not a beam: it holds slice values for Genesis 4, and no particles`,
    );
  },
  write: onePage(async (page, output, { slices = 100 }, notify) => {
    if (page.species.mass !== ELECTRON.mass) {
      throw dataError(
        placeOfPage(page),
        `Genesis 4 takes electrons and positrons, not ${page.species.name}`,
      );
    }
    const { moments, ranges } = await page.particles.measure({ moments: 'full', ranges: true });
    const duration = (ranges[T].max - ranges[T].min) / slices;
    const records = duration > 0 ? await measureSlices(page, slices, ranges[T].max, duration) : [];
    const values = records.map(valuesOf);
    if (!values.some(Boolean)) {
      throw dataError(
        placeOfPage(page),
        `there are too few particles for ${counted(slices, 'slice')}: none has ${FEWEST_PARTICLES} of them, a length and an emittance; give fewer with ${option('slices')}`,
      );
    }
    const shares = records.map((record) => record[WEIGHT] / moments.weight);
    const thin = shares.reduce((sum, share, k) => (values[k] ? sum : sum + share), 0);
    if (thin > 0.01) {
      notify(
        `${output.name}: ${Number((100 * thin).toPrecision(2))}% of the charge is in slices that are too thin for values of their own, and take their neighbours'`,
      );
    }
    const [padded, width] = [fillGaps([undefined, ...values, undefined]), LIGHT_SPEED * duration];
    await writeHdf5(output, (root) => {
      root.createDataset(
        's',
        Float64Array.from(padded, (_, k) => k * width),
      );
      root.createDataset(
        'current',
        Float64Array.from([0, ...shares, 0], (share) => (share * page.charge) / duration),
      );
      for (const name of NAMES) {
        root.createDataset(
          name,
          Float64Array.from(padded, (slice) => slice[name]),
        );
      }
    });
    return { GAMMA: moments.gamma.mean, LENGTH: (slices + 1) * width };
  }),
};

/** The tail comes first. One pass finds the means, and a second the moments about them. */
async function measureSlices(
  { particles }: BeamPage,
  slices: number,
  tail: number,
  duration: number,
): Promise<Float64Array[]> {
  const [sums, v] = [new Float64Array(RECORD * slices), new Float64Array(8)];
  const records = Array.from({ length: slices }, (_, k) =>
    sums.subarray(RECORD * k, RECORD * (k + 1)),
  );
  for (const first of [MEANS, MOMENTS]) {
    for await (const { coordinates, weight, count } of particles.batches()) {
      for (let row = 0; row < count; row++) {
        for (let i = 0; i < 6; i++) v[i] = coordinates[i][row];
        const [w, pz] = [weight ? weight[row] : 1, v[P] / Math.sqrt(1 + v[XP] ** 2 + v[YP] ** 2)];
        v[T] = tail - v[T];
        v[P] = Math.sqrt(1 + v[P] ** 2);
        v[6] = v[XP] * pz;
        v[7] = v[YP] * pz;
        const record = records[Math.min(Math.floor(v[T] / duration), slices - 1)];
        if (first === MEANS) {
          record[COUNT] += Number(w > 0);
          record[WEIGHT] += w;
          for (let i = 0; i < 8; i++) record[MEANS + i] += w * v[i];
        } else addMoments(record, v, w);
      }
    }
    for (const record of records) {
      scaled(record.subarray(first, first === MEANS ? MOMENTS : RECORD), 1 / (record[WEIGHT] || 1));
    }
  }
  return records;
}

function addMoments(record: Float64Array, v: Float64Array, w: number): void {
  for (let plane = 0; plane < 3; plane++) {
    const a = v[2 * plane] - record[MEANS + 2 * plane];
    const b = v[2 * plane + 1] - record[MEANS + 2 * plane + 1];
    record[MOMENTS + 3 * plane] += w * a * a;
    record[MOMENTS + 3 * plane + 1] += w * a * b;
    record[MOMENTS + 3 * plane + 2] += w * b * b;
  }
}

/** Undefined for a slice that is too thin to have them. */
function valuesOf(record: Float64Array): SliceValues | undefined {
  const [xcenter, , ycenter, , , gamma, pxcenter, pycenter] = record.subarray(MEANS);
  const [x, y, t] = [0, 1, 2].map((plane) => record.subarray(MOMENTS + 3 * plane));
  const [ex, ey] = [x, y].map(([aa, ab, bb], plane) => {
    // What rounding leaves of a line or a point is no emittance.
    const isSpread =
      aa > (1e-14 * record[MEANS + 2 * plane]) ** 2 &&
      bb > (1e-14 * record[MEANS + 2 * plane + 1]) ** 2;
    return isSpread && aa * bb - ab * ab > 1e-13 * aa * bb ? Math.sqrt(aa * bb - ab * ab) : 0;
  });
  if (record[COUNT] < FEWEST_PARTICLES || ex === 0 || ey === 0) return undefined;
  return {
    gamma,
    delgam: Math.sqrt(Math.max(t[2] - (t[0] > 0 ? t[1] ** 2 / t[0] : 0), 0)),
    ex: gamma * ex,
    ey: gamma * ey,
    betax: x[0] / ex,
    betay: y[0] / ey,
    alphax: -x[1] / ex,
    alphay: -y[1] / ey,
    xcenter,
    ycenter,
    pxcenter,
    pycenter,
  };
}

/** Each gap takes the nearest value, and of two the earlier. */
function fillGaps<V>(values: (V | undefined)[]): V[] {
  const known = values.flatMap((value, k) => (value ? [k] : []));
  let at = 0;
  return values.map((_, k) => {
    while (at + 1 < known.length && Math.abs(known[at + 1] - k) < Math.abs(known[at] - k)) at++;
    return values[known[at]] as V;
  });
}
