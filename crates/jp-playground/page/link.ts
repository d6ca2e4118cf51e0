// The page's state in a link: `#v1.`, then its JSON, deflated, in base64url.
//
// People keep links. A later form gets another version, and this one keeps opening.

import { ACTIONS, FLAGS, FORMATS, type Source, type Task } from "./protocol.ts";

export type State = Source & Task;

const PREFIX = "#v1.";
/** In bytes. A short link can unpack to gigabytes. */
const MAX_STATE = 32 << 20;

export async function toFragment(state: State): Promise<string> {
  const packed = new Blob([JSON.stringify(state)])
    .stream()
    .pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Throws an error whose message is for the user. */
export async function fromFragment(fragment: string): Promise<State> {
  if (!fragment.startsWith(PREFIX) && /^#v\d+\./.test(fragment)) {
    throw new Error("This link was made by a newer playground.");
  }
  try {
    if (!fragment.startsWith(PREFIX)) throw new TypeError("no version");
    return checked(JSON.parse(await unpack(fragment.slice(PREFIX.length))));
  } catch (cause) {
    const fault = cause instanceof RangeError ? "holds too much" : "is damaged or cut short";
    throw new Error(`This link ${fault}.`, { cause });
  }
}

async function unpack(base64: string): Promise<string> {
  const binary = atob(base64.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  // In small pieces, since each is unpacked whole.
  let [read, size, text] = [0, 0, ""];
  const pieces = new ReadableStream<BufferSource>({
    pull(controller): void {
      if (read < bytes.length) controller.enqueue(bytes.slice(read, (read += 4096)));
      else controller.close();
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MAX_STATE) throw new RangeError("too large");
    text += decoder.decode(next.value, { stream: true });
  }
  return text;
}

function checked(value: unknown): State {
  const fields = value as Record<string, unknown>;
  const { text, format, query, extended, action, operand, flags } = fields;
  const { name = null, pattern = "", applied = false } = fields;
  if (
    typeof text !== "string" ||
    typeof query !== "string" ||
    typeof operand !== "string" ||
    typeof pattern !== "string" ||
    (name !== null && typeof name !== "string") ||
    typeof applied !== "boolean" ||
    typeof extended !== "boolean" ||
    !Array.isArray(flags)
  ) {
    throw new TypeError("not a state");
  }
  return {
    text,
    format: oneOf(FORMATS, format),
    name,
    query,
    extended,
    action: oneOf(ACTIONS, action),
    operand,
    pattern,
    applied,
    flags: flags.map((flag) => oneOf(FLAGS, flag)),
  };
}

function oneOf<Choice>(choices: readonly Choice[], value: unknown): Choice {
  const choice = choices.find((choice) => choice === value);
  if (choice === undefined) throw new TypeError("not a choice");
  return choice;
}
