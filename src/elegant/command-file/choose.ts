// Chooses the beam block that is the job.
import { counted, dataError, type Notify, option, suggestion, usageError } from '../../errors.js';
import { placeOf } from '../../namelist/blocks.js';
import type { Command } from './load.js';

export const BEAMS = ['sdds_beam', 'bunched_beam', 'bunched_beam_moments'];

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
      `${path} has ${counted(beams.length, 'beam block')}, so ${option('beam')} cannot be ${wanted}`,
    );
  }
  if (beams.length > 1) {
    notify(
      `${placeOf(commands[chosen])}: using beam ${beams.indexOf(chosen) + 1} of ${beams.length}; ${option('beam')} K picks another`,
    );
  }
  return chosen;
}

/** The index of the block at which the chosen beam's run is over. */
export function endOfRun(commands: Command[], chosen: number): number {
  const next = (...names: string[]): number =>
    commands.findIndex(
      ({ name }, i) => i > chosen && [...names, 'track', 'run_setup', ...BEAMS].includes(name),
    );
  if (next() < 0) return commands.length;
  // Without a &track of its own, a later &run_control belongs to the next beam.
  return commands[next()].name === 'track' ? next() : next('run_control');
}
