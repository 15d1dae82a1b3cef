// For each line `FIRST COUNT`, makes those levels of a sample with one of two packages, and answers with a line.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { Job } from "wavesmith";

const [name, path, json] = process.argv.slice(2);
const text = readFileSync(path, "utf8");
const settings = JSON.parse(json);

function ours() {
  const job = new Job({ "sample.txt": text }, settings);
  return (/** @type {number} */ seed) => job.generate(seed);
}

function theirs() {
  const { OverlappingModel } = createRequire(new URL("../node/", import.meta.url))(name);
  const rows = text.trim().split("\n");
  const pixels = Uint8Array.from([...rows.join("")].flatMap((glyph) => [glyph.charCodeAt(0), 0, 0, 255]));
  const { size, wrap_input, symmetry } = settings;
  const model = new OverlappingModel(pixels, rows[0].length, rows.length, 3, size, size, wrap_input, false, symmetry);
  return () => {
    while (!model.generate(Math.random));
    return model.graphics();
  };
}

const make = name === "wavesmith" ? ours() : theirs();
for await (const line of createInterface({ input: process.stdin })) {
  const [first, count] = line.split(" ").map(Number);
  for (let seed = first; seed < first + count; seed++) make(seed);
  console.log("done");
}
