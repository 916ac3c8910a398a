// The steps of &sdds_beam that move particles and copy them.
import { shiftRows } from '../../beam/basic-operations.js';
import type { MeasuredFor } from '../../beam/measurement.js';
import type { Moments } from '../../beam/moments.js';
import { COORDINATES, P, T } from '../../beam/particles.js';
import { Range } from '../../beam/range.js';
import { ParticleStream } from '../../beam/stream.js';
import type { SddsBeamSettings } from './fields.js';

/**
 * Delay, centring, time reversal and duplication. Copy k of a coordinate v is
 * sign·v + shift + k·stagger, so what the first pass measured gives the result's moments too.
 */
export class Placement {
  readonly stagger: number[];
  readonly copies: number;
  private readonly sign: number[];
  private readonly shift: number[];

  /** A delay comes before centring and reversal, but that of a repeated bunch comes last. */
  constructor(
    settings: SddsBeamSettings,
    moments: Moments | undefined,
    pCentral: number,
    delay: { first: number; last: number },
  ) {
    const { center_transversely, center_arrival_time, reverse_t_sign, duplicate_stagger } =
      settings;
    const { mean = COORDINATES.map(() => 0), count = 0 } = moments ?? {};
    this.sign = mean.map((_, i) => (i === T && reverse_t_sign ? -1 : 1));
    this.shift = mean.map((value, i) => (i < T && center_transversely && count > 0 ? -value : 0));
    const centred = center_arrival_time && count > 0 ? -mean[T] : delay.first;
    this.shift[T] = this.sign[T] * centred + delay.last;
    this.stagger = duplicate_stagger.map((step, i) =>
      i === P && step !== 0 ? step * pCentral : step,
    );
    this.copies = settings.n_duplicates + 1;
  }

  valueOf(coordinate: number, value: number, copy: number): number {
    return (
      this.sign[coordinate] * value + (this.shift[coordinate] + copy * this.stagger[coordinate])
    );
  }

  /** Each copy's IDs are `idStep` above those of the one before. */
  apply(particles: ParticleStream, count: number, idStep: number): ParticleStream {
    const copyOf = (copy: number): ParticleStream =>
      particles.through(
        shiftRows({
          scale: this.sign,
          shift: this.shift.map((value, i) => value + copy * this.stagger[i]),
          idShift: copy * idStep,
        }),
      );
    const { copies } = this;
    if (copies === 1 || count === 0) return copyOf(0);
    return ParticleStream.joining(
      () => count * copies,
      function* () {
        for (let copy = 0; copy < copies; copy++) yield copyOf(copy);
      },
    );
  }

  resultOf({ moments, ranges }: MeasuredFor<{ moments: true }>): MeasuredFor<{ moments: true }> {
    const { sign, stagger, copies } = this;
    const copyVariance = (copies * copies - 1) / 12;
    const result: MeasuredFor<{ moments: true }> = {
      moments: {
        count: moments.count * copies,
        weight: moments.weight * copies,
        mean: moments.mean.map((value, i) => this.valueOf(i, value, (copies - 1) / 2)),
        covariance: moments.covariance.map((row, i) =>
          row.map((value, j) => sign[i] * sign[j] * value + copyVariance * stagger[i] * stagger[j]),
        ),
        gamma: { mean: NaN, spread: NaN },
        isFull: false,
      },
    };
    if (!ranges) return result;
    result.ranges = ranges.map((range, i) => {
      const corners = [0, copies - 1].flatMap((copy) =>
        [range.min, range.max].map((value) => this.valueOf(i, value, copy)),
      );
      return range.isEmpty ? range : new Range(Math.min(...corners), Math.max(...corners));
    });
    return result;
  }
}
