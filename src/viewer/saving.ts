// Saves the selection or a picture, and shows the command line that does the same.
import {
  flagOf,
  FORMAT_OPTIONS,
  FORMATS,
  INPUT_OPTIONS,
  type OptionTable,
  PICTURE_OPTIONS,
  shellWord,
} from '../api/front-end.js';
import { platformHost } from '../browser/host.js';
import { find, make, onSubmit } from './dom.js';
import { hideError, READING, showError, showNotes, whileBusy } from './messages.js';
import { PROFILES } from './profile.js';
import { sliceCount, type State } from './views.js';
import type { Job, Typed } from './worker.js';

const PICTURES = ['svg', 'png'];
const WRITTEN = [
  { name: 'sdds', title: 'SDDS', extensions: ['sdds'], ending: undefined },
  ...FORMATS.filter(({ write }) => write),
];
const ALL_OPTIONS: OptionTable = { ...PICTURE_OPTIONS, ...FORMAT_OPTIONS, ...INPUT_OPTIONS };

export class Saving {
  private readonly format = find<HTMLSelectElement>('#format');
  private readonly pictured = find<HTMLSelectElement>('#pictured');
  private readonly name = find('#name');
  private shown!: { state: State; particles: number };
  /** What the chosen format has asked for. */
  private settings: Typed = {};

  constructor() {
    const { format, pictured, name } = this;
    format.append(
      make(
        'optgroup',
        { label: 'Beam' },
        ...WRITTEN.map(({ name: value, title }) => make('option', { value }, title)),
      ),
      make(
        'optgroup',
        { label: 'Picture' },
        ...PICTURES.map((value) => make('option', { value }, value.toUpperCase())),
      ),
    );
    format.onchange = () => this.suggestName();
    pictured.onchange = name.oninput = () => this.showCommand();
    onSubmit('#saving', () => this.save());
    find('#copy').onclick = () => {
      // Only a secure page has a clipboard. On any other, the text is ready for Ctrl-C.
      getSelection()?.selectAllChildren(find('#command'));
      navigator.clipboard?.writeText(find('#command').textContent).catch(() => {});
    };
  }

  follow(state: State, particles: number): void {
    const isNew = state.first !== this.shown?.state.first;
    this.shown = { state, particles };
    const [{ names }, chosen] = [state, Math.max(this.pictured.selectedIndex, 0)];
    const views = [...[0, 2, 4].map((i) => `${names[i]}, ${names[i + 1]}`), 'slices'];
    this.pictured.replaceChildren(
      ...views.map((text, i) => make('option', { selected: i === chosen }, text)),
    );
    if (isNew) this.suggestName();
    else this.showCommand();
  }

  private suggestName(): void {
    const { value } = this.format;
    const format = WRITTEN.find(({ name }) => name === value);
    const root = this.shown.state.first.file.name.replace(
      /^.*[/\\]|(\.\w+)?(\.(gz|xz|lzma))?$/g,
      '',
    );
    this.name.value = format
      ? `${root}-cut${format.ending ?? `.${format.extensions.at(0) ?? (value.startsWith('genesis4') ? 'h5' : value)}`}`
      : `${root}.${value}`;
    this.pictured.hidden = format !== undefined;
    this.settings = {};
    this.showCommand();
  }

  private get job(): Job {
    const { first, second, where, names, zooms, profile, isLog } = this.shown.state;
    const options: Typed = { ...first.options };
    if (first.facts.pageCount > 1) options.pages = String(first.page);
    if (first.bunch !== undefined) options.bunch = String(first.bunch);
    if (where !== undefined) options.where = where;
    const [to, output] = [this.format.value, this.name.value];
    if (!PICTURES.includes(to)) {
      return {
        command: 'edit',
        inputs: [first.file],
        output,
        options: { ...options, to, ...this.settings },
      };
    }

    const view = this.pictured.selectedIndex;
    if (view < 3) {
      Object.assign(options, { x: names[2 * view], y: names[2 * view + 1] }, isLog && { log: '' });
    } else {
      Object.assign(
        options,
        { slices: String(sliceCount(this.shown.particles)) },
        PROFILES[profile].length > 0 && { y: PROFILES[profile].join() },
      );
    }
    // A selection is drawn about its own means, so the view's limits do not hold for it.
    for (const [i, interval] of (where === undefined ? (zooms[view] ?? []) : []).entries()) {
      options[i === 0 ? 'xRange' : 'yRange'] = interval
        .map((edge) => Number(edge.toPrecision(9)))
        .join(':');
    }
    return {
      command: 'plot',
      inputs: second ? [first.file, second.file] : [first.file],
      output: output.replace(/(\.(svg|png))?$/i, `.${to}`),
      options,
    };
  }

  private showCommand(): void {
    const { command, inputs, output, options } = this.job;
    const path = (name: string): string => name.replace(/^-/, './-');
    const flags = Object.entries(options).flatMap(([key, text]) => [
      `--${flagOf(key, ALL_OPTIONS[key])}`,
      ...(text ? [text] : []),
    ]);
    const words = [
      'sdds-beam',
      command,
      ...inputs.map(({ name }) => path(name)),
      '-o',
      path(output),
      ...flags,
    ];
    // A line must not break within a flag.
    const parts = words
      .map(shellWord)
      .map((word) => (word.startsWith('-') ? make('b', {}, word) : word));
    find('#command').replaceChildren(...parts.flatMap((part) => [' ', part]).slice(1));
  }

  private async save(): Promise<void> {
    const [{ job }, { first }] = [this, this.shown.state];
    const isPng = this.format.value === 'png';
    hideError();
    try {
      await whileBusy(async () => {
        const { content, notes } = await first.save(job);
        const href = URL.createObjectURL(
          isPng
            ? new Blob([
                (await platformHost.pngOf(await content.text())) as Uint8Array<ArrayBuffer>,
              ])
            : content,
        );
        make('a', { href, download: job.output }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
        showNotes([...notes, ...first.notes]);
        find('#notes').scrollIntoView({ block: 'nearest' });
      });
    } catch (error) {
      const { to: _, ...table } = { ...FORMAT_OPTIONS, ...READING };
      showError(error, {
        table,
        typed: this.settings,
        act: (settings) => {
          this.settings = settings;
          this.showCommand();
          return this.save();
        },
      });
    }
  }
}
