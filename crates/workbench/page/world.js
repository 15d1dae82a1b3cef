// The recipe's endless world, to drag through.

/** @import { Area, Chunk } from "./types.js" */
import { ask } from "./api.js";
import { byId, messageOf } from "./dom.js";
import { showOverlay } from "./level.js";
import { Marker, drawItems } from "./overlays.js";
import { Scene } from "./scene.js";
import { on, remark, store } from "./store.js";
import { Viewport } from "./viewport.js";

/** Those that are out of sight are forgotten when there are more. */
const MOST_CHUNKS = 150;

const canvas = byId("world", HTMLCanvasElement);
const button = byId("endless", HTMLButtonElement);
/** @type {Map<string, Scene>} By column and row. */
let chunks = new Map();
let size = [32, 32];
let isAsking = false;

const viewport = new Viewport(canvas, {
  gesture: () => "move",
  draw(pen) {
    if (canvas.hidden) return;
    const places = placesInSight();
    const middle = [canvas.clientWidth, canvas.clientHeight / viewport.aspect].map((pixels, axis) => Math.round(viewport.origin[axis] + pixels / viewport.zoom / 2));
    byId("place").textContent = `The middle is at ${middle.join(", ")}`;
    for (const [column, row] of places) {
      const scene = chunks.get(`${[column, row]}`);
      pen.save();
      // On whole pixels, so that no seam shows.
      const { a, d, e, f } = pen.getTransform();
      const [left, top, right, bottom] = [0, 1].flatMap((end) => [Math.round(e + a * (column + end) * size[0]), Math.round(f + d * (row + end) * size[1])]);
      pen.setTransform((right - left) / size[0], 0, 0, (bottom - top) / size[1], left, top);
      scene?.draw(pen);
      if (scene?.level && scene.cells && store.kit) drawItems(new Marker(pen, scene.cells), scene.level, store.kit, false);
      pen.restore();
    }
    if (chunks.size > MOST_CHUNKS) chunks = new Map([...chunks].filter(([key]) => places.some((place) => `${place}` === key)));
    const missing = places.find((place) => !chunks.has(`${place}`));
    if (missing && !isAsking) fetchChunk(missing);
  },
});

/** @returns {Area | null} The cells that are in sight, while the world is shown. */
export function windowInSight() {
  const [x, y] = viewport.origin.map(Math.round);
  return canvas.hidden ? null : [x, y, Math.round(canvas.clientWidth / viewport.zoom), Math.round(canvas.clientHeight / viewport.zoom / viewport.aspect)];
}

/** The columns and rows of the chunks, from the middle outwards. */
function placesInSight() {
  const extent = [canvas.clientWidth / viewport.zoom, canvas.clientHeight / viewport.zoom / viewport.aspect];
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => [0, extent[axis]].map((end) => Math.floor((viewport.origin[axis] + end) / size[axis])));
  const places = [];
  for (let row = top; row <= bottom; row++) for (let column = left; column <= right; column++) places.push([column, row]);
  const distance = (/** @type {number[]} */ [column, row]) => Math.hypot(2 * column - left - right, 2 * row - top - bottom);
  return places.sort((a, b) => distance(a) - distance(b));
}

/** @param {number[]} place */
async function fetchChunk(place) {
  const wanted = chunks;
  isAsking = true;
  try {
    /** @type {Chunk} */
    const chunk = await ask({ chunk: [store.level?.id, place] });
    const scene = new Scene();
    if (chunk.level && store.kit) scene.show(chunk.level, store.kit);
    size = chunk.size;
    wanted.set(`${place}`, scene);
    if (!canvas.hidden) byId("caption").textContent = chunk.remark ?? "Drag to move through the world, and scroll to zoom";
  } catch (error) {
    if (wanted === chunks) {
      toggleWorld(false);
      remark(messageOf(error));
    }
  }
  isAsking = false;
  viewport.redraw();
}

export function toggleWorld(isShown = Boolean(canvas.hidden)) {
  if (button.hidden && isShown) return;
  canvas.hidden = byId("home").hidden = !isShown;
  byId("level").hidden = byId("tools").hidden = isShown;
  button.ariaPressed = String(isShown);
  if (isShown) {
    canvas.focus();
    byId("caption").textContent = "Making the world…";
  }
  showOverlay();
  viewport.redraw();
}

/** The kit and the seed of the chunks. */
let made = "";

button.onclick = () => toggleWorld();
byId("home").onclick = () => viewport.fit();
on("project", () => toggleWorld(false));
on("level", () => {
  const [width, height] = store.kit?.tileSize ?? [1, 1];
  const wanted = `${store.kit?.id} ${store.level?.seed}`;
  if (wanted !== made) [chunks, made] = [new Map(), wanted];
  viewport.aspect = height / width;
  button.hidden = !store.kit?.hasWorld || !store.level;
  if (button.hidden && !canvas.hidden) toggleWorld(false);
  viewport.redraw();
});
