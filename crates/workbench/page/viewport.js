// A canvas that can be moved and zoomed, and on which cells are chosen by pointer or by keyboard.

/** @import { Area, Place } from "./types.js" */
import { penOf } from "./dom.js";

/**
 * @typedef {object} Behaviour
 * @property {(pen: CanvasRenderingContext2D) => void} draw Its unit is a cell.
 * @property {() => "move" | "stroke" | "area"} gesture What a drag does.
 * @property {(places: Place[]) => void} [onStroke] It gets each part of a stroke as it is drawn.
 * @property {(places: Place[]) => void} [onStrokeEnd]
 * @property {(area: Area) => void} [onArea]
 * @property {(place: Place) => void} [onPick] The tile there is wanted for the brush.
 */

/** @type {Record<string, Place>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Viewport {
  /** The cells across and down. An endless world has none. */
  size = [0, 0];
  /** The height of a cell, over its width. */
  aspect = 1;
  /** The pixels across one cell. */
  zoom = 8;
  /** Where the top left of the canvas is, in cells. */
  origin = [0, 0];
  /** @type {Place | null} */
  cursor = null;
  /** @type {Place | null} The other corner of the area that is being chosen. */
  #anchor = null;
  /** @type {Place[]} */
  #stroke = [];
  /** @type {"move" | "stroke" | "area" | null} */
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

  /**
   * @param {number} width
   * @param {number} height
   * @param {number} aspect
   */
  resize(width, height, aspect) {
    if (`${[width, height, aspect]}` === `${[...this.size, this.aspect]}`) return this.redraw();
    Object.assign(this, { size: [width, height], aspect, cursor: null });
    this.fit();
  }

  fit() {
    this.#isFitted = true;
    const [width, height] = this.size;
    const { clientWidth, clientHeight } = this.canvas;
    if (width > 0 && clientWidth > 0) {
      this.zoom = Math.min((clientWidth - 16) / width, (clientHeight - 16) / height / this.aspect);
      this.origin = [(width - clientWidth / this.zoom) / 2, (height - clientHeight / this.zoom / this.aspect) / 2];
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
      canvas.classList.toggle("moves", this.behaviour.gesture() === "move");
    });
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawCursor(pen) {
    if (!this.cursor || this.behaviour.gesture() === "move") return;
    for (const [colour, pixels] of /** @type {const} */ ([["#000", 4], ["#fff", 2]])) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: pixels / this.zoom });
      pen.strokeRect(...this.#area(this.cursor));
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
    const within = (/** @type {number} */ at, /** @type {number} */ axis) => Math.max(0, Math.min(this.size[axis] - 1, at));
    this.cursor = place && [within(place[0], 0), within(place[1], 1)];
    this.redraw();
  }

  /**
   * @param {PointerEvent} event
   * @returns {Place}
   */
  #cellAt({ offsetX, offsetY }) {
    return [Math.floor(this.origin[0] + offsetX / this.zoom), Math.floor(this.origin[1] + offsetY / this.zoom / this.aspect)];
  }

  /** @param {PointerEvent} event */
  #press(event) {
    this.canvas.setPointerCapture(event.pointerId);
    const place = this.#cellAt(event);
    const isInside = place.every((at, axis) => at >= 0 && at < this.size[axis]);
    if (event.altKey && isInside) return this.behaviour.onPick?.(place);
    this.#drag = event.button === 0 ? this.behaviour.gesture() : "move";
    if (this.#drag === "stroke" && !isInside) this.#drag = "move";
    this.#point(place);
    this.#anchor = this.#drag === "area" ? this.cursor : null;
    this.#extendStroke();
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (this.#drag === "move") this.#shift(-event.movementX, -event.movementY);
    this.#point(this.#cellAt(event));
    this.#extendStroke();
  }

  /** A fast pointer skips cells, and those are filled in. */
  #extendStroke() {
    if (this.#drag !== "stroke" || !this.cursor) return;
    const [toX, toY] = this.cursor;
    let [x, y] = this.#stroke.at(-1) ?? this.cursor;
    /** @type {Place[]} */
    const places = this.#stroke.length ? [] : [this.cursor];
    while (x !== toX || y !== toY) {
      if (Math.abs(toX - x) > Math.abs(toY - y)) x += Math.sign(toX - x);
      else y += Math.sign(toY - y);
      places.push([x, y]);
    }
    this.#stroke.push(...places);
    if (places.length) this.behaviour.onStroke?.(places);
  }

  #release() {
    if (this.#drag === "area" && this.cursor) this.behaviour.onArea?.(this.#area(this.cursor));
    if (this.#drag === "stroke") this.behaviour.onStrokeEnd?.(this.#stroke);
    this.#drag = this.#anchor = null;
    this.#stroke = [];
    this.redraw();
  }

  /**
   * Returns whether the key means anything here.
   * @param {KeyboardEvent} event
   */
  #key({ key, shiftKey, ctrlKey, metaKey }) {
    const gesture = this.behaviour.gesture();
    const middle = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
    if (ctrlKey || metaKey) return false;
    if (key in ARROWS && gesture === "move") {
      this.#shift(60 * ARROWS[key][0], 60 * ARROWS[key][1]);
    } else if (key in ARROWS) {
      const [x, y] = this.cursor ?? this.size.map((length) => length >> 1);
      this.#anchor = shiftKey && gesture === "area" ? (this.#anchor ?? [x, y]) : null;
      this.#point([x + ARROWS[key][0], y + ARROWS[key][1]]);
    } else if ((key === "Enter" || key === " ") && this.cursor) {
      this.#drag = gesture;
      this.#extendStroke();
      this.#release();
    } else if (["+", "=", "-"].includes(key)) {
      this.#zoomBy(key === "-" ? 0.8 : 1.25, middle);
    } else if (key === "i" && this.cursor) {
      this.behaviour.onPick?.(this.cursor);
    } else if (key === "0") {
      this.fit();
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
    this.zoom = Math.max(this.size[0] ? 0.5 : 3, Math.min(128, this.zoom * factor));
    this.#shift(-x, -y);
  }
}
