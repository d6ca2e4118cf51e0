// Links, and text that nobody should trust.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";

import {
  copied,
  crossTest,
  editor,
  enter,
  home,
  load,
  openFile,
  pageTest,
  reads,
  saved,
  settled,
  texts,
  visit,
} from "./support/browser.js";
import { state } from "./support/engine.js";

/** People have links like this one. Never change it; add one for each new version. */
const SAVED =
  "#v1.eJwtjEsKwjAQhq8SfrfxAnOVtovBTEugnaTpBFtE8BjuXHsOL-QRJOD6e9xgshsIxtNGruPBndwo1770Co8xlYUbPniZ4bFWKcffhofsJhokgKxU8eCLxaQgcM6iAR4pS2ENIJw_7-_r-WjTudXUYbMSdYJH1bhWwXD_AWGYMOM";

const packed = (text) => `#v1.${deflateSync(text).toString("base64url")}`;

pageTest("a saved link keeps opening", async (page) => {
  await visit(page, SAVED);
  assert.equal(
    await page.textContent("#command"),
    "jp append -x --string --unique -- tags '-é😀' document.yaml",
  );
  assert.equal(await copied(page, "#copy-text"), "tags: [a, -é😀] # few\n");
  await page.click("#apply");
  assert.deepEqual(await saved(page), ["document.yaml", "tags: [a, -é😀] # few\r\n"]);
});

crossTest("a link, a reload and Back each bring the state back", async (page) => {
  await visit(page);
  await enter(page, "query", "$..price");
  await page.waitForURL(/#v1\./);
  await page.reload();
  await reads(page.locator("#count"), "4 matches");
  await enter(page, "query", "$..stock");
  const link = await copied(page, "#share");
  await page.selectOption("#examples", "Query several YAML documents");
  await reads(page.locator("#count"), "2 matches");
  await page.goBack();
  await reads(page.locator("#count"), "3 matches");
  await visit(page, new URL(link).hash);
  assert.deepEqual(await texts(page, ".match"), ["12", "0", "3"]);
});

pageTest("a link that does not open says so, and leaves a page that works", async (page) => {
  const wrong = (fields) => packed(JSON.stringify(state(fields)));
  const damaged = ["#top", "#v1.", "#v1.%%%", SAVED.slice(0, -9), packed("{"), packed("null")];
  damaged.push(
    wrong({ text: 1 }),
    wrong({ action: "constructor" }),
    wrong({ flags: ["__proto__"] }),
  );
  const links = damaged.map((link) => [link, "This link is damaged or cut short."]);
  links.push(["#v2.e30", "This link was made by a newer playground."]);
  links.push([packed(" ".repeat(50 << 20)), "This link holds too much."]);
  await visit(page, damaged[0]);
  for (const [fragment, message] of links) {
    await page.goto(home + fragment);
    await page.locator("#notice").waitFor();
    assert.equal(await page.textContent("#notice-text"), message);
    await page.click("#notice-close");
  }
  assert.equal(await page.textContent("#count"), "2 matches");
});

pageTest("a notice goes when a good link or file opens", async (page) => {
  await visit(page, "#v1.");
  await page.locator("#notice").waitFor();
  await page.goto(home + SAVED);
  await page.locator("#notice").waitFor({ state: "hidden" });
  await openFile(page, "bad.json", [0xff]);
  await page.locator("#notice").waitFor();
  await load(page, "good.json", "{}");
  assert(await page.isHidden("#notice"));
});

pageTest(
  "a text too large for the address returns with Back, and is asked about",
  async (page, questions) => {
    const text = JSON.stringify(Array(110_000).fill(0));
    await visit(page);
    await page.click("#extended");
    await page.waitForURL(/#v1\./);
    await page.reload();
    assert.equal(questions.length, 0);
    await load(page, "large.json", text);
    await page.selectOption("#examples", "Find a name at any depth");
    await reads(page.locator("#count"), "4 matches");
    await page.goBack();
    await reads(page.locator("#file-name"), "large.json");
    assert.deepEqual(await saved(page), ["large.json", text]);
    await page.reload();
    assert.equal(questions.length, 1);
  },
);

pageTest("markup in a link is shown as text", async (page) => {
  const markup = "<img src=x onerror=alert(1)></pre><script>alert(2)</script>";
  const text = JSON.stringify({ [markup]: markup });
  const showsText = async (...selectors) => {
    for (const selector of selectors)
      assert.match(await page.textContent(selector), /<img src/, selector);
    assert.equal(await page.locator("body :is(img[src], script)").count(), 0);
  };
  await visit(page, { text, query: `$["${markup}"]` });
  await editor(page, "document").locator(".match").click();
  await page.locator("#place").waitFor();
  await showsText("#rows .path", "#rows .value", "#path", "#command");
  await visit(page, { text, query: "$.*", action: "rename", operand: `${markup}!` });
  await showsText("#diff", "#patch", "#command");
  await visit(page, { text: markup, query: markup });
  await showsText("#document-problem", "#query-problem");
});

pageTest("odd characters trouble neither the engine nor the colouring", async (page) => {
  await visit(page, {
    format: "toml",
    text: 'a = "\u2028\ud800"\nb = """\\t\u2028"""',
    query: "$.*",
  });
  assert.deepEqual(await texts(page, "#rows .value"), ['"\u2028\ufffd"', '"\\t\u2028"']);
});

pageTest(
  "the policy refuses requests and markup, in the page and in the worker",
  async (page) => {
    await visit(page);
    const fetching = (address) =>
      fetch(address).then(
        () => "fetched",
        (error) => error.name,
      );
    for (const scope of [page, page.workers()[0]]) {
      assert.equal(await scope.evaluate(`(${fetching})("${home}licenses.txt")`), "TypeError");
    }
    await assert.rejects(
      page.evaluate(() => (document.body.innerHTML = "<b>")),
      /TrustedHTML/,
    );
    await settled(page);
  },
  { logs: /Content Security Policy|TrustedHTML/ },
);
