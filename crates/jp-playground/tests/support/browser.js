// The built page in a headless browser. Every test also checks that it asks for nothing but its own
// files, and logs no error.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

import * as esbuild from "esbuild";
import { chromium, firefox } from "playwright-core";

import { toFragment } from "../../page/link.ts";
import { state } from "./engine.js";

export const SITE = resolve("../../target/playground/site");
const FILES = ["", "page.js", "page.css", "icon.svg"];

const DOWNLOADS = mkdtempSync(join(tmpdir(), "jp-downloads-"));

const LAUNCHERS = {
  Chromium: () => {
    const executablePath = find("JP_CHROMIUM", "chromium", "google-chrome", "chromium-browser");
    return chromium.launch({ executablePath, args: ["--disable-quic"] });
  },
  // An ordinary Firefox, through WebDriver BiDi. A later Playwright sends commands that Firefox ESR lacks.
  Firefox: () =>
    firefox.launch({
      channel: "moz-firefox",
      executablePath: find("JP_FIREFOX", "firefox-esr", "firefox"),
      downloadsPath: DOWNLOADS,
      firefoxUserPrefs: { "browser.download.alwaysOpenPanel": false },
    }),
};
/** In milliseconds. Only a test that fails waits this long. */
const PATIENCE = Number(process.env.JP_PATIENCE ?? 120_000);

const browsers = {};
let server;
export let home;

before(async () => {
  server = await esbuild.context({});
  const { port } = await server.serve({ servedir: SITE, host: "127.0.0.1", port: 0 });
  home = `http://127.0.0.1:${port}/`;
});

after(async () => {
  await Promise.all(Object.values(browsers).map((browser) => browser.close()));
  await server.dispose();
  rmSync(DOWNLOADS, { recursive: true, force: true });
});

function find(variable, ...names) {
  const folders = process.env.PATH.split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env[variable] ?? candidates.find(existsSync);
  assert(found, `there is no ${names[0]} on the PATH; ${variable} can name one`);
  return found;
}

/** A `pageTest` in each browser. */
export function crossTest(name, body, options) {
  for (const kind of Object.keys(LAUNCHERS))
    pageTest(`${name} (${kind})`, body, { ...options, kind });
}

/**
 * A test that gets a page, and the list of questions that the browser asks before leaving it, which
 * are answered with yes. `options` are the browser context's, and the errors that it `logs`.
 */
export function pageTest(name, body, { logs, kind = "Chromium", ...options } = {}) {
  test(name, async () => {
    const context = await (browsers[kind] ??= await LAUNCHERS[kind]()).newContext(options);
    context.setDefaultTimeout(PATIENCE);
    const [errors, requests, questions] = [[], [], []];
    context.on("request", (request) => requests.push(request.url()));
    context.on("weberror", (error) => errors.push(error.error().stack));
    context.on("console", (line) => line.type() === "error" && errors.push(line.text()));
    context.on("dialog", (dialog) => {
      (dialog.type() === "beforeunload" ? questions : errors).push(dialog.message());
      return dialog.accept();
    });
    try {
      await body(await context.newPage(), questions);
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

/** Clicks into an editor, and types over its text. */
export async function enter(page, id, text) {
  await editor(page, id).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await reads(editor(page, id), text);
  await settled(page);
}

export async function choose(page, name) {
  await page.getByRole("radio", { name, exact: true }).click();
  await settled(page);
}

/** Waits until `read` gives this. */
export async function becomes(read, wanted) {
  const deadline = Date.now() + PATIENCE;
  while (!isDeepStrictEqual(await read(), wanted) && Date.now() < deadline) await setTimeout(50);
  assert.deepEqual(await read(), wanted);
}

/** Waits until the element has exactly this text. */
export async function reads(locator, text) {
  await becomes(() => locator.textContent(), text);
}

/** Waits until the document's editor has these lines. */
export async function shows(page, ...lines) {
  await becomes(() => texts(page, "#document .cm-line"), lines);
  await settled(page);
}

export function texts(page, selector) {
  return page.locator(selector).allTextContents();
}

/** Presses `keys` in a box that the page knows nothing of, as in another window. */
async function inScratchBox(page, text, keys) {
  const box = await page.evaluateHandle((value) => {
    const box = Object.assign(document.createElement("textarea"), { value });
    box.style.position = "fixed";
    box.style.top = "0";
    box.returnTo = document.activeElement;
    document.body.append(box);
    box.focus();
    box.select();
    return box;
  }, text);
  await page.keyboard.press(keys);
  return box.evaluate((box) => {
    box.remove();
    box.returnTo.focus({ preventScroll: true });
    return box.value;
  });
}

/** What a button puts on the clipboard, once it says that it has. */
export async function copied(page, id) {
  await inScratchBox(page, "nothing new", "ControlOrMeta+c");
  const button = page.locator(id);
  await becomes(async () => (await button.textContent()) === "Copied", false);
  await button.evaluate((button) => {
    delete button.dataset.hasCopied;
    const note = () => button.textContent === "Copied" && (button.dataset.hasCopied = "");
    new MutationObserver(note).observe(button, { childList: true });
  });
  await button.click();
  await page.locator(`${id}[data-has-copied]`).waitFor();
  return inScratchBox(page, "", "ControlOrMeta+v");
}

/** Selects the whole document, and pastes over it. */
export async function paste(page, text) {
  await inScratchBox(page, text, "ControlOrMeta+c");
  await editor(page, "document").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("ControlOrMeta+v");
}

const isFirefox = (page) => page.context().browser() === browsers.Firefox;

export async function openFile(page, name, text) {
  const file = { name, mimeType: "text/plain", buffer: Buffer.from(text) };
  // Playwright does not always hear of Firefox's file dialog.
  if (isFirefox(page)) return page.setInputFiles("#file", file);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles(file);
}

/** Opens a file that the page takes. */
export async function load(page, name, text) {
  await openFile(page, name, text);
  await reads(page.locator("#file-name"), name);
  await settled(page);
}

/** The name and the text of the file that Save writes. */
export async function saved(page) {
  if (isFirefox(page)) return savedByFirefox(page);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

/** Playwright hears nothing of this download. The file is empty, or has a second name, until it is whole. */
async function savedByFirefox(page) {
  const read = (name) => [name, readFileSync(join(DOWNLOADS, name), "utf8")];
  const isWhole = () => {
    const [name, other] = readdirSync(DOWNLOADS);
    return (
      !!name &&
      !other &&
      !name.endsWith(".part") &&
      statSync(join(DOWNLOADS, name), { throwIfNoEntry: false })?.size > 0
    );
  };
  await page.click("#save");
  await becomes(isWhole, true);
  const [file] = readdirSync(DOWNLOADS).map(read);
  rmSync(join(DOWNLOADS, file[0]));
  return file;
}

/** Whether a person can see the first of these elements: it is in the window, and under nothing. */
export function isInSight(page, selector) {
  return page.evaluate((selector) => {
    const target = document.querySelector(selector);
    const box = target?.getClientRects()[0];
    if (!box) return false;
    const [x, y] = [box.left + box.width / 2, box.top + box.height / 2];
    return target.contains(document.elementFromPoint(x, y));
  }, selector);
}
