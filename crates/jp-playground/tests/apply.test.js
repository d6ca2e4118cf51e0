// Apply, Undo, Save and Copy. Clicks are real, and keys go to whatever has the focus.

import assert from "node:assert/strict";

import {
  becomes,
  choose,
  copied,
  crossTest,
  editor,
  enter,
  isInSight,
  load,
  pageTest,
  paste,
  reads,
  saved,
  settled,
  shows,
  texts,
  visit,
} from "./support/browser.js";
import { shell } from "./support/engine.js";

const UNDO = "ControlOrMeta+z";
const REDO = "ControlOrMeta+Shift+Z";

const format = (page) => page.locator("#format :checked").inputValue();

crossTest("an edit is shown, copied, applied, saved and undone", async (page) => {
  const file = { name: "my settings.yml", text: "# é\r\nport: 80 # web\r\n" };
  const port = (number) => shows(page, "# é", `port: ${number} # web`, "");
  await visit(page);
  await load(page, file.name, file.text);
  await enter(page, "query", "$.port");
  await choose(page, "Set");
  await enter(page, "operand", "443");
  assert.deepEqual(await texts(page, "#diff :is(.removed, .added)"), [
    "-port: 80 # web",
    "+port: 443 # web",
  ]);
  assert.deepEqual(JSON.parse(await copied(page, "#copy-patch")), [
    { op: "replace", path: "/port", value: 443 },
  ]);
  const command = await copied(page, "#copy-command");
  assert.equal(command, "jp set '$.port' 443 'my settings.yml'");
  await page.click("#apply");
  await port(443);
  assert.equal(await page.textContent("#apply"), "✓ Applied");
  await page.keyboard.press(UNDO);
  await port(80);
  assert.equal(await editor(page, "operand").textContent(), "443");
  await page.keyboard.press(REDO);
  await port(443);
  assert.deepEqual(await saved(page), [file.name, shell(command, file).stdout]);
  await editor(page, "operand").click();
  await page.keyboard.press(UNDO);
  await port(80);
  await page.click("#apply");
  await page.click("#undo");
  await port(80);
  assert.deepEqual(await saved(page), [file.name, file.text]);
});

crossTest("a double click applies once, and a second time has to be asked for", async (page) => {
  await visit(page, { text: "[1, 2, 3]", query: "$[0]", action: "delete" });
  await page.dblclick("#apply", { delay: 100 });
  await shows(page, "[2, 3]");
  await page.keyboard.press("Enter");
  await page.click("#again");
  await page.click("#apply");
  await shows(page, "[3]");
});

pageTest("an edit does not run on its own result, even after typing or a reload", async (page) => {
  const isCalm = async () => {
    await page.locator("#applied").waitFor();
    await settled(page);
    assert.deepEqual(await texts(page, ".message"), []);
  };
  await visit(page);
  await page.selectOption("#examples", "Apply a JSON Patch");
  await page.click("#apply");
  await isCalm();
  await editor(page, "document").getByText("// Comments").click();
  await page.keyboard.type(" ");
  await page.locator("#undo").waitFor({ state: "hidden" });
  await isCalm();
  await copied(page, "#share");
  await page.reload();
  await isCalm();
});

pageTest("no control acts on an earlier result", async (page) => {
  // The engine's answers wait here for as long as the test holds them.
  await page.addInitScript(`
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = async function (question) {
      await globalThis.held;
      post.call(this, question);
    };
  `);
  await visit(page, { text: "[1]", query: "$[0]", action: "set", operand: "2" });
  await page.evaluate("void (held = new Promise((resolve) => (release = resolve)))");
  await editor(page, "operand").click();
  await page.keyboard.type("3");
  await reads(editor(page, "operand"), "23");
  for (const id of ["#apply", "#copy-text", "#copy-patch", "#copy-command"]) {
    assert(await page.isDisabled(id), id);
    await page.click(id, { force: true });
  }
  await page.evaluate("release()");
  await shows(page, "[1]");
  assert.equal(await page.getByText("Copied").count(), 0);
  assert.equal(await copied(page, "#copy-text"), "[23]");
});

pageTest("the view stays where it is", async (page) => {
  const line = (number) => `k${number}: ${number % 100 === 0 ? "old" : number}\n`;
  const text = Array.from({ length: 450 }, (_, number) => line(number)).join("");
  const fields = { text, format: "yaml", query: "$[?@ == 'old']", action: "set" };
  // The second is so long that the editor is drawn anew.
  for (const operand of ['"new"', JSON.stringify(["new", ...Array(700).fill("more")])]) {
    await visit(page, { ...fields, operand });
    await editor(page, "query").click();
    for (let presses = 0; presses < 3; presses++) await page.keyboard.press("Enter");
    await becomes(() => isInSight(page, ".match-chosen"), true);
    const above = editor(page, "document").getByText("k199: 199");
    const { y } = await above.boundingBox();
    await page.click("#apply");
    await reads(page.locator("#count"), "0 matches");
    await becomes(async () => Math.abs((await above.boundingBox()).y - y) < 5, true);
  }
});

crossTest("undo brings back a file with its name, format and line ends", async (page) => {
  const first = ["first.yaml", "a: 1\r\nb: 2\r\n"];
  await visit(page);
  await load(page, ...first);
  await load(page, "tsconfig.jsonc", "{}\n");
  assert.deepEqual(await saved(page), ["tsconfig.jsonc", "{}\n"]);
  await page.keyboard.press(UNDO);
  await shows(page, "a: 1", "b: 2", "");
  assert.equal(await format(page), "yaml");
  assert.deepEqual(await saved(page), first);
  await page.keyboard.press(REDO);
  await shows(page, "{}", "");
  assert.equal(await format(page), "json");
});

pageTest("every line keeps its own end", async (page) => {
  await visit(page, { query: "$.b", action: "set", operand: "5" });
  for (const text of ['{\r"a": 1,\r"b": 2\r}', '\ufeff{\r\n"a": 1,\r"b": 2\n}\r\n']) {
    await load(page, `${text.length}.json`, text);
    await page.click("#apply");
    assert.equal((await saved(page))[1], text.replace("2", "5"));
  }
  await editor(page, "document").getByText('"a"').click();
  for (const key of ["End", "Delete"]) await page.keyboard.press(key);
  assert.equal((await saved(page))[1], '\ufeff{\r\n"a": 1,"b": 5\n}\r\n');
  await page.keyboard.press(UNDO);
  assert.equal((await saved(page))[1], '\ufeff{\r\n"a": 1,\r"b": 5\n}\r\n');
});

crossTest("a paste brings its format, and leaves the cursor after it", async (page) => {
  await visit(page, { query: "$.t.a" });
  await paste(page, "[t]\na = 1979-05-27");
  await page.keyboard.press("Enter");
  await shows(page, "[t]", "a = 1979-05-27", "");
  await reads(page.locator("#rows .value"), '"1979-05-27"');
  await page.keyboard.press(UNDO);
  await shows(page, "[t]", "a = 1979-05-27");
  assert.equal(await format(page), "toml");
  await page.keyboard.press(UNDO);
  await shows(page, "{}");
  assert.equal(await format(page), "json");
});

pageTest("a mistake in a pasted text is found by the format that it looks like", async (page) => {
  await visit(page);
  await paste(page, "# Settings\nweb:\n    port: 80\n  host: a\n");
  await reads(page.locator("#document-problem .link"), "line 4, column 3");
  assert.equal(await format(page), "yaml");
  await paste(page, '{"a": [1 2], "b": tru}');
  await reads(page.locator("#document-problem .link"), "column 10");
  assert.equal(await format(page), "json");
});

pageTest("a name, a pattern and its replacement have one line", async (page) => {
  await visit(page, { text: '{"a": "v1.2"}', query: "$.a" });
  await choose(page, "Rename");
  await enter(page, "operand", "b");
  await page.keyboard.press("Enter");
  await page.click("#apply");
  await shows(page, '{"b": "v1.2"}');
  await enter(page, "query", "$.b");
  await choose(page, "Replace");
  await enter(page, "pattern", "(");
  assert.match(await page.textContent("#pattern-problem"), /invalid pattern/);
  await enter(page, "pattern", "v(\\d)");
  await page.keyboard.press("Enter");
  await enter(page, "operand", "$1.0");
  await page.click("#apply");
  await shows(page, '{"b": "1.0.2"}');
});

pageTest("the patches of several documents are copied as the command prints them", async (page) => {
  await visit(page, { text: '{"b": 1}\n{"a": 1}', query: "$.a", action: "delete" });
  assert.equal(await copied(page, "#copy-patch"), '[]\n[{"op":"remove","path":"/a"}]\n');
});
