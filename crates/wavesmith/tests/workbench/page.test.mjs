import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { addConstraint, browser, button, exported, opened as dungeon, rowsOf, scenario, text, type } from "./steps.mjs";

scenario("a template opens, and a key or the strip gives another seed", async (session) => {
  const page = await session.open(browser);
  await page.getByRole("button", { name: /^dungeon/ }).click();
  const first = await session.rows();
  await page.keyboard.press("n");
  assert.notDeepEqual(await session.rows(), first);
  const other = page.locator("#seeds button").first();
  const seed = await other.textContent();
  await other.click();
  assert.equal((await session.settled()).seed, seed);
  assert.ok(!existsSync(session.path("dungeon")));
  await exported(page, "Recipe");
  assert.equal(session.run("generate", "dungeon/recipe.toml"), text(await session.rows()));
});

scenario("paint, locks and rerolls can be undone, and the saved recipe gives the same level", async (session) => {
  const page = await dungeon(session);
  const first = await session.rows();
  await page.getByRole("radio", { name: ".", exact: true }).click();
  await session.drag("level", [20, 20], [30, 20]);
  const painted = await session.rows();
  assert.equal(painted[20].slice(20, 31).join(""), "...........");
  assert.notDeepEqual(painted, first);
  await page.keyboard.press("Control+z");
  assert.deepEqual(await session.rows(), first);
  await button(page, "Redo").click();
  assert.deepEqual(await session.rows(), painted);

  await button(page, "Reroll").click();
  await session.drag("level", [36, 4], [60, 40]);
  const rerolled = await session.rows();
  const part = (rows, from, to) => rows.map((row) => row.slice(from, to));
  assert.deepEqual(part(rerolled, 0, 36), part(painted, 0, 36));
  assert.notDeepEqual(rerolled, painted);
  await button(page, "Lock").click();
  await session.drag("level", [0, 0], [31, 47]);
  await session.settled();
  await page.keyboard.press("n");
  const last = await session.rows();
  assert.deepEqual(part(last, 0, 32), part(rerolled, 0, 32));
  assert.notDeepEqual(last, rerolled);

  await exported(page, "Recipe");
  assert.match(readFileSync(session.path("dungeon/recipe.toml"), "utf8"), /symmetry = 8 # learn the sample's turns/);
  assert.equal(session.run("generate", "dungeon/recipe.toml"), text(last));
  await page.waitForTimeout(600);
  assert.deepEqual(await session.rows(), last);
});

scenario("the level follows what is drawn on the sample, and a tile can be switched off", async (session) => {
  writeFileSync(session.path("s.txt"), "......\n.~~...\n.~~...\n......\n......\n......\n".replace(/^\./, "T"));
  const page = await session.open(browser, "s.txt");
  await page.getByLabel("Pattern size").selectOption("Single tiles");
  const inner = async () => (await session.rows()).slice(2).flatMap((row) => row.slice(2));
  assert.ok(!(await inner()).includes("T"));
  await page.getByRole("radio", { name: "T" }).click();
  await session.drag("sample", [4, 4], [4, 4]);
  assert.ok((await inner()).includes("T"));
  await page.getByRole("radio", { name: "~" }).click();
  await page.getByLabel("In use").click();
  assert.ok(!(await inner()).includes("~"));
  assert.match(readFileSync(session.path("s.txt"), "utf8"), /^T[^T]*$/);
});

scenario("a clash is shown in words and on the map, over the last good level", async (session) => {
  const page = await dungeon(session);
  const good = await session.rows();
  await page.getByRole("radio", { name: "~" }).click();
  await session.drag("level", [0, 0], [0, 0]);
  assert.deepEqual((await session.settled()).notice.places, [[0, 0]]);
  assert.match(await page.textContent("#problem"), /~ does not fit at \(0, 0\)/);
  assert.ok(await button(page, "Undo").isDisabled());

  await addConstraint(page, "A border");
  assert.equal((await session.settled()).problem.places.length, 1);
  assert.match(await page.textContent("#problem"), /No level is possible/);
  assert.deepEqual(await session.rows(), good);
  await button(page, "Remove: A border").click();
  await session.settled();
  assert.ok(await page.isHidden("#problem"));
});

scenario("it evolves toward a typed target, and offers a gallery of different levels", async (session) => {
  const page = await dungeon(session);
  await type(session, "Size", "28");
  await page.selectOption("#overlay", "route");
  const route = async () => Number((await page.getByText(/^Longest route \d+ steps/).textContent()).match(/\d+/)[0]);
  const target = (await route()) + 15;
  await page.click("[data-panel=evolve]");
  await page.getByText(/^now /).first().waitFor();
  await type(session, "Longest route: the target", String(target));
  await page.click("#start-evolving");
  await page.getByText(/^The best of/).waitFor({ timeout: 120_000 });
  await page.getByText(new RegExp(`^Longest route (${target - 1}|${target}|${target + 1}) steps`)).waitFor();
  await exported(page, "Recipe");
  assert.equal(session.run("generate", "dungeon/recipe.toml"), text(await session.rows()));

  await page.check("#wants-gallery");
  await page.click("#start-evolving");
  await page.getByText("Click a level to go on").waitFor();
  const picked = [];
  for (const place of [0, 1]) {
    await page.locator("#gallery button").nth(place).click();
    picked.push(await session.rows());
  }
  const differences = picked[0].flat().filter((tile, site) => tile !== picked[1].flat()[site]);
  assert.ok(differences.length > 28 * 28 / 8);
});

scenario("a greyblock kit evolves as it does on the command line, by the weights on its sliders", async (session) => {
  session.run("init", "greyblock");
  const path = session.path("greyblock/recipe.toml");
  writeFileSync(path, `seed = 1\n${readFileSync(path, "utf8")}\n[search]\nevaluations = 500\n`);
  const page = await session.open(browser, "greyblock/recipe.toml");
  await page.click("[data-panel=evolve]");
  await type(session, "Complexity: the weight", "2");
  await page.click("#start-evolving");
  await page.getByText(/^The best of/).waitFor();
  session.run("evolve", "greyblock/recipe.toml", "--set", "fitness.complexity=2", "-o", "out");
  assert.deepEqual(await session.rows(), rowsOf(session.read("out/level.json")));
});

scenario("every format is exported, and nothing is replaced unasked", async (session) => {
  const page = await dungeon(session);
  for (const format of ["Picture", "Tiled", "Tiled JSON", "Text", "CSV", "JSON"]) await exported(page, format);
  const first = text(await session.rows());
  assert.equal(readFileSync(session.path("dungeon/level-1.txt"), "utf8"), first);
  await page.keyboard.press("n");
  await session.settled();
  await page.keyboard.press("Control+e");
  for (const [name, answer] of [["level-1.txt", /would replace level-1.txt/], ["dungeon.txt", /never replaces/]]) {
    await page.fill("#export-name", name);
    await page.keyboard.press("Enter");
    await page.getByText(answer).waitFor();
  }
  assert.equal(readFileSync(session.path("dungeon/level-1.txt"), "utf8"), first);
});

scenario("a changed input updates the page, and a bad one is explained", async (session) => {
  const page = await dungeon(session);
  const path = session.path("dungeon/dungeon.txt");
  const sample = readFileSync(path, "utf8");
  const good = await session.rows();
  writeFileSync(path, `${sample}##\n`);
  await page.getByText(/^dungeon.txt:\d+: this row has 2 cells/).first().waitFor({ state: "attached" });
  assert.deepEqual(await session.rows(), good);
  writeFileSync(path, sample.replace("~", "%"));
  await page.getByRole("radio", { name: "%" }).waitFor();
  assert.ok(await page.isHidden("#problem"));
});

scenario("dropped files open, and names are only ever text", async (session) => {
  const page = await session.open(browser);
  const markup = "<img src=x onerror=window.broken=1>";
  const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.setInputFiles("#files", file(`${markup}.csv`, `a,a,a\na,${markup},a\na,a,a\n`));
  await page.getByRole("radio", { name: markup }).click();
  assert.equal(await page.textContent("#tile-name"), markup);
  assert.ok((await page.textContent("#name")).includes(markup));
  assert.equal(await page.locator("img[onerror]").count(), 0);
  await page.setInputFiles("#files", file("broken.tmx", "<map"));
  await page.locator("#problem").getByText(/broken.tmx:1.*not valid XML/).waitFor();
});

scenario("it is used from the keyboard alone", async (session) => {
  const page = await dungeon(session);
  for (let tabs = 0; (await page.evaluate(() => document.activeElement.id)) !== "level"; tabs++) {
    assert.ok(tabs < 40);
    await page.keyboard.press("Tab");
  }
  for (const key of ["]", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  assert.equal((await session.rows())[24][33], ".");
  for (const key of ["[", "i"]) await page.keyboard.press(key);
  assert.equal(await page.textContent("#tile-name"), ".");
  for (const key of ["l", "Shift+ArrowDown", "Shift+ArrowLeft", "Enter"]) await page.keyboard.press(key);
  assert.equal((await session.settled()).level.locked.length, 4);
});

scenario("the collapse is animated, a world is dragged through, and cubes are shown", async (session) => {
  const page = await dungeon(session);
  const pixels = (id) => page.evaluate((id) => document.getElementById(id).toDataURL(), id);
  await page.keyboard.press("a");
  await page.getByText("The solver decides").waitFor();
  await page.waitForTimeout(200);
  const early = await pixels("level");
  await page.getByText("Paint the chosen tile").waitFor();
  assert.notEqual(early, await pixels("level"));

  const first = page.waitForResponse((response) => /"chunk":/.test(response.request().postData()));
  await page.keyboard.press("w");
  assert.ok((await first).ok());
  const asked = page.waitForRequest((request) => /"chunk":\[\d+,\[-[2-9]/.test(request.postData()));
  for (let step = 0; step < 12; step++) await page.keyboard.press("ArrowLeft");
  await asked;
  await button(page, "Back to 0, 0").click();
  await page.getByText("The middle is at 0, 0").waitFor();

  cpSync("samples/lattices", session.path("lattices"), { recursive: true });
  writeFileSync(session.path("town.toml"), "rules = { from = 'town.vox', tile_size = 5 }\nlevel.size = 8");
  await page.setInputFiles("#files", [session.path("town.toml"), session.path("lattices/town.vox")]);
  await page.getByText("town/town.toml").waitFor();
  await session.settled();
  await page.waitForFunction((id) => document.getElementById(id).toDataURL().length > 20_000, "level");
  assert.ok(await button(page, "Paint").isHidden());
});
