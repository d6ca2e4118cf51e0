// Opening, dropping and saving files.

import { byId, onClick } from "../dom.ts";
import type { Source } from "../protocol.ts";
import { notify } from "./notice.ts";

/** In bytes. */
const MAX_FILE = 100 << 20;

export function takeFiles(onOpen: (text: string, name: string) => void): void {
  let latest: File | undefined;
  const open = async (file: File | undefined): Promise<void> => {
    if (!file) return;
    latest = file;
    const text = await read(file);
    if (text !== undefined && file === latest) onOpen(text, file.name);
  };
  const picker = byId("file", HTMLInputElement);
  onClick("open", () => {
    picker.click();
  });
  picker.addEventListener("change", () => {
    void open(picker.files?.[0]);
    picker.value = "";
  });
  // Left to the browser, a dropped file would replace the page.
  for (const type of ["dragover", "drop"] as const) {
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") void open(event.dataTransfer.files[0]);
    });
  }
}

export function save({ text, format, name }: Source): void {
  const link = document.createElement("a");
  // With this type, the browser adds no extension to the name.
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name ?? `document.${format === "front-matter" ? "md" : format}`;
  link.click();
  URL.revokeObjectURL(link.href);
}

async function read(file: File): Promise<string | undefined> {
  try {
    const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    if (file.size <= MAX_FILE) return decoder.decode(await file.arrayBuffer());
    notify("This file has more than 100 MB. The jp command reads files of any size.");
  } catch {
    notify("This file cannot be read as UTF-8 text.");
  }
  return undefined;
}
