// What an edit does: the diff of the text, and the patch.

import { byId, clipped, counted, element, fill, onClick } from "../dom.ts";
import { Field, READ_ONLY } from "../field.ts";
import type { DiffRow, Edited } from "../protocol.ts";
import { copy } from "./notice.ts";

const SIGNS: Record<DiffRow["tag"], string> = { hunk: "", kept: " ", removed: "-", added: "+" };
/** An overlay may have any number of actions that match nothing. */
const MAX_REMARKS = 10;

export class EditView {
  readonly #sections = ["edit", "diff-pane"].map((id) => byId(id, HTMLElement));
  readonly #patch = new Field("patch", "json", READ_ONLY);
  readonly #apply: HTMLButtonElement;
  #edited: Edited | null = null;

  constructor(onApply: (text: string) => void) {
    this.#apply = onClick("apply", () => {
      if (this.#edited) onApply(this.#edited.text);
    });
    onClick("copy-text", (button) => copy(button, this.#edited?.text ?? ""));
    onClick("copy-patch", (button) => {
      const patches = this.#edited?.patches.map(({ text }) => text).join("\n");
      return copy(button, `${patches?.length ? patches : "[]"}\n`);
    });
  }

  /** What is shown is of an older text or query, and must not be applied. */
  outdate(): void {
    this.#edited = null;
  }

  show(edited: Edited | null): void {
    this.#edited = edited;
    for (const section of this.#sections) section.hidden = !edited;
    if (!edited) return;
    const { rows, omitted, added, removed } = edited.diff;
    const remarks = edited.remarks
      .slice(0, MAX_REMARKS)
      .map((it) => element("li", "", clipped(it)));
    fill(byId("remarks", HTMLElement), ...remarks);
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
    this.#apply.ariaDisabled = String(rows.length === 0);
    const patches = edited.patches.map(({ document, text }) =>
      document === null ? text : `// Document ${String(document)}\n${text}`,
    );
    this.#patch.text = patches.join("\n") || "[]";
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
