// The command's entry point: it finds the command, runs it, and turns errors into exit statuses.
import { suggestion, usageError } from '../api/front-end.js';
import { SddsBeamError } from '../index.js';
import { isClosedPipe } from '../node/system-error.js';
import { removeTempFiles } from '../node/temp-files.js';
import { Arguments } from './arguments.js';
import { flagsOf } from './flags.js';
import { COMMANDS } from './registry.js';
import { ENDING_SIGNALS, needsRestart, restart } from './restart.js';
import { Terminal } from './terminal.js';

const [BAD_DATA, BAD_USAGE, OUR_FAULT] = [1, 2, 70];
const FOR_YARGS = ['--help', '-h', '--version', '--get-yargs-completions'];

const terminal = new Terminal();
if (needsRestart()) void restart();
else void main();

async function main(): Promise<void> {
  for (const signal of ENDING_SIGNALS) {
    process.once(signal, () => {
      terminal.close();
      removeTempFiles();
      // Dying of the signal tells a shell loop to stop too.
      process.kill(process.pid, signal);
    });
  }
  // A file-size limit then fails the write, instead of killing the process.
  process.on('SIGXFSZ', () => {});
  const status = await dispatch(process.argv.slice(2)).catch(statusOf);
  terminal.close();
  // An input pipe that is still open must not hold up a failure.
  if (status !== 0) process.exit(status);
}

async function dispatch(words: string[]): Promise<number> {
  const [name = '--help', ...rest] = words;
  if (
    ['help', 'completion', ...FOR_YARGS].includes(name) ||
    rest.some((word) => FOR_YARGS.includes(word))
  ) {
    const { assist } = await import('./help.js');
    await assist(name === 'help' ? [...rest, '--help'] : [name, ...rest]);
    return words.length === 0 ? BAD_USAGE : 0;
  }
  if (name === '--answer-python') return (await import('./python/answer.js')).answerPython();
  const entry = COMMANDS.get(name);
  if (!entry) {
    throw usageError(
      `unknown command ${name}${suggestion(name, COMMANDS.keys()) || '; sdds-beam --help lists them'}`,
    );
  }
  const { command } = await entry.load();
  const isOurs = (word: string): boolean => word === '--quiet' || word === '-q';
  const ordered = command.ownSyntax
    ? [...rest.filter(isOurs), '--', ...rest.filter((word) => !isOurs(word))]
    : rest;
  const args = new Arguments(ordered, flagsOf(command.options), terminal.notify);
  if (args.files.length < command.files[0] || args.files.length > command.files[1]) {
    const cause =
      args.files.length > command.files[1]
        ? `${args.files.at(-1)} is one argument too many`
        : 'a file name is missing';
    throw usageError(`${cause}; usage: sdds-beam ${name} ${command.usage}`);
  }
  terminal.isQuiet = args.isSet('quiet');
  const failures = (await command.run(args, terminal)) ?? [];
  for (const failure of failures) terminal.fail(failure);
  return failures.length > 0 ? BAD_DATA : 0;
}

function statusOf(error: unknown): number {
  if (isClosedPipe(error)) process.exit(0);
  if (error instanceof SddsBeamError) {
    terminal.fail(error.message);
    return error.code === 'usage' ? BAD_USAGE : BAD_DATA;
  }
  terminal.fail('this is a fault of sdds-beam, not of your input:');
  terminal.say(String(error instanceof Error ? error.stack : error).split('\n'));
  return OUR_FAULT;
}
