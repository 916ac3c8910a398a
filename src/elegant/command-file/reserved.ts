// The files that a command file names for elegant to write, and those that we must never write.
import type { Block } from '../../namelist/blocks.js';
import { plainText } from './load.js';

const SETUP_OUTPUTS = [
  'output',
  'centroid',
  'sigma',
  'final',
  'acceptance',
  'losses',
  'magnets',
  'parameters',
];

const OUTPUT_FIELDS: Partial<Record<string, string[]>> = {
  run_setup: SETUP_OUTPUTS,
  bunched_beam: ['bunch'],
  bunched_beam_moments: ['bunch'],
  twiss_output: ['filename'],
  moments_output: ['filename'],
  save_lattice: ['filename'],
};

/** Gives the function that puts the root name into the file names of a block. */
type Expander = (block: number) => Promise<(name: string) => string>;

interface NamedFile {
  path: string;
  block: Block;
}

/** The command files, and all that their set-ups name. */
export async function reservedFiles(
  blocks: readonly Block[],
  expander: Expander,
): Promise<string[]> {
  const named = await namedFiles(blocks, { run_setup: [...SETUP_OUTPUTS, 'lattice'] }, expander);
  return [...new Set([...blocks.map(({ file }) => file), ...named.map(({ path }) => path)])];
}

export function writtenFiles(blocks: readonly Block[], expander: Expander): Promise<NamedFile[]> {
  return namedFiles(blocks, OUTPUT_FIELDS, expander);
}

async function namedFiles(
  blocks: readonly Block[],
  fields: typeof OUTPUT_FIELDS,
  expander: Expander,
): Promise<NamedFile[]> {
  const files = [];
  for (const [i, block] of blocks.entries()) {
    for (const field of Object.hasOwn(fields, block.name) ? (fields[block.name] ?? []) : []) {
      try {
        const name = plainText(block, field);
        if (name) files.push({ path: (await expander(i + 1))(name), block });
      } catch {
        // A block that cannot be evaluated names no file that could be mistaken.
      }
    }
  }
  return files;
}
