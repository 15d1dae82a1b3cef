// Prints the level that a recipe gives for a seed: node first.mjs RECIPE SEED

import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Job } from "wavesmith";

const [recipe, seed] = process.argv.slice(2);
const names = [basename(recipe), ...readdirSync(dirname(recipe))];
const job = new Job(Object.fromEntries(names.map((name) => [name, readFileSync(join(dirname(recipe), name))])));
const level = job.generate(BigInt(seed));
process.stdout.write(job.encode(level, "level.txt")["level.txt"]);
