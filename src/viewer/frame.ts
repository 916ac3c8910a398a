// The frame of one view: its axes, the box that is dragged in it, and zooming by wheel, buttons and keys.
import { axisBottom, axisLeft } from 'd3-axis';
import { brush, brushX, type D3BrushEvent } from 'd3-brush';
import { type ScaleLinear, scaleLinear } from 'd3-scale';
import { pointer, select } from 'd3-selection';
import { displayUnit, type Interval, type ViewAxis } from '../api/front-end.js';
import { make } from './dom.js';

const MARGIN = { left: 62, right: 12, top: 8, bottom: 40 };
const [ZOOM_STEP, PAN_STEP] = [1.5, 0.2];
const KEYS =
  'Keys: + and − zoom, the arrows move, 0 fits, Enter selects what is in view. Shift adds a box to the selection.';

export type FrameAxis = Omit<ViewAxis, 'formula'>;

/** Intervals are across and then upwards. A profile has only the first. */
export interface FrameEvents {
  onZoom(intervals: Interval[] | undefined): void;
  onSelect(box: Interval[] | undefined, how: { isAdded: boolean; isFinal: boolean }): void;
}

/** In CSS pixels, about the canvas's upper left corner. */
export type Painter = (
  context: CanvasRenderingContext2D,
  x: ScaleLinear<number, number>,
  y: ScaleLinear<number, number>,
) => void;

export class Frame {
  readonly element: HTMLElement;
  readonly remark = make('span', { className: 'remark' });
  private readonly canvas = make('canvas');
  private readonly area = make(
    'div',
    { className: 'frame', tabIndex: 0, role: 'img' },
    this.canvas,
  );
  private readonly root = select(this.area)
    .append('svg')
    .append('g')
    .attr('transform', `translate(${MARGIN.left},${MARGIN.top})`);
  private readonly rulers = [0, 1].map(() => this.root.append('g'));
  private readonly titles = [0, 1].map(() => this.root.append('text').attr('class', 'title'));
  private readonly brushed = this.root.append('g');
  private readonly brush;
  private readonly scales = [scaleLinear(), scaleLinear()];
  /** The zoom that was last asked for, which may not be drawn yet. */
  private wanted: Interval[] = [];
  private box: Interval[] | undefined;
  private isDragging = false;
  private repaint = (): void => {};

  constructor(
    private readonly dimensions: 1 | 2,
    controls: (Node | string)[],
    private readonly events: FrameEvents,
  ) {
    const button = (text: string, label: string, act: () => void): HTMLElement =>
      make('button', { className: 'quiet', title: label, ariaLabel: label, onclick: act }, text);
    const buttons = [
      button('−', 'Zoom out', () => this.zoom(ZOOM_STEP)),
      button('+', 'Zoom in', () => this.zoom(1 / ZOOM_STEP)),
      button('Fit', 'Show the whole beam', () => events.onZoom(undefined)),
    ];
    this.element = make(
      'section',
      { className: 'view' },
      make('div', { className: 'bar' }, ...controls, this.remark, ...buttons),
      this.area,
    );
    this.brush = (dimensions === 2 ? brush() : brushX())
      .keyModifiers(false)
      .on('start brush end', (event: D3BrushEvent<unknown>) => this.onBrush(event));
    this.area.onkeydown = (event) => this.onKey(event);
    this.area.onwheel = (event) => {
      event.preventDefault();
      const about = pointer(event, this.root.node()).map(
        (pixel, i) => pixel / Math.max(...this.scales[i].range()),
      );
      this.zoom(ZOOM_STEP ** Math.max(Math.min(event.deltaY / 100, 1), -1), [
        about[0],
        1 - about[1],
      ]);
    };
    new ResizeObserver(() => this.repaint()).observe(this.area);
  }

  show(axes: FrameAxis[], paint: Painter): void {
    this.wanted = axes.slice(0, this.dimensions).map(({ interval }) => interval);
    this.area.ariaLabel = `${axes[1].label} against ${axes[0].label}. ${KEYS}`;
    this.repaint = () => this.draw(axes, paint);
    this.repaint();
  }

  removeBox(): void {
    this.box = undefined;
    this.placeBox();
  }

  private draw(axes: FrameAxis[], paint: Painter): void {
    const { area, canvas, scales } = this;
    const [width, height] = [
      area.clientWidth - MARGIN.left - MARGIN.right,
      area.clientHeight - MARGIN.top - MARGIN.bottom,
    ];
    if (width <= 0 || height <= 0) return;
    scales[0].range([0, width]);
    scales[1].range([height, 0]);
    axes.forEach(({ label, units, interval, head }, i) => {
      const { unit, factor } = displayUnit(units, Math.max(...interval.map(Math.abs)));
      const shown = scales[i]
        .domain(interval)
        .copy()
        .domain(interval.map((edge) => edge * factor));
      const size = Math.max(...shown.domain().map(Math.abs));
      const ruler = i === 0 ? axisBottom(shown) : axisLeft(shown);
      ruler
        .ticks(i === 0 ? width / 80 : height / 50, size >= 1e5 || size < 1e-2 ? '~e' : '~f')
        .tickSizeOuter(0);
      this.rulers[i].attr('transform', `translate(0,${i === 0 ? height : 0})`).call(ruler);
      const hint = head && i === 0 ? `,  head on the ${head === 'low' ? 'left' : 'right'}` : '';
      this.titles[i]
        .text(`${label}${unit ? ` (${unit})` : ''}${hint}`)
        .attr(
          'transform',
          i === 0
            ? `translate(${width / 2},${height + 33})`
            : `translate(${15 - MARGIN.left},${height / 2}) rotate(-90)`,
        );
    });
    canvas.style.cssText = `left: ${MARGIN.left}px; top: ${MARGIN.top}px; width: ${width}px; height: ${height}px`;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const context = canvas.getContext('2d')!;
    context.scale(devicePixelRatio, devicePixelRatio);
    paint(context, scales[0], scales[1]);
    if (this.isDragging) return;
    this.brushed.call(
      this.brush.extent([
        [0, 0],
        [width, height],
      ]),
    );
    this.placeBox();
  }

  private placeBox(): void {
    const [x, y] =
      this.box?.map((interval, i) => interval.map(this.scales[i].copy().clamp(true))) ?? [];
    const corners =
      x &&
      (y
        ? [
            [x[0], y[1]],
            [x[1], y[0]],
          ]
        : x);
    if (this.wanted.length > 0) {
      this.brush.move(this.brushed, (corners as Interval | undefined) ?? null);
    }
  }

  private onBrush({ type, selection, sourceEvent }: D3BrushEvent<unknown>): void {
    if (!sourceEvent) return;
    this.isDragging = type !== 'end';
    if (type === 'start') return;
    const pixels = selection?.flat();
    const sides =
      pixels &&
      (this.dimensions === 1
        ? [pixels]
        : [
            [pixels[0], pixels[2]],
            [pixels[3], pixels[1]],
          ]);
    this.box = sides?.map(
      (side, i) => side.map((pixel) => this.scales[i].invert(pixel)) as Interval,
    );
    this.events.onSelect(this.box, {
      isAdded: (sourceEvent as MouseEvent).shiftKey,
      isFinal: type === 'end',
    });
  }

  private onKey(event: KeyboardEvent): void {
    const actions: Partial<Record<string, () => void>> = {
      '+': () => this.zoom(1 / ZOOM_STEP),
      '=': () => this.zoom(1 / ZOOM_STEP),
      '-': () => this.zoom(ZOOM_STEP),
      0: () => this.events.onZoom(undefined),
      ArrowLeft: () => this.zoom(1, undefined, [-PAN_STEP, 0]),
      ArrowRight: () => this.zoom(1, undefined, [PAN_STEP, 0]),
      ArrowDown: () => this.zoom(1, undefined, [0, -PAN_STEP]),
      ArrowUp: () => this.zoom(1, undefined, [0, PAN_STEP]),
      Enter: () =>
        this.events.onSelect((this.box = this.wanted), { isAdded: event.shiftKey, isFinal: true }),
      Escape: () => this.events.onSelect((this.box = undefined), { isAdded: false, isFinal: true }),
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  /** The point that stays, and the shift, are in shares of the view. */
  private zoom(factor: number, about = [0.5, 0.5], shift = [0, 0]): void {
    const zoomed = this.wanted.map(([lower, upper], i): Interval => {
      const start = lower + (upper - lower) * (about[i] * (1 - factor) + shift[i]);
      return [start, start + (upper - lower) * factor];
    });
    if (
      zoomed.some(
        ([lower, upper]) => !(upper - lower > 1e-12 * Math.abs(upper) && upper - lower < 1e100),
      )
    ) {
      return;
    }
    this.events.onZoom((this.wanted = zoomed));
  }
}
