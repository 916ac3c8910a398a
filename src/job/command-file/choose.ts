import { counted, dataError, listed, type Notify, suggestion, usageError } from '../../errors.js';
import { placeOf } from '../../namelist/blocks.js';
import type { Command } from './load.js';

export const BEAMS = ['sdds_beam', 'bunched_beam'];
const UNDERSTOOD = [
  ...BEAMS,
  'run_setup',
  'run_control',
  'rpn_expression',
  'rpn_load',
  'change_particle',
  '_param',
  'stop',
];

/** The index of the beam block that is the job. */
export function chooseBeam(
  path: string,
  commands: Command[],
  wanted: number | undefined,
  notify: Notify,
): number {
  const beams = commands.flatMap(({ name }, i) => (BEAMS.includes(name) ? [i] : []));
  const chosen = beams[(wanted ?? beams.length) - 1] as number | undefined;
  const failed = commands.slice(0, chosen).find(({ failure }) => failure);
  if (failed) throw failed.failure;
  if (beams.length === 0) {
    const hint = commands.map(({ name }) => suggestion(name, BEAMS)).find(Boolean) ?? '';
    throw dataError(path, `it has no &sdds_beam or &bunched_beam${hint}`);
  }
  if (chosen === undefined) {
    throw usageError(
      `${path} has ${counted(beams.length, 'beam block')}, so --beam cannot be ${wanted}`,
    );
  }
  if (beams.length > 1) {
    notify(
      `${placeOf(commands[chosen])}: using beam ${beams.indexOf(chosen) + 1} of ${beams.length}; --beam K picks another`,
    );
  }
  return chosen;
}

export function noteSkipped(commands: Command[], notify: Notify): void {
  const skipped = new Set(
    commands.filter(({ name }) => !UNDERSTOOD.includes(name)).map(({ name }) => name),
  );
  for (const name of skipped) {
    const hint = suggestion(name, UNDERSTOOD);
    if (hint && name !== 'rf_setup') notify(`&${name} is skipped${hint}`);
  }
  for (const { failure } of commands) {
    if (failure instanceof Error) notify(`${failure.message}; skipped`);
  }
  const blocks = [...skipped].map((name) => `&${name}`);
  if (blocks.length > 0) notify(`skipped ${listed(blocks, 8)}`);
}
