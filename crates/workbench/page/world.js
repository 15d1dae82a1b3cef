// The recipe's endless world, to drag through.

/** @import { Chunk } from "./types.js" */
import { ask } from "./api.js";
import { byId, messageOf } from "./dom.js";
import { showOverlay } from "./level.js";
import { drawItems } from "./overlays.js";
import { Scene } from "./scene.js";
import { complain, on, store } from "./store.js";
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
    for (const [column, row] of places) {
      const scene = chunks.get(`${[column, row]}`);
      pen.save();
      // On whole pixels, so that no seam shows.
      const { a, d, e, f } = pen.getTransform();
      const [left, top, right, bottom] = [0, 1].flatMap((end) => [Math.round(e + a * (column + end) * size[0]), Math.round(f + d * (row + end) * size[1])]);
      pen.setTransform((right - left) / size[0], 0, 0, (bottom - top) / size[1], left, top);
      scene?.draw(pen);
      if (scene?.level && store.kit) drawItems(pen, scene.level, store.kit);
      pen.restore();
    }
    if (chunks.size > MOST_CHUNKS) chunks = new Map([...chunks].filter(([key]) => places.some((place) => `${place}` === key)));
    const missing = places.find((place) => !chunks.has(`${place}`));
    if (missing && !isAsking) fetchChunk(missing);
  },
});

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
    const chunk = await ask({ chunk: place });
    const scene = new Scene();
    if (chunk.level && store.kit) scene.show(chunk.level, store.kit);
    size = chunk.size;
    wanted.set(`${place}`, scene);
    if (!canvas.hidden) byId("caption").textContent = chunk.remark ?? "Drag to move through the world, and scroll to zoom";
    viewport.redraw();
  } catch (error) {
    toggleWorld(false);
    complain({ message: messageOf(error), places: [] });
  }
  isAsking = false;
}

export function toggleWorld(isShown = Boolean(canvas.hidden)) {
  if (button.disabled && isShown) return;
  canvas.hidden = !isShown;
  byId("level").hidden = byId("tools").inert = byId("overlay").inert = byId("collapse").inert = isShown;
  button.ariaPressed = String(isShown);
  if (isShown) canvas.focus();
  else showOverlay();
  viewport.redraw();
}

button.onclick = () => toggleWorld();
on("view", () => {
  const [width, height] = store.kit?.tileSize ?? [1, 1];
  chunks = new Map();
  viewport.aspect = height / width;
  button.disabled = !store.kit?.isInRows;
  if (button.disabled && !canvas.hidden) toggleWorld(false);
  viewport.redraw();
});
