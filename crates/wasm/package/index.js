/** @import { Job as Declared, Level, Settings, World } from "./types.js" */
import encoded from "./module.js";
import start, * as native from "./native.js";

let isReady = false;
/** @type {Promise<void> | undefined} */
let starting;

function bytes() {
  const text = atob(encoded);
  return new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
}

export function init() {
  starting ??= isReady ? Promise.resolve() : start({ module_or_path: bytes() }).then(() => void (isReady = true));
  return starting;
}

/** @implements {Declared} */
export class Job {
  #native;
  #names;
  #size;

  /**
   * @param {Record<string, Uint8Array | ArrayBuffer | string>} files
   * @param {Settings} [settings]
   */
  constructor(files, settings = {}) {
    if (starting && !isReady) throw new Error("wait for init() before you make a Job");
    if (!isReady) native.initSync({ module: bytes() });
    isReady = true;
    const contents = Object.values(files).map((file) =>
      typeof file === "string" ? new TextEncoder().encode(file) : new Uint8Array(file),
    );
    this.#native = new native.Job(Object.keys(files), contents, JSON.stringify(settings));
    this.#names = Object.freeze(this.#native.names());
    this.#size = this.#native.size();
    this.warnings = this.#native.warnings();
  }

  /** @param {number | bigint} seed */
  generate(seed) {
    return this.#plain(this.#native.generate(BigInt(seed)), seed);
  }

  /**
   * @param {number | bigint} seed
   * @returns {World}
   */
  world(seed) {
    const world = this.#native.world(BigInt(seed));
    return {
      prepare: (x, y) => world.prepare(BigInt(x), BigInt(y)),
      window: (x, y) => this.#plain(world.window(BigInt(x), BigInt(y)), seed),
      free: () => world.free(),
    };
  }

  /**
   * @param {Level} level
   * @param {string} path
   */
  encode(level, path) {
    return Object.fromEntries(this.#native.encode(...this.#parts(level), path));
  }

  /**
   * @param {Level} level
   * @returns {import("./types.js").Scene}
   */
  scene(level) {
    return JSON.parse(this.#native.scene(...this.#parts(level)));
  }

  /**
   * @param {Level} level
   * @returns {[bigint, Uint32Array, Uint32Array, BigInt64Array]}
   */
  #parts(level) {
    const items = level.items.flatMap(({ name, x, y, z }) => [this.#names.indexOf(name), x, z * level.height + y]);
    return [level.seed, level.tiles, Uint32Array.from(items), BigInt64Array.from(level.at ?? [])];
  }

  free() {
    this.#native.free();
  }

  /**
   * @param {native.Level} made
   * @param {number | bigint} seed
   * @returns {Level}
   */
  #plain(made, seed) {
    const [width, height, depth] = this.#size;
    const names = this.#names;
    const numbers = made.items();
    const items = Array.from({ length: numbers.length / 3 }, (_, index) => {
      const [item, x, row] = numbers.subarray(3 * index);
      return { name: names[item], x, y: row % height, z: Math.floor(row / height) };
    });
    const [x, y] = made.at();
    const level = { seed: BigInt(seed), width, height, depth, names, items, tiles: made.tiles(), warnings: made.warnings() };
    made.free();
    return x === undefined ? level : { ...level, at: [x, y] };
  }
}
