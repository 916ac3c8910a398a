// The viewer's entry. It keeps the state, and draws each change that works; one that fails leaves the page as it was.
import { BRIGHT, LOG_DECADES } from './density.js';
import { find, make, onSubmit } from './dom.js';
import { type Offer, watchForFiles } from './files.js';
import { fillForm, hideError, READING, showError, showNotes, whileBusy } from './messages.js';
import { Saving } from './saving.js';
import { ViewedBeam } from './viewed-beam.js';
import { type State, USUAL_NAMES, Views } from './views.js';
import type { Typed } from './worker.js';

type Role = 'first' | 'second';

const NO_ZOOMS = [undefined, undefined, undefined, undefined];
const [NONE, ANOTHER] = ['none', 'another'];

let shown: State | undefined;
let wanted: State | undefined;
let drawing: Promise<void> | undefined;
const offers: Offer[] = [];
const offerOf = new Map<ViewedBeam, Offer>();
const opening: Partial<Record<Role, ViewedBeam>> = {};

const views = new Views(change);
const saving = new Saving();
const [whereInput, pageSlider, bunchSlider] = ['#where', '#pages input', '#bunches input'].map(
  (selector) => find(selector),
);

/** Changes that come while one is being drawn are drawn together. */
function change(changed: (state: State) => Partial<State>): void {
  if (wanted) void draw({ ...wanted, ...changed(wanted) });
}

function draw(state: State): Promise<void> {
  wanted = state;
  return (drawing ??= whileBusy(async () => {
    while (wanted && wanted !== shown) await drawOnce(wanted);
    drawing = undefined;
  }));
}

async function drawOnce(state: State): Promise<void> {
  const before = shown;
  try {
    await views.show(state);
    if (state.first === before?.first && state.second === before.second) hideError();
    shown = state;
    whereInput.value = state.where ?? '';
  } catch (error) {
    showError(error);
    wanted = shown;
    await shown?.first.show(shown.page, shown.bunch).catch(() => {});
  }
  whereInput.ariaInvalid = String(whereInput.value.trim() !== (shown?.where ?? ''));
  const inUse = [shown?.first, shown?.second, wanted?.first, wanted?.second];
  for (const beam of offerOf.keys()) {
    if (!inUse.includes(beam) && offerOf.delete(beam)) beam.close();
  }
  if (shown) showControls(shown, shown.first !== before?.first);
}

function showControls(state: State, isNewBeam: boolean): void {
  const { first, second, isLog } = state;
  const { pageCount, bunches, names } = first.facts;
  views.showNames(state);
  saving.follow(state, views.particles);
  showNotes([...first.notes, ...(second?.notes ?? [])]);
  showOffers();
  find('#least').textContent = isLog ? `1e-${LOG_DECADES}` : '0';
  [find('#pages').hidden, find('#bunches').hidden] = [pageCount < 2, bunches.length === 0];
  [pageSlider.max, bunchSlider.max] = [String(pageCount), String(bunches.length)];
  if (wanted === state) {
    [pageSlider.valueAsNumber, bunchSlider.valueAsNumber] = [
      first.page,
      bunches.indexOf(first.bunch ?? NaN) + 1,
    ];
  }
  find('#pages output').value = `${first.page} of ${pageCount}`;
  find('#bunches output').value = String(first.bunch ?? `all ${bunches.length}`);
  if (!isNewBeam) return;
  document.title = `${first.file.name} – sdds-beam`;
  find('#names').replaceChildren(...names.map((value) => make('option', { value })));
  fillForm('#reading', {
    table: READING,
    typed: first.options,
    act: (typed) => open('first', offerOf.get(first)!, typed),
  });
}

function showOffers(): void {
  for (const role of ['first', 'second'] as const) {
    const chosen = shown?.[role] && offerOf.get(shown[role]);
    const files = offers.map((offer, i) =>
      make('option', { value: String(i), selected: offer === chosen }, offer.name),
    );
    find(`#${role}`).replaceChildren(
      ...(role === 'first'
        ? files
        : [
            make('option', { value: NONE }, 'nothing'),
            ...files,
            make('option', { value: ANOTHER }, 'another file…'),
          ]),
    );
  }
}

/** Returns whether the file is on show. */
async function open(role: Role, offer: Offer, typed: Typed = {}): Promise<boolean> {
  hideError();
  let beam: ViewedBeam | undefined;
  try {
    await whileBusy(async () => {
      const file = await offer.load();
      opening[role]?.close();
      await (opening[role] = beam = new ViewedBeam(file, typed)).open();
      opening[role] = undefined;
      offerOf.set(beam, offer);
      if (role === 'second' && wanted) return draw({ ...wanted, second: beam });
      views.removeBoxes();
      const controls = { isLog: find('#log').checked, showsAll: find('#all').checked };
      return draw({
        first: beam,
        second: wanted?.second,
        page: 1,
        bunch: undefined,
        names: USUAL_NAMES,
        zooms: NO_ZOOMS,
        profile: 'current',
        where: undefined,
        ...controls,
      });
    });
  } catch (error) {
    beam?.close();
    showOffers();
    showError(error, { table: READING, typed, act: (given) => open(role, offer, given) });
  }
  return beam !== undefined && shown?.[role] === beam;
}

async function take(added: Offer[], isSecond: boolean): Promise<void> {
  if (added.length === 0) return;
  offers.push(...added);
  // The list must be in reach even if the first of several fails.
  find('label.first').classList.toggle('with-beam', offers.length < 2);
  if ((await open(isSecond ? 'second' : 'first', added[0])) && !isSecond && added.length === 2) {
    await open('second', added[1]);
  }
}

const choose = watchForFiles((added, isSecond) => void take(added, isSecond));
for (const role of ['first', 'second'] as const) {
  const list = find<HTMLSelectElement>(`#${role}`);
  list.onchange = () => {
    if (list.value === NONE) return change(() => ({ second: undefined }));
    if (list.value !== ANOTHER) return void open(role, offers[Number(list.value)]);
    choose(true);
    showOffers();
  };
}

function select(where: string): void {
  views.removeBoxes();
  change(() => ({ where: where.trim() || undefined }));
}

onSubmit('#selection', () => select(whereInput.value));
find('#clear').onclick = () => select('');
find('#dismiss').onclick = hideError;
find('#log').onchange = () => change(() => ({ isLog: find('#log').checked }));
find('#all').onchange = () => change(() => ({ showsAll: find('#all').checked }));
pageSlider.oninput = () => change(() => ({ page: pageSlider.valueAsNumber }));
bunchSlider.oninput = () =>
  change(({ first }) => ({
    bunch: first.facts.bunches[bunchSlider.valueAsNumber - 1],
    zooms: NO_ZOOMS,
  }));
find('#colours').style.background = `linear-gradient(to right, ${BRIGHT.join()})`;
