// The licence notices of all that the page bundles.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

interface Package {
  name: string;
  version: string;
  license: string;
}

interface Metadata {
  packages: (Package & { source: string | null; manifest_path: string })[];
}

const TARGET = "wasm32-unknown-unknown";
const RULE = `\n\n${"=".repeat(80)}\n\n`;

/** `inputs` are the files that went into the bundle. */
export function notices(inputs: string[]): string {
  const own = readFileSync("../../LICENSE", "utf8").trim();
  const terms = own.slice(own.indexOf("Permission"));
  // Many packages have the same text, which is given once.
  const users = new Map<string, string[]>([
    [own, ["jp (MIT)"]],
    [
      `Copyright (c) The Rust Project Contributors\n\n${terms}`,
      ["The Rust standard library (MIT)"],
    ],
  ]);
  for (const [folder, { name, version, license }] of [...npmPackages(inputs), ...crates()]) {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(isNotice);
    if (files.length === 0) throw new Error(`${name} has no licence file`);
    for (const file of files.sort()) {
      const text = readFileSync(join(folder, file), "utf8").trim();
      users.set(text, [...(users.get(text) ?? []), `${name} ${version} (${license})`]);
    }
  }
  return `${Array.from(users, ([text, names]) => `${names.join("\n")}\n\n${text}`).join(RULE)}\n`;
}

function isNotice(path: string): boolean {
  const name = basename(path);
  return /^(licen[cs]e|copying|copyright|notice)\b/i.test(name) && !/\.(rs|js|ts)$/.test(name);
}

function npmPackages(inputs: string[]): [folder: string, Package][] {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return Array.from(new Set(folders.sort()), (folder) => [
    folder,
    JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Package,
  ]);
}

/** Those from a registry that are linked into the engine. */
function crates(): [folder: string, Package][] {
  const linked = cargo(`tree --edges normal,no-proc-macro --prefix none --target ${TARGET}`);
  const names = new Set(linked.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const { packages } = JSON.parse(
    cargo(`metadata --format-version 1 --filter-platform ${TARGET}`),
  ) as Metadata;
  return packages
    .filter(({ name, version, source }) => source !== null && names.has(`${name} v${version}`))
    .map((crate) => [dirname(crate.manifest_path), crate]);
}

function cargo(words: string): string {
  const options = { encoding: "utf8", maxBuffer: Infinity } as const;
  return execFileSync("cargo", [...words.split(" "), "--locked"], options);
}
