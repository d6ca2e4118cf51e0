// The document: its editor, and the steps that change it as a whole.

import { undo } from "@codemirror/commands";
import { search, searchKeymap } from "@codemirror/search";
import { Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";

import { changesBetween } from "../changes.ts";
import { byId, Choice, clipped, onClick } from "../dom.ts";
import type { Engine } from "../engine.ts";
import { Field, isEdit } from "../field.ts";
import {
  type Applied,
  exactText,
  givenTraits,
  lineEndsOf,
  setTraits,
  type Traits,
  traits,
} from "../file.ts";
import { matches } from "../marks.ts";
import type { Edited, Format, Source } from "../protocol.ts";
import { save, takeFiles } from "./files.ts";
import { dismiss, notify } from "./notice.ts";
import { PlaceView } from "./place.ts";

export class DocumentView {
  readonly field: Field;
  readonly #engine: Engine;
  readonly #onChange: () => void;
  readonly #format: Choice<Format>;
  readonly #place: PlaceView;
  readonly #indent = onClick("indent", () => this.#indentText());
  /** The same object for as long as the document is the same. */
  #source: Source | undefined;
  /** The detection of a format, until another document or format takes its place. */
  #detection: Promise<unknown> | undefined;

  constructor(engine: Engine, onChange: () => void, onQuery: (query: string) => void) {
    this.#engine = engine;
    this.#onChange = onChange;
    this.#place = new PlaceView(onQuery);
    this.#format = new Choice("format", () => (this.format = this.#format.value));
    this.field = new Field(
      "document",
      "json",
      traits,
      lineNumbers(),
      search({ top: true }),
      keymap.of(searchKeymap),
      placeholder("Paste JSON, YAML or TOML, or drop a file here"),
      matches,
      EditorView.updateListener.of(this.#update.bind(this)),
      EditorView.domEventHandlers({
        paste: (event) => this.#paste(event),
        drop: (event) => event.dataTransfer?.files.length !== 0,
        // A click that leaves the cursor where it is makes no transaction.
        click: () => void this.locate(),
      }),
    );
    takeFiles((text, name) => void this.#bring(text, name));
    onClick("save", async () => {
      await this.detected();
      save(this.source);
    });
  }

  get source(): Source {
    const { name, format } = this.#traits;
    return (this.#source ??= { text: exactText(this.field.view.state), format, name });
  }

  get applied(): Applied | null {
    return this.#traits.applied;
  }

  set format(format: Format) {
    this.field.change({ effects: setTraits.of({ format }) });
  }

  /** Waits until the format is that of the text. */
  async detected(): Promise<void> {
    await this.#detection;
  }

  /** Another document takes the place of this one. */
  load({ text, format, name }: Source, applied: Applied | null = null): void {
    dismiss();
    this.#detection = undefined;
    this.#replace(text, { format, name, applied, lineEnds: lineEndsOf(text) });
  }

  /** `key` is that of the task which gave the edit. */
  apply(key: string, { text, runs, summary }: Edited): void {
    const { state } = this.field.view;
    const lines = state.toText(text);
    const applied = { key, outcome: { summary, lines } };
    this.field.change({
      changes: changesBetween(state.doc, lines, runs),
      effects: setTraits.of({ applied, lineEnds: lineEndsOf(text) }),
    });
  }

  /** Takes back the edit that was applied, with any change of format since. */
  unapply(): void {
    const { applied } = this;
    while (this.applied === applied && undo(this.field.view));
  }

  /** Lets the edit that was applied run on its own result. */
  forgetApplied(): void {
    this.#amend({ applied: null });
  }

  /** Shows the path at the cursor. */
  async locate(): Promise<void> {
    const { source } = this;
    const position = this.field.view.state.selection.main.head;
    this.#place.outdate();
    const place = await this.#engine.ask("locate", { position }, source).catch(() => null);
    if (place !== undefined && source === this.#source) this.#place.show(place);
  }

  get #traits(): Traits {
    return this.field.view.state.field(traits);
  }

  #replace(text: string, given: Partial<Traits>): void {
    const { view } = this.field;
    const changes = { from: 0, to: view.state.doc.length, insert: text };
    this.field.change({ changes, selection: { anchor: 0 }, effects: setTraits.of(given) });
    view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** A change that is no step of its own for undo. */
  #amend(given: Partial<Traits>): void {
    const annotations = Transaction.addToHistory.of(false);
    this.field.view.dispatch({ effects: setTraits.of(given), annotations });
  }

  #update(update: ViewUpdate): void {
    const { transactions, startState, state } = update;
    if (transactions.some((it) => givenTraits(it).format)) this.#detection = undefined;
    if (isEdit(update) || startState.field(traits) !== state.field(traits)) this.#changed();
    else if (transactions.some((it) => it.isUserEvent("select"))) void this.locate();
  }

  #changed(): void {
    const [{ doc }, { name, format }] = [this.field.view.state, this.#traits];
    this.#source = undefined;
    this.#format.value = format;
    this.#place.show(null);
    this.#indent.hidden = format !== "json" || doc.lines > 2 || doc.length < 80;
    byId("file-name", HTMLElement).textContent = clipped(name ?? "");
    // An editor takes no change while it tells of one.
    queueMicrotask(() => (this.field.language = this.#traits.format));
    this.#onChange();
  }

  /** A paste over the whole text is a new document, with its own format and line ends. */
  #paste(event: ClipboardEvent): boolean {
    const { view } = this.field;
    const { from, to } = view.state.selection.main;
    const text = event.clipboardData?.getData("text/plain");
    if (!text || to - from < view.state.doc.length) return false;
    void this.#bring(text, null);
    view.dispatch({ selection: { anchor: view.state.doc.length } });
    return true;
  }

  /** The text is there at once, for the keys that follow. Its format comes when the engine has it. */
  async #bring(text: string, name: string | null): Promise<void> {
    const source = { text, name, format: this.#traits.format };
    const detection = this.#engine.ask("guess", source).catch(() => null);
    this.load(source);
    this.#detection = detection;
    const format = await detection;
    const isNews = format && format !== this.#traits.format;
    if (isNews && detection === this.#detection) this.#amend({ format });
  }

  async #indentText(): Promise<void> {
    const { source } = this;
    const text = await this.#engine.ask("indent", {}, source).catch(() => null);
    if (text === undefined || source !== this.#source) return;
    if (text === null) notify("Only one JSON document, without comments, can be indented.");
    else this.#replace(text, {});
  }
}
