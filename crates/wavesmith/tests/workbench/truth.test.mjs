// The page shows what is so, and writes what it shows.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { addConstraint, browser, button, exported, opened, paint, part, rowsOf, scenario, startEvolving, text, type, useTool } from "./steps.mjs";

scenario("locked cells stay under other rules, or the page asks first", async (session) => {
  const page = await opened(session);
  const corners = [[8, 8], [40, 30]];
  const locked = part(await useTool(session, "Lock", ...corners), ...corners);
  await page.getByRole("radio", { name: "~" }).click();
  await page.fill("#share", "2");
  await session.drag("sample", [4, 4], [5, 4]);
  await button(page, "Make the rest again").click();
  const remade = await session.rows();
  assert.deepEqual(part(remade, ...corners), locked);

  await page.getByRole("radio", { name: "." }).click();
  await addConstraint(page, "No long lines");
  await type(session, "At most", "7");
  assert.match(await page.textContent("#problem"), /locked cells? cannot stay/);
  assert.deepEqual(part(await session.rows(), ...corners), locked);
});

scenario("an export is the level in sight: in a search, in a world, while busy, and from a second tab", async (session) => {
  const page = await opened(session, "dungeon", "32");
  const written = async (tab, format = "Text") => session.read(`dungeon/${await exported(tab, format)}`);
  const second = await session.newTab(browser);
  await type(session, "Seed", "8");
  await second.waitForFunction(() => window.store?.level?.seed === "8");
  assert.equal(await exported(second, "Text"), "level-8.txt");
  assert.equal(session.read("dungeon/level-8.txt"), text(await session.rows()));
  await second.close();

  const shown = text(await session.rows());
  await page.evaluate(() => window.act({ set: [[["seed"], 9], [["search", "resemble"], 1000], [["level", "size"], 200]] }));
  await button(page, "Cancel").waitFor();
  assert.equal(await exported(page, "Text"), "level-8.txt");
  assert.equal(session.read("dungeon/level-8.txt"), shown);
  await button(page, "Undo").click();

  const chunk = page.waitForResponse((response) => /"chunk":\[\d+,\[0,0/.test(response.request().postData()));
  await button(page, "Endless world").click();
  const [{ level }, { names }] = [await (await chunk).json(), await session.settled()];
  const name = await exported(page, "Text");
  const [left, top] = name.match(/at-(-\d+)_(-\d+)/).slice(1).map(Number);
  const window = session.read(`dungeon/${name}`).split("\n").map((row) => [...row]);
  const inChunk = Array.from({ length: 16 }, (_, y) => level.cells.slice(32 * y, 32 * y + 16).map((tile) => names[tile]));
  assert.deepEqual(part(window, [-left, -top], [15 - left, 15 - top]), inChunk);
  await button(page, "Endless world").click();

  await startEvolving(session);
  await page.click("#export");
  const best = text(await session.rows());
  await page.click("#close");
  assert.equal(await written(page), best);
  assert.notEqual(best, shown);
});

scenario("the seed's field and the recipe's seed are one", async (session) => {
  const page = await opened(session);
  await useTool(session, "Lock", [8, 8], [20, 20]);
  assert.equal((await type(session, "Seed", "42")).level.seed, "42");
  assert.equal(await page.inputValue("#seed"), "42");
  await button(page, "Recipe").click();
  await page.fill("#text", (await page.inputValue("#text")).replace("seed = 42", "seed = 7"));
  await button(page, "Apply").click();
  assert.equal((await session.settled()).level.seed, "7");
  assert.equal(await page.inputValue("#seed"), "7");
});

scenario("aims are the recipe's, and the caption follows a search", async (session) => {
  const page = await opened(session, "locks");
  await page.click("[data-panel=evolve]");
  await page.getByRole("checkbox", { name: /^Path start exit/ }).uncheck();
  await session.settled();
  await type(session, "Longest route: the target", "900");
  await exported(page, "Recipe");
  assert.match(session.read("locks/recipe.toml"), /\[fitness\]\s+longest_path = \{ target = 900 \}/);
  assert.doesNotMatch(session.read("locks/recipe.toml"), /"path start exit"/);

  await page.selectOption("#overlay", "route");
  const caption = await page.getByText(/^Longest route \d+ steps/).textContent();
  await startEvolving(session);
  await page.waitForFunction((old) => window.store.view.evolution.isRunning && document.getElementById("caption").textContent !== old, caption);
  await page.click("#stop-evolving");
  await type(session, "Seed", "1");
  await page.evaluate(() => window.act({ add: ["constraint", { kind: "border", tiles: "~" }] }));
  await session.settled();
  await page.click("#start-evolving");
  await page.getByText("Mend the recipe first").waitFor();
  assert.doesNotMatch(await page.textContent("#evolve-status"), /is shown/);

  await page.evaluate(() => window.act({ template: "dungeon" }));
  await session.settled();
  assert.equal(await page.locator("#objectives :checked").count(), 0);
});

scenario("nothing is silently without effect", async (session) => {
  const page = await opened(session, "dungeon", "32");
  await startEvolving(session);
  await page.click("#stop-evolving");
  const evolved = await session.rows();
  await button(page, "Settings").click();
  await page.getByLabel("Look like the sample").selectOption("Roughly");
  await button(page, "Make the rest again").click();
  await button(page, "Replace it").click();
  assert.notDeepEqual(await session.rows(), evolved);

  await useTool(session, "Lock", [8, 8], [20, 20]);
  await paint(session, ".", [10, 10], [12, 10]);
  assert.match(await page.textContent("#problem"), /That is locked/);
  await button(page, "Undo").click();
  assert.deepEqual((await session.settled()).level.locked, []);
});

scenario("what can be walked on is ticked, and one more tile adds to it", async (session) => {
  const page = await opened(session);
  await page.getByRole("radio", { name: "." }).click();
  assert.ok(await page.isChecked("#walkable"));
  await page.getByRole("radio", { name: "~" }).click();
  await page.check("#walkable");
  assert.deepEqual((await session.settled()).keys.level.walkable, [".", "~"]);
});

for (const [right, wrong] of [["size =", "sise ="], ['"coast.tmx"', '"coast.tmz"'], ["[level]", "[level"]]) {
  scenario(`a recipe that opens with ${wrong} is mended on the page`, async (session) => {
    session.run("init", "coast");
    const good = session.read("coast/recipe.toml");
    writeFileSync(session.path("coast/recipe.toml"), good.replace(right, wrong));
    const page = await session.open(browser, "coast/recipe.toml");
    assert.ok(await page.isVisible("#problem"));
    await button(page, "Recipe").click();
    await page.fill("#text", good);
    await button(page, "Apply").click();
    assert.deepEqual(await session.rows(), rowsOf(session.run("generate", "coast/coast.tmx", "--size", "72x48", "--seed", "1", "--json")));
  });
}
