// A problem: its message, its line with a caret, its hint, and a button that puts it right.

import type { EditorView } from "@codemirror/view";

import { byId, type Child, clipped, element, fill } from "../dom.ts";
import { markFault } from "../marks.ts";
import type { Fix, Part, Problem, Span } from "../protocol.ts";

/** How many characters of a long line are shown on each side of the fault. */
const REACH = 32;

const FIXES: Record<Fix, string> = {
  extended: "Switch on the extended syntax",
  string: "Take it as text",
  json: "Read it as JSON",
  yaml: "Read it as YAML",
  toml: "Read it as TOML",
  "front-matter": "Read its front matter",
};

export class ProblemView {
  readonly #part: Part;
  readonly #box: HTMLElement;
  readonly #editor: EditorView | undefined;
  readonly #onFix: (fix: Fix) => void;

  constructor(part: Part, editor: EditorView | undefined, onFix: (fix: Fix) => void) {
    this.#part = part;
    this.#box = byId(`${part}-problem`, HTMLElement);
    this.#editor = editor;
    this.#onFix = onFix;
  }

  /** Whether one of `problems` would newly appear under the editor that has the focus. */
  wouldInterrupt(problems: readonly Problem[]): boolean {
    const isClear = this.#editor?.hasFocus === true && !this.#box.hasChildNodes();
    return isClear && problems.some(({ part }) => part === this.#part);
  }

  /** Shows the worst of the `problems` that are about its part. */
  show(problems: readonly Problem[]): void {
    const own = problems.filter(({ part }) => part === this.#part);
    const problem = own.find(({ severity }) => severity === "error") ?? own[0];
    const editor = this.#editor;
    if (editor) markFault(editor, problem?.span ?? null);
    if (!problem) {
      fill(this.#box);
      return;
    }
    const { message, span, hint, fix, severity } = problem;
    this.#box.dataset["severity"] = severity;
    const place = editor && span && link(editor, span);
    fill(
      this.#box,
      element("p", "message", ...prose(message), " ", place ?? null),
      (editor && span && excerpt(editor, span)) ?? null,
      hint !== null && element("p", "hint", element("b", "", "Hint: "), ...prose(hint)),
      fix !== null && this.#button(fix),
    );
    centreCaret(this.#box);
  }

  #button(fix: Fix): HTMLElement {
    const button = element("button", "", FIXES[fix]);
    button.addEventListener("click", () => {
      this.#onFix(fix);
      this.#editor?.focus();
    });
    return button;
  }
}

/** A narrow screen has no room for all of the excerpt. */
function centreCaret(box: HTMLElement): void {
  const [excerpt, before] = [".excerpt", ".unseen"].map((it) => box.querySelector<HTMLElement>(it));
  if (excerpt && before) excerpt.scrollLeft = before.offsetWidth - excerpt.clientWidth / 2;
}

/** The libraries put code between backticks. */
function prose(text: string): Child[] {
  const parts = clipped(text).split(/`([^`]+)`/);
  return parts.map((part, index) => (index % 2 === 1 ? element("code", "", part) : part));
}

function link(editor: EditorView, [from]: Span): HTMLElement {
  const { doc } = editor.state;
  const line = doc.lineAt(Math.min(from, doc.length));
  const before = doc.sliceString(line.from, from);
  const column = `column ${String(before.replace(/[\udc00-\udfff]/g, "").length + 1)}`;
  const button = element(
    "button",
    "link",
    doc.lines > 1 ? `line ${String(line.number)}, ${column}` : column,
  );
  button.addEventListener("click", () => {
    const anchor = Math.min(from, editor.state.doc.length);
    editor.dispatch({ selection: { anchor }, scrollIntoView: true });
    editor.focus();
  });
  return button;
}

function excerpt({ state: { doc } }: EditorView, [from, to]: Span): HTMLElement | null {
  const line = doc.lineAt(Math.min(from, doc.length));
  const [start, end] = [Math.max(line.from, from - REACH), Math.min(line.to, from + REACH)];
  // The reach may cut a surrogate pair.
  const slice = (from: number, to: number): string =>
    doc.sliceString(from, to).replace(/\p{Cs}/gu, "");
  const before = (start > line.from ? "…" : "") + slice(start, from).trimStart();
  const marked = slice(from, Math.min(to, end));
  const text = before + slice(from, end) + (end < line.to ? "…" : "");
  if (text.trim() === "") return null;
  // The same text, unseen, is the only blank that is just as wide in every script.
  const carets = element("span", "caret", "^".repeat(Math.max(1, Array.from(marked).length)));
  return element("pre", "excerpt", text, "\n", element("span", "unseen", before), carets);
}
