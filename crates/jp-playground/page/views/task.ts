// The query, the action, and what the action takes.

import { acceptCompletion } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { keymap, placeholder } from "@codemirror/view";

import { byId, Choice } from "../dom.ts";
import { Field, onEdit } from "../field.ts";
import { type Action, type Flag, FLAGS, type Task } from "../protocol.ts";

interface Form {
  /** The operand's label, and the text that it starts with. */
  readonly operand?: readonly [label: string, text: string];
  /** The operand is plain text, in which Enter makes no new line. */
  readonly isOneLine?: true;
  readonly flags: readonly Flag[];
}

/** A task, but for what the document knows of it. */
type Asked = Omit<Task, "applied">;

const OVERLAY = `overlay: 1.1.0
info: {title: Example, version: 1.0.0}
actions:
  - target: $
    update:
      note: hello
`;

const FORMS: Record<Action, Form> = {
  find: { flags: [] },
  set: { operand: ["Replace each match with", '"new"'], flags: ["string", "create"] },
  delete: { flags: [] },
  rename: { operand: ["Rename each matched member to", "renamed"], isOneLine: true, flags: [] },
  append: {
    operand: ["Add to each matched array", '"new"'],
    flags: ["string", "create", "unique"],
  },
  replace: { operand: ["With this text ($1 is a group)", "new"], isOneLine: true, flags: [] },
  patch: {
    operand: ["JSON Patch (RFC 6902)", '[\n  {"op": "add", "path": "/note", "value": "hello"}\n]'],
    flags: [],
  },
  merge: { operand: ["Merge Patch (RFC 7396)", '{"note": "hello"}'], flags: ["at"] },
  overlay: { operand: ["OpenAPI Overlay", OVERLAY], flags: [] },
};

export class TaskView {
  readonly query: Field;
  readonly operand: Field;
  readonly pattern: Field;
  readonly #extended = byId("extended", HTMLInputElement);
  readonly #action: Choice<Action>;
  readonly #onChange: () => void;
  /** What was typed for each action, for when it is chosen again. */
  readonly #operands = new Map<Action, string>();
  #shown: Action = "find";

  constructor(onChange: () => void, onStep: (by: 1 | -1) => void, completion: Extension) {
    this.#onChange = onChange;
    const step = (by: 1 | -1) => (): boolean => {
      onStep(by);
      return true;
    };
    const keys = keymap.of([
      { key: "Enter", run: step(1), shift: step(-1) },
      { key: "Tab", run: acceptCompletion },
    ]);
    const changed = (): void => {
      // An editor takes no change while it tells of one.
      queueMicrotask(() => {
        this.#arrange();
      });
      onChange();
    };
    this.query = new Field(
      "query",
      "query",
      completion,
      keys,
      placeholder("$..name"),
      onEdit(onChange),
    );
    const isOneLine = (): boolean => FORMS[this.#shown].isOneLine ?? false;
    const oneLine = keymap.of(
      ["Enter", "Shift-Enter", "Mod-Enter"].map((key) => ({ key, run: isOneLine })),
    );
    this.operand = new Field("operand", "json", oneLine, onEdit(changed));
    this.pattern = new Field("pattern", "text", oneLine, placeholder("^old"), onEdit(onChange));
    this.#action = new Choice("action", () => {
      this.#operands.set(this.#shown, this.operand.text);
      const action = (this.#shown = this.#action.value);
      this.operand.text = this.#operands.get(action) ?? FORMS[action].operand?.[1] ?? "";
      changed();
    });
    for (const box of [this.#extended, ...FLAGS.map(checkbox)])
      box.addEventListener("change", changed);
  }

  get task(): Asked {
    const action = this.#action.value;
    return {
      query: this.query.text,
      extended: this.#extended.checked,
      action,
      operand: this.operand.text,
      pattern: action === "replace" ? this.pattern.text : "",
      flags: FORMS[action].flags.filter((flag) => checkbox(flag).checked),
    };
  }

  set task({ query, extended, action, operand, pattern, flags }: Asked) {
    this.#action.value = this.#shown = action;
    this.#extended.checked = extended;
    for (const flag of FLAGS) checkbox(flag).checked = flags.includes(flag);
    if (query !== this.query.text) this.query.text = query;
    if (operand !== this.operand.text) this.operand.text = operand;
    if (pattern !== this.pattern.text) this.pattern.text = pattern;
    this.#arrange();
    this.#onChange();
  }

  /** The same for tasks that make the same edit. */
  get key(): string {
    const { task } = this;
    return JSON.stringify(usesQuery(task) ? task : { ...task, query: "" });
  }

  /** Shows the controls that the action has. */
  #arrange(): void {
    const { action, operand, flags } = this.task;
    const form = FORMS[action];
    byId("pattern-form", HTMLElement).hidden = action !== "replace";
    byId("operand-form", HTMLElement).hidden = !form.operand;
    byId("operand-label", HTMLElement).textContent = form.operand?.[0] ?? "";
    byId("query-pane", HTMLElement).classList.toggle("unused", !usesQuery(this.task));
    for (const flag of FLAGS) {
      checkbox(flag).closest("label")?.toggleAttribute("hidden", !form.flags.includes(flag));
    }
    if (form.isOneLine || flags.includes("string")) this.operand.language = "text";
    else
      this.operand.language = takesDocument(action) && !/^\s*[[{/]/.test(operand) ? "yaml" : "json";
  }
}

function takesDocument(action: Action): boolean {
  return action === "patch" || action === "merge" || action === "overlay";
}

function usesQuery({ action, flags }: Asked): boolean {
  return !takesDocument(action) || flags.includes("at");
}

function checkbox(flag: Flag): HTMLInputElement {
  return byId(`flag-${flag}`, HTMLInputElement);
}
