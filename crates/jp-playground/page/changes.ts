// An edit as small changes of the editor's lines, through which the view and the cursor keep their place.

import type { ChangeSpec, Text } from "@codemirror/state";

import type { Run } from "./protocol.ts";

export function changesBetween(old: Text, now: Text, runs: readonly Run[]): ChangeSpec[] {
  return runs.map(([oldFirst, oldEnd, first, end]) => {
    const [from, to] = [lineStart(old, oldFirst), lineStart(old, oldEnd)];
    const before = old.sliceString(from, to);
    const after = now.sliceString(lineStart(now, first), lineStart(now, end));
    // A whole document may stand on one line.
    const shortest = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < shortest && before[head] === after[head]) head++;
    while (head + tail < shortest && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
    return { from: from + head, to: to - tail, insert: after.slice(head, after.length - tail) };
  });
}

function lineStart(text: Text, index: number): number {
  return index < text.lines ? text.line(index + 1).from : text.length;
}
