// Asks the worker one thing at a time, and replaces it when it traps or its answer is no longer wanted.

import engineBytes from "bundled:engine";
import workerScript from "bundled:worker";

import type { Replies, Request, Requests, Source } from "./protocol.ts";
import type { Answer, Question } from "./worker.ts";

/** In milliseconds. Work that is no longer wanted gets at least this long to end by itself. */
const GRACE = 250;

interface Job {
  readonly request: Request;
  readonly source: Source | undefined;
  readonly resolve: (reply: unknown) => void;
  readonly reject: (error: unknown) => void;
  isWanted: boolean;
}

/** The user has ended the work. */
export class Stopped extends Error {}

export class Engine {
  readonly #script = workerAddress();
  #module: Promise<WebAssembly.Module> | undefined;
  #worker: Worker | undefined;
  /** The source that the worker has read, and how long that took. */
  #opened: { source: Source; duration: number } | undefined;
  #running: { kind: keyof Requests; job: Job } | undefined;
  readonly #waiting = new Map<keyof Requests, Job>();
  #abort: ((error: Error) => void) | undefined;

  /** The reply, or nothing if a later request of the same kind has taken this one's place. */
  ask<Kind extends keyof Requests>(
    kind: Kind,
    body: Requests[Kind],
    source?: Source,
  ): Promise<Replies[Kind] | undefined> {
    this.#withdraw(kind, source);
    // Names were wanted for the query as it was, and must not hold up its successor.
    if (kind === "run") this.#withdraw("names", source);
    return new Promise<unknown>((resolve, reject) => {
      this.#waiting.set(kind, {
        request: { [kind]: body },
        source,
        resolve,
        reject,
        isWanted: true,
      });
      if (!this.#running) void this.#drain();
    }) as Promise<Replies[Kind] | undefined>;
  }

  /** Gives up the request of this kind. `next` is the source that the next one will be about. */
  #withdraw(kind: keyof Requests, next: Source | undefined): void {
    this.#waiting.get(kind)?.resolve(undefined);
    this.#waiting.delete(kind);
    if (this.#running?.kind !== kind) return;
    const { job } = this.#running;
    job.isWanted = false;
    job.resolve(undefined);
    const isOpeningNext = job.source === next && this.#opened?.source !== next;
    // A new worker has to read the source again, so waiting as long as that takes costs no more.
    const patience = Math.max(GRACE, this.#opened?.duration ?? 0);
    setTimeout(() => {
      if (this.#running?.job === job && !isOpeningNext) this.#abort?.(new Stopped());
    }, patience);
  }

  /** Fails every request with `Stopped`. */
  stop(): void {
    for (const job of this.#waiting.values()) job.reject(new Stopped());
    this.#waiting.clear();
    this.#abort?.(new Stopped());
  }

  async #drain(): Promise<void> {
    // This also reaches the jobs that are added meanwhile.
    for (const [kind, job] of this.#waiting) {
      this.#waiting.delete(kind);
      this.#running = { kind, job };
      try {
        if (job.source && job.source !== this.#opened?.source) await this.#open(job.source);
        if (job.isWanted) job.resolve(await this.#send(job.request));
      } catch (error) {
        this.#worker?.terminate();
        this.#worker = this.#opened = undefined;
        job.reject(error);
      }
    }
    this.#running = undefined;
  }

  async #open(source: Source): Promise<void> {
    const start = performance.now();
    this.#opened = undefined;
    await this.#send({ open: source });
    this.#opened = { source, duration: performance.now() - start };
  }

  async #send(request: Request): Promise<unknown> {
    const module = await (this.#module ??= compile());
    const worker = (this.#worker ??= new Worker(this.#script));
    return new Promise((resolve, reject) => {
      this.#abort = reject;
      worker.onerror = (event): void => {
        reject(new Error(event.message));
      };
      worker.onmessage = ({ data }: MessageEvent<Answer>): void => {
        if ("trap" in data) reject(new Error(data.trap));
        else resolve(data.reply);
      };
      worker.postMessage({ module, request } satisfies Question);
    });
  }
}

async function compile(): Promise<WebAssembly.Module> {
  const bytes = new Blob([engineBytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}

/** A worker from a blob is bound by the page's Content-Security-Policy, as one from a file is not. */
function workerAddress(): string {
  const address = URL.createObjectURL(new Blob([workerScript], { type: "text/javascript" }));
  const rules = { createScriptURL: (text: string): string => text };
  return (window.trustedTypes?.createPolicy("worker", rules) ?? rules).createScriptURL(address);
}
