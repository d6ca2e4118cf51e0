// The editor's state keeps every byte of a file through edits, typing and undo. The cases are seeded.

import assert from "node:assert/strict";
import { test } from "node:test";

import { history, undo } from "@codemirror/commands";
import { EditorState } from "@codemirror/state";

import { changesBetween } from "../page/changes.ts";
import { exactText, lineEndsOf, setTraits, traits } from "../page/file.ts";
import { run } from "./support/engine.js";

const TASKS = [
  { query: "$[?@ > 1]", action: "delete" },
  { query: "$[?@ == 1]", action: "set", operand: '{"😀": [1]}' },
  { query: "$", action: "append", operand: "3" },
  { query: "$", action: "set", operand: "0" },
];

/** Gives whole numbers below its argument. */
function generator(seed) {
  return (limit) => (seed = (seed * 48271) % 2147483647) % limit;
}

for (const format of ["json", "yaml"]) {
  test(`${format} with any line ends`, () => {
    for (let seed = 1; seed <= 150; seed++) {
      const below = generator(seed * 7919);
      const end = () => ["\n", "\r\n", "\r"][below(3)];
      const values = Array.from({ length: 1 + below(12) }, () => below(4));
      const lines = values.map((value) => (format === "json" ? ` ${value},` : `- ${value}`));
      if (format === "json") lines.splice(0, Infinity, "[", ...lines, " 0]");
      const text = lines.reduce((all, line) => all + end() + line) + (below(2) ? end() : "");
      const { edited } = run({ text, format, ...TASKS[below(TASKS.length)] });

      const loaded = traits.init(() => ({ lineEnds: lineEndsOf(text) }));
      let state = EditorState.create({ doc: text, extensions: [loaded, history()] });
      const dispatch = (transaction) => (state = transaction.state);
      const changes = changesBetween(state.doc, state.toText(edited.text), edited.runs);
      dispatch(
        state.update({ changes, effects: setTraits.of({ lineEnds: lineEndsOf(edited.text) }) }),
      );
      assert.equal(exactText(state), edited.text, `seed ${seed}`);

      for (let keys = 0; keys < 4; keys++) {
        const from = below(state.doc.length + 1);
        const to = Math.min(from + below(9), state.doc.length);
        dispatch(state.update({ changes: { from, to, insert: ["", "x", "\ny\n"][below(3)] } }));
      }
      while (undo({ state, dispatch }));
      assert.equal(exactText(state), text, `seed ${seed}`);
    }
  });
}
