// The type of a row of statistics, so that a caller's `row.enx` is a number.

type Plane = 'x' | 'y';
type Axis = Plane | `${Plane}p` | 't' | 'delta';
type UsualName =
  | 'Page'
  | 'Bunch'
  | 'Particles'
  | 'Q'
  | 'pAverage'
  | 'Eaverage'
  | 'Ekinetic'
  | 'SE'
  | 'Sz'
  | 'el'
  | 'chirp'
  | `${'C' | 'S'}${Axis}`
  | `${'e' | 'en' | 'ec' | 'ecn' | 'beta' | 'betac' | 'alpha' | 'alphac' | 'eta'}${Plane}`
  | `eta${Plane}p`
  | `${'e' | 'en'}${1 | 2}`
  | `s1${1 | 2 | 3 | 4 | 5 | 6}`
  | `s2${2 | 3 | 4 | 5 | 6}`
  | `s3${3 | 4 | 5 | 6}`
  | `s4${4 | 5 | 6}`
  | 's55'
  | 's56'
  | 's66';
type OptionalName =
  | 'Slice'
  | 'tSlice'
  | 'Current'
  | `Bmag${Plane}`
  | `D${'t' | 'delta'}${50 | 80 | 90 | 95}`
  | 'Dt90Shortest'
  | `S${'delta' | 'E'}Residual`
  | 'Ipeak'
  | 'FWHMt'
  | `enp${Plane}`
  | `en${Plane}Core`;

/** The statistics by name, and the parameters of the page. */
export type StatisticsRow = Record<UsualName, number> &
  Partial<Record<OptionalName, number>> &
  Record<'File' | 'Species', string> &
  Partial<Record<string, number | string>>;
