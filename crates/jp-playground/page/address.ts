// Keeps the state in the address bar, so that reloading, Back and bookmarks work. A state that the
// address lacks is kept in memory, and the browser asks before that is lost.

import { fromFragment, type State, toFragment } from "./link.ts";
import { notify } from "./views/notice.ts";

/** In milliseconds. Browsers limit how often a page may write its address. */
const DELAY = 400;
/** In characters. A larger state is packed only when a link is asked for. */
const MAX_FOLLOWED = 200_000;
/** In characters. Firefox opens no longer address. */
const MAX_LINK = 1_000_000;

export class Address {
  readonly #state: () => State;
  /** The states of the history's other entries, where their addresses lack them. */
  readonly #kept = new Map<number, State>();
  #entry = currentEntry();
  /** Whether the address lacks the page's state. */
  #isBehind = false;
  #timer: number | undefined;
  /** Tells a read or a write that a later one has overtaken it. */
  #turn = 0;

  constructor(state: () => State) {
    this.#state = state;
    window.addEventListener("beforeunload", (event) => {
      if (this.#isBehind || this.#kept.size > 0) event.preventDefault();
    });
  }

  /** Hands `load` the state of the entry that the browser has gone to, or else the `fallback`. */
  async visit(load: (state: State) => void, fallback?: State): Promise<void> {
    const [own, wasBehind] = [this.#interrupt(), this.#isBehind];
    this.#moveOn();
    const kept = this.#kept.get(this.#entry);
    this.#kept.delete(this.#entry);
    const opened = kept ?? (await linked());
    if (own !== this.#turn) return;
    const state = opened instanceof Error ? fallback : (opened ?? fallback);
    if (state) load(state);
    if (opened instanceof Error) notify(opened.message);
    if (kept) return;
    // The address stays as it came until something is changed.
    this.#interrupt();
    this.#isBehind = !state && wasBehind;
  }

  followSoon(): void {
    this.#interrupt();
    this.#isBehind = true;
    this.#timer = window.setTimeout(() => void this.#follow(), DELAY);
  }

  /** Makes an entry in the history, to which Back returns. */
  async leave(): Promise<void> {
    if (this.#isBehind || location.hash === "") await this.#follow();
    history.pushState(null, "", location.href);
    this.#moveOn();
  }

  /** Throws an error whose message is for the user. */
  async link(): Promise<string> {
    const own = this.#turn;
    const link = addressWith(await toFragment(this.#state()));
    if (link.length > MAX_LINK) throw new Error("This document is too large for a link.");
    if (own === this.#turn) this.#write(link, false);
    return link;
  }

  async #follow(): Promise<void> {
    const [own, state] = [this.#interrupt(), this.#state()];
    const texts = [state.text, state.query, state.operand, state.pattern];
    const isLarge = texts.reduce((size, text) => size + text.length, 0) > MAX_FOLLOWED;
    const fragment = isLarge ? "" : await toFragment(state);
    if (own === this.#turn) this.#write(addressWith(fragment), isLarge);
  }

  #write(address: string, isBehind: boolean): void {
    this.#interrupt();
    history.replaceState(this.#entry, "", address);
    this.#isBehind = isBehind;
  }

  /** The browser is at another entry. */
  #moveOn(): void {
    if (this.#isBehind) this.#kept.set(this.#entry, this.#state());
    this.#isBehind = false;
    this.#entry = currentEntry();
  }

  /** Calls off whatever is under way. */
  #interrupt(): number {
    clearTimeout(this.#timer);
    return ++this.#turn;
  }
}

/** The number by which the history's current entry is known. */
function currentEntry(): number {
  if (typeof history.state !== "number") history.replaceState(Math.random(), "");
  return history.state as number;
}

async function linked(): Promise<State | Error | undefined> {
  if (location.hash === "") return undefined;
  return fromFragment(location.hash).catch((error: unknown) => error as Error);
}

function addressWith(fragment: string): string {
  return location.href.replace(/#.*|$/s, fragment);
}
