// Whatever is done in whatever order, no work is lost unasked, locks hold, and the export is the page.

import assert from "node:assert/strict";
import { browser, button, exported, opened, rowsOf, scenario } from "./steps.mjs";

const STEPS = Number(process.env.STEPS ?? 60);

/** A whole number below its argument, by the Park-Miller generator. */
function generator(seed) {
  let state = seed * 7919;
  return (below) => (state = (state * 48271) % 2147483647) % below;
}

for (const [template, seed] of [["dungeon", 1], ["coast", 2], ["tileset", 3]]) {
  scenario(`random actions on the ${template} lose nothing`, async (session) => {
    const random = generator(Number(process.env.SEED ?? 0) + seed);
    const pick = (list) => list[random(list.length)];
    await opened(session, template, "32x28");
    const act = (action) => session.page.evaluate((action) => window.act(action), action);
    const recipe = `${template}/recipe.toml`;
    const comments = [];
    /** The tile of each place that is locked or painted, as this test has seen it. */
    const held = { locked: new Map(), painted: new Map() };
    const area = () => [random(20), random(16), 2 + random(8), 2 + random(8)];
    const inArea = ([x, y, width, height]) => Array.from({ length: width * height }, (_, cell) => `${x + (cell % width)},${y + Math.floor(cell / width)}`);
    const tileAt = (rows, place) => rows[place.split(",")[1]]?.[place.split(",")[0]];

    const actions = {
      async paint(before) {
        const [tile, x, y] = [pick(before.flat()), 3 + random(22), 3 + random(20)];
        const places = [[x, y], [x + 1, y], [x + 2, y]];
        await act({ paint: [tile, places] });
        const [rows, { notice, level }] = [await session.rows(), await session.settled()];
        // The page says which older paint has had to give way.
        if (/had to change/.test(notice?.message)) notice.places.forEach((place) => held.painted.delete(`${place}`));
        for (const [x, y] of notice?.kind === "error" ? [] : places) {
          held.painted.delete(`${[x, y]}`);
          if (rows[y][x] === tile && level.painted.includes(y * level.width + x)) held.painted.set(`${[x, y]}`, tile);
        }
      },
      async lock(before, locked = area()) {
        await act({ lock: locked });
        inArea(locked).forEach((place) => held.locked.set(place, tileAt(before, place)));
      },
      async unlock(_, freed = area()) {
        await act({ unlock: freed });
        inArea(freed).forEach((place) => Object.values(held).forEach((places) => places.delete(place)));
      },
      reroll: () => act({ reroll: [area(), random(1000)] }),
      seed: () => act({ seed: String(random(1000)) }),
      size: () => act({ set: [[["level", "size"], pick(["32x28", "36x30", "30x26"])]] }),
      share: (before) => act({ set: [[["rules", "share", pick(before.flat()).replace(/ \d+$/, "")], pick([0, 0.5, 2])]] }),
      async undoAndRedo(before) {
        await act("undo");
        await session.settled();
        await act("redo");
        assert.deepEqual(await session.rows(), before);
      },
      async outsideSave(before) {
        comments.push(`# comment ${comments.length}.`);
        await session.edit(recipe, (text) => `${comments.at(-1)}\n${text}`);
        assert.deepEqual(await session.rows(), before);
      },
      async reload(before) {
        await session.page.reload();
        assert.deepEqual(await session.rows(), before);
      },
      async export(before) {
        assert.deepEqual(rowsOf(session.read(`${template}/${await exported(session.page, "JSON")}`)), before);
      },
      async saveAndRestart(before) {
        await exported(session.page, "Recipe");
        assert.deepEqual(rowsOf(session.run("generate", recipe, "--json")), before);
        await session.page.close();
        session.server.kill();
        await session.open(browser, recipe);
        assert.deepEqual(await session.rows(), before);
      },
    };

    const done = [];
    for (let step = 0; step < STEPS; step++) {
      done.push(pick([...Object.keys(actions), "paint", "paint", "lock"]));
      await actions[done.at(-1)](await session.rows());
      if ((await session.settled()).problem) await button(session.page, "Take my change back").click();
      const [rows, { level, text }] = [await session.rows(), await session.settled()];
      for (const [place, tile] of [...held.locked, ...held.painted]) assert.equal(tileAt(rows, place), tile, `at ${place}, after ${done}`);
      assert.equal(level.locked.length, held.locked.size, `after ${done}`);
      comments.forEach((comment) => assert.ok(text.includes(comment), `${comment} after ${done}`));
    }
  });
}
