// Each case's `source` names the program that made its expected file.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSdds } from 'sdds-beam/sdds';
import { expect, test } from 'vitest';
import { expectClose, ROOT, workspace } from '../support.js';

const fixture = (name) => join(ROOT, 'test/reference/files', name);
const cases = JSON.parse(readFileSync(join(ROOT, 'test/reference/cases.json'), 'utf8'));

test.each(cases)(
  '$name, against $source',
  async ({ files, text, run, output, like, tolerance }) => {
    const work = workspace();
    for (const [name, source] of Object.entries(files)) {
      copyFileSync(fixture(source), work.path(name));
    }
    for (const [name, content] of Object.entries(text)) work.write(name, content);
    for (const line of run) work.ok(`sdds-beam ${line}`);
    const [actual, expected] = await Promise.all([
      readSdds(work.path(output)),
      readSdds(fixture(like)),
    ]);
    expect(actual.pages.length).toBe(expected.pages.length);
    expected.pages.forEach(({ parameters, columns }, i) => {
      for (const [name, value] of Object.entries(parameters)) {
        expectClose(actual.pages[i].parameters[name], value, tolerance);
      }
      for (const [name, values] of Object.entries(columns)) {
        expectClose(actual.pages[i].columns[name], values, tolerance);
      }
    });
  },
);
