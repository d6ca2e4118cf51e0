// The thread on which the engine runs.

import type { Request } from "./protocol.ts";
import { call } from "./wasm.ts";

export interface Question {
  module: WebAssembly.Module;
  request: Request;
}

export type Answer = { reply: unknown } | { trap: string };

let instance: WebAssembly.Instance | undefined;

function answer({ module, request }: Question): Answer {
  try {
    instance ??= new WebAssembly.Instance(module);
    return { reply: call(instance, request) };
  } catch (error) {
    return { trap: String(error) };
  }
}

onmessage = (event: MessageEvent<Question>): void => {
  postMessage(answer(event.data));
};
