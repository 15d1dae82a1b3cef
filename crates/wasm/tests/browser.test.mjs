// The folder that it runs in has the package, a recipe in `level`, and the level that the binary makes of that.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { after, test } from "node:test";

const { chromium } = createRequire(import.meta.url)("playwright-core");

const TYPES = { ".html": "text/html", ".js": "text/javascript" };
const PACKAGE = "node_modules/wavesmith";
const server = createServer(({ url }, response) => {
  const name = readdirSync(PACKAGE).find((name) => `/${name}` === url);
  response.writeHead(name ? 200 : 404, { "content-type": TYPES[extname(url)] ?? "text/plain" });
  response.end(name && readFileSync(join(PACKAGE, name)));
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const page = await browser.newPage();
await page.goto(`http://127.0.0.1:${server.address().port}/world.html`);
after(() => browser.close().then(() => server.close()));

test("the example's world is drawn, and scrolls", async () => {
  const shown = () => document.querySelector("canvas").toDataURL();
  await page.waitForFunction(`(${shown})().length > 30000`);
  await page.waitForFunction(`(${shown})() !== "${await page.evaluate(shown)}"`);
});

test("a browser makes the same level as the binary", async () => {
  const files = ["recipe.toml", ...readdirSync("level")].map((name) => [name, [...readFileSync(join("level", name))]]);
  const text = await page.evaluate(async (files) => {
    const { Job } = await import("./index.js");
    const job = new Job(Object.fromEntries(files.map(([name, bytes]) => [name, Uint8Array.from(bytes)])));
    return new TextDecoder().decode(job.encode(job.generate(7), "level.txt")["level.txt"]);
  }, files);
  assert.equal(text, readFileSync("level.txt", "utf8"));
});
