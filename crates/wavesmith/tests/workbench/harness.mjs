// Runs the workbench in a folder of its own, with a page of headless Chromium on it.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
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

  async open(browser, input, viewport = { width: 1366, height: 768 }) {
    this.server = spawn(BINARY, ["workbench", "--no-open", ...(input ? [input] : [])], { cwd: this.folder, stdio: ["ignore", "pipe", "ignore"] });
    const [address] = await once(createInterface({ input: this.server.stdout }), "line");
    this.page = await browser.newPage({ viewport });
    this.page.setDefaultTimeout(Number(process.env.PATIENCE_SECONDS ?? 60) * 1000);
    this.page.on("pageerror", (error) => this.errors.push(error));
    await this.page.goto(address);
    await this.page.evaluate(async () => (window.store = (await import("./store.js")).store));
    if (input) await this.settled();
    return this.page;
  }

  /** What the page knows, once no action is under way. */
  async settled() {
    await this.page.waitForFunction(() => window.store.view && window.store.pending === 0);
    return this.page.evaluate(() => ({ ...window.store.view, names: window.store.kit?.tiles.map(({ name }) => name) }));
  }

  /** The names of the level's tiles, in rows. */
  async rows() {
    const { level, names } = await this.settled();
    return Array.from({ length: level.height }, (_, y) => level.cells.slice(y * level.width, (y + 1) * level.width).map((tile) => names[tile]));
  }

  /** Drags between two cells of the level or the sample, which must be shown whole. */
  async drag(id, from, to) {
    const box = await this.page.locator(`#${id}`).boundingBox();
    const [width, height] = await this.page.evaluate((id) => {
      const { width, height } = id === "level" ? window.store.view.level : window.store.kit.sample;
      return [width, height];
    }, id);
    const zoom = Math.min((box.width - 16) / width, (box.height - 16) / height);
    const pixel = ([x, y]) => [box.x + box.width / 2 + (x + 0.5 - width / 2) * zoom, box.y + box.height / 2 + (y + 0.5 - height / 2) * zoom];
    await this.page.mouse.move(...pixel(from));
    await this.page.mouse.down();
    await this.page.mouse.move(...pixel(to));
    await this.page.mouse.up();
  }

  async close() {
    await this.page?.close();
    this.server?.kill();
    rmSync(this.folder, { recursive: true });
  }
}
