// Suggests the document's own names after a dot in the query.

import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { EditorState, Extension } from "@codemirror/state";

import { clipped } from "./dom.ts";

const NAME = /^[A-Za-z_\u0080-\u{10ffff}][\w\u0080-\u{10ffff}]*$/u;
const TOKEN = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|[\w.*\u0080-\uffff-]+|./gs;
/** In characters. */
const MAX_QUERY = 10_000;

/** Gives the names of the members of what a query, in the extended syntax, matches. */
type Names = (query: string) => Promise<string[] | undefined>;

export function completion(names: Names): Extension {
  return autocompletion({ override: [(context) => complete(context, names)], icons: false });
}

async function complete(
  context: CompletionContext,
  names: Names,
): Promise<CompletionResult | null> {
  const typed = context.pos < MAX_QUERY && context.matchBefore(/\.\.?[\w\u0080-\uffff-]*/);
  if (!typed) return null;
  const subject = subjectOf(context.state.sliceDoc(0, typed.from));
  const dots = typed.text.startsWith("..") ? ".." : ".";
  const found = subject && (await names(dots === "." ? subject : `${subject} | ${subject}..*`));
  // Once a name is whole, the list would only hide the matches.
  const whole = typed.text.slice(dots.length) + restOfName(context.state, context.pos);
  if (!found || (!context.explicit && found.includes(whole))) return null;
  const option = (name: string): Completion => ({
    label: clipped(name, 100),
    apply(view, _option, _from, to): void {
      const insert = NAME.test(name) ? dots + name : `${dots === "." ? "" : dots}[${quoted(name)}]`;
      const selection = { anchor: typed.from + insert.length };
      view.dispatch({
        changes: { from: typed.from, to: to + restOfName(view.state, to).length, insert },
        selection,
        userEvent: "input.complete",
      });
    },
  });
  return { from: typed.from + dots.length, options: found.map(option) };
}

function restOfName(state: EditorState, position: number): string {
  return /^[\w\u0080-\uffff-]*/.exec(state.sliceDoc(position))?.[0] ?? "";
}

function quoted(name: string): string {
  return /^[^'"\\\p{Cc}]*$/u.test(name) ? `'${name}'` : JSON.stringify(name);
}

/**
 * The query from the root that the end of `text` goes on from, or "" if there is none. In
 * `$.a[?@.b == 1 && @.c` that is `$.a[*].c`.
 */
function subjectOf(text: string): string {
  const brackets: { path: string; current: string; start: number }[] = [];
  let [path, current] = ["", ""];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === "[") {
      brackets.push({ path, current, start: index });
      path = "";
    } else if (token === "]") {
      const outer = brackets.pop() ?? { path, current, start: index };
      [path, current] = [outer.path + text.slice(outer.start, index + 1), outer.current];
    } else if (token === "?") {
      current = `${brackets.at(-1)?.path ?? ""}[*]`;
    } else if (token === "@" || token === "$" || token === "^") {
      path = token === "@" ? current : token;
    } else {
      path = /^[\w.*\u0080-\uffff]/.test(token) ? path + token : "";
    }
  }
  return path;
}
