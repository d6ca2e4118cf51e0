// What belongs to the document besides its lines. It is in the editor's state, so undo takes it back.

import { invertedEffects } from "@codemirror/commands";
import {
  type EditorState,
  StateEffect,
  StateField,
  type Text,
  type Transaction,
} from "@codemirror/state";

import type { Format, Summary } from "./protocol.ts";

/** The editor knows only lines. This is the end of them all, or of each where they differ. */
type LineEnds = string | readonly string[];

/** The last edit that went into the document. */
export interface Applied {
  /** Tells it from other edits. */
  readonly key: string;
  /** What it did and the lines that it left, unless a link brought them. */
  readonly outcome?: { readonly summary: Summary; readonly lines: Text };
}

export interface Traits {
  readonly name: string | null;
  readonly format: Format;
  readonly lineEnds: LineEnds;
  readonly applied: Applied | null;
}

export const setTraits = StateEffect.define<Partial<Traits>>();

export const traits = StateField.define<Traits>({
  create: () => ({ name: null, format: "json", lineEnds: "\n", applied: null }),
  update(old, transaction) {
    const given = givenTraits(transaction);
    const lineEnds = given.lineEnds ?? lineEndsAfter(old.lineEnds, transaction);
    const isSame = lineEnds === old.lineEnds && Object.keys(given).length === 0;
    return isSame ? old : { ...old, ...given, lineEnds };
  },
  provide: () => invertedEffects.of(restoring),
});

export function givenTraits({ effects }: Transaction): Partial<Traits> {
  const given = effects.filter((effect) => effect.is(setTraits));
  return given.reduce((all, { value }) => ({ ...all, ...value }), {});
}

export function lineEndsOf(text: string): LineEnds {
  const ends = text.match(/\r\n?|\n/g) ?? [];
  const [first = "\n"] = ends;
  return ends.every((end) => end === first) ? first : ends;
}

/** The document as a file has it. */
export function exactText(state: EditorState): string {
  const [{ doc }, { lineEnds }] = [state, state.field(traits)];
  if (typeof lineEnds === "string") return doc.sliceString(0, doc.length, lineEnds);
  return Array.from(doc.iterLines(), (line, index) => line + (lineEnds[index] ?? "")).join("");
}

/** A new line gets the end of the line that it was typed in. */
function lineEndsAfter(ends: LineEnds, { changes, startState: { doc } }: Transaction): LineEnds {
  if (typeof ends === "string") return ends;
  const parts: (readonly string[])[] = [];
  let done = 0;
  changes.iterChanges((from, to, _newFrom, _newTo, { lines }) => {
    const [first, last] = [doc.lineAt(from).number - 1, doc.lineAt(to).number - 1];
    if (first === last && lines === 1) return;
    const end = ends[first] ?? ends.at(-1) ?? "\n";
    parts.push(ends.slice(done, first), Array<string>(lines - 1).fill(end));
    done = last;
  });
  return parts.length === 0 ? ends : [...parts, ends.slice(done)].flat();
}

/** Restores only what the step touched: a format that was detected since then is no part of it. */
function restoring(transaction: Transaction): StateEffect<Partial<Traits>>[] {
  const [old, now] = [transaction.startState.field(traits), transaction.state.field(traits)];
  const given = givenTraits(transaction);
  const touched = Object.entries(old).filter(
    ([trait, value]) => trait in given || value !== now[trait as keyof Traits],
  );
  return touched.length === 0 ? [] : [setTraits.of(Object.fromEntries(touched))];
}
