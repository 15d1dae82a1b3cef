// The level, and the tools that work on it.

/** @import { Level, Place, Survey, Tool } from "./types.js" */
import { ask } from "./api.js";
import { buttonsIn, byId, messageOf } from "./dom.js";
import { OVERLAYS, describe, drawClash, drawItems, drawLocks } from "./overlays.js";
import { Scene } from "./scene.js";
import { randomSeed } from "./seeds.js";
import { act, announce, complain, on, store } from "./store.js";
import { chooseTile } from "./tiles.js";
import { Viewport } from "./viewport.js";

const HINTS = {
  paint: "Paint the chosen tile, and its surroundings are made to fit. Alt-click picks a tile",
  reroll: "Drag over a part to make it again",
  lock: "Drag over a part to keep it as it is",
  unlock: "Drag over a locked part to free it",
  pan: "Drag to move, and scroll to zoom",
};

const scene = new Scene();
const overlay = byId("overlay", HTMLSelectElement);
/** @type {Survey | null} */
let survey = null;
/** It goes up whenever an animation should stop. */
let showings = 0;
let isAnimating = false;

const viewport = new Viewport(byId("level", HTMLCanvasElement), {
  draw(pen) {
    scene.draw(pen);
    if (!scene.level || !store.kit?.isInRows || isAnimating) return;
    if (survey && overlay.value && scene.level === store.view?.level) OVERLAYS[overlay.value](pen, scene.level, survey);
    drawItems(pen, scene.level, store.kit);
    drawLocks(pen, scene.level, store.view?.locked ?? [], viewport.zoom);
    drawClash(pen, store.view?.problem?.places ?? [], viewport.zoom);
  },
  gesture: () => (!store.kit?.isInRows || store.tool === "pan" ? "move" : store.tool === "paint" ? "stroke" : "area"),
  onStroke: (places) => sketch(scene, places),
  onStrokeEnd: (places) => act({ paint: [store.kit?.tiles[store.tile].name, places] }),
  onPick: (place) => pick(scene, place),
  onArea: (area) => act(store.tool === "reroll" ? { reroll: [area, randomSeed()] } : { [store.tool]: area }),
});

/**
 * Shows the chosen tile at `places`, until the server says what became of them.
 * @param {Scene} scene
 * @param {Place[]} places
 */
export function sketch(scene, places) {
  scene.hold();
  places.forEach(([x, y]) => scene.put(y * (scene.level?.width ?? 0) + x, store.tile));
}

/**
 * @param {Scene} scene
 * @param {Place} place
 */
export function pick({ level }, [x, y]) {
  if (level && store.kit?.isInRows) chooseTile(level.cells[y * level.width + x]);
}

/**
 * Shows a level, which need not be the recipe's own.
 * @param {Level | undefined} level
 */
export function showLevel(level) {
  showings++;
  isAnimating = false;
  const refit = () => viewport.resize(...scene.extent());
  if (level && store.kit) scene.show(level, store.kit, refit);
  else scene.clear();
  refit();
}

export async function animate() {
  const level = store.view?.level;
  if (!level || !store.kit?.isInRows) return;
  const showing = ++showings;
  /** @type {[site: number, tile: number][][]} */
  const frames = await ask("collapse").catch((error) => complain({ message: messageOf(error), places: [] }) ?? []);
  if (showing !== showings) return;
  // The search for resemblance and the edits come after the collapse, and are shown as a dissolve.
  const dissolve = Array.from({ length: 17 }, (_, part) => level.cells.flatMap((tile, site) => (((site * site) % 8191) % 17 === part ? [[site, tile]] : [])));
  isAnimating = true;
  scene.hold();
  byId("caption").textContent = "The solver decides one cell after another";
  for (const changes of [level.cells.map((_, site) => [site, -1]), ...frames, ...dissolve]) {
    changes.forEach(([site, tile]) => scene.put(site, tile));
    viewport.redraw();
    await new Promise((resolve) => setTimeout(resolve, 25));
    if (showing !== showings) return;
  }
  showLevel(level);
  await showOverlay();
}

/** @param {Tool} tool */
export function chooseTool(tool) {
  store.tool = tool;
  announce("choice");
}

export async function showOverlay() {
  const level = store.view?.level;
  const isInRows = store.kit?.isInRows ?? false;
  survey = null;
  if (!overlay.value || !level || !isInRows) {
    byId("caption").textContent = level ? HINTS[isInRows ? store.tool : "pan"] : "";
    return viewport.redraw();
  }
  const found = await ask("survey").catch(() => null);
  if (level !== store.view?.level) return;
  survey = found;
  byId("caption").textContent = describe(overlay.value, survey);
  viewport.redraw();
}

function showTools() {
  const isInRows = store.kit?.isInRows ?? false;
  for (const button of buttonsIn(byId("tools"))) {
    button.ariaPressed = String(button.dataset.tool === (isInRows ? store.tool : "pan"));
    button.disabled = !isInRows && button.dataset.tool !== "pan";
  }
  overlay.disabled = byId("collapse", HTMLButtonElement).disabled = !isInRows;
  showOverlay();
}

buttonsIn(byId("tools")).forEach((button) => (button.onclick = () => chooseTool(/** @type {Tool} */ (button.dataset.tool))));
overlay.onchange = showOverlay;
byId("collapse").onclick = animate;
on("kit", () => store.kit?.isInRows || scene.clear());
on("choice", showTools);
on("problem", () => viewport.redraw());
on("view", () => {
  showLevel(store.view?.level);
  showTools();
});
