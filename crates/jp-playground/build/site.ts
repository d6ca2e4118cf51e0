// Bundles the page into `target/playground/site`, and with `--serve` serves it on loopback.

import { copyFile, readFile, rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { deflateSync } from "node:zlib";

import * as esbuild from "esbuild";

import { notices } from "./notices.ts";

const SITE = resolve("../../target/playground/site");
const ENGINE = "../../target/playground/engine.wasm";

const options = { bundle: true, minify: true, target: "es2022", logLevel: "warning" } as const;

/** The modules that `page/bundled.d.ts` declares. */
const bundled: esbuild.Plugin = {
  name: "bundled",
  setup(build) {
    build.onResolve({ filter: /^bundled:/ }, ({ path }) => ({ path, namespace: "bundled" }));
    build.onLoad({ filter: /^bundled:engine$/ }, async () => ({
      contents: deflateSync(await readFile(ENGINE)),
      loader: "binary",
    }));
    build.onLoad({ filter: /^bundled:worker$/ }, async () => {
      const worker = await esbuild.build({
        ...options,
        entryPoints: ["page/worker.ts"],
        write: false,
      });
      return { contents: worker.outputFiles.map(({ text }) => text).join(""), loader: "text" };
    });
  },
};

await rm(SITE, { recursive: true, force: true });
const { metafile } = await esbuild.build({
  ...options,
  entryPoints: [
    { in: "page/main.ts", out: "page" },
    { in: "page/page.css", out: "page" },
  ],
  outdir: SITE,
  plugins: [bundled],
  banner: { js: "/*! The licences of all that is in this file are in licenses.txt. */" },
  metafile: true,
});
for (const name of ["index.html", "icon.svg"]) await copyFile(`page/${name}`, `${SITE}/${name}`);
await writeFile(`${SITE}/licenses.txt`, notices(Object.keys(metafile.inputs)));

if (process.argv.includes("--serve")) {
  const server = await esbuild.context({});
  const { port } = await server.serve({ servedir: SITE, host: "127.0.0.1" });
  console.log(`The playground is at http://127.0.0.1:${String(port)}/ until you press Ctrl+C.`);
} else {
  console.log(`The playground is in ${SITE}`);
}
