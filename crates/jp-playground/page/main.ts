// The page: any change to its state runs the engine, and the report fills the views.

import { followSoon, interrupt, leave, linkTo, readAddress } from "./address.ts";
import { completion } from "./completion.ts";
import { byId, clipped, onClick } from "./dom.ts";
import { Engine, Stopped } from "./engine.ts";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples.ts";
import type { State } from "./link.ts";
import { markChosen, markMatches, reveal } from "./marks.ts";
import type { Fix, Report, Source } from "./protocol.ts";
import { DocumentView } from "./views/document.ts";
import { EditView } from "./views/edit.ts";
import { MatchesView } from "./views/matches.ts";
import { copy, notify } from "./views/notice.ts";
import { ProblemView } from "./views/problem.ts";
import { TaskView } from "./views/task.ts";

/** A document of more characters is handed to the engine only once typing pauses. */
const LARGE = 200_000;
/** In milliseconds. */
const PAUSE = 300;

const engine = new Engine();
const results = byId("results", HTMLElement);
const examples = byId("examples", HTMLSelectElement);

const documentView = new DocumentView(engine, changed, (query) => (taskView.query.text = query));
const editor = documentView.field.view;
const matchesView = new MatchesView(runSoon, (span) => {
  markChosen(editor, span);
});
const taskView = new TaskView(
  changed,
  matchesView.step.bind(matchesView),
  completion((query) => engine.ask("names", { query }, documentView.source).catch(() => [])),
);
const editView = new EditView((text) => {
  const { scrollTop } = editor.scrollDOM;
  documentView.field.text = text;
  editor.scrollDOM.scrollTop = scrollTop;
});
const problemViews = [
  new ProblemView("document", editor, applyFix),
  new ProblemView("query", taskView.query.view, applyFix),
  new ProblemView("operand", taskView.operand.view, applyFix),
  new ProblemView("result", undefined, applyFix),
];

let timer: number | undefined;
/** Counts the changes, so that a report on an earlier state is not shown. */
let revision = 0;
let lastSource: Source | undefined;
let command = "";

function state(): State {
  return { ...documentView.source, ...taskView.task };
}

function load(state: State): void {
  documentView.source = state;
  taskView.task = state;
}

function changed(): void {
  examples.selectedIndex = 0;
  matchesView.reset();
  followSoon(state);
  runSoon();
}

function runSoon(): void {
  revision++;
  results.ariaBusy = "true";
  editView.outdate();
  clearTimeout(timer);
  const isTypingInLarge = editor.hasFocus && editor.state.doc.length > LARGE;
  timer = window.setTimeout(() => void run(), isTypingInLarge ? PAUSE : 0);
}

async function run(): Promise<void> {
  const [own, { source }, { task }] = [revision, documentView, taskView];
  const listing = task.action === "find" ? matchesView.listing : { rows: 0 };
  const report = await engine.ask("run", { task, listing }, source).catch(failure);
  // What is half typed is mostly wrong, and to say so at each key would make the page jump.
  if (report && problemViews.some((view) => view.wouldInterrupt(report.problems))) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
  }
  if (!report || own !== revision) return;
  show(report, task.action === "find");
  const isSameSource = source === lastSource;
  lastSource = source;
  if (!isSameSource && editor.hasFocus) void documentView.locate();
  if (isSameSource && taskView.query.view.hasFocus) revealFirst(report);
}

function failure(error: unknown): Report {
  const [message, hint] =
    error instanceof Stopped
      ? ["stopped", "any change runs it again"]
      : [
          `the engine failed (${String(error)})`,
          "it may have run out of memory; any change starts it again",
        ];
  const problem = { part: "result", message, hint, span: null, fix: null } as const;
  return { problems: [problem], found: null, edited: null, command: null };
}

function show(report: Report, isFinding: boolean): void {
  for (const view of problemViews) view.show(report.problems);
  markMatches(editor, report.found);
  matchesView.show(report.found, isFinding);
  editView.show(report.edited);
  command = report.command ?? "";
  byId("command", HTMLElement).textContent = clipped(command, 20_000);
  byId("command-bar", HTMLElement).hidden = command === "";
  results.ariaBusy = "false";
}

/** Where the panes are stacked, this would scroll the query out of sight. */
function revealFirst({ found }: Report): void {
  const first = Math.min(found?.leaves[0] ?? Infinity, found?.branches[0] ?? Infinity);
  const { scrollHeight, clientHeight } = document.documentElement;
  if (first < Infinity && scrollHeight <= clientHeight) reveal(editor, first);
}

function applyFix(fix: Fix): void {
  const { task } = taskView;
  if (fix === "extended") taskView.task = { ...task, extended: true };
  else if (fix === "string") taskView.task = { ...task, flags: [...task.flags, fix] };
  else documentView.format = fix;
}

async function visit(): Promise<void> {
  const linked = await readAddress();
  if (linked !== undefined || revision === 0) load(linked ?? FIRST_EXAMPLE);
  // The address stays as it came until something is changed.
  interrupt();
}

onClick("stop", () => {
  engine.stop();
});
onClick("copy-command", (button) => copy(button, command));
onClick("share", async (button) => {
  const link = await linkTo(state());
  if (link) await copy(button, link);
  else notify("This document is too large for a link.");
});

examples.append(...Array.from(EXAMPLES.keys(), (title) => new Option(title)));
examples.addEventListener("change", () => {
  const title = examples.value;
  const example = EXAMPLES.get(title);
  if (example) {
    void leave(state()).then(() => {
      load(example);
      examples.value = title;
    });
  }
});
window.addEventListener("popstate", () => void visit());
void visit();
