// The requests that the engine takes, and its replies. The same types stand in `../src`.

export const FORMATS = ["json", "yaml", "toml", "front-matter"] as const;
export type Format = (typeof FORMATS)[number];

export const ACTIONS = [
  "find",
  "set",
  "delete",
  "rename",
  "append",
  "replace",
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
  /** That of the file which it came from. */
  readonly name: string | null;
}

export interface Task {
  readonly query: string;
  readonly extended: boolean;
  readonly action: Action;
  readonly operand: string;
  /** What Replace looks for. */
  readonly pattern: string;
  readonly flags: readonly Flag[];
  /** The document is already the result of this edit, which must not run on it again. */
  readonly applied: boolean;
}

export interface Listing {
  /** The numbers of the matches to describe. */
  readonly rows: readonly [start: number, end: number];
  /** Whether all values are wanted as one array. */
  readonly values: boolean;
}

export interface Requests {
  open: Source;
  run: { task: Task; listing: Listing };
  locate: { position: number };
  names: { query: string };
  indent: Record<string, never>;
  /** The format of a new document. The source has that of the one before it. */
  guess: Source;
}

export interface Replies {
  open: null;
  run: Report;
  locate: Place | null;
  names: string[];
  indent: string | null;
  guess: Format;
}

export type Request = Partial<Requests>;

export interface Report {
  problems: Problem[];
  found: Found | null;
  edited: Edited | null;
  command: string | null;
}

export type Part = "document" | "query" | "operand" | "pattern" | "result";
export type Fix = "extended" | "string" | Format;

export interface Problem {
  part: Part;
  message: string;
  span: Span | null;
  hint: string | null;
  fix: Fix | null;
  /** A warning stops nothing. */
  severity: "error" | "warning";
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
  text: string;
  runs: Run[];
  summary: Summary;
}

/** Lines of the old text, counted from 0, and those of the new text that take their place. */
export type Run = readonly [oldStart: number, oldEnd: number, start: number, end: number];

export interface Summary {
  diff: { rows: DiffRow[]; omitted: number; added: number; removed: number };
  /** The JSON Patch, laid out for reading. */
  patch: string;
  /** With several documents, a line for each, as `--emit-patch` prints them. */
  emitted: string | null;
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
  /** A later member of the same name hides this one, and the path leads to that. */
  shadowed: boolean;
}
