// What lights up in a text: matches, the chosen match, and a fault.

import { type Extension, type Range, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

import type { Found, Span } from "./protocol.ts";

type Cover = Pick<Found, "leaves" | "branches">;

const LEAF = Decoration.mark({ class: "match" });
const BRANCH = Decoration.mark({ class: "match-branch" });
const CHOSEN = Decoration.mark({ class: "match-chosen" });
const FAULT = Decoration.mark({ class: "fault" });

const setCover = StateEffect.define<Cover>();
const setChosen = StateEffect.define<Span | null>();
const setFault = StateEffect.define<Span | null>();

export function markMatches(view: EditorView, cover: Cover | null): void {
  const effects = [setCover.of(cover ?? { leaves: [], branches: [] }), setChosen.of(null)];
  view.dispatch({ effects });
}

export function markChosen(view: EditorView, span: Span, isSought: boolean): void {
  view.dispatch({ effects: setChosen.of(span) });
  if (!isSought) return;
  reveal(view, span[0]);
  // Where the panes are stacked, the page scrolls too. This comes after the editor's own scrolling.
  requestAnimationFrame(() => {
    for (const part of [view.dom, document.activeElement])
      part?.scrollIntoView({ block: "nearest" });
  });
}

export function reveal(view: EditorView, position: number): void {
  const at = Math.min(position, view.state.doc.length);
  view.dispatch({
    effects: EditorView.scrollIntoView(at, { yMargin: Math.min(80, view.dom.clientHeight / 3) }),
  });
}

/** An empty span marks the character after it, or at the end of a line the one before. */
export function markFault(view: EditorView, span: Span | null): void {
  const { doc } = view.state;
  if (span?.[0] !== undefined && span[0] === span[1]) {
    const at = Math.min(span[0], doc.length);
    const line = doc.lineAt(at);
    const [character = ""] = doc.sliceString(at, Math.min(at + 2, line.to));
    const previous = Array.from(doc.sliceString(Math.max(at - 2, line.from), at)).at(-1) ?? "";
    span = character ? [at, at + character.length] : [at - previous.length, at];
  }
  view.dispatch({ effects: setFault.of(span) });
}

/** There may be a million matches, so only those in view are made into decorations. */
class Matches {
  decorations = Decoration.none;
  /** Nothing while the text has changed since. */
  #cover: Cover | undefined;

  update(update: ViewUpdate): void {
    if (update.docChanged) {
      this.#cover = undefined;
      this.decorations = this.decorations.map(update.changes);
    }
    const effects = update.transactions.flatMap((transaction) => transaction.effects);
    const latest = effects.findLast((effect) => effect.is(setCover));
    this.#cover = latest?.value ?? this.#cover;
    if (this.#cover && (latest || update.viewportChanged)) {
      const { view } = update;
      const { leaves, branches } = this.#cover;
      const ranges = [...inView(view, branches, BRANCH), ...inView(view, leaves, LEAF)];
      this.decorations = Decoration.set(ranges, true);
    }
  }
}

/** `edges` has the starts and ends, in turn, of stretches that are in order and apart. */
function* inView(
  view: EditorView,
  edges: number[],
  mark: Decoration,
): Generator<Range<Decoration>> {
  let index = 0;
  for (const { from, to } of view.visibleRanges) {
    while ((edges[index + 1] ?? Infinity) <= from) index += 2;
    for (; (edges[index] ?? Infinity) < to; index += 2) {
      const [start = 0, end = 0] = edges.slice(index, index + 2);
      if (start < end) yield mark.range(start, end);
    }
  }
}

function oneMark(set: typeof setFault, mark: Decoration): Extension {
  return StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(marks, { effects, changes, newDoc }) {
      const latest = effects.findLast((effect) => effect.is(set));
      if (!latest) return marks.map(changes);
      const [from, to] = latest.value ?? [0, 0];
      const end = Math.min(to, newDoc.length);
      return from < end ? Decoration.set(mark.range(from, end)) : Decoration.none;
    },
    provide: (field) => EditorView.decorations.from(field),
  });
}

export const faults = oneMark(setFault, FAULT);

export const matches: Extension = [
  oneMark(setChosen, CHOSEN),
  ViewPlugin.fromClass(Matches, { decorations: (plugin) => plugin.decorations }),
];
