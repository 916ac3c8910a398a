// The files on offer: dropped, chosen, served by `sdds-beam view`, or the example.
import { embedded, find } from './dom.js';
import { showProgress } from './messages.js';

/** A served file is fetched only when it is shown. */
export interface Offer {
  name: string;
  load(): Promise<File>;
}

/** `take` gets each new group of files, and whether they are meant to go over the beam on show. */
export function watchForFiles(
  take: (offers: Offer[], isSecond: boolean) => void,
): (isSecond: boolean) => void {
  const { body } = document;
  const chooser = find('#chooser');
  let isForSecond = false;
  const offer = (files: Iterable<File>, isSecond: boolean): void =>
    take(
      [...files].map((file) => ({ name: file.name, load: () => Promise.resolve(file) })),
      isSecond,
    );
  const choose = (isSecond: boolean): void => {
    isForSecond = isSecond;
    chooser.click();
  };
  find('#open').onclick = find('#choose').onclick = () => choose(false);
  find('#example').onclick = () =>
    offer([new File([embedded('example-file')], 'linac.sdds.xz')], false);
  chooser.onchange = () => {
    offer(chooser.files ?? [], isForSecond);
    [chooser.value, isForSecond] = ['', false];
  };
  body.ondragover = (event) => {
    event.preventDefault();
    body.classList.add('is-dragged-over');
  };
  body.ondragleave = () => body.classList.remove('is-dragged-over');
  body.ondrop = (event) => {
    event.preventDefault();
    body.classList.remove('is-dragged-over');
    offer(event.dataTransfer?.files ?? [], event.shiftKey);
  };
  const served = JSON.parse(find('#served').textContent) as string[];
  take(
    served.map((name, i) => ({ name, load: () => fetched(name, i) })),
    false,
  );
  return choose;
}

async function fetched(name: string, number: number): Promise<File> {
  const lost = (): never => {
    throw new Error(
      `${name}: cannot read: sdds-beam view has stopped, or the browser has no room for the file`,
    );
  };
  const response = await fetch(String(number)).catch(lost);
  if (!response.ok) throw new Error(await response.text());
  let done = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      showProgress((done += chunk.length) / (Number(response.headers.get('x-file-size')) || done));
      controller.enqueue(chunk);
    },
  });
  return new File(
    [await new Response(response.body?.pipeThrough(counter)).blob().catch(lost)],
    name,
  );
}
