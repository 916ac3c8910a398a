// Answers one call of the Python package. This is no promised interface: the two are released together.
import { type Option, optionFromText, respelled, usageError } from '../../api/front-end.js';
import { type Beam, MemoryFile, SddsBeamError } from '../../index.js';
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
    const result = await evaluate(receive() as Call);
    if (isBeam(result)) await sendParticles(result);
    send({ result: isBeam(result) ? null : (result ?? null) });
  } catch (error) {
    if (!(error instanceof SddsBeamError)) throw error;
    send({ error: [error.code, inPython(error.message)] });
  }
  return 0;
}

function isBeam(result: unknown): result is Beam {
  return typeof result === 'object' && result !== null && Symbol.asyncIterator in result;
}

async function sendParticles(beam: Beam): Promise<void> {
  for await (const bunch of beam) {
    send({ page: bunch.parameters });
    if (Number(bunch.parameters.Particles) === 0) send({ batch: await bunch.columns() });
    for await (const batch of bunch.batches()) send({ batch });
  }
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
