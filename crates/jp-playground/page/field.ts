// A text in an editor.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import {
  Annotation,
  Compartment,
  EditorState,
  type Extension,
  Transaction,
  type TransactionSpec,
} from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, type ViewUpdate } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import { byId } from "./dom.ts";
import { LANGUAGES } from "./languages.ts";
import { faults } from "./marks.ts";

export const READ_ONLY: Extension = EditorState.readOnly.of(true);

/** In characters. */
const LONG = 20_000;
const replaced = Annotation.define<boolean>();

export class Field {
  readonly view: EditorView;
  readonly #slot = new Compartment();
  #language: keyof typeof LANGUAGES;
  #isNew = true;

  /** The element `id` holds it, and names its label in `data-label`. */
  constructor(id: string, language: keyof typeof LANGUAGES, ...extensions: Extension[]) {
    const parent = byId(id, HTMLElement);
    this.#language = language;
    this.view = new EditorView({
      parent,
      extensions: [
        extensions,
        this.#slot.of(LANGUAGES[language]),
        history(),
        // Tab is left to move the focus.
        keymap.of([...defaultKeymap, ...historyKeymap]),
        highlightSpecialChars(),
        bracketMatching(),
        syntaxHighlighting(classHighlighter),
        faults,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-labelledby": parent.dataset["label"] ?? "" }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    this.change({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  /** Undo takes this back as one step, unless it is the first text or nobody can type here. */
  change(step: TransactionSpec): void {
    const { view } = this;
    const addToHistory = Transaction.addToHistory.of(!this.#isNew && !view.state.readOnly);
    this.#isNew = false;
    const annotations = [addToHistory, isolateHistory.of("full")];
    const transaction = view.state.update({ ...step, annotations });
    let inserted = 0;
    transaction.changes.iterChangedRanges((_from, _to, start, end) => (inserted += end - start));
    if (inserted < LONG) {
      view.dispatch(transaction);
    } else {
      // An editor that is out of sight would draw every line that the change brings.
      const place = view.scrollSnapshot().map(transaction.changes);
      view.setState(transaction.state);
      view.dispatch({ annotations: replaced.of(true), effects: place ?? [] });
    }
  }

  set language(language: keyof typeof LANGUAGES) {
    if (language === this.#language) return;
    this.#language = language;
    this.view.dispatch({ effects: this.#slot.reconfigure(LANGUAGES[language]) });
  }
}

export function isEdit({ docChanged, transactions }: ViewUpdate): boolean {
  return docChanged || transactions.some((it) => it.annotation(replaced));
}

export function onEdit(handle: () => void): Extension {
  return EditorView.updateListener.of((update) => {
    if (isEdit(update)) handle();
  });
}
