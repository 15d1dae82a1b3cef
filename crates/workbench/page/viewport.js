// A canvas that can be moved and zoomed, and on which cells are chosen by pointer or by keyboard.

/** @import { Area, Place } from "./types.js" */
/** @import { Cells } from "./cells.js" */
import { penOf } from "./dom.js";

/**
 * @typedef {"move" | "stroke" | "area" | "carry"} Gesture
 * @typedef {object} Behaviour
 * @property {(pen: CanvasRenderingContext2D) => void} draw Its unit is that of the cells.
 * @property {(place: Place | null) => Gesture} gesture What a drag from there does.
 * @property {(place: Place, from: Place) => Place[]} [brush] The cells that a stroke or a carry covers there.
 * @property {(places: Place[]) => void} [onStroke] It gets each part of a stroke as it is drawn.
 * @property {(places: Place[]) => void} [onStrokeEnd]
 * @property {(area: Area) => void} [onArea]
 * @property {(from: Place, to: Place) => void} [onCarry]
 * @property {(place: Place) => void} [onPick] The tile there is wanted for the brush.
 */

/** @type {Record<string, Place>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** The pixels that are left free round a level. */
const MARGIN = 8;
/** A level that is so many times as wide as it is high would be too small to see as a whole. */
const LONG = 6;

export class Viewport {
  /** @type {Cells | null} An endless world has none. */
  cells = null;
  /** The height of a unit, over its width. */
  aspect = 1;
  /** The pixels across one unit. */
  zoom = 8;
  /** Where the top left of the canvas is, in units. */
  origin = [0, 0];
  /** @type {Place | null} */
  cursor = null;
  /** @type {Place[]} The one that is being drawn. */
  stroke = [];
  /** @type {Place | null} Where an area or a carry began. */
  #anchor = null;
  /** @type {Gesture | null} */
  #drag = null;
  #isFitted = true;
  #frame = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Behaviour} behaviour
   */
  constructor(canvas, behaviour) {
    this.canvas = canvas;
    this.behaviour = behaviour;
    new ResizeObserver(() => (this.#isFitted ? this.fit() : this.redraw())).observe(canvas);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => this.#press(event);
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerup = canvas.onpointercancel = () => this.#release();
    canvas.onpointerleave = () => this.#drag || this.#point(null);
    canvas.addEventListener("keydown", (event) => this.#key(event) && event.preventDefault());
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.#zoomBy(Math.exp(-event.deltaY / 400), [event.offsetX, event.offsetY]);
    };
  }

  /** @param {Cells | null} cells */
  show(cells) {
    const isSame = `${cells?.extent}` === `${this.cells?.extent}`;
    Object.assign(this, { cells, aspect: cells?.extent[2] ?? 1 });
    if (isSame) return this.redraw();
    this.cursor = null;
    this.fit();
  }

  /** Shows all of a level, or the middle of a world. Of a very long one it shows the start, unless `isWhole`. */
  fit(isWhole = false) {
    this.#isFitted = true;
    const [width, height] = this.cells?.extent ?? [0, 0];
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth > 0) {
      if (width > 0) this.zoom = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height / this.aspect);
      const isLong = !isWhole && width > LONG * height * this.aspect;
      if (isLong) this.zoom = Math.max(this.zoom, Math.min(16, clientHeight / 2 / height / this.aspect));
      this.origin = [isLong ? -MARGIN / this.zoom : (width - clientWidth / this.zoom) / 2, (height - clientHeight / this.zoom / this.aspect) / 2];
    }
    this.redraw();
  }

  redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      const { canvas, origin } = this;
      canvas.width = canvas.clientWidth * devicePixelRatio;
      canvas.height = canvas.clientHeight * devicePixelRatio;
      const pen = penOf(canvas);
      pen.scale(this.zoom * devicePixelRatio, this.zoom * this.aspect * devicePixelRatio);
      pen.translate(-origin[0], -origin[1]);
      this.behaviour.draw(pen);
      this.#drawCursor(pen);
      canvas.classList.toggle("moves", ["move", "carry"].includes(this.#gesture()));
    });
  }

  #gesture() {
    return this.#drag ?? (this.cells?.areKnown ? this.behaviour.gesture(this.cursor) : "move");
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawCursor(pen) {
    const { cursor, cells } = this;
    const gesture = this.#gesture();
    if (!cursor || !cells || gesture === "move") return;
    const covered = gesture === "area" ? cells.inArea(this.#area(cursor)) : (this.behaviour.brush?.(cursor, this.#anchor ?? cursor) ?? [cursor]);
    const outline = cells.outline(covered);
    for (const [colour, pixels] of /** @type {const} */ ([["#000", 4], ["#fff", 2]])) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: pixels / this.zoom, lineJoin: "round" }).stroke(outline);
    }
  }

  /**
   * @param {Place} cursor
   * @returns {Area}
   */
  #area([x, y]) {
    const [left, top] = this.#anchor ?? [x, y];
    return [Math.min(x, left), Math.min(y, top), Math.abs(x - left) + 1, Math.abs(y - top) + 1];
  }

  /** @param {Place | null} place */
  #point(place) {
    this.cursor = place && this.cells?.areKnown ? this.cells.within(place) : null;
    this.redraw();
  }

  /**
   * @param {PointerEvent} event
   * @returns {Place}
   */
  #pointOf({ offsetX, offsetY }) {
    return [this.origin[0] + offsetX / this.zoom, this.origin[1] + offsetY / this.zoom / this.aspect];
  }

  /** @param {PointerEvent} event */
  #press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    const point = this.#pointOf(event);
    const isInside = point.every((at, axis) => at >= 0 && at < (this.cells?.extent[axis] ?? 0));
    this.#point(this.cells?.at(point) ?? null);
    if (event.altKey && isInside && this.cursor) return this.behaviour.onPick?.(this.cursor);
    this.#drag = event.button === 0 && (isInside || this.#gesture() === "area") ? this.#gesture() : "move";
    this.#anchor = this.cursor;
    this.#extendStroke();
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (this.#drag === "move") this.#shift(-event.movementX, -event.movementY);
    this.#point(this.cells?.at(this.#pointOf(event)) ?? null);
    this.#extendStroke();
  }

  /** A fast pointer skips cells, and those are filled in. */
  #extendStroke() {
    if (this.#drag !== "stroke" || !this.cursor) return;
    const [[fromX, fromY], [toX, toY]] = [this.stroke.at(-1) ?? this.cursor, this.cursor];
    /** @type {Place[]} */
    const places = this.stroke.length ? [] : [this.cursor];
    for (let [x, y] = [fromX, fromY]; x !== toX || y !== toY; places.push([x, y])) {
      // It steps along the axis that has the greater share of its way still to go.
      if (y === toY || Math.abs((toX - x) * (toY - fromY)) > Math.abs((toY - y) * (toX - fromX))) x += Math.sign(toX - x);
      else y += Math.sign(toY - y);
    }
    this.stroke.push(...places);
    if (places.length) this.behaviour.onStroke?.(places);
  }

  #release() {
    const [cursor, from] = [this.cursor, this.#anchor];
    if (this.#drag === "area" && cursor) this.behaviour.onArea?.(this.#area(cursor));
    if (this.#drag === "carry" && cursor && from && `${from}` !== `${cursor}`) this.behaviour.onCarry?.(from, cursor);
    if (this.#drag === "stroke" && this.stroke.length) this.behaviour.onStrokeEnd?.(this.stroke);
    this.#drag = this.#anchor = null;
    this.stroke = [];
    this.redraw();
  }

  /**
   * Returns whether the key means anything here.
   * @param {KeyboardEvent} event
   */
  #key({ key, shiftKey, ctrlKey, metaKey }) {
    const gesture = this.#gesture();
    const middle = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
    if (ctrlKey || metaKey) return false;
    if (key in ARROWS && (gesture === "move" || !this.cells)) {
      this.#shift(60 * ARROWS[key][0], 60 * ARROWS[key][1]);
    } else if (key in ARROWS) {
      const [x, y] = this.cursor ?? this.cells?.size.map((length) => length >> 1) ?? [0, 0];
      this.#anchor = shiftKey ? (this.#anchor ?? [x, y]) : null;
      this.#drag = shiftKey ? gesture : null;
      this.#extendStroke();
      this.#point([x + ARROWS[key][0], y + ARROWS[key][1]]);
      if (!shiftKey) this.stroke = [];
    } else if ((key === "Enter" || key === " ") && this.cursor) {
      this.#drag = gesture;
      this.#extendStroke();
      this.#release();
    } else if (["+", "=", "-"].includes(key)) {
      this.#zoomBy(key === "-" ? 0.8 : 1.25, middle);
    } else if (key === "i" && this.cursor) {
      this.behaviour.onPick?.(this.cursor);
    } else if (key === "0") {
      this.fit(true);
    } else {
      return false;
    }
    return true;
  }

  /**
   * @param {number} across In pixels.
   * @param {number} down
   */
  #shift(across, down) {
    this.#isFitted = false;
    this.origin = [this.origin[0] + across / this.zoom, this.origin[1] + down / this.zoom / this.aspect];
    this.redraw();
  }

  /**
   * @param {number} factor
   * @param {number[]} pixel The one that stays where it is.
   */
  #zoomBy(factor, [x, y]) {
    this.#shift(x, y);
    this.zoom = Math.max(this.cells ? 0.5 : 3, Math.min(128, this.zoom * factor));
    this.#shift(-x, -y);
  }
}
