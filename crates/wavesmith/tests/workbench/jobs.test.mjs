// A designer's ordinary jobs can be done.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { addConstraint, browser, button, corpus, exported, opened, part, rowsOf, scenario, type, useTool } from "./steps.mjs";

/** Drags these files and folders onto the page, as from a file manager. */
async function drop(session, ...files) {
  const known = await session.page.evaluate(() => JSON.stringify([window.store.view, window.store.kit?.id]));
  const browser = await session.page.context().newCDPSession(session.page);
  await session.page.evaluate(() => ((window.hasLanded = false), addEventListener("drop", () => (window.hasLanded = true), { once: true })));
  // Chromium discards a drop that comes before it has heard that the page takes one.
  while (!(await session.page.evaluate(() => window.hasLanded))) {
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await browser.send("Input.dispatchDragEvent", { type, x: 400, y: 300, data: { items: [], files, dragOperationsMask: 1 } });
      await session.page.waitForTimeout(100);
    }
  }
  await session.page.waitForFunction((known) => JSON.stringify([window.store.view, window.store.kit?.id]) !== known, known);
  return session.settled();
}

/** The words that one drawing of the level has. */
async function labels(page) {
  return page.evaluate(async () => {
    const { viewport } = await import("./level.js");
    const [words, pen] = [[], document.createElement("canvas").getContext("2d")];
    viewport.behaviour.draw(Object.assign(pen, { fillText: (word) => words.push(word) }));
    return words;
  });
}

scenario("a dropped folder keeps its structure, and its export loads", async (session) => {
  const page = await session.open(browser);
  const { problem, name } = await drop(session, corpus("tiled/city"));
  assert.deepEqual([problem, name], [null, "city/example-city-base64.tmx"]);
  const map = await exported(page, "Tiled");
  assert.ok(existsSync(session.path("city/assets")));
  session.run("generate", `city/${map}`, "--size", "8", "-o", "again.png");
  const project = await drop(session, corpus("ldtk/Typical_TopDown_example.ldtk"), corpus("ldtk/atlas"));
  assert.deepEqual([project.problem, project.warnings.filter(({ message }) => /picture|read/.test(message))], [null, []]);
  assert.equal((await drop(session, corpus("meshes/city"))).problem, null);
});

scenario("a map's tileset and picture can follow it one by one", async (session) => {
  await session.open(browser);
  assert.match((await drop(session, corpus("tiled/desert/desert.tmx"))).problem.message, /desert\.tsx/);
  await drop(session, corpus("tiled/desert/desert.tsx"));
  const { problem, name } = await drop(session, corpus("tiled/desert/tmw_desert_spacing.png"));
  assert.deepEqual([problem, name], [null, "desert/desert.tmx"]);
});

scenario("a picture of a map is cut into tiles, and sheets and voxels have their controls", async (session) => {
  const page = await session.open(browser);
  page.on("dialog", (dialog) => dialog.accept());
  await drop(session, corpus("maps/overworld.png"));
  assert.ok((await page.evaluate(() => window.store.kit.tileSize[0])) >= 8);
  await drop(session, corpus("tiled/desert/tmw_desert_spacing.png"));
  if (await button(page, "Open that anyway").isVisible()) await button(page, "Open that anyway").click();
  await page.getByLabel("The picture is").selectOption("A tile sheet");
  await type(session, "Pixels across a tile", "32");
  await type(session, "Pixels round the sheet", "1");
  const sheet = await type(session, "Pixels between tiles", "1");
  assert.deepEqual([sheet.problem, await page.evaluate(() => window.store.kit.tileSize)], [null, [32, 32]]);
  await drop(session, `${process.cwd()}/samples/lattices/town.vox`);
  await type(session, "Voxels across a block", "5");
  await page.getByLabel("Blocks may turn").check();
  assert.equal((await session.settled()).problem, null);
});

scenario("constraints that clash are named at once, and their cards are marked", async (session) => {
  const page = await opened(session);
  const marked = async () => (await session.settled(), page.locator("#constraints .marked h3 small").allTextContents());
  await addConstraint(page, "So many regions");
  assert.deepEqual(await marked(), ["1", "2"]);
  assert.match(await page.textContent("#problem"), /cannot hold together[^]*Constraint 1[^]*Constraint 2/);
  await button(page, "Take my change back").click();
  for (const limit of [{ min: 100 }, { max: 50 }]) await page.evaluate((limit) => window.act({ add: ["constraint", { kind: "count", tiles: "~", ...limit }] }), limit);
  assert.deepEqual(await marked(), ["2", "3"]);
  assert.match(await page.textContent("#problem"), /cannot hold together/);
  const [stage, notice] = await Promise.all(["#stage", "#problem"].map((id) => page.locator(id).boundingBox()));
  assert.ok(notice.y >= stage.y + stage.height);
});

scenario("slow work shows its progress, and can be cancelled", async (session) => {
  const page = await opened(session);
  const first = await session.rows();
  await page.evaluate(() => window.act({ set: [[["search", "resemble"], 1000], [["level", "size"], 180]] }));
  await page.getByRole("progressbar").waitFor();
  await button(page, "Cancel").click();
  assert.deepEqual(await session.rows(), first);
  await button(page, "Try again").waitFor();
});

scenario("keys and locks are labelled and have their route, and a world has no starts", async (session) => {
  const page = await opened(session, "locks");
  await page.getByText(/^From the start by each key and lock to the goal: [1-9]\d+ steps/).waitFor();
  assert.deepEqual((await labels(page)).sort(), ["exit", "gold door", "gold key", "red door", "red key", "start"]);
  const chunk = page.waitForResponse((response) => /"chunk":/.test(response.request().postData()));
  await button(page, "Endless world").click();
  assert.deepEqual((await (await chunk).json()).level.items, []);
});

scenario("a dungeon with no dead ends or no loops is still a dungeon, and one that wraps does", async (session) => {
  const page = await opened(session);
  const floor = (rows) => rows.flat().filter((tile) => tile === ".").length / rows.flat().length;
  const corridors = (rows) => rows.flatMap((row) => row.join("").match(/#\.(?=#)/g) ?? []).length;
  const first = await session.rows();
  for (const title of ["No dead ends", "No loops"]) {
    await addConstraint(page, title);
    const rows = await session.rows();
    assert.equal((await session.settled()).problem, null);
    assert.ok(Math.abs(floor(rows) - floor(first)) < 0.15 && corridors(rows) > corridors(first) / 3, title);
    await button(page, "Undo").click();
  }
  await button(page, "Settings").click();
  await page.getByLabel("The level wraps round").check();
  assert.ok((await session.rows())[0].includes("."));
  assert.ok(!(await page.getByLabel("Keep the sample's edges").isChecked()));
});

scenario("a constraint's tiles have pictures and classes, and messages name controls", async (session) => {
  const page = await opened(session, "coast");
  await page.getByRole("radio", { name: /^tree/ }).first().click();
  await addConstraint(page, "So many of a tile");
  const chip = page.locator("#constraints .chip").first();
  assert.match(await chip.textContent(), /^tree/);
  assert.match(await chip.locator(".sprite").evaluate((sprite) => getComputedStyle(sprite).backgroundImage), /^url\("data:/);
  await chip.click();
  await button(page.locator("#picker"), "road").click();
  await page.waitForFunction(() => window.store.view.keys.constraint[0].tiles === "road");

  await page.evaluate(() => window.act({ upload: [["s.txt", btoa("abcd\nefgh\nijkl\nmnop\n")]] }));
  assert.match((await session.settled()).problem.message, /try “The sample wraps round”/);
  await button(page.locator("#problem"), "The sample wraps round").click();
  assert.equal((await session.settled()).problem, null);
});

scenario("a zone is marked and sketched, a prefab is dragged, and a way is drawn", async (session) => {
  const page = await opened(session, "coast");
  const first = await session.rows();
  await button(page, "Layout").click();
  await page.getByLabel("The new zone's name").fill("woods");
  await button(page, "Mark a zone on the sample").click();
  await session.drag("sample", [4, 5], [14, 12]);
  assert.deepEqual(await session.rows(), first);
  await session.drag("level", [14, 24], [22, 24]);
  const sketched = await session.rows();
  const trees = (rows) => page.evaluate((names) => names.filter((name) => window.store.kit.tiles.find((tile) => tile.name === name).category === "tree").length, part(rows, [12, 21], [24, 27]).flat());
  assert.ok((await trees(sketched)) > Math.max(10, await trees(first)));
  assert.deepEqual(part(sketched, [45, 0], [71, 47]), part(first, [45, 0], [71, 47]));

  await button(page, "Mark a prefab on the sample").click();
  await session.drag("sample", [11, 17], [16, 21]);
  const corner = async () => [(await session.settled()).level.prefabs[0].sites[0]].flatMap((site) => [site % 72, Math.floor(site / 72)]);
  const [x, y] = await corner();
  const farm = part(await session.rows(), [x, y], [x + 5, y + 4]);
  await session.drag("level", [x, y], [44, 20]);
  assert.deepEqual(await corner(), [44, 20]);
  assert.deepEqual(part(await session.rows(), [44, 20], [49, 24]), farm);

  await page.getByRole("radio", { name: /^road/ }).first().click();
  const rows = await useTool(session, "Way", [30, 32], [50, 32]);
  const roads = await page.evaluate(() => window.store.kit.tiles.filter(({ category }) => category === "road").map(({ name }) => name));
  assert.ok([30, 40, 50].every((x) => roads.includes(rows[32][x])), await page.textContent("#problem"));
  await exported(page, "Recipe");
  assert.deepEqual(rowsOf(session.run("generate", "coast/recipe.toml", "--json")), rows);
});

scenario("items are painted, moved and erased", async (session) => {
  const page = await opened(session, "locks");
  const at = async (name) => session.settled().then(({ level, names }) => level.items.filter(([, , item]) => names[item] === name).map(([x, y]) => [x, y]));
  const [rows, [[x, y]]] = [await session.rows(), await at("start")];
  const beside = [[x + 1, y], [x - 1, y], [x, y + 1], [x, y - 1]].find(([x, y]) => rows[y][x] === ".");
  await button(page.locator("#items"), "start").click();
  await session.drag("level", beside);
  assert.deepEqual(await at("start"), [beside]);
  await button(page, "Layout").click();
  await page.getByLabel("The new item's name").fill("chest");
  await button(page, "Add item").click();
  await button(page.locator("#items"), "chest").click();
  await session.drag("level", [x, y]);
  assert.deepEqual([await at("chest"), await session.rows()], [[[x, y]], rows]);
  await button(page, "Erase an item").click();
  await session.drag("level", [x, y]);
  assert.deepEqual(await at("chest"), []);
});

scenario("hexagons are painted", async (session) => {
  const page = await session.open(browser, `${process.cwd()}/samples/lattices/rivers.toml`);
  await type(session, "Size", "16x12");
  await page.getByRole("radio").last().click();
  const tile = await page.evaluate(() => window.store.kit.tiles[window.store.tile].name);
  await page.waitForFunction(async () => (await import("./level.js")).viewport.cells?.size[0] === 16);
  await session.drag("level", [5, 7]);
  assert.equal((await session.rows())[7][5], tile);
});
