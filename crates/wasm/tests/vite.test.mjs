// The folder that it runs in has the package and Vite.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { after, test } from "node:test";
import { build, createServer, preview } from "vite";
import { Job } from "wavesmith";

const { chromium } = createRequire(import.meta.url)("playwright-core");

const make = (Job) => new Job({ "pond.txt": ".....\n.~~..\n.~~..\n.....\n" }, { pattern: 2, size: 12 }).generate(3).tiles.join("");
writeFileSync("index.html", '<script type="module" src="/page.js"></script>');
writeFileSync("thread.js", `import { Job } from "wavesmith"; postMessage((${make})(Job));`);
// A browser compiles a module that was built with little optimisation only in a worker, or by `init`.
writeFileSync(
  "page.js",
  `import { init, Job } from "wavesmith";
  const thread = new Worker(new URL("./thread.js", import.meta.url), { type: "module" });
  const answer = new Promise((resolve) => (thread.onmessage = ({ data }) => resolve(data)));
  Promise.all([init().then(() => (${make})(Job)), answer]).then((levels) => (window.levels = levels));`,
);

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(() => browser.close());
const settings = { logLevel: "error", server: { host: "127.0.0.1" }, preview: { host: "127.0.0.1" } };

for (const [name, serve] of [
  ["in development", async () => (await createServer(settings)).listen()],
  ["in a build", () => build(settings).then(() => preview(settings))],
]) {
  test(`${name}, a page and its worker make the level that Node makes`, async (context) => {
    const server = await serve();
    context.after(() => server.close());
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0], { timeout: 120_000 });
    const levels = await page.waitForFunction("window.levels", null, { timeout: 120_000 });
    assert.deepEqual(await levels.jsonValue(), [make(Job), make(Job)]);
    await page.close();
  });
}
