// Answers one call of the Python package. This is no promised interface: the two are released together.
import { type Option, optionFromText, respelled, usageError } from '../../api/front-end.js';
import { type Beam, MemoryFile, SddsBeamError } from '../../index.js';
import { writeFully } from '../../node/descriptor.js';
import { systemError } from '../../node/system-error.js';
import { FUNCTIONS } from './functions.js';
import { receive, send } from './messages.js';
import { METHODS } from './methods.js';
import { type ParameterKind, pythonName } from './operation.js';

/** A beam is the call that gives it. */
interface Call {
  $call: string;
  /** By their names in Python. A method has `self`. */
  values: Record<string, unknown>;
}

export async function answerPython(): Promise<number> {
  const names = new Map<string, string>();
  const inPython = (message: string): string =>
    respelled(message, (key) => `\`${names.get(key) ?? pythonName(key)}\``);
  const notify = (note: string): void => send({ note: inPython(note) });

  function evaluate({ $call: name, values }: Call): unknown {
    const {
      parameters = {},
      options: table = {},
      call,
    } = (values.self ? METHODS : FUNCTIONS)[name];
    const positional = Object.entries(parameters).map(([key, kind]) =>
      checked(key, kind, revived(values[key.replace('?', '')])),
    );
    const options = Object.entries(table).map(([key, option]) => {
      names.set(key, pythonName(key, option));
      return [
        key,
        key === 'notify' ? notify : optionValue(option, revived(values[pythonName(key, option)])),
      ];
    });
    const given = Object.fromEntries(options.filter(([, value]) => value !== undefined)) as object;
    return call(
      ...([...(values.self ? [revived(values.self)] : []), ...positional, given] as never[]),
    );
  }

  function revived(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(revived);
    if (typeof value !== 'object' || value === null) return value;
    if ('$call' in value) return evaluate(value as Call);
    return '$file' in value ? new MemoryFile(...(value.$file as [string, Uint8Array])) : value;
  }

  try {
    const { call, fd } = receive() as { call: Call; fd?: number };
    const result = await evaluate(call);
    send({
      result: fd === undefined ? (result ?? null) : await storeParticles(result as Beam, fd),
    });
  } catch (error) {
    if (!(error instanceof SddsBeamError)) throw error;
    send({ error: [error.code, inPython(error.message)] });
  }
  return 0;
}

/** Writes column after column into an open file, which Python maps. Gives each page's parameters, and its columns' offsets. */
async function storeParticles(beam: Beam, fd: number): Promise<object[]> {
  const pages = [];
  let end = 0;
  for await (const bunch of beam) {
    const [count, offsets] = [Number(bunch.parameters.Particles), new Map<string, number>()];
    let row = 0;
    for await (const batch of count > 0 ? bunch.batches() : [await bunch.columns()]) {
      for (const [name, values] of Object.entries(batch) as [string, Float64Array][]) {
        if (row === 0) offsets.set(name, (end += 8 * count) - 8 * count);
        try {
          writeFully(
            fd,
            new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
            offsets.get(name)! + 8 * row,
          );
        } catch (error) {
          throw systemError('the arrays', 'write', error);
        }
      }
      row += batch.x.length;
    }
    pages.push([bunch.parameters, Object.fromEntries(offsets)]);
  }
  return pages;
}

function checked(name: string, kind: ParameterKind, value: unknown): unknown {
  if (kind === 'text' && typeof value !== 'string') {
    throw usageError(`the ${name} must be text, not ${String(value)}`);
  }
  return value;
}

/** A list and its text stand for each other. As on the command line, one value serves all three planes. */
function optionValue(option: Option, value: unknown): unknown {
  if (typeof value === 'string') return optionFromText(option, value);
  if (option.length === 3 && value !== undefined && !Array.isArray(value)) {
    return [value, value, value];
  }
  if (option.type !== 'text' || option.length) return value;
  if (Array.isArray(value)) return value.join(option.value?.includes(':') ? ':' : ',');
  return typeof value === 'number' ? String(value) : value;
}
