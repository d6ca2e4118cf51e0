// Colours for the texts. What they mean is for the engine alone to say.

import { yaml } from "@codemirror/lang-yaml";
import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";

import type { Format } from "./protocol.ts";

type Style =
  "comment" | "propertyName" | "string" | "number" | "atom" | "keyword" | "operator" | "typeName";

/** A token. With a `closer`, it goes on to that, over any number of lines. */
interface Rule {
  readonly pattern: RegExp;
  readonly style: Style;
  readonly closer?: string;
}

const QUOTED = /^"[^"\\]*(?:\\.[^"\\]*)*"?/s;
const NUMBER = /^[+-]?\d[\w.:+-]*/;

// CodeMirror's own JSON has no comments, and its TOML never returns from a U+2028 in a string.
export const LANGUAGES: Record<Format | "query" | "text", Extension> = {
  json: language([
    { pattern: /^\/\/.*/s, style: "comment" },
    { pattern: /^\/\*/, style: "comment", closer: "*/" },
    { pattern: /^"[^"\\]*(?:\\.[^"\\]*)*"(?=\s*:)/s, style: "propertyName" },
    { pattern: QUOTED, style: "string" },
    { pattern: NUMBER, style: "number" },
    { pattern: /^(?:true|false|null)\b/, style: "atom" },
  ]),
  yaml: yaml(),
  toml: language([
    { pattern: /^#.*/s, style: "comment" },
    { pattern: /^"""/, style: "string", closer: '"""' },
    { pattern: /^'''/, style: "string", closer: "'''" },
    { pattern: /^(?:[\w-]+(?:\.[\w-]+){0,80}|"[^"]*"|'[^']*')(?=\s*=)/, style: "propertyName" },
    { pattern: QUOTED, style: "string" },
    { pattern: /^'[^']*'?/, style: "string" },
    { pattern: NUMBER, style: "number" },
    { pattern: /^(?:true|false|inf|nan)\b/, style: "atom" },
    { pattern: /^[\w-]+/, style: "typeName" },
  ]),
  query: language([
    { pattern: QUOTED, style: "string" },
    { pattern: /^'[^'\\]*(?:\\.[^'\\]*)*'?/s, style: "string" },
    { pattern: /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/i, style: "number" },
    { pattern: /^(?:true|false|null)\b/, style: "atom" },
    { pattern: /^\w+(?=\()/, style: "typeName" },
    { pattern: /^\.\.?[\p{L}_][\p{L}\d_-]*/u, style: "propertyName" },
    { pattern: /^(?:[$@?*#^~]|\.\.)/, style: "keyword" },
    { pattern: /^[=!<>&|]+/, style: "operator" },
  ]),
  "front-matter": [],
  text: [],
};

function language(rules: readonly Rule[]): Extension {
  return StreamLanguage.define<{ open: Rule | undefined }>({
    startState: () => ({ open: undefined }),
    token(stream, state) {
      const rule = state.open ?? rules.find(({ pattern }) => stream.match(pattern));
      if (!rule && !stream.match(/^(?:\w+|\s+)/)) stream.next();
      state.open = rule?.closer === undefined || closes(stream, rule.closer) ? undefined : rule;
      return rule?.style ?? null;
    },
  });
}

function closes(stream: StringStream, closer: string): boolean {
  if (stream.skipTo(closer)) return stream.match(closer) === true;
  stream.skipToEnd();
  return false;
}
