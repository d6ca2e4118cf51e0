// What an edit does, or has done: the diff of the text, and the patch.

import { byId, clipped, counted, element, fill, onClick } from "../dom.ts";
import { Field, READ_ONLY } from "../field.ts";
import type { DiffRow, Edited, Summary } from "../protocol.ts";
import { copy } from "./notice.ts";

const SIGNS: Record<DiffRow["tag"], string> = { hunk: "", kept: " ", removed: "-", added: "+" };
/** An overlay may have any number of actions that match nothing. */
const MAX_REMARKS = 10;

export type Stage =
  /** What is shown is of an older document or task, and nothing may act on it. */
  | { readonly is: "stale" }
  | { readonly is: "absent" }
  | { readonly is: "ready"; readonly edited: Edited }
  | { readonly is: "applied"; readonly summary: Summary | undefined; readonly canUndo: boolean };

interface Actions {
  apply(edited: Edited): void;
  undo(): void;
  again(): void;
  /** The document as it is now. */
  text(): string;
}

export class EditView {
  readonly #patch = new Field("patch", "json", READ_ONLY);
  readonly #apply: HTMLButtonElement;
  readonly #undo: HTMLButtonElement;
  readonly #copyText: HTMLButtonElement;
  readonly #copyPatch: HTMLButtonElement;
  #edited: Edited | undefined;
  #summary: Summary | undefined;

  constructor(actions: Actions) {
    this.#apply = onClick("apply", () => {
      if (this.#edited) actions.apply(this.#edited);
    });
    // These two hide themselves, and would take the focus along.
    const leaving = (action: "undo" | "again") => (): void => {
      this.#apply.focus();
      actions[action]();
    };
    this.#undo = onClick("undo", leaving("undo"));
    onClick("again", leaving("again"));
    this.#copyText = onClick("copy-text", (it) => copy(it, this.#edited?.text ?? actions.text()));
    this.#copyPatch = onClick("copy-patch", (button) => {
      if (this.#summary) void copy(button, this.#summary.emitted ?? `${this.#summary.patch}\n`);
    });
  }

  show(stage: Stage): void {
    const isApplied = stage.is === "applied";
    this.#edited = stage.is === "ready" ? stage.edited : undefined;
    this.#apply.ariaDisabled = String(!this.#edited?.runs.length);
    this.#apply.textContent = isApplied ? "✓ Applied" : "Apply";
    this.#apply.classList.toggle("done", isApplied);
    this.#copyText.ariaDisabled = this.#copyPatch.ariaDisabled = String(stage.is === "stale");
    this.#undo.hidden = !(isApplied && stage.canUndo);
    byId("applied", HTMLElement).hidden = !isApplied;
    if (stage.is === "stale") return;
    const summary = isApplied ? stage.summary : this.#edited?.summary;
    byId("diff-pane", HTMLElement).hidden = stage.is === "absent";
    for (const id of ["edit", "diff", "diff-size"]) byId(id, HTMLElement).hidden = !summary;
    if (summary && summary !== this.#summary) this.#describe(summary);
    this.#summary = summary;
  }

  #describe({ diff: { rows, omitted, added, removed }, patch, remarks }: Summary): void {
    fill(
      byId("remarks", HTMLElement),
      ...remarks.slice(0, MAX_REMARKS).map((it) => element("li", "", clipped(it))),
    );
    fill(
      byId("diff", HTMLElement),
      ...rows.map(line),
      omitted > 0 && element("div", "hunk", `… and ${counted(omitted, "more line")}`),
      rows.length === 0 && element("div", "hunk", "Nothing changes."),
    );
    fill(
      byId("diff-size", HTMLElement),
      added > 0 && element("span", "plus", `+${added.toLocaleString("en")}`),
      " ",
      removed > 0 && element("span", "minus", `−${removed.toLocaleString("en")}`),
    );
    this.#patch.text = patch;
  }
}

function line({ tag, parts: [before, changed, after] }: DiffRow): HTMLElement {
  return element(
    "div",
    tag,
    SIGNS[tag],
    before,
    changed !== "" && element("mark", "", changed),
    after,
  );
}
