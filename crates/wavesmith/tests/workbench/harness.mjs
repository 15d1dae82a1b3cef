// Runs the workbench in a folder of its own, with a page of headless Chromium on it.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

const { chromium } = createRequire(import.meta.url)("playwright-core");
const BINARY = resolve(process.env.WAVESMITH ?? "target/debug/wavesmith");

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM });

export class Session {
  folder = mkdtempSync(join(tmpdir(), "workbench-"));
  /** What the page's scripts have thrown. */
  errors = [];

  run(...words) {
    return execFileSync(BINARY, words, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  path(name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.path(name), "utf8");
  }

  /** Saves a file as an editor would, and waits until the workbench has taken it in. */
  async edit(name, change) {
    const old = await this.page.evaluate(() => (window.seen = () => JSON.stringify([window.store.view, window.store.kit.id]))());
    writeFileSync(this.path(name), change(this.read(name)));
    await this.page.waitForFunction((old) => window.seen() !== old, old);
    return this.settled();
  }

  async open(browser, input, viewport = { width: 1366, height: 768 }) {
    this.server = spawn(BINARY, ["workbench", "--no-open", ...(input ? [input] : [])], { cwd: this.folder, stdio: ["ignore", "pipe", "pipe"] });
    this.server.stderr.on("data", (text) => /panicked/.test(text) && this.errors.push(String(text)));
    [this.address] = await once(createInterface({ input: this.server.stdout }), "line");
    this.page = await this.newTab(browser, viewport);
    if (input) await this.settled();
    return this.page;
  }

  async newTab(browser, viewport) {
    const page = await browser.newPage({ viewport });
    page.setDefaultTimeout(Number(process.env.PATIENCE_SECONDS ?? 60) * 1000);
    page.on("pageerror", (error) => this.errors.push(error));
    await page.addInitScript(() => addEventListener("load", async () => Object.assign(window, await import("./store.js"))));
    await page.goto(this.address);
    return page;
  }

  /** What the page knows, once no action is under way. */
  async settled(page = this.page) {
    await page.waitForFunction(() => window.store?.view && !window.store.pending);
    return page.evaluate(() => ({ ...window.store.view, level: window.store.level, names: window.store.kit?.tiles.map(({ name }) => name) }));
  }

  /** The names of the level's tiles, in rows. */
  async rows(page = this.page) {
    const { level, names } = await this.settled(page);
    return Array.from({ length: level.height }, (_, y) => level.cells.slice(y * level.width, (y + 1) * level.width).map((tile) => names[tile]));
  }

  /** Drags through these cells of the level or the sample, which must be shown whole. */
  async drag(id, ...places) {
    await this.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    const box = await this.page.locator(`#${id}`).boundingBox();
    const [width, height, points] = await this.page.evaluate(async ([id, places]) => {
      const { kit, [id]: level } = window.store;
      const picture = !kit.isInRows && (await (await import("./api.js")).loadImage(`picture/${level.id}`));
      const cells = new (await import("./cells.js")).Cells(level, picture ? [picture.width, picture.height] : kit.tileSize, kit.isInRows);
      return [cells.extent[0], cells.extent[1], places.map((place) => cells.middle(place))];
    }, [id, places]);
    const zoom = Math.min((box.width - 16) / width, (box.height - 16) / height);
    for (const [step, [x, y]] of points.entries()) {
      await this.page.mouse.move(box.x + box.width / 2 + (x - width / 2) * zoom, box.y + box.height / 2 + (y - height / 2) * zoom);
      if (step === 0) await this.page.mouse.down();
    }
    await this.page.mouse.up();
  }

  async close() {
    await this.page?.close();
    this.server?.kill();
    rmSync(this.folder, { recursive: true });
  }
}
