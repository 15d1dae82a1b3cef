// Times strokes in the workbench, from lifting the button until the changed level is drawn.

import { Session, launch } from "../../crates/wavesmith/tests/workbench/harness.mjs";

const STROKES = 60;
const browser = await launch();

/** `brushes` are tiles, or else the zones of a sketch. */
async function time(template, side, brushes, isSketch = false) {
  const session = new Session();
  session.run("init", template);
  const page = await session.open(browser, `${template}/recipe.toml`);
  await page.evaluate((side) => window.setKey(["level", "size"], side), side);
  await session.settled();
  await page.evaluate(() => {
    let lifted = 0;
    document.addEventListener("pointerup", () => (lifted = performance.now()), true);
    window.on("status", () => window.store.pending || requestAnimationFrame(() => window.report?.(performance.now() - lifted)));
  });
  await page.locator("#seeds button").nth(4).waitFor({ timeout: 120_000 });
  for (const [number, name] of brushes.entries()) {
    await page.getByRole(isSketch ? "button" : "radio", { name }).first().click();
    const times = [];
    let refused = 0;
    for (let stroke = number * STROKES; times.length < STROKES; stroke++) {
      const [x, y] = [8 + ((stroke * 37) % (side - 20)), 8 + ((stroke * 53) % (side - 17))];
      await page.evaluate(() => document.addEventListener("pointerup", () => (window.shown = new Promise((resolve) => (window.report = resolve))), { once: true }));
      await session.drag("level", [x, y], [x + 4, y]);
      times.push(await page.evaluate(() => window.shown));
      const { notice, problem } = await session.settled();
      refused += Number(notice?.kind === "error" || problem !== null);
      if (problem) await page.evaluate(() => window.act("undo")).then(() => session.settled());
    }
    times.sort((a, b) => a - b);
    const figures = [0.5, 0.9, 0.999].map((share) => times[Math.floor(share * STROKES)].toFixed(0));
    console.log(`| ${template}, ${side}x${side} | ${isSketch ? "zone" : "tile"} \`${name}\` | ${figures.join(" | ")} | ${refused} |`);
  }
  await session.close();
}

console.log("| template | brush | median ms | 9 in 10 within | most | refused |\n|---|---|--:|--:|--:|--:|");
await time("dungeon", 128, [".", "#"]);
await time("coast", 128, ["grass", "tree"]);
await time("tileset", 128, ["grass", "house"]);
await time("sketch", 64, ["woods", "village", "sea"], true);
await browser.close();
