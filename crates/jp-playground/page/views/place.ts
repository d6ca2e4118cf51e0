// The path of the value at the cursor.

import { byId, clipped, fill, onClick } from "../dom.ts";
import type { Place } from "../protocol.ts";
import { documentBadge } from "./matches.ts";
import { copy, notify } from "./notice.ts";

type Notation = "short" | "normalized" | "pointer";

export class PlaceView {
  readonly #notation = byId("notation", HTMLSelectElement);
  readonly #buttons: HTMLButtonElement[];
  #place: Place | null = null;

  constructor(onQuery: (query: string) => void) {
    this.#notation.addEventListener("change", () => {
      this.#showPath();
    });
    const use = onClick("use-path", () => {
      if (!this.#place) return;
      onQuery(this.#place.short);
      if (this.#place.document === null) return;
      notify(
        "A query runs on every document, so this path may match in the others too. " +
          "To pick one, switch on the extended syntax and start with a test such as " +
          "^[?@.kind == 'Service'] in place of $.",
      );
    });
    this.#buttons = [use, onClick("copy-path", (button) => copy(button, this.#path))];
  }

  /** The cursor has moved on from what is shown. */
  outdate(): void {
    for (const button of this.#buttons) button.ariaDisabled = "true";
  }

  show(place: Place | null): void {
    this.#place = place;
    for (const button of this.#buttons) button.ariaDisabled = "false";
    byId("place", HTMLElement).hidden = !place;
    byId("place-prompt", HTMLElement).hidden = !!place;
    byId("shadowed", HTMLElement).hidden = !place?.shadowed;
    this.#showPath();
  }

  get #path(): string {
    return this.#place?.[this.#notation.value as Notation] ?? "";
  }

  #showPath(): void {
    const number = this.#place?.document ?? null;
    fill(byId("path", HTMLElement), number !== null && documentBadge(number), clipped(this.#path));
  }
}
