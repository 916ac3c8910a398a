// The files of a command file that must never be written.
import type { Evaluator } from './evaluator.js';
import { plainText, type Command } from './load.js';

const SETUP_FILES = [
  'output',
  'centroid',
  'sigma',
  'final',
  'acceptance',
  'losses',
  'magnets',
  'parameters',
  'lattice',
];

/** The command files, and all that their set-ups name. */
export async function reservedFiles(evaluator: Evaluator, commands: Command[]): Promise<string[]> {
  const files = new Set(commands.map(({ file }) => file));
  for (const [i, command] of commands.entries()) {
    if (command.name !== 'run_setup') continue;
    for (const field of SETUP_FILES) {
      try {
        const name = plainText(command, field);
        if (name) files.add((await evaluator.namer(i + 1)).expand(name));
      } catch {
        // A set-up that cannot be evaluated names no file that could be mistaken.
      }
    }
  }
  return [...files];
}
