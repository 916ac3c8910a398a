// What &correct, &track and spin_tracking do to a beam before elegant tracks it.
import { chooseExtras } from '../../beam/basic-operations.js';
import { type BeamPage, mapPages, type Stage } from '../../beam/beam.js';
import { BUNCH_COLUMN, momentsByBunch } from '../../beam/bunches.js';
import { T } from '../../beam/particles.js';
import { SPIN_COLUMNS } from '../../beam/to-table.js';
import { setStage } from '../../expression/assign.js';
import { flagField } from '../../options/fields.js';
import type { ColumnDefinition } from '../../sdds/model.js';
import type { Takings } from '../bunched-beam/steps.js';
import { Evaluator } from './evaluator.js';
import { plainText } from './load.js';

const FLAG = flagField('');
const ON = { ...FLAG, default: true };

/** The last &correct of the run decides. */
export async function takingsOf(
  evaluator: Evaluator,
  setup: number,
  end: number,
): Promise<Takings | undefined> {
  const block = evaluator.blocksBetween('correct', setup, end).at(-1);
  if (block === undefined) return undefined;
  const { disable, start_from_centroid, track_before_and_after, use_actual_beam, mode } =
    await evaluator.valuesIn(block, {
      disable: FLAG,
      start_from_centroid: ON,
      track_before_and_after: FLAG,
      use_actual_beam: FLAG,
      mode: { type: 'text', default: 'trajectory', help: '' },
    });
  if (disable) return undefined;
  const before = track_before_and_after ? 2 : Number(start_from_centroid);
  return {
    perStep: 1 + before + Number(use_actual_beam && 'trajectory'.startsWith(mode.toLowerCase())),
    keepsFirst: before > 0,
  };
}

/** The stage of `center_on_orbit`, if the &track at `end` asks for it and needs no lattice. */
export async function centringOf(
  evaluator: Evaluator,
  setup: number,
  end: number,
): Promise<Stage[]> {
  if (evaluator.blocks[end]?.name !== 'track') return [];
  const track = await evaluator.valuesIn(end, {
    center_on_orbit: FLAG,
    offset_by_orbit: FLAG,
    center_momentum_also: ON,
  });
  const hasOrbit = ['closed_orbit', 'correct'].some((name) =>
    evaluator
      .blocksBetween(name, setup, end)
      .some((block) => !Number(plainText(evaluator.blocks[block], 'disable'))),
  );
  for (const setting of hasOrbit ? evaluator.settingsOf(end) : []) {
    if (/_(on|by)_orbit$/.test(setting.name) && track[setting.name as 'center_on_orbit']) {
      evaluator.note(setting, "is not applied, since it needs the lattice's closed orbit");
    }
  }
  if (hasOrbit || !track.center_on_orbit) return [];

  // Between the first stage and the last, t holds the path over c.
  const momentum = track.center_momentum_also ? '; p = p + (pCentral - pAverage)' : '';
  return [
    setStage('t = t*p/sqrt(1 + p*p)'),
    setStage(`x = x - Cx; xp = xp - Cxp; y = y - Cy; yp = yp - Cyp; t = t - Ct${momentum}`),
    setStage('t = t*sqrt(1 + p*p)/p'),
    (pages) => mapPages(pages, withFiducialTime),
  ];
}

async function withFiducialTime(page: BeamPage): Promise<BeamPage> {
  const { FiducialBunch: wanted } = page.parameters;
  if (typeof wanted !== 'number') return page;
  const bunches = await momentsByBunch(page.particles, wanted < 0 ? 0 : page.idSlots);
  const tFiducial = bunches.get(Math.max(wanted, 0))?.mean[T] ?? NaN;
  return { ...page, parameters: { ...page.parameters, tFiducial } };
}

export function spinStage(isTracked: boolean): Stage {
  return (pages, { notify }) =>
    mapPages(pages, (page) => {
      const { extras } = page.layout;
      const isSpin = ({ name }: ColumnDefinition): boolean =>
        SPIN_COLUMNS.some((spin) => spin.name === name);
      const given = extras.filter(isSpin).length;
      if (!isTracked && given > 0) {
        notify(`${page.origin}: its spin is written, but elegant ignores it without spin_tracking`);
      }
      if (!isTracked || given === 3) return page;

      notify(
        `${page.origin}: spin_tracking is on, but it lacks spx, spy or spz, so the spins are 0`,
      );
      const others = extras.filter((column) => !isSpin(column));
      const columns = others.toSpliced(Number(others[0] === BUNCH_COLUMN), 0, ...SPIN_COLUMNS);
      const choices = columns.map((column) =>
        isSpin(column) ? { constant: 0 } : extras.indexOf(column),
      );
      return {
        ...page,
        layout: { ...page.layout, extras: columns },
        particles: page.particles.through(chooseExtras(choices)),
      };
    });
}
