// Large documents and long work. No time is measured: the page has to answer while the work goes on.

import assert from "node:assert/strict";

import {
  choose,
  editor,
  enter,
  openFile,
  pageTest,
  reads,
  texts,
  visit,
} from "./support/browser.js";

const records = Array.from({ length: 70_000 }, (_, id) => ({
  id,
  name: `é😀 ${id}`,
  note: "x".repeat(30),
}));

/** No one document meets a limit, but all together take hours. */
const ENDLESS = {
  text: `${"[".repeat(80)}${"]".repeat(80)}\n`.repeat(5000),
  query: "$..*..*..*..*.none",
};

pageTest("5 MB are searched and edited, and only what is in view is drawn", async (page) => {
  const text = JSON.stringify(records);
  assert(Buffer.byteLength(text) > 5e6);
  await visit(page, { query: "$..*" });
  await openFile(page, "large.json", text);
  await reads(page.locator("#count"), "280,000 matches");
  assert.equal(await page.locator("#rows li").count(), 200);
  await page.click("#more");
  await page.locator("#row-399").waitFor();
  assert((await page.locator("*").count()) < 20_000);
  await enter(page, "query", "$[-1].name");
  await reads(page.locator(".match"), '"é😀 69999"');
  await choose(page, "Set");
  assert.deepEqual(await texts(page, "#diff mark"), ["é😀 69999", "new"]);
});

pageTest("an editor that is out of sight does not draw a long text", async (page) => {
  await page.addInitScript(`
    globalThis.drawn = 0;
    new MutationObserver((changes) => (drawn += changes.length)).observe(document, { childList: true, subtree: true });
  `);
  await visit(page, {
    text: JSON.stringify(Array(9000).fill(0), null, 1),
    query: "$.*",
    action: "set",
    operand: "1",
  });
  assert.equal(await page.textContent("#count"), "9,000 matches");
  assert((await page.evaluate("drawn")) < 5000);
});

pageTest("a query that meets the work limit says so", async (page) => {
  const query = `$[${Array(100).fill(0)}][${Array(100).fill("?search(@, 'a+b?')")}]`;
  await visit(page, { text: JSON.stringify([["a".repeat(20_000)]]), query });
  assert.match(await page.textContent("#query-problem"), /work limit/);
});

pageTest("long work ends at Stop, or when the query changes", async (page) => {
  await visit(page, { query: ENDLESS.query });
  await openFile(page, "endless.jsonl", ENDLESS.text);
  await page.click("#stop");
  assert.match(await page.textContent("#result-problem"), /stopped/);
  await page.getByRole("switch").check();
  await page.locator("#stop").waitFor();
  await enter(page, "query", "$[0]");
  assert.equal(await page.textContent("#count"), "5,000 matches");
});

pageTest("the engine starts again after a trap", async (page) => {
  // It panics on a request that the protocol lacks.
  await page.addInitScript(`
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (question) {
      post.call(this, question.request.run?.task.query === "$.trap" ? { ...question, request: {} } : question);
    };
  `);
  await visit(page);
  await enter(page, "query", "$.trap");
  assert.match(await page.textContent("#result-problem"), /the engine failed.*unreachable/);
  await enter(page, "query", "$..stock");
  assert.deepEqual(await editor(page, "document").locator(".match").allTextContents(), [
    "12",
    "0",
    "3",
  ]);
});
