// The matches, as a list with their paths or as one JSON array.

import { byId, Choice, clipped, counted, element, fill, onClick } from "../dom.ts";
import { Field, READ_ONLY } from "../field.ts";
import type { Found, Listing, Match, Span } from "../protocol.ts";
import { copy, notify } from "./notice.ts";

/** How many rows are listed at first, and added at a time. */
const PAGE = 200;

/** `isSought` unless the match is only shown again, in a longer list. */
type OnChoose = (span: Span, isSought: boolean) => void;

export class MatchesView {
  readonly #section = byId("matches", HTMLElement);
  readonly #list = byId("rows", HTMLElement);
  readonly #values = new Field("values", "json", READ_ONLY);
  readonly #copy = onClick("copy-values", (button) => this.#copyValues(button));
  readonly #earlier: HTMLButtonElement;
  readonly #more: HTMLButtonElement;
  readonly #form: Choice<"rows" | "values">;
  readonly #onListing: () => void;
  readonly #onChoose: OnChoose;
  /** The numbers of the matches that have rows. */
  #start = 0;
  #end = PAGE;
  /** Nothing while the engine is at work. */
  #found: Found | undefined;
  /** The number of a match. Until there is a count, it may run past either end. */
  #chosen: number | undefined;
  /** Whether the chosen match has yet to be brought into view. */
  #isSought = false;

  constructor(onListing: () => void, onChoose: OnChoose) {
    this.#onListing = onListing;
    this.#onChoose = onChoose;
    this.#form = new Choice("listing", onListing);
    this.#earlier = onClick("earlier", () => {
      this.#start = Math.max(0, this.#start - PAGE);
      onListing();
    });
    this.#more = onClick("more", () => {
      this.#end += PAGE;
      onListing();
    });
    this.#list.addEventListener("keydown", (event) => {
      const last = (this.#found?.count ?? Infinity) - 1;
      const at = this.#chosen ?? -1;
      const targets: Record<string, number> = {
        ArrowDown: Math.min(at + 1, last),
        ArrowUp: Math.max(at - 1, 0),
        Home: 0,
        End: -1,
      };
      const target = targets[event.key];
      if (target === undefined) return;
      event.preventDefault();
      this.#choose(target);
    });
  }

  listing(areListed: boolean): Listing {
    return { rows: [this.#start, this.#end], values: areListed && this.#form.value === "values" };
  }

  /** Goes back to the first rows, for another query or document. */
  reset(): void {
    [this.#start, this.#end, this.#chosen] = [0, PAGE, undefined];
  }

  outdate(): void {
    this.#found = undefined;
    this.#copy.ariaDisabled = "true";
  }

  /** Chooses the next match or the one before, and goes round at the ends. */
  step(by: 1 | -1): void {
    this.#choose((this.#chosen ?? (by === 1 ? -1 : 0)) + by);
  }

  /** Unless the matches `areListed`, only their number shows. */
  show(found: Found | null, areListed: boolean): void {
    const isList = this.#form.value === "rows";
    const { count = 0, rows = [], written = 0, values = "" } = found ?? {};
    const [start, end] = isList ? [this.#start, this.#start + rows.length] : [0, written];
    const listed = isList && areListed ? rows : [];
    this.#found = found ?? undefined;
    this.#section.hidden = !found || !areListed;
    this.#list.removeAttribute("aria-activedescendant");
    this.#list.replaceChildren(...listed.map((match, index) => this.#row(match, start + index)));
    this.#list.hidden = listed.length === 0;
    this.#values.text = isList ? "" : values;
    this.#copy.hidden = byId("values", HTMLElement).hidden = isList;
    this.#copy.ariaDisabled = "false";
    this.#earlier.hidden = start === 0;
    this.#more.hidden = !isList || end === count;
    byId("nothing", HTMLElement).hidden = !isList || count > 0;
    const range = [start + 1, end].map((number) => number.toLocaleString("en")).join(" to ");
    fill(byId("shown", HTMLElement), end - start < count && `showing ${range}`);
    fill(byId("count", HTMLElement), !!found && counted(count, "match", "matches"));
    this.#showChosen();
  }

  async #copyValues(button: HTMLButtonElement): Promise<void> {
    const { values = "", written = 0, count = 0 } = this.#found ?? {};
    if (written < count) notify(`The array holds only the first ${counted(written, "value")}.`);
    await copy(button, values);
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
      if (this.#found) this.#choose(index);
    });
    return row;
  }

  #choose(index: number): void {
    [this.#chosen, this.#isSought] = [index, true];
    this.#showChosen();
  }

  #showChosen(): void {
    const { count = 0, rows = [] } = this.#found ?? {};
    if (this.#chosen === undefined || count === 0) return;
    const index = (this.#chosen = ((this.#chosen % count) + count) % count);
    const match = rows[index - this.#start];
    if (!match) {
      this.#start = index - (index % PAGE);
      this.#end = this.#start + PAGE;
      this.#onListing();
      return;
    }
    const place = `${(index + 1).toLocaleString("en")} of ${counted(count, "match", "matches")}`;
    fill(byId("count", HTMLElement), place);
    this.#select(this.#list.children[index - this.#start]);
    this.#onChoose(match.span, this.#isSought);
    this.#isSought = false;
  }

  #select(row: Element | undefined): void {
    if (!(row instanceof HTMLElement)) return;
    const list = this.#list;
    list.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    row.ariaSelected = "true";
    list.setAttribute("aria-activedescendant", row.id);
    if (!this.#isSought) return;
    // Only the list scrolls. The page would take the query out of sight.
    const lowest = row.offsetTop + row.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), row.offsetTop);
  }
}

export function documentBadge(number: number): HTMLElement {
  return element("span", "badge", `document ${String(number)}`);
}
