import assert from "node:assert/strict";
import { test } from "node:test";
import { init, Job } from "wavesmith";

const pond = (settings) => new Job({ "pond.txt": ".....\n.~~..\n.~~..\n.....\n" }, { pattern: 2, ...settings });

// It comes first, since the memory never shrinks, and a leak could hide in what a large level has left free.
test("ten thousand calls leak nothing", async () => {
  await init();
  const { default: start } = await import(new URL("native.js", import.meta.resolve("wavesmith")));
  const { memory } = await start();
  const bytesAfter = (calls) => {
    for (let seed = 0; seed < calls; seed++) {
      const job = pond({ size: 4 });
      job.encode(job.generate(seed), "a.txt");
      job.free();
    }
    return memory.buffer.byteLength;
  };
  assert.equal(bytesAfter(100), bytesAfter(10_000));
});

test("a level is plain data, with its pins and items", () => {
  const job = pond({ size: [9, 6], pin: ["2,1=~", "7,4=gem"], item: [{ name: "gem", on: ".", weight: 0 }] });
  const level = structuredClone(job.generate(2n ** 63n));
  assert.deepEqual([level.width, level.height, level.names[level.tiles[9 + 2]]], [9, 6, "~"]);
  assert.deepEqual(level.items, [{ name: "gem", x: 7, y: 4, z: 0 }]);
  assert.deepEqual(Object.keys(job.encode(level, "maps/a.tmx")), ["maps/a-tiles.png", "maps/a.tmx"]);
  assert.deepEqual(JSON.parse(Buffer.from(job.encode(level, "a.json")["a.json"])).items, [{ name: "gem", at: [7, 4] }]);
});

test("each failure has its name, and the job goes on working", () => {
  assert.throws(() => pond({ syze: 3 }), { name: "InputError", message: /the nearest is `size`/ });
  assert.throws(() => new Job({}), { name: "InputError" });
  assert.throws(() => pond({ pin: ["0,0=~", "0,0=."] }).generate(1), { name: "Unsatisfiable" });
  assert.throws(() => pond({ size: 300, timeout: 1e-9 }).generate(1), { name: "GaveUp" });
  const job = pond({ size: 4 });
  assert.throws(() => job.encode({ ...job.generate(1), tiles: new Uint32Array(3) }, "a.txt"), { name: "InputError" });
  assert.equal(job.generate(1).tiles.length, 16);
});

test("windows of a world agree, and a large level needs no threads", () => {
  const world = pond({ size: 8, at: [0, 0] }).world(7);
  while (!world.prepare(-1e9, -4));
  assert.deepEqual(world.window(-1e9, -4).tiles.subarray(32), world.window(-1e9, 0).tiles.subarray(0, 32));
  assert.equal(pond({ size: 600 }).generate(1).tiles.length, 360_000);
});

test("a map's level has its layers and its objects", () => {
  const map = "<map orientation='orthogonal' width='2' height='1' tilewidth='8' tileheight='8'><tileset firstgid='1' name='t' tilewidth='8' tileheight='8' tilecount='9'><image source='t.png'/></tileset><layer name='ground' width='2' height='1'><data encoding='csv'>7,7</data></layer><objectgroup name='marks'><object id='1' type='spawn' x='4' y='4'><properties><property name='team' value='red'/></properties><point/></object></objectgroup></map>";
  const job = new Job({ "map.tmx": map });
  const { layers, objects } = job.scene(job.generate(1));
  assert.deepEqual(layers, [{ name: "ground", tiles: [7, 7] }]);
  assert.deepEqual(
    objects.map((object) => [object.class, object.layer, object.y, object.properties]),
    [["spawn", "marks", 4, { team: "red" }]],
  );
});
