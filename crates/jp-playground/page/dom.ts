// Finding and making elements. Strings only ever become text nodes.

export function byId<Type extends HTMLElement>(id: string, type: new () => Type): Type {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new TypeError(`the page has no ${type.name} #${id}`);
  return found;
}

export type Child = Node | string | false | null;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== null));
}

/** Buttons are switched off by `ariaDisabled`, with which they keep the focus. */
export function onClick(
  id: string,
  handle: (button: HTMLButtonElement) => unknown,
): HTMLButtonElement {
  const button = byId(id, HTMLButtonElement);
  button.addEventListener("click", () => button.ariaDisabled === "true" || handle(button));
  return button;
}

/** A group of radio buttons. */
export class Choice<Value extends string> {
  readonly #inputs: HTMLInputElement[];

  constructor(id: string, onChange: () => void) {
    const group = byId(id, HTMLFieldSetElement);
    this.#inputs = Array.from(group.querySelectorAll("input"));
    group.addEventListener("change", onChange);
  }

  get value(): Value {
    return this.#inputs.find((input) => input.checked)?.value as Value;
  }

  set value(value: Value) {
    for (const input of this.#inputs) input.checked = input.value === value;
  }
}

/** Laying out megabytes of text would freeze the page. */
export function clipped(text: string, length = 2000): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}
