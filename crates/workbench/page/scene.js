// A level as pixels. Cells that change are drawn at once from the tiles' art, and the true picture follows, with
// whatever reaches over cells.

/** @import { Level, LoadedKit } from "./types.js" */
import { loadImage } from "./api.js";
import { Cells } from "./cells.js";
import { make, penOf } from "./dom.js";

/** Browsers refuse much larger canvases. */
const MAX_SIDE = 4096;
/** So that a picture is not made for every stroke. */
const QUIET_MILLISECONDS = 200;

export class Scene {
  canvas = make("canvas");
  /** @type {Level | null} */
  level = null;
  /** @type {Cells | null} */
  cells = null;
  /** @type {LoadedKit | null} */
  #kit = null;
  /** @type {number[]} */
  #drawn = [];
  #cell = [1, 1];
  #timer = 0;

  /**
   * @param {Level} level
   * @param {LoadedKit} kit
   * @param {() => void} [onPicture] If this is given, the true picture is fetched, and then it is called.
   */
  show(level, kit, onPicture) {
    if (kit.isInRows) this.#fill(level, kit);
    else if (this.#kit) this.clear();
    this.level = level;
    this.hold();
    if (!onPicture) return;
    const fetchPicture = async () => {
      const timer = this.#timer;
      const picture = await loadImage(`picture/${level.id}`).catch(() => null);
      if (!picture || timer !== this.#timer) return;
      if (!kit.isInRows) {
        Object.assign(this.canvas, { width: picture.width, height: picture.height });
        this.cells = new Cells(level, [picture.width, picture.height], false);
      }
      const pen = penOf(this.canvas);
      pen.imageSmoothingEnabled = false;
      pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
      pen.drawImage(picture, 0, 0, this.canvas.width, this.canvas.height);
      onPicture();
    };
    this.#timer = window.setTimeout(fetchPicture, kit.isInRows ? QUIET_MILLISECONDS : 0);
  }

  /** Keeps a picture that is on its way from being drawn. */
  hold() {
    clearTimeout(this.#timer);
    this.#timer = 0;
  }

  /**
   * @param {number} site
   * @param {number} tile It is -1 for none.
   */
  put(site, tile) {
    if (!this.#kit || !this.level || this.#drawn[site] === tile) return;
    const { image, columns, tileSize: [width, height] } = this.#kit;
    const [across, down] = this.#cell;
    const [x, y] = [(site % this.level.width) * across, Math.floor(site / this.level.width) * down];
    const pen = penOf(this.canvas);
    if (this.#drawn[site] >= 0) pen.clearRect(x, y, across, down);
    if (tile >= 0) pen.drawImage(image, (tile % columns) * width, Math.floor(tile / columns) * height, width, height, x, y, across, down);
    this.#drawn[site] = tile;
  }

  /** @param {CanvasRenderingContext2D} pen Its unit is a cell. */
  draw(pen) {
    if (!this.cells) return;
    const [width, height] = this.cells.extent;
    pen.imageSmoothingEnabled = pen.getTransform().a * width < this.canvas.width;
    pen.drawImage(this.canvas, 0, 0, width, height);
  }

  clear() {
    this.hold();
    this.level = this.cells = this.#kit = null;
    this.canvas.width = 1;
  }

  /**
   * @param {Level} level
   * @param {LoadedKit} kit
   */
  #fill(level, kit) {
    if (kit.atlas !== this.#kit?.atlas || level.width !== this.level?.width || level.height !== this.level.height) {
      const sides = [level.width, level.height];
      this.#cell = kit.tileSize.map((side, axis) => Math.max(1, Math.min(side, Math.floor(MAX_SIDE / sides[axis]))));
      Object.assign(this.canvas, { width: level.width * this.#cell[0], height: level.height * this.#cell[1] });
      this.#drawn = level.cells.map(() => -1);
    }
    // The true picture has the old items in it.
    for (const [x, y] of this.level?.items ?? []) {
      if (y * level.width + x < this.#drawn.length) this.#drawn[y * level.width + x] = kit.tiles.length;
    }
    this.#kit = kit;
    this.level = level;
    this.cells = new Cells(level, kit.tileSize, true);
    level.cells.forEach((tile, site) => this.put(site, tile));
  }
}

/**
 * A button with a small picture of a level.
 * @param {number} id
 * @param {string} label
 * @param {() => void} onclick
 */
export function thumbnail(id, label, onclick) {
  return make("button", { className: "thumb", onclick }, make("img", { src: `picture/${id}`, alt: "" }), label);
}
