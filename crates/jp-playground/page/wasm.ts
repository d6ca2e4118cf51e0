// Calls into WebAssembly, as `../src/exports.rs` describes them.

import type { Request } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(): number;
  reply(): number;
}

/** After this has thrown, the instance is of no more use. */
export function call(instance: WebAssembly.Instance, request: Request): unknown {
  const engine = instance.exports as unknown as Exports;
  const bytes = new TextEncoder().encode(JSON.stringify(request, withoutLoneSurrogates));
  // Each call may grow the memory, which replaces its buffer.
  const requestAt = engine.reserve(bytes.length);
  new Uint8Array(engine.memory.buffer).set(bytes, requestAt);
  const length = engine.answer();
  const reply = new Uint8Array(engine.memory.buffer, engine.reply(), length);
  return JSON.parse(new TextDecoder().decode(reply));
}

function withoutLoneSurrogates(_name: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}
