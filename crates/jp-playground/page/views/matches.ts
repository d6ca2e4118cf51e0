// The matches, as a list with their paths or as one JSON array.

import { byId, Choice, clipped, counted, element, fill, onClick } from "../dom.ts";
import { Field, READ_ONLY } from "../field.ts";
import type { Found, Listing, Match, Span } from "../protocol.ts";
import { copy } from "./notice.ts";

/** How many rows are listed at first, and added at a time. */
const PAGE = 200;

export class MatchesView {
  readonly #section = byId("matches", HTMLElement);
  readonly #list = byId("rows", HTMLElement);
  readonly #values = new Field("values", "json", READ_ONLY);
  readonly #copy = onClick("copy-values", (button) => copy(button, this.#values.text));
  readonly #more: HTMLButtonElement;
  readonly #form: Choice<"rows" | "values">;
  readonly #onChoose: (span: Span) => void;
  #limit = PAGE;
  #rows: Match[] = [];
  #chosen: number | undefined;

  constructor(onListing: () => void, onChoose: (span: Span) => void) {
    this.#onChoose = onChoose;
    this.#form = new Choice("listing", onListing);
    this.#more = onClick("more", () => {
      this.#limit += PAGE;
      onListing();
    });
    this.#list.addEventListener("keydown", (event) => {
      const last = this.#rows.length - 1;
      const at = this.#chosen ?? -1;
      const targets: Record<string, number> = {
        ArrowDown: at + 1,
        ArrowUp: at - 1,
        Home: 0,
        End: last,
      };
      const target = targets[event.key];
      if (target === undefined) return;
      event.preventDefault();
      this.#choose(Math.max(0, Math.min(target, last)));
    });
  }

  get listing(): Listing {
    return this.#form.value === "rows" ? { rows: this.#limit } : "values";
  }

  /** Goes back to the first rows, for another query or document. */
  reset(): void {
    this.#limit = PAGE;
  }

  /** Chooses the next match or the one before, and goes round at the ends. */
  step(by: 1 | -1): void {
    const count = this.#rows.length;
    this.#choose(((this.#chosen ?? (by === 1 ? -1 : 0)) + by + count) % count);
  }

  /** Unless the matches `areListed`, only their number shows. */
  show(found: Found | null, areListed: boolean): void {
    const isList = this.#form.value === "rows";
    const count = found?.count ?? 0;
    const shown = (isList ? found?.rows.length : found?.written) ?? 0;
    this.#section.hidden = !found || !areListed;
    this.#rows = found?.rows ?? [];
    this.#chosen = undefined;
    this.#list.removeAttribute("aria-activedescendant");
    this.#list.replaceChildren(...this.#rows.map((match, index) => this.#row(match, index)));
    this.#list.hidden = this.#rows.length === 0;
    this.#values.text = isList ? "" : (found?.values ?? "");
    this.#copy.hidden = byId("values", HTMLElement).hidden = isList;
    this.#more.hidden = !isList || shown === count;
    byId("nothing", HTMLElement).hidden = !isList || count > 0;
    fill(
      byId("shown", HTMLElement),
      shown < count && `showing the first ${shown.toLocaleString("en")}`,
    );
    fill(byId("count", HTMLElement), !!found && counted(count, "match", "matches"));
  }

  #row({ document, path, kind, preview }: Match, index: number): HTMLElement {
    const row = element(
      "li",
      "",
      element("code", "path", document !== null && documentBadge(document), clipped(path, 500)),
      element("code", `value ${kind}`, preview),
    );
    row.id = `row-${String(index)}`;
    row.role = "option";
    row.addEventListener("click", () => {
      this.#choose(index);
    });
    return row;
  }

  #choose(index: number): void {
    const [match, row] = [this.#rows[index], this.#list.children[index]];
    if (!match || !row) return;
    this.#list.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    this.#chosen = index;
    row.ariaSelected = "true";
    row.scrollIntoView({ block: "nearest" });
    this.#list.setAttribute("aria-activedescendant", row.id);
    this.#onChoose(match.span);
  }
}

export function documentBadge(number: number): HTMLElement {
  return element("span", "badge", `document ${String(number)}`);
}
