// The keys for undo and redo, from wherever the focus is.

import { historyKeymap, redo, undo } from "@codemirror/commands";
import { StateEffect, Transaction } from "@codemirror/state";
import { EditorView, keymap, runScopeHandlers } from "@codemirror/view";

import { isEdit } from "./field.ts";

const SCOPE = "page";

/**
 * Undo takes back the edit that `isApplied`. Otherwise the keys go to the editor that has the focus,
 * or else to the one that was changed last.
 */
export function shareUndo(main: EditorView, others: EditorView[], isApplied: () => boolean): void {
  let latest = main;
  const focused = (): EditorView | undefined => [main, ...others].find((view) => view.hasFocus);
  const undoing = (): boolean => undo(isApplied() ? main : (focused() ?? latest));
  const redoing = (): boolean => redo(focused() ?? latest) || redo(latest);
  const bindings = historyKeymap
    .filter(({ run }) => run === undo || run === redo)
    .map((binding) => ({
      ...binding,
      scope: SCOPE,
      run: binding.run === undo ? undoing : redoing,
    }));
  const tracking = EditorView.updateListener.of((update) => {
    // The page itself fills the other editors when an action or an example is chosen.
    const isByUser = update.transactions.some((it) => it.annotation(Transaction.userEvent));
    if (isEdit(update) && (isByUser || update.view === main)) latest = update.view;
  });
  for (const view of [main, ...others]) {
    view.dispatch({ effects: StateEffect.appendConfig.of([tracking, keymap.of(bindings)]) });
  }
  const handle = (event: KeyboardEvent): void => {
    // The boxes of the document's search have an undo of their own.
    if (event.target instanceof HTMLInputElement && event.target.type === "text") return;
    if (!runScopeHandlers(main, event, SCOPE)) return;
    event.preventDefault();
    event.stopPropagation();
  };
  window.addEventListener("keydown", handle, { capture: true });
}
