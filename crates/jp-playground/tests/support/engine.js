// The engine without the page, and the real command to compare it with.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";

import { call } from "../../page/wasm.ts";

const ENGINE = "../../target/playground/engine.wasm";
const instance = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(ENGINE)));

export function state(fields) {
  const blank = { text: "{}", format: "json", name: null, query: "$", extended: false };
  return {
    ...blank,
    action: "find",
    operand: "",
    pattern: "",
    flags: [],
    applied: false,
    ...fields,
  };
}

export function ask({ text, format, name }, request) {
  call(instance, { open: { text, format, name } });
  return call(instance, request);
}

export function run(fields, { values = false } = {}) {
  const listing = { rows: [0, 100], values };
  return ask(state(fields), { run: { task: state(fields), listing } });
}

/** Runs `command` in a shell, beside the document that it names. */
export function shell(command, { text, format, name }) {
  const cwd = mkdtempSync(join(tmpdir(), "jp-playground-"));
  try {
    writeFileSync(join(cwd, name ?? `document.${format.replace("front-matter", "md")}`), text);
    const env = {
      ...process.env,
      PATH: resolve("../../target/debug") + delimiter + process.env.PATH,
    };
    return spawnSync("sh", ["-c", command], { cwd, env, encoding: "utf8", maxBuffer: Infinity });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
