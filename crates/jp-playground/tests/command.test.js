// The command that the page shows does what the page does: each is run in a shell.

import assert from "node:assert/strict";
import { test } from "node:test";

import { EXAMPLES } from "../page/examples.ts";
import { run, shell, state } from "./support/engine.js";

/** `wanted` is the new text, where the case is about that. */
function agrees(fields, wanted) {
  const source = state(fields);
  const { command, problems, edited, found } = run(source, { values: true });
  assert.deepEqual(problems, []);
  const { stdout, stderr, status } = shell(command, source);
  assert.equal(status, 0, `${command}\n${stderr}`);
  const lines = (output) =>
    output
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  if (!edited) return assert.deepEqual(JSON.parse(found.values), lines(stdout));
  assert.equal(edited.text, stdout, command);
  assert.notEqual(edited.text, source.text);
  if (wanted !== undefined) assert.equal(edited.text, wanted);
  const emitting = command.replace(/\bjp \w+/, "$& --emit-patch");
  const emitted = shell(emitting, source);
  assert.equal(emitted.status, 0, `${emitting}\n${emitted.stderr}`);
  const { summary } = edited;
  if (summary.emitted !== null) assert.equal(summary.emitted, emitted.stdout);
  else assert.deepEqual([JSON.parse(summary.patch)], lines(emitted.stdout));
}

function bothRefuse(fields) {
  const { command, problems } = run(fields);
  assert.deepEqual(
    problems.map(({ part }) => part),
    ["result"],
  );
  const { status, stderr } = shell(command, state(fields));
  assert.notEqual(status, 0);
  assert.doesNotMatch(stderr, /Usage:/, "the command did not get as far as the edit");
}

for (const [title, example] of EXAMPLES) test(`the example: ${title}`, () => agrees(example));

test("any text reaches the command as it is", () => {
  const words = [
    "it's $HOME",
    "it's `id`!",
    '"$(touch x)" `id` $HOME \\n !! *',
    "-i",
    "--",
    "",
    "a\nb\n",
    "😀\t\x1b[201~\r\u202e",
  ];
  for (const operand of words) {
    agrees({ text: '{"a": 1}', query: "$.a", action: "set", flags: ["string"], operand });
    agrees({ text: '{"a": 1}', query: "$.a", action: "rename", operand });
    agrees({
      text: '["a"]',
      query: "$.*",
      action: "replace",
      pattern: "-?a",
      operand: operand.replaceAll("$", "$$$$"),
    });
    const name = JSON.stringify(operand);
    agrees({ text: `{${name}: 1}`, query: `$[${name}]` });
    agrees({ action: "merge", operand: `{${name}: ${name}}` });
  }
  agrees({ text: "[1]", query: "$[0]", action: "set", operand: "-1e-3" }, "[-1e-3]");
  agrees({ text: '{"set": 1}', query: "set", extended: true });
});

test("a file keeps its name, whatever that says of its format", () => {
  const texts = { json: '{"a": 1} // c\n', yaml: "a: 1\n", toml: "a = 1\n" };
  for (const [format, text] of Object.entries(texts)) {
    for (const name of ["it's.txt", "-x.yml"]) {
      agrees({ format, text, name, query: "$.a" });
      agrees({ format, text, name, action: "merge", operand: '{"b": [1]}' });
      agrees({ format, text, name, action: "merge", operand: "b: 1" });
    }
  }
});

test("front matter is edited, and the rest of its page stays", () => {
  const page = { format: "front-matter", text: "---\na: 1\n---\n# A\n" };
  for (const name of [null, "post.txt"]) {
    agrees({ ...page, name, action: "merge", operand: "b: 2" }, "---\na: 1\nb: 2\n---\n# A\n");
  }
});

test("a command has nothing that a terminal would obey", () => {
  const fields = { text: '{"a": 1}', query: "$.a", action: "rename" };
  assert.match(run({ ...fields, operand: "\x03\x1b\r\x9b\u202e" }).command, /^[ -~]+$/);
  assert.equal(run({ ...fields, operand: "\0" }).command, null);
});

test("comments, line ends, marks and digits stay", () => {
  const text = '\ufeff// é\r\n{\r\n  "a": [1.50, 1e999], /* 😀 */\r\n}\r\n';
  agrees({ text, query: "$.a", action: "append", operand: "123456789012345678901234567890" });
  agrees({ text, query: "$.b.c", action: "set", operand: "1.0", flags: ["create"] });
  const toml = { format: "toml", text: "d = 1979-05-27 # day\r\n" };
  agrees(
    { ...toml, query: "$.d", action: "set", operand: '"2000-01-01"' },
    "d = 2000-01-01 # day\r\n",
  );
  agrees({ ...toml, action: "merge", operand: "e = 07:32:00" }, `${toml.text}e = 07:32:00\r\n`);
});

test("aliases follow an edit from a query, and not a patch", () => {
  const yaml = { format: "yaml", text: "a: &x {k: 1}\nb: *x\n" };
  agrees({ ...yaml, query: "$.a.k", action: "set", operand: "2" }, "a: &x {k: 2}\nb: *x\n");
  agrees({ ...yaml, action: "patch", operand: "- {op: replace, path: /a/k, value: 2}" });
  agrees({ ...yaml, action: "merge", operand: "a: {k: 2}" });
  agrees({ ...yaml, query: "$.a", action: "merge", operand: "k: |\n  two", flags: ["at"] });
});

test("a patch may have another format than its document", () => {
  const overlay =
    "overlay: 1.0.0\ninfo: {title: t, version: '1'}\nactions:\n- target: $\n  update: {k: 1}";
  for (const [format, text] of Object.entries({ json: "{}", yaml: "a: 1\n", toml: "a = 1\n" })) {
    agrees({ format, text, action: "overlay", operand: overlay });
    agrees({ format, text, action: "merge", operand: '{"k": [1], /* why */}' });
    agrees({ format, text, action: "merge", operand: "[t]\nk = 1" });
  }
  agrees({ format: "yaml", text: "b: 2\n", action: "merge", operand: "{a: 1}" }, "b: 2\na: 1\n");
  const operand = '[{"op": "replace", "path": "$..k", "value": 0}]';
  agrees({ text: '[{"k": 1}]', action: "patch", operand, extended: true }, '[{"k": 0}]');
});

test("streams lose and gain documents", () => {
  const drop = { query: "^[?@.a == 1]", extended: true, action: "delete" };
  agrees({ ...drop, text: '{"a":1}\r\n{"a":2}\r\n  {"a":1} \r\n{"a":3}' }, '{"a":2}\r\n{"a":3}');
  agrees({ ...drop, format: "yaml", text: "a: 1\n---\na: 2\n" });
  agrees({ text: "[1][2]", action: "set", operand: "3" }, "3\n3");
  const creating = { query: "$.a", action: "append", operand: "1", flags: ["create", "unique"] };
  agrees({ ...creating, format: "yaml", text: "# none\n" });
});

test("a shadowed copy does not keep what is deleted", () => {
  const fields = { query: "$.db.pin", action: "delete" };
  agrees({ ...fields, text: '{"db": {"pin": 1}, "db": {"pin": 2}}' }, '{"db": {}}');
  agrees({ ...fields, format: "yaml", text: "db: {pin: 1}\ndb: {pin: 2}\n" }, "db: {}\n");
  const actions = [{ target: fields.query, remove: true }];
  const operand = JSON.stringify({ overlay: "1.0.0", info: { title: "t", version: "1" }, actions });
  agrees(
    { action: "overlay", operand, text: '{"db": {"pin": 1}, "db": {"pin": 2}}' },
    '{"db": {}}',
  );
});

test("what the command refuses, the page refuses", () => {
  bothRefuse({ action: "delete" });
  bothRefuse({ text: '{"a": 1}', query: "^[?@.a]", extended: true, action: "delete" });
  bothRefuse({ format: "toml", text: "a = 1", query: "$.a", action: "set", operand: "null" });
  bothRefuse({
    format: "yaml",
    text: "a: 1",
    action: "patch",
    operand: '[{"op": "remove", "path": ""}]',
  });
  bothRefuse({ action: "patch", operand: '[{"op": "test", "path": "", "value": 1}]' });
  bothRefuse({ text: "", action: "merge", operand: '{"a": 1}' });
});
