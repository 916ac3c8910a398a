// What the Python package knows of an operation. scripts/python.js writes its signature from that.
import { readFileSync } from 'node:fs';
import { flagOf, type Option, type OptionTable, PREPARE_FIELDS } from '../../api/front-end.js';
import { MemoryFile } from '../../index.js';

export type ParameterKind =
  'input' | 'inputs' | 'output' | 'text' | 'integer' | 'length' | 'beams' | 'columns' | 'settings';

export interface PythonOperation {
  doc: string;
  /** Those that come before the options. A name that ends in ? may be left out. */
  parameters?: Record<string, ParameterKind>;
  options?: OptionTable;
  /** The Python type of the result. Whatever gives a `Beam` is only noted until a sink is called. */
  gives: string;
  /** It gets the beam if it is a method, then the parameters, and last the options. */
  call: (...values: never[]) => unknown;
}

export const [ROWS, RECORD] = ['list[dict[str, Any]]', 'dict[str, Any]'];
const { input: _input, input_list: _list, ...withoutFiles } = PREPARE_FIELDS;
export const STAGE_FIELDS = withoutFiles;

/** An option is named as its flag is, and one that is a word of Python's ends in an underscore. */
export function pythonName(key: string, option?: Option): string {
  return flagOf(key, option)
    .replaceAll('-', '_')
    .replace(/^(from|in|as|is|lambda)$/, '$&_');
}

export async function pictureOf(
  output: string | undefined,
  draw: (file: string | MemoryFile) => Promise<void>,
): Promise<Uint8Array> {
  const file = new MemoryFile('picture.svg');
  await draw(output ?? file);
  return output === undefined ? file.bytes : readFileSync(output);
}
