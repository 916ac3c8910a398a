// Notes on what a command file asks for and is not done here.
import { listed, type Notify, quoted, suggestion } from '../../errors.js';
import { parseAssignments } from '../../namelist/assignments.js';
import { placeOf } from '../../namelist/blocks.js';
import { BEAMS } from './choose.js';
import type { Command } from './load.js';

const APPLIED = [
  ...BEAMS,
  'global_settings',
  'run_setup',
  'run_control',
  'vary_element',
  'rpn_expression',
  'rpn_load',
  'change_particle',
  'alter_elements',
  'load_parameters',
  '_param',
  'stop',
];

/** What changes the particles in elegant and is not applied: a block, its field if only that does it, and the effect. */
export const UNAPPLIED: readonly (readonly [string, string | undefined, string])[] = [
  ['run_setup', 'back_tracking', 'tracks the beam backwards'],
  [
    'global_settings',
    'inhibit_seed_permutation',
    'draws other random numbers; put it before &run_setup',
  ],

  ['optimize', undefined, 'takes a bunch for each trial of the optimizer'],

  ['subprocess', undefined, 'runs a command, which may make or change the input files'],
];

/** `run` holds the blocks of the chosen beam's run, from its `&run_setup` on. */
export function noteUnapplied(
  commands: Command[],
  run: Command[],
  usesTwiss: boolean,
  notify: Notify,
): void {
  for (const [kind, field, effect] of UNAPPLIED) {
    for (const block of run.filter(
      ({ name, body }) => name === kind && body.includes(field ?? ''),
    )) {
      const setting =
        field === undefined
          ? block
          : parseAssignments(block).findLast(
              ({ name, values }) => name === field && Number(values[0]?.raw) !== 0,
            );
      if (setting) {
        notify(
          `${placeOf(setting)}: ${field ?? `&${kind}`} is not applied; with it elegant ${effect}`,
        );
      }
    }
  }
  for (const block of commands) {
    if (block.lead) {
      notify(
        `${placeOf(block)}: &${block.name} is obeyed, though it follows ${quoted(block.lead)}; only ! starts a comment`,
      );
    }
  }

  const isApplied = (name: string): boolean =>
    APPLIED.includes(name) || (usesTwiss && name === 'twiss_output');
  const skipped = new Set(commands.map(({ name }) => name).filter((name) => !isApplied(name)));
  for (const name of skipped) {
    const hint = suggestion(name, APPLIED);
    if (hint && name !== 'rf_setup') notify(`&${name} is skipped${hint}`);
  }
  for (const { failure } of commands) {
    if (failure instanceof Error) notify(`${failure.message}; skipped`);
  }
  if (skipped.size > 0) {
    notify(
      `skipped ${listed(
        [...skipped].map((name) => `&${name}`),
        8,
      )}`,
    );
  }
}

/** elegant's streams run on from block to block, and ours start afresh. `earlier` are the blocks before the beam. */
export function noteEarlierBeams(
  earlier: Command[],
  beam: Command,
  fields: Record<string, unknown>,
  notify: Notify,
): void {
  const last = earlier.findLastIndex(({ name }) => BEAMS.includes(name));
  if (last < 0) return;
  const isSet = (value: unknown): boolean => [value].flat().some(Boolean);
  const draws =
    beam.name !== 'sdds_beam' ||
    Number(fields.sample_fraction) < 1 ||
    isSet(fields.n_particles_per_ring);
  const isReseeded = earlier.slice(last).some(({ name }) => name === 'run_setup');
  const hadHalton = earlier.some(
    ({ name, body }) => BEAMS.includes(name) && body.includes('halton_sequence'),
  );
  const differing = [
    ...(draws && !isReseeded ? ['the random stream'] : []),
    ...(hadHalton && isSet(fields.halton_sequence) ? ['the choice of Halton radices'] : []),
  ];
  if (differing.length === 0) return;
  notify(
    `${placeOf(beam)}: this beam starts afresh; in elegant ${differing.join(' and ')} would run on from the beam on line ${earlier[last].line}, and give other coordinates`,
  );
}
