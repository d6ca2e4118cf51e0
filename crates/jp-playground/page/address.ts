// Keeps the state in the address bar, so that reloading, Back and bookmarks work.

import { fromFragment, type State, toFragment } from "./link.ts";
import { notify } from "./views/notice.ts";

/** In milliseconds. Browsers limit how often a page may write its address. */
const DELAY = 400;
/** In characters. A larger state is packed only when a link is asked for. */
const MAX_FOLLOWED = 200_000;
/** In characters. Firefox opens no longer address. */
const MAX_LINK = 1_000_000;

let timer: number | undefined;
/** Tells a write that a later one, or a visit, has overtaken it. */
let turn = 0;

/** The state in the address, if it has one that opens. */
export async function readAddress(): Promise<State | undefined> {
  interrupt();
  if (location.hash === "") return undefined;
  try {
    return await fromFragment(location.hash);
  } catch (error) {
    notify((error as Error).message);
    return undefined;
  }
}

export function followSoon(state: () => State): void {
  interrupt();
  timer = window.setTimeout(() => void follow(state()), DELAY);
}

/** Makes an entry in the history, to which Back returns. */
export async function leave(state: State): Promise<void> {
  await follow(state);
  history.pushState(null, "", location.href);
}

/** The link to `state`, unless it would be too long to open. */
export async function linkTo(state: State): Promise<string | undefined> {
  const link = addressWith(await toFragment(state));
  if (link.length > MAX_LINK) return undefined;
  interrupt();
  history.replaceState(null, "", link);
  return link;
}

async function follow(state: State): Promise<void> {
  const own = interrupt();
  const size = state.text.length + state.query.length + state.operand.length;
  const fragment = size > MAX_FOLLOWED ? "" : await toFragment(state);
  if (own === turn) history.replaceState(null, "", addressWith(fragment));
}

/** Calls off any write that is under way. */
export function interrupt(): number {
  clearTimeout(timer);
  return ++turn;
}

function addressWith(fragment: string): string {
  return location.href.replace(/#.*|$/s, fragment);
}
