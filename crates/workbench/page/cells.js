// Where a level's cells are in its picture. The unit is the distance from one cell to the next.

/** @import { Area, Level, Place } from "./types.js" */

export class Cells {
  /** @type {Place[] | null} As a level's `middles`, in units. There are none for plain rows. */
  #middles = null;

  /**
   * @param {Level} level
   * @param {Place} pixels Those of a cell if it is in plain rows, and else those of its picture.
   * @param {boolean} isInRows
   */
  constructor({ width, height, middles }, [across, down], isInRows) {
    /** @type {Place} */
    this.size = [width, height];
    /** Whether a point in the picture tells its cell. */
    this.areKnown = isInRows || Boolean(middles);
    /** The picture's width and height, and the height of a unit over its width. */
    this.extent = isInRows ? [width, height, down / across] : [64, (64 * down) / across, 1];
    if (isInRows || !middles) return;
    const [first, ...others] = middles.map(([x, y]) => [x * across, y * down]);
    const unit = Math.min(...others.map(([x, y]) => Math.hypot(x - first[0], y - first[1])));
    this.extent = [across / unit, down / unit, 1];
    this.#middles = middles.map(([x, y]) => [(x * across) / unit, (y * down) / unit]);
  }

  /**
   * @param {Place} place
   * @returns {Place}
   */
  middle([x, y]) {
    if (!this.#middles) return [x + 0.5, y + 0.5];
    const [first, ...others] = this.#middles;
    const steps = [x & 1, y & 1, x >> 1, y >> 1];
    const along = (/** @type {number} */ axis) => others.reduce((sum, other, step) => sum + steps[step] * (other[axis] - first[axis]), first[axis]);
    return [along(0), along(1)];
  }

  /**
   * The cell that is nearest to `point`.
   * @param {Place} point
   */
  at([x, y]) {
    if (!this.#middles) return this.within([Math.floor(x), Math.floor(y)]);
    const distance = (/** @type {Place} */ place) => Math.hypot(this.middle(place)[0] - x, this.middle(place)[1] - y);
    /** @type {Place} */
    let best = [0, 0];
    for (let last = null; last !== best; ) {
      last = best;
      best = this.inArea([best[0] - 2, best[1] - 2, 5, 5]).reduce((a, b) => (distance(b) < distance(a) ? b : a), best);
    }
    return best;
  }

  /**
   * @param {Place} place
   * @returns {Place}
   */
  within([x, y]) {
    return [Math.max(0, Math.min(this.size[0] - 1, x)), Math.max(0, Math.min(this.size[1] - 1, y))];
  }

  /**
   * @param {number} site
   * @returns {Place}
   */
  place = (site) => [site % this.size[0], Math.floor(site / this.size[0])];

  /** @param {Place} place */
  site = ([x, y]) => y * this.size[0] + x;

  /** @param {Area} area */
  inArea([left, top, width, height]) {
    /** @type {Place[]} */
    const places = [];
    for (let y = Math.max(0, top); y < Math.min(this.size[1], top + height); y++) {
      for (let x = Math.max(0, left); x < Math.min(this.size[0], left + width); x++) places.push([x, y]);
    }
    return places;
  }

  /**
   * The shapes of these cells.
   * @param {Place[]} places
   */
  shapes(places) {
    const path = new Path2D();
    for (const place of places) {
      const [x, y] = this.middle(place);
      if (this.#middles) path.roundRect(x - 0.47, y - 0.47, 0.94, 0.94, 0.47);
      else path.rect(...place, 1, 1);
    }
    return path;
  }

  /**
   * A line round them.
   * @param {Place[]} places
   */
  outline(places) {
    const inside = new Set(places.map(this.site));
    const lacks = (/** @type {number} */ x, /** @type {number} */ y) => x < 0 || x >= this.size[0] || !inside.has(this.site([x, y]));
    if (this.#middles) return this.shapes(places.filter(([x, y]) => lacks(x - 1, y) || lacks(x + 1, y) || lacks(x, y - 1) || lacks(x, y + 1)));
    const path = new Path2D();
    for (const [x, y] of places) {
      if (lacks(x - 1, y)) path.rect(x, y, 0, 1);
      if (lacks(x + 1, y)) path.rect(x + 1, y, 0, 1);
      if (lacks(x, y - 1)) path.rect(x, y, 1, 0);
      if (lacks(x, y + 1)) path.rect(x, y + 1, 1, 0);
    }
    return path;
  }
}
