// Matches, paths and problems are where the editor has their text.

import assert from "node:assert/strict";
import { test } from "node:test";

import { ask, run, state } from "./support/engine.js";

function lights(format, text, query, wanted) {
  const { found, problems } = run({ format, text, query, extended: true });
  assert.deepEqual(problems, []);
  const [edges, shown] = [[...found.branches, ...found.leaves], text.replace(/\r\n?/g, "\n")];
  const lit = edges.flatMap((from, at) => (at % 2 ? [] : shown.slice(from, edges[at + 1])));
  assert.deepEqual(lit, wanted);
}

/** The cursor is at the `|`. */
function locates(format, marked, wanted, document = null) {
  const position = marked.replaceAll("\r", "").indexOf("|");
  const place = ask({ format, text: marked.replace("|", "") }, { locate: { position } });
  assert.deepEqual([place.short, place.document], [wanted, document]);
}

test("positions count UTF-16 units, and any line end as one", () => {
  const padding = "é😀語".repeat(40);
  lights("json", `\ufeff{"${padding}": 1,\r\n"a": "😀",\r\n"b": 2}`, "$['a','b']", ['"😀"', "2"]);
  lights("yaml", `# ${padding}\r\na: 😀\r\nb: [x]\r\n`, "$..*", ["[x]", "😀", "x"]);
  lights("toml", `# ${padding}\r\na = 1979-05-27T07:32:00Z\r\n`, "$.a", ["1979-05-27T07:32:00Z"]);
  lights("json", `{"${padding}": 1,\r"a": 2,\r\n\r"b": 3}`, "$['a','b']", ["2", "3"]);
  locates("json", `{"${padding}": 1,\r\n"a": ["😀", |2]}`, "$.a[1]");
});

test("every document of a stream is searched", () => {
  lights("json", '{"a": 1} // one\n{"a": 2}\n', "$.a", ["1", "2"]);
  lights("yaml", "a: 1\n---\na: 2\n", "$.a", ["1", "2"]);
  locates("json", '{"a": 1}\n{"b": |2}', "$.b", 2);
  locates("yaml", "a: 1\n---\nb: |2\n---\nc: 3", "$.b", 2);
});

test("a name lights up when it is selected, or when its value is left out", () => {
  lights("json", '{"a": 1, "\\u0062": 2}', "$.~", ['"a"', '"\\u0062"']);
  lights("yaml", "a: 1\n'b': 2\n", "$.~", ["a", "'b'"]);
  lights("toml", "[t.u]\nx.'y' = 1\n", "$..~", ["t", "u", "x", "'y'"]);
  lights("yaml", "a:\nb: 1\n", "$.a", ["a"]);
});

test("what an alias stands for lights up at its anchor", () => {
  const text = "base: &b {k: 1}\ncopy: *b\nmore:\n  <<: *b\n  j: 2\n";
  lights("yaml", text, "$.copy", ["*b"]);
  lights("yaml", text, "$.more.*", ["1", "2"]);
  locates("yaml", text.replace("copy: *", "copy: *|"), "$.copy");
  locates("yaml", text.replace("<<", "<|<"), "$.more");
});

test("a scattered TOML table has only its own lines", () => {
  const text = "[a]\nx = 1\n[b]\ny = 2\n[a.c]\nz = 3\n";
  lights("toml", text, "$.a", ["[a]", "x = 1", "[a.c]", "z = 3"]);
  locates("toml", text.replace("[b", "[|b"), "$.b");
  locates("toml", text.replace("2", "|2"), "$.b.y");
  locates("toml", text.replace("a.c", "a.|c"), "$.a.c");
  locates("toml", "[[t]]\nk = 1\n[[|t]]\nk = 2\n", "$.t[1]");
});

test("a member's name, and the end of its value, give its path", () => {
  locates("json", '{"a": {"odd| name": 1}}', "$.a['odd name']");
  locates("json", '{"a": [10|, 20]}', "$.a[0]");
  locates("json", '{"a": 1, | "b": 2}', "$");
  locates("yaml", "a:\n  b|c:\n    - 1\n", "$.a.bc");
  locates("toml", "a = {b.|c = 1}", "$.a.b.c");
});

test("numbers keep their digits, and long values are cut", () => {
  const text = `[123456789012345678901234567890, 1.50, 1e999, ${"[".repeat(9999)}${"]".repeat(9999)}]`;
  const previews = run({ text, query: "$.*" }).found.rows.map((row) => row.preview);
  assert.deepEqual(previews, [
    "123456789012345678901234567890",
    "1.50",
    "1e999",
    `${"[".repeat(240)}…`,
  ]);
});

test("the values are one array", () => {
  const { found } = run({ text: '{"a": [1.0], "b": "x"}', query: "$.*" }, { values: true });
  assert.equal(found.values, '[\n  [\n    1.0\n  ],\n  "x"\n]');
});

test("each part has its own problem", () => {
  const brief = (fields) => run(fields).problems.map(({ part, span, fix }) => [part, span, fix]);
  assert.deepEqual(brief({ text: '["😀",\r\n tru]', query: "$['😀'].~" }), [
    ["document", [11, 11], null],
    ["query", [8, 9], "extended"],
  ]);
  assert.deepEqual(brief({ text: "a: 1" }), [["document", [0, 0], "yaml"]]);
  assert.deepEqual(brief({ action: "set", operand: "word" }), [["operand", [0, 0], "string"]]);
  const operand = '[{"op": "remove", "path": ""}, {"op": "x"}]';
  assert.deepEqual(brief({ action: "patch", operand }), [["operand", [31, 42], null]]);
});

test("a new document has the format of its name, or else of its text", () => {
  const guess = (text, name) => ask(state(), { guess: { text, name, format: "yaml" } });
  assert.equal(guess("a = 1", null), "toml");
  assert.equal(guess("{}", "Cargo.lock"), "toml");
  assert.equal(guess("{}", "notes.txt"), "json");
  assert.equal(guess("a: 1", "post.md"), "front-matter");
  assert.equal(guess("words", null), "yaml");
});

test("an earlier copy of a name has its path, and is said to be hidden", () => {
  for (const [format, marked, short, shadowed] of [
    ["yaml", "a|b: 1\nab: 2\n", "$.ab", true],
    ["yaml", "a: {b: |1}\na: 2\n", "$.a.b", true],
    ["yaml", "a: 1\na: |2\n", "$.a", false],
    ["json", '{"|a": 1, "a": 2}', "$.a", true],
    ["json", '{"a": 1, "|a": 2}', "$.a", false],
  ]) {
    const source = { format, text: marked.replace("|", "") };
    const place = ask(source, { locate: { position: marked.indexOf("|") } });
    assert.deepEqual([place.short, place.shadowed], [short, shadowed], marked);
  }
});

test("an error names its document", () => {
  const texts = { json: '{"a": []}\n{"a": 1}\n{}', yaml: "a: []\n---\n# two\na: 1\n---\n{}\n" };
  for (const [format, text] of Object.entries(texts)) {
    const { problems } = run({ format, text, query: "$.a", action: "append", operand: "1" });
    assert.match(problems[0].message, /^document 2: /);
  }
});

test("an operation may not have a member twice", () => {
  for (const operand of [
    '[{"op": "add", "op": "remove", "path": "/a"}]',
    "- op: add\n  op: remove",
  ]) {
    assert.equal(run({ action: "patch", operand }).problems[0].message, "`op` is given twice");
  }
});

test("a deletion among lines that repeat shows only removals", () => {
  const user = (id) =>
    `[[users]]\nname = "${id % 7}"\nrole = ${(id * id) % 5}\nold = ${(id * id) % 11 < 4}\n`;
  const text = Array.from({ length: 500 }, (_, id) => user(id)).join("\n");
  const fields = { text, format: "toml", query: "$.users[?@.old == true]", action: "delete" };
  const { edited } = run(fields);
  const { added, removed } = edited.summary.diff;
  assert.deepEqual([added, removed], [0, text.split("\n").length - edited.text.split("\n").length]);
});
