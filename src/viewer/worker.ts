// The library, on a thread of its own. Each beam that is shown has one.
import {
  FORMAT_OPTIONS,
  INPUT_OPTIONS,
  optionFromText,
  type OptionTable,
  type PageFacts,
  PageView,
  PICTURE_OPTIONS,
  type ViewRequest,
} from '../api/front-end.js';
import { MemoryFile, plot, readBeam, SddsBeamError, watchProgress } from '../index.js';

/** Options by their keys, as a person typed them. A switch that is on has the empty text. */
export type Typed = Record<string, string>;

/** What one command line does. */
export interface Job {
  command: 'edit' | 'plot';
  inputs: File[];
  output: string;
  options: Typed;
}

export type Tasks = typeof TASKS;

export type Answer =
  { note: string } | { progress: number } | { result: unknown } | { error: string };

let view: PageView;
const post = (answer: Answer): void => postMessage(answer);

const TASKS = {
  async open(file: File, typed: Typed, page: number, pageCount?: number): Promise<PageFacts> {
    view = await PageView.open(file, valuesOf(typed, INPUT_OPTIONS), page, pageCount);
    return view.facts;
  },
  showBunch: (bunch: number | undefined) => view.showBunch(bunch),
  axes: (names: string[]) => view.axes(names),
  measure: (request: ViewRequest) => view.measure(request),

  /** A picture comes back as SVG, since only the page can draw PNG. */
  async save({ command, inputs, output, options }: Job): Promise<Blob> {
    const file = new MemoryFile(command === 'plot' ? 'picture.svg' : output);
    if (command === 'plot') {
      await plot(inputs, file, valuesOf(options, { ...PICTURE_OPTIONS, ...INPUT_OPTIONS }));
    } else {
      await readBeam(inputs[0], valuesOf(options, INPUT_OPTIONS)).write(
        file,
        valuesOf(options, FORMAT_OPTIONS),
      );
    }
    return new Blob([file.bytes as Uint8Array<ArrayBuffer>]);
  },
};

function valuesOf(typed: Typed, table: OptionTable): object {
  const given = Object.entries(typed).filter(([key]) => key in table);
  const values = given.map(([key, text]) => [
    key,
    table[key].type === 'flag' || optionFromText(table[key], text),
  ]);
  return {
    ...(Object.fromEntries(values) as object),
    ...('notify' in table && { notify: (note: string) => post({ note }) }),
  };
}

let reported = 0;
watchProgress(({ action, done, total }) => {
  if (action !== 'reading' || !total || performance.now() - reported < 50) return;
  reported = performance.now();
  post({ progress: done / total });
});

onmessage = async ({ data: [name, ...values] }: MessageEvent<[keyof Tasks, ...never[]]>) => {
  try {
    post({ result: await (TASKS[name] as (...values: never[]) => Promise<unknown>)(...values) });
  } catch (error) {
    post({
      error:
        error instanceof SddsBeamError
          ? error.message
          : `this is a fault of sdds-beam, not of your input: ${String(error)}`,
    });
  }
};
