// Finds and makes elements. Text goes in only as text, so no file can write markup.

export function find<E extends Element = HTMLInputElement>(selector: string): E {
  return document.querySelector<E>(selector)!;
}

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Enter in any field of the form, or its button, calls `act`. */
export function onSubmit(selector: string, act: () => unknown): void {
  find<HTMLFormElement>(selector).onsubmit = (event) => {
    event.preventDefault();
    act();
  };
}

/** The bytes that the build has put into the page. */
export function embedded(id: string): Uint8Array<ArrayBuffer> {
  const text = atob(find(`#${id}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
