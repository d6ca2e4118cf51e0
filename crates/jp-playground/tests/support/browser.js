// The built page in headless Chromium. Every test also checks that it asks for nothing but its own
// files, and logs no error.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";

import * as esbuild from "esbuild";
import { chromium } from "playwright-core";

import { toFragment } from "../../page/link.ts";
import { state } from "./engine.js";

export const SITE = resolve("../../target/playground/site");
const FILES = ["", "page.js", "page.css", "icon.svg"];

let browser, server;
export let home;

before(async () => {
  server = await esbuild.context({});
  const { port } = await server.serve({ servedir: SITE, host: "127.0.0.1", port: 0 });
  home = `http://127.0.0.1:${port}/`;
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-quic"] });
});

after(async () => {
  await browser?.close();
  await server.dispose();
});

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ["chromium", "google-chrome", "chromium-browser"];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.JP_CHROMIUM ?? candidates.find(existsSync);
  assert(found, "there is no Chromium on the PATH; JP_CHROMIUM can name one");
  return found;
}

/** A test that gets a page. `options` are the browser context's, and the errors that it `logs`. */
export function pageTest(name, body, { logs, ...options } = {}) {
  test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ permissions, ...options });
    context.setDefaultTimeout(60_000);
    const [errors, requests] = [[], []];
    context.on("request", (request) => requests.push(request.url()));
    context.on("weberror", (error) => errors.push(error.error().stack));
    context.on("console", (line) => line.type() === "error" && errors.push(line.text()));
    context.on("dialog", (dialog) => errors.push(dialog.message()) && dialog.dismiss());
    try {
      await body(await context.newPage());
    } finally {
      await context.close();
    }
    assert.deepEqual(
      errors.filter((error) => !logs?.test(error)),
      [],
    );
    const isOwn = (url) => /^(blob|file):/.test(url) || FILES.some((file) => url === home + file);
    assert.deepEqual(
      requests.filter((url) => !isOwn(url)),
      [],
    );
  });
}

/** Opens the page anew: as it starts, at a fragment, or by a link with these fields. */
export async function visit(page, fields = "") {
  await page.goto("about:blank");
  await page.goto(home + (typeof fields === "string" ? fields : await toFragment(state(fields))));
  await settled(page);
}

export async function settled(page) {
  await page.locator("#results[aria-busy=false]").waitFor();
}

export function editor(page, id) {
  return page.locator(`#${id} .cm-content`);
}

/** Replaces the text of an editor. */
export async function enter(page, id, text) {
  await editor(page, id).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await reads(editor(page, id), text);
  await settled(page);
}

/** Waits until the element has exactly this text. */
export async function reads(locator, text) {
  for (let tries = 0; tries < 1200 && (await locator.textContent()) !== text; tries++) {
    await locator.page().waitForTimeout(50);
  }
  assert.equal(await locator.textContent(), text);
}

export function texts(page, selector) {
  return page.locator(selector).allTextContents();
}

/** What a button puts on the clipboard. */
export async function copied(page, id) {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await page.click(id);
  for (let tries = 0; tries < 1200; tries++) {
    const text = await page.evaluate(() => navigator.clipboard.readText());
    if (text) return text;
    await page.waitForTimeout(50);
  }
  assert.fail(`${id} copies nothing`);
}

export async function openFile(page, name, text) {
  await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
}
