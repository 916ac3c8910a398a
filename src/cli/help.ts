// Help, the version and shell completion.
import type { Argv } from 'yargs';
import type { Command } from './command.js';
import { flagsOf } from './flags.js';
import { COMMANDS } from './registry.js';

declare const PACKAGE_VERSION: string;

/** Help, the version and shell completion. yargs is loaded only for these, since it is slow to start. */
export async function assist(words: string[]): Promise<void> {
  const { default: yargs } = await import('yargs');
  const program = yargs(words)
    .scriptName('sdds-beam')
    .usage('Usage: $0 COMMAND [options]')
    .locale('en')
    .version(PACKAGE_VERSION)
    .alias('help', 'h')
    .completion('completion', 'Print a script for bash or zsh: source <(sdds-beam completion)')
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .exitProcess(false)
    .epilogue(
      'sdds-beam COMMAND --help gives the options and examples. - is standard input or output.',
    );
  for (const [name, entry] of COMMANDS) {
    const { command } = await entry.load();
    program.command(name, entry.summary, (builder) =>
      describe(builder, `$0 ${name}`, entry.summary, command),
    );
  }
  await program.parseAsync();
}

function describe(builder: Argv, name: string, summary: string, command: Command): Argv {
  builder
    .usage(
      [`Usage: ${name} ${command.usage}`, summary, command.ownSyntax].filter(Boolean).join('\n\n'),
    )
    .version(false);
  for (const [name, { help, value, heading, option }] of flagsOf(command.options)) {
    const choices = option.type === 'choice' ? option.choices : undefined;
    const describe = value && !choices ? `${value}  ${help}` : help;
    builder.option(name, {
      alias: option.alias,
      choices,
      describe,
      group: `${heading}:`,
      hidden: option.isHidden,
    });
  }
  builder.group('help', 'General:');
  const examples = command.examples.map(([line, purpose]) => `# ${purpose}\n${line}`);
  return builder.epilogue(`Examples:\n\n${examples.join('\n\n')}`);
}
