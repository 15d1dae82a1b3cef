// What the tests of the page share.

import assert from "node:assert/strict";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { Session, launch } from "./harness.mjs";

export const browser = await launch();
after(() => browser.close());

export const corpus = (path) => resolve(process.env.WAVESMITH_CORPUS ?? "../shared/corpus", path);
export const text = (rows) => rows.map((row) => `${row.join("")}\n`).join("");
export const part = (rows, [x, y], [right, bottom]) => rows.slice(y, bottom + 1).map((row) => row.slice(x, right + 1));
export const button = (page, name) => page.getByRole("button", { name, exact: true });

export function scenario(title, steps) {
  test(title, { timeout: 240_000 }, async () => {
    const session = new Session();
    try {
      await steps(session);
      assert.deepEqual(session.errors, []);
    } finally {
      await session.close();
    }
  });
}

/** Opens a template from the disk, at another `size` if one is given. */
export async function opened(session, template = "dungeon", size = "") {
  session.run("init", template);
  const page = await session.open(browser, `${template}/recipe.toml`);
  if (size) await type(session, "Size", size);
  return page;
}

export async function type(session, label, value) {
  await session.page.getByLabel(label, { exact: true }).fill(value);
  await session.page.keyboard.press("Enter");
  await session.page.evaluate(() => document.activeElement.blur());
  return session.settled();
}

export async function paint(session, tile, from, to) {
  await session.page.getByRole("radio", { name: tile, exact: typeof tile === "string" }).first().click();
  await session.drag("level", from, to);
  return session.rows();
}

export async function useTool(session, tool, ...places) {
  await button(session.page.locator("#tools"), tool).click();
  await session.drag("level", ...places);
  return session.rows();
}

export async function addConstraint(page, title) {
  await button(page, "Constraints").click();
  await page.getByLabel("A constraint to add").selectOption(title);
  await button(page, "Add").click();
}

/** Returns the name of the last file that is written. */
export async function exported(page, format) {
  await page.click("#export");
  await button(page.locator("#formats"), format).click();
  await page.click("#write");
  const status = page.locator("#export-status");
  await status.getByText(/^(Wrote|This would replace) /).waitFor();
  if (await page.isVisible("#replace")) await page.click("#replace");
  const written = await status.getByText(/^Wrote /).textContent();
  await page.click("#close");
  return written.slice(0, -1).split(" ").at(-1);
}

/** The names of the tiles of a level in JSON, in rows. */
export function rowsOf(json) {
  const { cells, palette } = JSON.parse(json);
  return cells.map((row) => row.map((tile) => palette[tile]));
}

/** Starts a search that takes long, and waits for its first gain. */
export async function startEvolving(session) {
  const { page } = session;
  await session.settled();
  await page.evaluate(() => window.setKey(["search", "evaluations"], 10_000_000));
  const { level } = await session.settled();
  await page.click("[data-panel=evolve]");
  await page.click("#start-evolving");
  await page.waitForFunction((id) => window.store.view.evolution.curve.length > 2 && window.store.level.id !== id, level.id);
}
