// The level, and what is shown over it.

/** @import { Survey } from "./types.js" */
import { ask, pause } from "./api.js";
import { byId, make, messageOf, refill } from "./dom.js";
import { notices } from "./notices.js";
import { Marker, OVERLAYS, drawItems, drawPrefabs, drawWays, drawZones } from "./overlays.js";
import { Scene } from "./scene.js";
import { listAt, on, remark, store } from "./store.js";
import { drawStrokes, hint, toolsOn } from "./tools.js";
import { Viewport } from "./viewport.js";

const scene = new Scene();
const overlay = byId("overlay", HTMLSelectElement);
/** @type {{ id: number, found: Survey } | null} */
let survey = null;
/** @type {string | null} Until one is chosen, any route that the recipe promises is shown. */
let chosenOverlay = null;
/** It goes up whenever an animation should stop. */
let showings = 0;
let isAnimating = false;
/** Whether the picture is still that of an earlier level. */
let isDrawing = false;

/** @type {Viewport} */
export const viewport = new Viewport(byId("level", HTMLCanvasElement), {
  ...toolsOn(scene),
  draw(pen) {
    const { level, kit, tool } = store;
    scene.draw(pen);
    if (!byId("level").hidden) byId("place").textContent = viewport.cursor?.join(", ") ?? "";
    if (!level || !kit || !scene.cells?.areKnown || isAnimating) return;
    const marker = new Marker(pen, scene.cells);
    const places = (/** @type {number[]} */ sites) => sites.map(marker.cells.place);
    if (survey?.id === level.id) OVERLAYS[overlay.value]?.draw(marker, survey.found, level, kit);
    if (tool === "sketch") drawZones(marker, level, kit);
    if (tool === "way") drawWays(marker, listAt("constraint"));
    if (tool === "pan" || store.panel === "layout") drawPrefabs(marker, level, kit);
    if (["reroll", "unlock"].includes(tool)) marker.shade(places(level.painted), "#5fd0c030", "#5fd0c0");
    marker.shade(places(level.locked), "#ffc85030", "#ffc850");
    drawItems(marker, level, kit, true);
    drawStrokes(marker, viewport.stroke);
    for (const { places, kind } of notices()) {
      const colour = kind === "note" ? "#5fd0c0" : "#ff3b30";
      marker.shade(places, `${colour}88`, colour);
      if (places.length && places.length < 6) marker.disc(places[0], 2.2, colour);
    }
  },
});

function showLevel() {
  showings++;
  isAnimating = false;
  isDrawing = Boolean(store.level && !store.kit?.isInRows && store.kit?.formats.includes("png"));
  const onPicture = () => {
    viewport.show(scene.cells);
    if (isDrawing) ((isDrawing = false), showOverlay());
  };
  if (store.level && store.kit?.formats.includes("png")) scene.show(store.level, store.kit, onPicture);
  else scene.clear();
  viewport.show(scene.cells);
  showOverlay();
}

export async function animate() {
  const { level } = store;
  if (!level || byId("collapse").hidden) return;
  const showing = ++showings;
  /** @type {[site: number, tile: number][][]} */
  const frames = await ask({ collapse: level.id }).catch((error) => remark(messageOf(error)) ?? []);
  if (showing !== showings) return;
  // The search for resemblance and the edits come after the collapse, and are shown as a dissolve.
  const dissolve = Array.from({ length: 17 }, (_, part) => level.cells.flatMap((tile, site) => (((site * site) % 8191) % 17 === part ? [[site, tile]] : [])));
  isAnimating = true;
  scene.hold();
  byId("caption").textContent = "The solver decides one cell after another";
  for (const changes of [level.cells.map((_, site) => [site, -1]), ...frames, ...dissolve]) {
    changes.forEach(([site, tile]) => scene.put(site, tile));
    viewport.redraw();
    await pause(25);
    if (showing !== showings) return;
  }
  showLevel();
}

export async function showOverlay() {
  const { level, kit } = store;
  const isInWorld = byId("level").hidden;
  overlay.hidden = isInWorld || !level?.middles;
  byId("collapse").hidden = isInWorld || !level || !kit?.isInRows;
  if (isInWorld) return;
  const kinds = listAt("constraint").map((keys) => keys?.kind);
  const promised = { ...(kinds.includes("locks") && { walks: [] }), ...(kit?.isSideView && { ticks: [] }) };
  const offered = Object.entries(OVERLAYS).filter(([, { suits }]) => suits(promised));
  refill(overlay, [make("option", { value: "" }, "No overlay"), ...offered.map(([value, { title }]) => make("option", { value }, title))]);
  const wanted = chosenOverlay ?? ("walks" in promised ? "way" : "jumps");
  overlay.value = offered.some(([name]) => name === wanted) ? wanted : "";
  if (level && overlay.value && !overlay.hidden && survey?.id !== level.id) {
    const found = await ask({ survey: level.id }).catch(() => ({}));
    if (level !== store.level) return;
    survey = { id: level.id, found };
  }
  const description = overlay.value && !overlay.hidden && survey && OVERLAYS[overlay.value]?.describe(survey.found);
  const lack = isDrawing ? "Drawing the level…" : !kit?.formats.includes("png") && "This graph has no positions to draw. Export writes it as a table";
  if (!isAnimating) byId("caption").textContent = level ? lack || description || hint() : "";
  viewport.redraw();
}

overlay.onchange = () => {
  chosenOverlay = overlay.value;
  showOverlay();
};
byId("collapse").onclick = animate;
on("project", () => {
  chosenOverlay = null;
  scene.clear();
});
on("level", showLevel);
on("choice", showOverlay);
on("view", () => viewport.redraw());
