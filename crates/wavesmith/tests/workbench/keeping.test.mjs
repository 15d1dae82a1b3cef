// The designer's work is never lost.

import assert from "node:assert/strict";
import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { addConstraint, browser, button, exported, opened, paint, part, rowsOf, scenario, startEvolving, text, type, useTool } from "./steps.mjs";

scenario("paint and drawing outlast a save of the recipe in an editor", async (session) => {
  const page = await opened(session, "coast");
  await page.getByRole("radio", { name: /^grass/ }).first().click();
  await session.drag("sample", [20, 8], [22, 8]);
  await session.settled();
  const painted = await paint(session, /^grass/, [30, 24], [36, 24]);
  const view = await session.edit("coast/recipe.toml", (recipe) => `# A new comment\n${recipe}`);
  assert.deepEqual(await session.rows(), painted);
  assert.match(view.text, /# A new comment/);
  assert.equal(view.keys.rules.retouch.length, 3);

  await type(session, "Size", "74x48");
  const { keys } = await session.edit("coast/recipe.toml", (recipe) => recipe.replace("72x48", "80x48"));
  assert.equal(keys.level.size, "74x48");
  await button(page, "Take the saved recipe").click();
  assert.equal((await session.rows())[0].length, 80);
  assert.deepEqual(part(await session.rows(), [30, 24], [36, 24]), part(painted, [30, 24], [36, 24]));
});

scenario("a new layer keeps the paint, and a recipe that was saved before it still gives its level", async (session) => {
  const page = await opened(session, "coast");
  const painted = await paint(session, /^grass/, [30, 24], [36, 24]);
  await exported(page, "Recipe");
  const empty = `<layer id="9" name="new" width="44" height="31"><data encoding="csv">${Array(44 * 31).fill(0)}</data></layer>`;
  const { problem, level } = await session.edit("coast/coast.tmx", (map) => map.replace("<objectgroup", `${empty}\n <objectgroup`));
  const withLayer = painted.map((row) => row.map((stack) => `${stack}|-`));
  assert.deepEqual([problem, level.painted.length], [null, 7]);
  assert.deepEqual(await session.rows(), withLayer);
  assert.deepEqual(rowsOf(session.run("generate", "coast/recipe.toml", "--json")), withLayer);
});

scenario("a recipe of a seed and edits opens with a note, and is saved with its level and all its comments", async (session) => {
  session.run("init", "dungeon");
  const path = session.path("dungeon/recipe.toml");
  const recipe = session.read("dungeon/recipe.toml").replace('size = "64x48"', 'size = "64x48"\n# last of level');
  writeFileSync(path, `seed = 5\n${recipe}\n# above\n[[edit]]\nkind = "paint"\ntile = "."\nat = "20,20 21,20" # after\n`);
  const level = session.run("generate", "dungeon/recipe.toml");
  const page = await session.open(browser, "dungeon/recipe.toml");
  assert.equal(text(await session.rows()), level);
  assert.match(await page.textContent("#problem"), /from a seed and edits/);
  await exported(page, "Recipe");
  for (const comment of ["# last of level", "# above", "# after"]) assert.ok(session.read("dungeon/recipe.toml").includes(comment), comment);
  assert.equal(text(rowsOf(session.read("dungeon/recipe-level.json"))), level);
  assert.equal(session.run("generate", "dungeon/recipe.toml", "--seed", "99"), level);
});

scenario("a template's files are followed once they are written, and never put back", async (session) => {
  const page = await session.open(browser);
  await page.getByRole("button", { name: /^coast/ }).click();
  await session.settled();
  await exported(page, "Tiled");
  const { names } = await session.edit("coast/coast.tmx", (map) => map.replace(/(name="things"[^]*?)\b0,0,0/, "$10,63,0"));
  const redrawn = session.read("coast/coast.tmx");
  assert.ok(names.includes(`${names[0].split("|")[0]}|62`));
  await exported(page, "Tiled");
  await exported(page, "Recipe");
  assert.equal(session.read("coast/coast.tmx"), redrawn);
});

scenario("a broken recipe is never saved", async (session) => {
  const page = await opened(session);
  const good = session.read("dungeon/recipe.toml");
  await type(session, "Size", "72x");
  assert.match(await page.textContent("#problem"), /^“Size”/);
  await page.keyboard.press("Control+s");
  await page.getByText("nothing is saved").waitFor();
  assert.equal(session.read("dungeon/recipe.toml"), good);
  assert.ok(!existsSync(session.path("dungeon/recipe-level.json")));
});

scenario("a new seed keeps paint, and an unusable file leaves the level open", async (session) => {
  const page = await opened(session);
  const painted = await paint(session, ".", [20, 20], [30, 20]);
  await page.keyboard.press("n");
  const other = await session.rows();
  assert.notDeepEqual(other, painted);
  assert.deepEqual(part(other, [20, 20], [30, 20]), part(painted, [20, 20], [30, 20]));
  page.on("dialog", (dialog) => dialog.accept());
  await page.setInputFiles("#files", { name: "broken.tmx", mimeType: "text/xml", buffer: Buffer.from("<map") });
  await page.getByText("Your level is still open").waitFor();
  assert.deepEqual(await session.rows(), other);
  await page.click("#open");
  await page.getByRole("button", { name: /^tileset/ }).click();
  await page.getByText("tileset/recipe.toml").waitFor();
  await button(page, "Undo").click();
  assert.deepEqual(await session.rows(), other);
});

scenario("a search's best level outlasts a reload and a click, and is replaced only when asked", async (session) => {
  const page = await opened(session, "dungeon", "32");
  const first = await session.rows();
  await startEvolving(session);
  await page.reload();
  await page.waitForFunction(() => window.store?.view?.evolution.isRunning);
  const evolved = await useTool(session, "Lock", [0, 0], [1, 1]);
  assert.notDeepEqual(evolved, first);
  assert.equal((await session.settled()).level.locked.length, 4);
  for (const change of [() => type(session, "Size", "24"), () => page.keyboard.press("n")]) {
    await change();
    assert.equal((await session.settled()).problem.kind, "question");
    assert.deepEqual(await session.rows(), evolved);
    await button(page, "Take my change back").click();
    await session.settled();
  }
  await page.keyboard.press("n");
  await button(page, "Replace it").click();
  assert.notDeepEqual(await session.rows(), evolved);
  await button(page, "Undo").click();
  assert.deepEqual(await session.rows(), evolved);
});

scenario("what is typed under Recipe is kept without Apply", async (session) => {
  const page = await opened(session);
  const append = async (words) => {
    await button(page, "Recipe").click();
    await page.focus("#text");
    await page.keyboard.press("Control+End");
    await page.keyboard.type(words);
  };
  await append("# first\n");
  appendFileSync(session.path("dungeon/recipe.toml"), "# outside\n");
  await page.waitForFunction(() => window.store.view.text.includes("# outside"));
  await page.click("#new-seed");
  await session.settled();
  await append("# second\n");
  await page.reload();
  await page.waitForFunction(() => window.store?.view?.text.includes("# second"));
  await append("# third\n");
  await exported(page, "Recipe");
  for (const comment of ["first", "outside", "second", "third"]) assert.ok(session.read("dungeon/recipe.toml").includes(`# ${comment}`), comment);
});

scenario("quick typing and a double click do just what they say", async (session) => {
  const page = await opened(session);
  await page.getByRole("radio", { name: "~" }).click();
  await addConstraint(page, "So many of a tile");
  await page.getByLabel("At least").fill("10");
  await page.keyboard.press("Tab");
  await page.keyboard.type("150", { delay: 60 });
  await page.keyboard.press("Enter");
  assert.deepEqual((await session.settled()).keys.constraint[1], { kind: "count", tiles: "~", min: 10, max: 150 });
  await button(page, "Remove: All connected").dblclick({ delay: 80 });
  assert.deepEqual((await session.settled()).keys.constraint.map(({ kind }) => kind), ["count"]);
});

scenario("a request that fails, or whose answer is lost, is carried out once", async (session) => {
  const page = await opened(session);
  const first = await session.rows();
  const faults = [(route) => route.abort(), async (route) => (await route.fetch(), route.abort())];
  await page.route("**/api/act", (route) => (faults.shift() ?? ((route) => route.continue()))(route));
  await useTool(session, "Reroll", [10, 10], [50, 40]);
  assert.equal(faults.length, 0);
  assert.notDeepEqual(await session.rows(), first);
  await button(page, "Undo").click();
  assert.deepEqual(await session.rows(), first);
  assert.ok(await button(page, "Undo").isDisabled());
});
