// The page: any change to its state runs the engine, and the report fills the views.

import { Address } from "./address.ts";
import { completion } from "./completion.ts";
import { byId, clipped, onClick } from "./dom.ts";
import { Engine, Stopped } from "./engine.ts";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples.ts";
import type { Applied } from "./file.ts";
import type { State } from "./link.ts";
import { markChosen, markMatches, reveal } from "./marks.ts";
import type { Fix, Report, Source, Task } from "./protocol.ts";
import { shareUndo } from "./undo.ts";
import { DocumentView } from "./views/document.ts";
import { EditView, type Stage } from "./views/edit.ts";
import { MatchesView } from "./views/matches.ts";
import { copy } from "./views/notice.ts";
import { ProblemView } from "./views/problem.ts";
import { TaskView } from "./views/task.ts";

/** A document of more characters is handed to the engine only once typing pauses. */
const LARGE = 200_000;
/** In milliseconds. */
const PAUSE = 300;

const engine = new Engine();
const address = new Address(state);
const results = byId("results", HTMLElement);
const examples = byId("examples", HTMLSelectElement);

const documentView = new DocumentView(engine, changed, (query) => (taskView.query.text = query));
const editor = documentView.field.view;
const matchesView = new MatchesView(runSoon, (span, isSought) => {
  markChosen(editor, span, isSought);
});
const taskView = new TaskView(
  changed,
  matchesView.step.bind(matchesView),
  completion((query) => engine.ask("names", { query }, documentView.source).catch(() => [])),
);
const editView = new EditView({
  apply(edited): void {
    documentView.apply(taskView.key, edited);
  },
  undo: documentView.unapply.bind(documentView),
  again: documentView.forgetApplied.bind(documentView),
  text: () => documentView.source.text,
});
const copyCommand = onClick("copy-command", (button) => copy(button, command));
const problemViews = [
  new ProblemView("document", editor, applyFix),
  new ProblemView("query", taskView.query.view, applyFix),
  new ProblemView("operand", taskView.operand.view, applyFix),
  new ProblemView("pattern", taskView.pattern.view, applyFix),
  new ProblemView("result", undefined, applyFix),
];

let timer: number | undefined;
/** Counts the changes, so that a report on an earlier state is not shown. */
let revision = 0;
let lastSource: Source | undefined;
let lastQuery: string | undefined;
let command = "";

function state(): State {
  return { ...documentView.source, ...currentTask() };
}

function currentTask(): Task {
  return { ...taskView.task, applied: !!applied() };
}

/** The edit that the page asks for, if the document has it already. */
function applied(): Applied | undefined {
  return documentView.applied?.key === taskView.key ? documentView.applied : undefined;
}

function appliedStage(): Stage | undefined {
  const edit = applied();
  const canUndo = edit?.outcome?.lines.eq(editor.state.doc) ?? false;
  return edit && { is: "applied", summary: edit.outcome?.summary, canUndo };
}

function load(state: State): void {
  taskView.task = state;
  documentView.load(state, state.applied ? { key: taskView.key } : null);
}

function changed(): void {
  examples.selectedIndex = 0;
  matchesView.reset();
  address.followSoon();
  runSoon();
}

function runSoon(): void {
  revision++;
  results.ariaBusy = "true";
  copyCommand.ariaDisabled = "true";
  matchesView.outdate();
  editView.show(appliedStage() ?? { is: "stale" });
  clearTimeout(timer);
  const isTypingInLarge = editor.hasFocus && editor.state.doc.length > LARGE;
  timer = window.setTimeout(() => void run(), isTypingInLarge ? PAUSE : 0);
}

async function run(): Promise<void> {
  const [own, { source }, task] = [revision, documentView, currentTask()];
  const listing = matchesView.listing(task.action === "find");
  const report = await engine.ask("run", { task, listing }, source).catch(failure);
  // What is half typed is mostly wrong, and to say so at each key would make the page jump.
  if (report && problemViews.some((view) => view.wouldInterrupt(report.problems))) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
  }
  if (!report || own !== revision) return;
  if (task.query !== lastQuery && taskView.query.view.hasFocus) revealFirst(report);
  show(report, task.action === "find");
  if (source !== lastSource && editor.hasFocus) void documentView.locate();
  [lastSource, lastQuery] = [source, task.query];
}

function failure(error: unknown): Report {
  const [message, hint] =
    error instanceof Stopped
      ? ["stopped", "any change runs it again"]
      : [
          `the engine failed (${String(error)})`,
          "it may have run out of memory; any change starts it again",
        ];
  const problem = {
    part: "result",
    message,
    hint,
    span: null,
    fix: null,
    severity: "error",
  } as const;
  return { problems: [problem], found: null, edited: null, command: null };
}

function show(report: Report, isFinding: boolean): void {
  for (const view of problemViews) view.show(report.problems);
  markMatches(editor, report.found);
  const { edited } = report;
  editView.show(appliedStage() ?? (edited ? { is: "ready", edited } : { is: "absent" }));
  command = report.command ?? "";
  byId("command", HTMLElement).textContent = clipped(command, 20_000);
  byId("command-bar", HTMLElement).hidden = command === "";
  results.ariaBusy = copyCommand.ariaDisabled = "false";
  // This may ask for other rows, and so be busy again.
  matchesView.show(report.found, isFinding);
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

onClick("stop", () => {
  engine.stop();
});
onClick("share", (button) =>
  copy(
    button,
    documentView.detected().then(() => address.link()),
  ),
);
shareUndo(
  editor,
  [taskView.query, taskView.operand, taskView.pattern].map(({ view }) => view),
  () => !!applied()?.outcome,
);

examples.append(...Array.from(EXAMPLES.keys(), (title) => new Option(title)));
examples.addEventListener("change", () => {
  const title = examples.value;
  const example = EXAMPLES.get(title);
  if (example) {
    void address.leave().then(() => {
      load(example);
      examples.value = title;
    });
  }
});
window.addEventListener("popstate", () => void address.visit(load));
void address.visit(load, FIRST_EXAMPLE);
