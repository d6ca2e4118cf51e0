// Passing messages, and copying.

import { byId, onClick } from "../dom.ts";

const notice = byId("notice", HTMLElement);
onClick("notice-close", () => (notice.hidden = true));

export function notify(message: string): void {
  notice.hidden = false;
  byId("notice-text", HTMLElement).textContent = message;
}

/** Copies `text`, and has `button` say so. */
export async function copy(button: HTMLButtonElement, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    notify("The browser does not let this page copy. Select the text, and copy it yourself.");
    return;
  }
  const label = (button.dataset["label"] ??= button.textContent);
  button.style.minWidth = `${String(button.offsetWidth)}px`;
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = label), 1200);
}
