// A command. Parsing, `--help`, completion and the command reference all come from this.
import type { Arguments } from './arguments.js';
import type { OptionGroups } from './flags.js';
import type { Terminal } from './terminal.js';

export interface Command {
  /** After the command's name. */
  usage: string;
  /** The least and the most file names. */
  files: [number, number];
  /** The command's own options come first. */
  options: OptionGroups;
  /** If set, the arguments are passed on as they are, and this explains them. */
  ownSyntax?: string;
  /** Each command line, and what it does. The tests run them in a copy of examples/. */
  examples: [string, string][];
  /** Gives a message for each input that failed while others went on. */
  run(args: Arguments, terminal: Terminal): Promise<string[] | void>;
}
