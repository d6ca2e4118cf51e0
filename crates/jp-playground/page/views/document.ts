// The document: its editor, its format, its files, and the path at the cursor.

import { search, searchKeymap } from "@codemirror/search";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";

import { byId, Choice, clipped, fill, onClick } from "../dom.ts";
import type { Engine } from "../engine.ts";
import { Field, onEdit } from "../field.ts";
import { matches } from "../marks.ts";
import type { Format, Place, Source } from "../protocol.ts";
import { documentBadge } from "./matches.ts";
import { copy, notify } from "./notice.ts";

/** In bytes. */
const MAX_FILE = 100 << 20;
const EXTENSIONS: [RegExp, Format][] = [
  [/\.(jsonc?|jsonl|ndjson)$/i, "json"],
  [/\.ya?ml$/i, "yaml"],
  [/\.toml$/i, "toml"],
];

type Notation = Exclude<keyof Place, "document">;

export class DocumentView {
  readonly field: Field;
  readonly #engine: Engine;
  readonly #onChange: () => void;
  readonly #format: Choice<Format>;
  readonly #notation = byId("notation", HTMLSelectElement);
  readonly #indent = onClick("indent", () => this.#indentText());
  /** The editor knows only lines, so a text gets back the line end that it first had. */
  #lineEnd: "\n" | "\r\n" = "\n";
  /** The same object for as long as the text and the format are the same. */
  #source: Source | undefined;
  #place: Place | null = null;

  constructor(engine: Engine, onChange: () => void, onQuery: (query: string) => void) {
    this.#engine = engine;
    this.#onChange = onChange;
    this.#format = new Choice("format", () => {
      this.#changed();
    });
    this.field = new Field(
      "document",
      "json",
      lineNumbers(),
      search({ top: true }),
      keymap.of(searchKeymap),
      placeholder("Paste JSON, YAML or TOML, or drop a file here"),
      matches,
      onEdit(() => {
        this.#changed();
      }),
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((it) => it.isUserEvent("select"))) void this.locate();
      }),
      EditorView.domEventHandlers({
        paste: (event) => this.#paste(event),
        drop: (event) => event.dataTransfer?.files.length !== 0,
        // A click that leaves the cursor where it is makes no transaction.
        click: () => void this.locate(),
      }),
    );
    this.#notation.addEventListener("change", () => {
      this.#showPlace(this.#place);
    });
    onClick("use-path", () => {
      if (this.#place) onQuery(this.#place.short);
    });
    onClick("copy-path", (button) => copy(button, this.#path));
    this.#takeFiles();
  }

  get source(): Source {
    const { doc } = this.field.view.state;
    this.#source ??= {
      text: doc.sliceString(0, doc.length, this.#lineEnd),
      format: this.#format.value,
    };
    return this.#source;
  }

  set source({ text, format }: Source) {
    this.#format.value = format;
    this.text = text;
    this.field.view.scrollDOM.scrollTop = 0;
  }

  set text(text: string) {
    this.#lineEnd = /\r?\n/.exec(text)?.[0] === "\r\n" ? "\r\n" : "\n";
    this.field.text = text;
    this.#changed();
  }

  set format(format: Format) {
    this.#format.value = format;
    this.#changed();
  }

  /** Shows the path at the cursor. */
  async locate(): Promise<void> {
    const { source } = this;
    const position = this.field.view.state.selection.main.head;
    const place = await this.#engine.ask("locate", { position }, source).catch(() => null);
    if (place !== undefined && source === this.#source) this.#showPlace(place);
  }

  #changed(): void {
    const { doc } = this.field.view.state;
    this.#source = undefined;
    this.#showPlace(null);
    this.#indent.hidden = this.#format.value !== "json" || doc.lines > 2 || doc.length < 80;
    // An editor takes no change while it tells of one.
    queueMicrotask(() => (this.field.language = this.#format.value));
    this.#onChange();
  }

  get #path(): string {
    return this.#place?.[this.#notation.value as Notation] ?? "";
  }

  #showPlace(place: Place | null): void {
    this.#place = place;
    byId("place", HTMLElement).hidden = !place;
    byId("place-prompt", HTMLElement).hidden = !!place;
    const number = place?.document ?? null;
    fill(byId("path", HTMLElement), number !== null && documentBadge(number), clipped(this.#path));
  }

  /** A paste over the whole text is a new document, with its own format and line ends. */
  #paste(event: ClipboardEvent): boolean {
    const { doc, selection } = this.field.view.state;
    const text = event.clipboardData?.getData("text/plain");
    if (!text || selection.main.to - selection.main.from < doc.length) return false;
    void this.#load(text, undefined);
    return true;
  }

  async #load(text: string, format: Format | undefined): Promise<void> {
    const guess = format ? undefined : this.#engine.ask("guess", { text }).catch(() => null);
    this.source = { text, format: format ?? this.#format.value };
    const guessed = await guess;
    if (guessed && guessed !== this.#format.value) this.format = guessed;
  }

  async #open(file: File | undefined): Promise<void> {
    if (!file) return;
    if (file.size > MAX_FILE) {
      notify("This file has more than 100 MB. The jp command reads files of any size.");
      return;
    }
    try {
      const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
      const format = EXTENSIONS.find(([pattern]) => pattern.test(file.name))?.[1];
      await this.#load(decoder.decode(await file.arrayBuffer()), format);
    } catch {
      notify("This file cannot be read as UTF-8 text.");
    }
  }

  #takeFiles(): void {
    const picker = byId("file", HTMLInputElement);
    onClick("open", () => {
      picker.click();
    });
    picker.addEventListener("change", () => {
      void this.#open(picker.files?.[0]);
      picker.value = "";
    });
    // Left to the browser, a dropped file would replace the page.
    for (const type of ["dragover", "drop"] as const) {
      window.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        if (type === "drop") void this.#open(event.dataTransfer.files[0]);
      });
    }
    onClick("save", () => {
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([this.source.text]));
      link.download = `document.${this.source.format}`;
      link.click();
      URL.revokeObjectURL(link.href);
    });
  }

  async #indentText(): Promise<void> {
    const { source } = this;
    const text = await this.#engine.ask("indent", {}, source).catch(() => null);
    if (text === null) notify("Only one JSON document, without comments, can be indented.");
    else if (text !== undefined && source === this.#source) this.field.text = text;
  }
}
