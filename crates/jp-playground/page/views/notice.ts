// Passing messages, and copying.

import { byId, onClick } from "../dom.ts";

const notice = byId("notice", HTMLElement);
onClick("notice-close", dismiss);

const REFUSED = "The browser does not let this page copy. Select the text, and copy it yourself.";

export function notify(message: string): void {
  notice.hidden = false;
  byId("notice-text", HTMLElement).textContent = message;
}

export function dismiss(): void {
  notice.hidden = true;
}

/** Copies `text`, and has `button` say so. If the promise fails, its message is for the user. */
export async function copy(
  button: HTMLButtonElement,
  text: string | Promise<string>,
): Promise<void> {
  try {
    await write(text);
  } catch {
    const explain = (error: unknown): string => (error as Error).message;
    notify(await Promise.resolve(text).then(() => REFUSED, explain));
    return;
  }
  const label = (button.dataset["label"] ??= button.textContent);
  button.style.minWidth = `${String(button.offsetWidth)}px`;
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = label), 1200);
}

/** Safari allows this only during the click, so a text that is not ready goes as a promise. */
function write(text: string | Promise<string>): Promise<unknown> {
  if (typeof text === "string") return navigator.clipboard.writeText(text);
  const blob = text.then((ready) => new Blob([ready], { type: "text/plain" }));
  return Promise.all([
    blob,
    navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]),
  ]);
}
