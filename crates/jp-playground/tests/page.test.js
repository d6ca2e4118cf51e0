// The page as its users meet it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

import {
  becomes,
  choose,
  copied,
  editor,
  enter,
  isInSight,
  pageTest,
  reads,
  settled,
  SITE,
  texts,
  visit,
} from "./support/browser.js";

pageTest("matches light up and are listed as the query is typed", async (page) => {
  await visit(page);
  assert.deepEqual(await texts(page, ".match"), ['"Tide Tables"', '"Knots at Sea"']);
  await enter(page, "query", "$..stock");
  assert.deepEqual(await texts(page, ".match"), ["12", "0", "3"]);
  assert.equal((await texts(page, "#rows .path"))[2], "$['store']['books'][2]['stock']");
  await choose(page, "Array");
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

pageTest("a missing last bracket has a caret, and a hint at the one that is open", async (page) => {
  await visit(page, { text: '{\n  "a": [1]\n\n' });
  assert(await isInSight(page, "#document-problem .caret"));
  assert.match(await page.textContent("#document-problem .hint"), /\{/);
});

pageTest("an invalid pattern is warned of, and the query still runs", async (page) => {
  await visit(page, { text: '["v1"]', query: "$[?!search(@, '(')]" });
  assert.match(await page.textContent("#query-problem[data-severity=warning]"), /pattern/);
  assert.equal(await page.textContent("#count"), "1 match");
});

pageTest("a problem offers the switch that puts it right", async (page) => {
  await visit(page, { text: "a: 1\n", query: "$.~", action: "set", operand: "b" });
  for (const name of ["Read it as YAML", "Switch on the extended syntax", "Take it as text"]) {
    await page.getByRole("button", { name }).click();
  }
  await reads(page.locator("#diff .added"), "+b: 1");
});

pageTest("the document's names complete the query", async (page) => {
  await visit(page, { text: '{"list": [{"odd name": 1, "other": 2}]}', query: "$.list[?@" });
  await editor(page, "query").press("End");
  await page.keyboard.type(".o");
  await page.getByRole("option", { name: "odd name" }).click();
  await reads(editor(page, "query"), "$.list[?@['odd name']");
});

pageTest("completion heeds the rest of a name", async (page) => {
  const text = '{"books": [1], "bookshelf": [2]}';
  const typeInside = async (query) => {
    await enter(page, "query", query);
    for (let presses = 0; presses < 5; presses++) await page.keyboard.press("ArrowLeft");
    await page.keyboard.type("o");
  };
  await visit(page, { text });
  await typeInside("$.boks[0]");
  await reads(page.locator("#count"), "1 match");
  await page.keyboard.press("Enter");
  await reads(page.locator("#count"), "1 of 1 match");
  assert.equal(await editor(page, "query").textContent(), "$.books[0]");
  await typeInside("$.boxx[0]");
  await page.getByRole("option", { name: "bookshelf" }).click();
  await reads(editor(page, "query"), "$.bookshelf[0]");
});

const NUMBERS = { text: JSON.stringify([...Array(450).keys()], null, 1), query: "$.*" };

pageTest("stepping reaches every match, in both views", async (page) => {
  const chosen = (text) => becomes(() => texts(page, ".match-chosen"), [text]);
  await visit(page, NUMBERS);
  await editor(page, "query").click();
  await page.keyboard.press("Shift+Enter");
  await chosen("449");
  await page.click("#earlier");
  await reads(page.locator("#shown"), "showing 201 to 450");
  assert.deepEqual(await texts(page, "#rows [aria-selected] .value"), ["449"]);
  await choose(page, "Array");
  await editor(page, "query").click();
  await page.keyboard.press("Enter");
  await chosen("0");
  await choose(page, "List");
  await page.click("#more");
  await reads(page.locator("#shown"), "showing 1 to 400");
  assert.deepEqual(await texts(page, "#rows [aria-selected] .value"), ["0"]);
});

for (const viewport of [
  { width: 320, height: 640 },
  { width: 390, height: 844 },
]) {
  pageTest(
    `the focus, the match and the caret stay in sight at ${viewport.width} pixels`,
    async (page) => {
      const seesAfter = async (key, match, focus) => {
        await page.keyboard.press(key);
        await becomes(() => texts(page, ".match-chosen"), [match]);
        await becomes(
          () => Promise.all([".match-chosen", focus].map((it) => isInSight(page, it))),
          [true, true],
        );
      };
      await visit(page, NUMBERS);
      await editor(page, "query").click();
      await seesAfter("Enter", "0", "#query .cm-line");
      await seesAfter("Shift+Enter", "449", "#query .cm-line");
      await page.click("#row-400");
      await seesAfter("ArrowUp", "399", "#row-399");
      await seesAfter("Home", "0", "#row-0");
      await seesAfter("End", "449", "#row-449");
      await visit(page, { query: `$.${"long".repeat(20)}[?@.a = 1]` });
      assert(await isInSight(page, ".caret"));
    },
    { viewport },
  );
}

pageTest(
  "a path in one of several documents says that it is not of that one alone",
  async (page) => {
    await visit(page, { text: '{"a": 1}\n{"a": "here"}' });
    await editor(page, "document").getByText('"here"').click();
    await page.click("#use-path");
    assert.match(await page.textContent("#notice-text"), /runs on every document/);
  },
);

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
