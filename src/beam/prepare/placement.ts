import type { Shape } from '../moments.js';
import type { Motion } from '../packed-rows.js';
import { P, type Particles, T } from '../particles.js';
import { Range } from '../range.js';
import type { Survey } from '../survey.js';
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
    { mean, count }: Shape,
    pCentral: number,
    delay: { first: number; last: number },
  ) {
    const { center_transversely, center_arrival_time, reverse_t_sign, duplicate_stagger } =
      settings;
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

  /** No shift is -0, the one number whose addition changes no bit. */
  motionOf(copy: number): Motion {
    const shift = this.shift.map((value, i) => value + copy * this.stagger[i] || -0);
    return { timeSign: this.sign[T], shift };
  }

  apply(batch: Particles, copy: number): void {
    this.motionOf(copy).shift.forEach((shift, i) => batch.transform(i, this.sign[i], shift));
  }

  resultOf({ shape, ranges }: Survey): Survey {
    const { sign, stagger, copies } = this;
    const copyVariance = (copies * copies - 1) / 12;
    return {
      shape: {
        count: shape.count * copies,
        weight: shape.weight * copies,
        mean: shape.mean.map((value, i) => this.valueOf(i, value, (copies - 1) / 2)),
        covariance: shape.covariance.map((row, i) =>
          row.map((value, j) => sign[i] * sign[j] * value + copyVariance * stagger[i] * stagger[j]),
        ),
      },
      ranges: ranges.map((range, i) => {
        if (range.isEmpty) return range;
        const corners = [0, copies - 1].flatMap((copy) =>
          [range.min, range.max].map((value) => this.valueOf(i, value, copy)),
        );
        return new Range(Math.min(...corners), Math.max(...corners));
      }),
    };
  }
}
