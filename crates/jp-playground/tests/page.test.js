// The page as its users meet it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

import {
  copied,
  editor,
  enter,
  openFile,
  pageTest,
  reads,
  settled,
  SITE,
  texts,
  visit,
} from "./support/browser.js";
import { shell } from "./support/engine.js";

pageTest("matches light up and are listed as the query is typed", async (page) => {
  await visit(page);
  assert.deepEqual(await texts(page, ".match"), ['"Tide Tables"', '"Knots at Sea"']);
  await enter(page, "query", "$..stock");
  assert.deepEqual(await texts(page, ".match"), ["12", "0", "3"]);
  assert.equal((await texts(page, "#rows .path"))[2], "$['store']['books'][2]['stock']");
  await page.getByRole("radio", { name: "Array" }).check();
  await settled(page);
  assert.deepEqual(JSON.parse(await copied(page, "#copy-values")), [12, 0, 3]);
});

pageTest("a click on a value gives its path", async (page) => {
  await visit(page, { text: '{"😀": {"a/b": [1, "here"]}}' });
  await editor(page, "document").getByText('"here"').click();
  await reads(page.locator("#path"), "$.😀['a/b'][1]");
  await page.selectOption("#notation", "pointer");
  assert.equal(await copied(page, "#copy-path"), "/😀/a~1b/1");
  await page.click("#use-path");
  await settled(page);
  assert.deepEqual(await texts(page, ".match"), ['"here"']);
});

pageTest("an error has its caret and its hint", async (page) => {
  await visit(page, { query: "$['語😀'][?@.a = 1]" });
  assert.match(await page.textContent("#query-problem .hint"), /==/);
  assert.deepEqual(await texts(page, ".fault"), ["="]);
  const [caret, sign] = await page.locator(".excerpt").evaluate((excerpt) => {
    const [range, at] = [new Range(), excerpt.firstChild.data.indexOf("=")];
    range.setStart(excerpt.firstChild, at);
    range.setEnd(excerpt.firstChild, at + 1);
    return [excerpt.querySelector(".caret"), range].map((it) => it.getBoundingClientRect().left);
  });
  assert(Math.abs(caret - sign) < 1, `the caret is at ${caret}, and the fault at ${sign}`);
});

pageTest("a problem offers the switch that puts it right", async (page) => {
  await visit(page, { text: "a: 1\n", query: "$.~", action: "set", operand: "b" });
  for (const name of ["Read it as YAML", "Switch on the extended syntax", "Take it as text"]) {
    await page.getByRole("button", { name }).click();
  }
  await reads(page.locator("#diff .added"), "+b: 1");
});

pageTest(
  "an edit shows its diff, patch and command, and can be applied and undone",
  async (page) => {
    const source = { format: "yaml", text: "# é\r\nport: 80 # web\r\n" };
    await visit(page);
    await openFile(page, "settings.yml", source.text);
    await enter(page, "query", "$.port");
    await page.getByRole("radio", { name: "Set" }).check();
    await enter(page, "operand", "443");
    assert.deepEqual(await texts(page, "#diff :is(.removed, .added)"), [
      "-port: 80 # web",
      "+port: 443 # web",
    ]);
    assert.deepEqual(JSON.parse(await copied(page, "#copy-patch")), [
      { op: "replace", path: "/port", value: 443 },
    ]);
    const command = await copied(page, "#copy-command");
    assert.equal(command, "jp set '$.port' 443 document.yaml");
    await page.click("#apply");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    assert.equal(readFileSync(await download.path(), "utf8"), shell(command, source).stdout);
    await editor(page, "document").press("ControlOrMeta+z");
    await reads(page.locator("#diff .removed"), "-port: 80 # web");
  },
);

pageTest("a pasted document brings its format", async (page) => {
  await visit(page, { query: "$.t.a" });
  await page.evaluate(() => navigator.clipboard.writeText("[t]\na = 1979-05-27\n"));
  await editor(page, "document").press("ControlOrMeta+a");
  await editor(page, "document").press("ControlOrMeta+v");
  await reads(page.locator("#rows .value"), '"1979-05-27"');
  assert(await page.getByRole("radio", { name: "TOML" }).isChecked());
});

pageTest("the document's names complete the query", async (page) => {
  await visit(page, { text: '{"list": [{"odd name": 1, "other": 2}]}', query: "$.list[?@" });
  await editor(page, "query").press("End");
  await page.keyboard.type(".o");
  await page.getByRole("option", { name: "odd name" }).click();
  await reads(editor(page, "query"), "$.list[?@['odd name']");
});

pageTest("the keyboard reaches everything, and is trapped nowhere", async (page) => {
  await visit(page);
  const reached = new Set();
  for (let presses = 0; presses < 20; presses++) {
    await page.keyboard.press("Tab");
    reached.add(await page.evaluate(() => document.activeElement.closest("[id]")?.id));
  }
  const wanted = [
    "examples",
    "share",
    "extended",
    "query",
    "format",
    "document",
    "action",
    "rows",
    "copy-command",
  ];
  assert.deepEqual(
    wanted.filter((id) => !reached.has(id)),
    [],
  );
  await editor(page, "query").press("Enter");
  assert.deepEqual(await texts(page, ".match-chosen"), ['"Tide Tables"']);
  await page.locator("#rows").press("ArrowDown");
  assert.deepEqual(await texts(page, ".match-chosen"), ['"Knots at Sea"']);
  await editor(page, "document").press("ArrowDown");
  await editor(page, "document").press("End");
  await reads(page.locator("#path"), "$.store");
  await page.getByRole("radio", { name: "Find" }).press("ArrowRight");
  await page.locator("#diff .added").first().waitFor();
});

pageTest(
  "every example works, and fits a narrow screen",
  async (page) => {
    await visit(page);
    for (const title of (await texts(page, "#examples option")).slice(1)) {
      await page.selectOption("#examples", title);
      await settled(page);
      assert.deepEqual(await texts(page, ".message"), [], title);
      assert(
        await page.locator("#rows li:visible, #diff:visible :is(.added, .removed)").count(),
        title,
      );
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, title);
    }
  },
  { viewport: { width: 320, height: 640 } },
);

pageTest("colours follow the system", async (page) => {
  await visit(page);
  const red = (pane) => Number(/\d+/.exec(getComputedStyle(pane).backgroundColor));
  assert((await page.locator("#results").evaluate(red)) > 200);
  await page.emulateMedia({ colorScheme: "dark" });
  assert((await page.locator("#results").evaluate(red)) < 50);
});

pageTest("it works from a folder, with no server, and has its licences", async (page) => {
  await page.goto(pathToFileURL(`${SITE}/index.html`).href);
  await reads(page.locator("#count"), "2 matches");
  const notices = readFileSync(`${SITE}/licenses.txt`, "utf8");
  for (const name of ["@codemirror/view", "Marijn Haverbeke", "granit-parser", "UNICODE"]) {
    assert(notices.includes(name), name);
  }
});
