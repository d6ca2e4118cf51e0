// The cases that every front end runs, which `jp-edit/tests/cases/README.md` describes.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { ACTIONS } from "../page/protocol.ts";
import { run } from "./support/engine.js";

const FOLDER = "../jp-edit/tests/cases";

/** A file whose name makes the page read the format. */
const FILES = {
  "any-json": { format: "json" },
  json: { format: "json" },
  jsonc: { format: "json" },
  jsonl: { format: "json", name: "lines.jsonl" },
  yaml: { format: "yaml" },
  toml: { format: "toml" },
  "front-matter": { format: "front-matter" },
};

/** What a person would enter for a step, if the page offers it. */
function taskFor(step) {
  const { verb, query, value, name, pattern, text, extended, aliases, shadowed, ...rest } = step;
  if (verb === "at" && step.edit.length === 1 && step.edit[0].verb === "merge") {
    const merge = taskFor({ aliases, ...step.edit[0], query, extended });
    return merge && { ...merge, flags: ["at"] };
  }
  const flags = Object.keys(rest).filter((flag) => rest[flag] !== false);
  const keepsAliases = verb === "patch" || (verb === "merge" && !query);
  const isOffered =
    ACTIONS.includes(verb) &&
    flags.every((flag) => flag === "create" || flag === "unique") &&
    [undefined, keepsAliases ? "keep" : "follow"].includes(aliases) &&
    [undefined, verb === "rename" || verb === "append" ? "keep" : "remove"].includes(shadowed);
  const operand = name ?? text ?? JSON.stringify(value) ?? "";
  const texts = { query: query ?? "", operand, pattern: pattern ?? "" };
  return isOffered && { action: verb, ...texts, extended: !!extended, flags };
}

const cases = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".json"))
  .flatMap((file) => JSON.parse(readFileSync(`${FOLDER}/${file}`, "utf8")))
  .map((given) => ({ ...given, tasks: given.edit.map(taskFor) }));
const offered = cases.filter(({ format, tasks }) => format in FILES && tasks.every(Boolean));

test("the page offers every action of these cases that it has", (context) => {
  const actions = new Set(offered.flatMap(({ tasks }) => tasks.map(({ action }) => action)));
  assert.deepEqual(actions, new Set(ACTIONS.filter((action) => action !== "find")));
  context.diagnostic(`${offered.length} of ${cases.length} cases are run`);
});

for (const { name, format, text, tasks, result, error } of offered) {
  test(name, () => {
    // Each step is applied before the next is entered.
    let [current, failure] = [text, undefined];
    for (const task of tasks) {
      const { edited, problems } = run({ ...FILES[format], text: current, ...task });
      failure = problems.find(({ severity }) => severity === "error");
      if (failure) break;
      current = edited.text;
    }
    if (error === undefined) assert.deepEqual([failure, current], [undefined, result]);
    else assert(failure?.message.includes(error), JSON.stringify(failure ?? current));
  });
}
