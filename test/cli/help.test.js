import { expect, test } from 'vitest';
import { COMMANDS } from '../../dist/cli/registry.js';
import { findTool, workspace } from '../support.js';

// The examples themselves are in docs/commands.md, whose blocks docs.test.js runs.
test.each([...COMMANDS.keys()])('the help of %s has two examples', (name) => {
  const examples = workspace().ok(`sdds-beam ${name} --help`).stdout.split('Examples:')[1];
  expect(examples.match(new RegExp(`^sdds-beam ${name} `, 'gm')).length).toBeGreaterThanOrEqual(2);
});

test.each([
  ['sdds-beam res', 'resample'],
  ['sdds-beam stats --sli', '--slices --slice-by'],
  ['sdds-beam stats --per ""', 'page bunch file'],
])('bash completes %s', (line, expected) => {
  const script = `source <(SHELL=bash sdds-beam completion); COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
    $(complete -p sdds-beam | sed 's/.*-F \\([^ ]*\\).*/\\1/'); echo "\${COMPREPLY[@]}"`;
  expect(workspace().ok(script).stdout.trim()).toBe(expected);
});

test.skipIf(!findTool(['zsh']))('zsh takes its completion script', () => {
  const script =
    'autoload -U compinit; compinit -u -D; source <(SHELL=zsh sdds-beam completion); echo $_comps[sdds-beam]';
  expect(workspace().ok(`zsh -fc '${script}'`).stdout).toMatch(/completions/);
});

test('a command loads only the packages that it uses', async () => {
  const work = workspace();
  await work.beam('in', { x: [1, 2] });
  const packagesOf = (line) => [
    ...new Set(
      work
        .ok(`NODE_DEBUG=module,esm sdds-beam ${line}`)
        .stderr.match(/(?<=node_modules\/)[\w@-]+|vega|h5wasm/g),
    ),
  ];
  expect([
    packagesOf('stats in'),
    packagesOf('prepare in -o out'),
    packagesOf('convert in out.h5'),
    packagesOf('stats out.h5'),
  ]).toEqual([[], [], [], ['h5wasm']]);
});
