// Times brush strokes on levels of 128x128, from lifting the button until the reworked level is drawn.

import { Session, launch } from "../../crates/wavesmith/tests/workbench/harness.mjs";

const STROKES = 60;
const browser = await launch();
console.log("| template | tile | median ms | 9 in 10 within | most | refused |\n|---|---|--:|--:|--:|--:|");
for (const [template, tiles] of [["dungeon", [".", "#"]], ["coast", ["grass", "tree"]], ["tileset", ["grass", "house"]]]) {
  const session = new Session();
  session.run("init", template);
  const page = await session.open(browser, `${template}/recipe.toml`);
  await page.getByLabel("Size", { exact: true }).fill("128");
  await page.keyboard.press("Enter");
  await session.settled();
  await page.evaluate(async () => {
    const { on } = await import("./store.js");
    let lifted = 0;
    document.addEventListener("pointerup", () => (lifted = performance.now()), true);
    on("view", () => requestAnimationFrame(() => window.report?.(performance.now() - lifted)));
  });
  await page.locator("#seeds button").nth(4).waitFor({ timeout: 120_000 });
  for (const tile of tiles) {
    await page.getByRole("radio", { name: tile }).first().click();
    const times = [];
    let refused = 0;
    for (let stroke = 0; stroke < STROKES; stroke++) {
      const [x, y] = [8 + ((stroke * 37) % 108), 8 + ((stroke * 53) % 112)];
      await page.evaluate(() => void (window.shown = new Promise((resolve) => (window.report = resolve))));
      await session.drag("level", [x, y], [x + 4, y]);
      times.push(await page.evaluate(() => window.shown));
      refused += Number((await session.settled()).problem !== null);
    }
    times.sort((a, b) => a - b);
    console.log(`| ${template} | \`${tile}\` | ${[0.5, 0.9, 0.999].map((share) => times[Math.floor(share * STROKES)].toFixed(0)).join(" | ")} | ${refused} |`);
  }
  await session.close();
}
await browser.close();
