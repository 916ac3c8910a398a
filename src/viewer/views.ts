// The four linked views, and the state that they show.
import type { Interval, ViewAxis, ViewRequest } from '../api/front-end.js';
import { densityPainter } from './density.js';
import { find, make } from './dom.js';
import { Frame } from './frame.js';
import { figureNamed, PROFILES, showProfile } from './profile.js';
import { showStatistics } from './statistics.js';
import { ViewedBeam } from './viewed-beam.js';

export interface State {
  first: ViewedBeam;
  second: ViewedBeam | undefined;
  page: number;
  bunch: number | undefined;
  /** The axes of the three phase spaces, each across and then upwards. */
  names: string[];
  /** For each view, unless it shows the whole beam. */
  zooms: (Interval[] | undefined)[];
  profile: string;
  where: string | undefined;
  isLog: boolean;
  showsAll: boolean;
}

export const USUAL_NAMES = ['x', 'xp', 'y', 'yp', 't', 'ekin'];
/** The selection follows the pointer for up to this many particles. */
const MOST_FOLLOWED = 300_000;

export function sliceCount(particles: number): number {
  return particles < 5000 ? 15 : particles < 1e5 ? 30 : 60;
}

export class Views {
  /** Those of the beam on show. */
  particles = 0;
  private axes: ViewAxis[] = [];
  private readonly inputs = USUAL_NAMES.map((_, i) =>
    make('input', {
      ariaLabel: `View ${(i >> 1) + 1}, ${i % 2 ? 'upwards' : 'across'}`,
      spellcheck: false,
    }),
  );
  private readonly kinds = make(
    'select',
    { ariaLabel: 'Along the bunch' },
    ...Object.keys(PROFILES).map((kind) => make('option', {}, kind)),
  );
  private readonly frames: Frame[];
  /** The selection as it was when the drag began. */
  private before: { where: string | undefined } | undefined;

  constructor(private readonly change: (changed: (state: State) => Partial<State>) => void) {
    const { inputs, kinds } = this;
    this.frames = [0, 1, 2, 3].map(
      (view) =>
        new Frame(
          view < 3 ? 2 : 1,
          view < 3 ? [inputs[2 * view + 1], 'against', inputs[2 * view]] : [kinds],
          {
            onZoom: (intervals) => change(({ zooms }) => ({ zooms: zooms.with(view, intervals) })),
            onSelect: (box, how) => this.select(view, box, how),
          },
        ),
    );
    find('#views').append(...this.frames.map(({ element }) => element));
    kinds.onchange = () => change(() => ({ profile: kinds.value }));
    inputs.forEach((input, i) => {
      input.setAttribute('list', 'names');
      // A list offers only what matches the text, so the text makes way.
      input.onfocus = () => (input.value = '');
      input.onblur = () => (input.value ||= input.placeholder);
      input.onchange = () => {
        const name = input.value.trim();
        if (!name) return;
        this.frames[i >> 1].removeBox();
        change(({ names, zooms }) => ({
          names: names.with(i, name),
          zooms: zooms.with(i >> 1, undefined),
        }));
      };
    });
  }

  removeBoxes(kept?: number): void {
    this.frames.forEach((frame, view) => view !== kept && frame.removeBox());
  }

  /** Nothing is drawn unless all can be. */
  async show(state: State): Promise<void> {
    const { first, second, names, zooms, profile, where } = state;
    const beams = second ? [first, second] : [first];
    const own = await Promise.all(
      beams.map(
        async (beam) => (await beam.show(state.page, state.bunch), beam.axes([...names, 't'])),
      ),
    );
    const axes = own[0].map((axis, i): ViewAxis => {
      const edges = own.flatMap((each) => each[i].interval);
      return {
        ...axis,
        interval: zooms[i >> 1]?.[i % 2] ?? [Math.min(...edges), Math.max(...edges)],
      };
    });
    const request: ViewRequest = {
      names,
      intervals: axes.slice(0, -1).map(({ interval }) => interval),
      times: axes[names.length].interval,
      slices: PROFILES[profile].length > 0 ? sliceCount(this.particles) : undefined,
      where: undefined,
    };
    const [whole, over, selected] = await Promise.all([
      first.measure(request),
      second?.measure(request),
      where === undefined ? undefined : first.measure({ ...request, where }),
    ]);
    const results = { whole, selected, second: over };

    document.body.classList.add('has-beam');
    [this.axes, this.particles] = [axes, figureNamed(whole.statistics, 'Particles').values[0]];
    whole.densities.forEach(({ weights, outside }, view) => {
      const densities = {
        whole: weights,
        selected: selected?.densities[view].weights,
        second: over?.densities[view].weights,
      };
      this.frames[view].show(
        axes.slice(2 * view, 2 * view + 2),
        densityPainter(densities, state.isLog),
      );
      this.frames[view].remark.textContent = outside > 0 ? `${outside} outside` : '';
    });
    showProfile(this.frames[3], profile, axes[names.length], results);
    showStatistics(results, first.facts.species, state.showsAll);
  }

  showNames({ names, profile }: State): void {
    this.inputs.forEach((input, i) => (input.value = input.placeholder = names[i]));
    this.kinds.value = profile;
  }

  private select(
    view: number,
    box: Interval[] | undefined,
    { isAdded, isFinal }: { isAdded: boolean; isFinal: boolean },
  ): void {
    if (!isFinal && this.particles > MOST_FOLLOWED) return;
    if (!isAdded) this.removeBoxes(view);
    const terms = box?.map((interval, i) => within(this.axes[2 * view + i], interval)) ?? [];
    this.change(({ where }) => {
      this.before ??= { where };
      const kept = isAdded ? this.before.where : undefined;
      if (isFinal) this.before = undefined;
      return {
        where:
          [...(kept ? [/[|?]/.test(kept) ? `(${kept})` : kept] : []), ...terms].join(' && ') ||
          undefined,
      };
    });
  }
}

/** The limits are rounded to a thousandth of the view. */
function within({ formula, interval }: ViewAxis, box: Interval): string {
  const step = Math.floor(Math.log10((interval[1] - interval[0]) / 1000));
  const [lower, upper] = box.map((edge) => {
    const rounded = Number(`${Math.round(edge / 10 ** step)}e${step}`);
    return rounded !== 0 && Math.abs(rounded) < 0.01 ? rounded.toExponential() : String(rounded);
  });
  const term = /[<>=&|?!]/.test(formula) ? `(${formula})` : formula;
  return `${term} >= ${lower} && ${term} <= ${upper}`;
}
