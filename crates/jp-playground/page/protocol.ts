// The requests that the engine takes, and its replies. The same types stand in `../src`.

export const FORMATS = ["json", "yaml", "toml"] as const;
export type Format = (typeof FORMATS)[number];

export const ACTIONS = [
  "find",
  "set",
  "delete",
  "rename",
  "append",
  "patch",
  "merge",
  "overlay",
] as const;
export type Action = (typeof ACTIONS)[number];

export const FLAGS = ["string", "create", "unique", "at"] as const;
export type Flag = (typeof FLAGS)[number];

/** In the editor's positions: UTF-16 units, with any line end as one. */
export type Span = readonly [from: number, to: number];

export interface Source {
  readonly text: string;
  readonly format: Format;
}

export interface Task {
  readonly query: string;
  readonly extended: boolean;
  readonly action: Action;
  readonly operand: string;
  readonly flags: readonly Flag[];
}

export type Listing = { readonly rows: number } | "values";

export interface Requests {
  open: Source;
  run: { task: Task; listing: Listing };
  locate: { position: number };
  names: { query: string };
  indent: Record<string, never>;
  guess: { text: string };
}

export interface Replies {
  open: null;
  run: Report;
  locate: Place | null;
  names: string[];
  indent: string | null;
  guess: Format | null;
}

export type Request = Partial<Requests>;

export interface Report {
  problems: Problem[];
  found: Found | null;
  edited: Edited | null;
  command: string | null;
}

export type Part = "document" | "query" | "operand" | "result";
export type Fix = "extended" | "string" | Format;

export interface Problem {
  part: Part;
  message: string;
  span: Span | null;
  hint: string | null;
  fix: Fix | null;
}

export interface Found {
  count: number;
  rows: Match[];
  values: string;
  written: number;
  leaves: number[];
  branches: number[];
}

export interface Match {
  document: number | null;
  path: string;
  kind: "null" | "boolean" | "number" | "string" | "array" | "object" | "name";
  preview: string;
  span: Span;
}

export interface Edited {
  patches: { document: number | null; text: string }[];
  text: string;
  diff: { rows: DiffRow[]; omitted: number; added: number; removed: number };
  remarks: string[];
}

export interface DiffRow {
  tag: "hunk" | "kept" | "removed" | "added";
  parts: [before: string, changed: string, after: string];
}

export interface Place {
  document: number | null;
  short: string;
  normalized: string;
  pointer: string;
}
