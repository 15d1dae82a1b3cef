// What a drag on the level does.

/** @import { Place, Tool } from "./types.js" */
/** @import { Marker } from "./overlays.js" */
/** @import { Scene } from "./scene.js" */
/** @import { Behaviour } from "./viewport.js" */
import { buttonsIn, byId } from "./dom.js";
import { zoneColour } from "./overlays.js";
import { randomSeed } from "./seeds.js";
import { act, choose, keyAt, on, store } from "./store.js";
import { chooseTile } from "./tiles.js";

/** The brush that sketches is so many times narrower than the level. */
const BRUSHES_ACROSS = 7;

/** @type {Record<Tool, string>} */
const HINTS = {
  paint: "Paint the chosen tile, and its surroundings are made to fit. The right button moves the view",
  sketch: "Choose a zone under Layout, and sketch where it goes",
  way: "Choose the tile of a road or a river, and drag from one end to the other",
  reroll: "Drag over a part to make it again. What is painted or locked stays",
  lock: "Drag over a part to keep it as it is",
  unlock: "Drag over what is locked or painted to free it",
  pan: "Drag to move, and scroll to zoom",
};

/** @type {{ places: Place[], colour: string }[]} The strokes that the level has yet to follow. */
let waiting = [];

/** @param {string} tool */
function isOffered(tool) {
  const { kit } = store;
  if (tool === "way" && kit?.isSideView) return false;
  return tool === "pan" || Boolean(["sketch", "way"].includes(tool) ? kit?.hasLayout : kit?.isPaintable);
}

export function hint() {
  return store.tool === "pan" && store.level?.prefabs.length ? "Drag a prefab to move it, or anything else to move the view" : HINTS[store.tool];
}

/** @param {Tool} tool */
export function chooseTool(tool) {
  if (isOffered(tool)) choose({ tool, ...(tool === "sketch" && { panel: "layout" }) });
}

/**
 * Shows the chosen tile at `places`, until the server says what became of them.
 * @param {Scene} scene
 * @param {Place[]} places
 */
export function preview(scene, places) {
  if (store.kit?.tiles[store.tile]?.kind !== "tile" || !store.kit.isInRows) return;
  scene.hold();
  places.forEach((place) => scene.put(scene.cells?.site(place) ?? 0, store.tile));
}

/**
 * @param {Scene} scene
 * @param {Place} place
 */
export function pick({ level, cells }, place) {
  if (level && cells) chooseTile(level.cells[cells.site(place)]);
}

/**
 * @param {Marker} marker
 * @param {Place[]} stroke The one that is being drawn.
 */
export function drawStrokes(marker, stroke) {
  const isPreviewed = store.tool === "paint" && (store.thing || (store.kit?.isInRows && store.kit.tiles[store.tile]?.kind === "tile"));
  for (const { places, colour } of [...waiting, mark(marker.cells, isPreviewed ? [] : stroke)]) marker.shade(places, colour);
}

/**
 * @param {import("./cells.js").Cells} cells
 * @param {Place[]} stroke
 */
function mark(cells, stroke) {
  const zone = store.kit?.zones.findIndex(({ glyph }) => glyph === store.zone) ?? -1;
  const sites = new Set(stroke.flatMap((place) => covered(cells, place, place)).map(cells.site));
  return { places: [...sites].map(cells.place), colour: store.tool === "sketch" && zone >= 0 ? zoneColour(zone, 0.6) : "#ffffff99" };
}

/**
 * @param {import("./cells.js").Cells} cells
 * @param {Place | null} place
 */
function prefabAt(cells, place) {
  return place && store.level?.prefabs.find(({ sites }) => sites.includes(cells.site(place)));
}

/**
 * @param {import("./cells.js").Cells} cells
 * @param {Place} place
 * @param {Place} from
 * @returns {Place[]}
 */
function covered(cells, [x, y], from) {
  const { tool, thing } = store;
  if (tool === "pan") return (prefabAt(cells, from)?.sites ?? []).map(cells.place).map(([across, down]) => cells.within([across + x - from[0], down + y - from[1]]));
  if (tool === "paint" && thing) return cells.inArea([x - (thing.rows[0].length >> 1), y - (thing.rows.length >> 1), thing.rows[0].length, thing.rows.length]);
  if (tool !== "sketch") return [[x, y]];
  const radius = Math.max(1, Math.round(Math.sqrt(cells.size[0] * cells.size[1]) / BRUSHES_ACROSS / 2));
  return cells.inArea([x - radius, y - radius, 2 * radius + 1, 2 * radius + 1]).filter(([across, down]) => Math.hypot(across - x, down - y) < radius + 0.5);
}

/**
 * @param {import("./cells.js").Cells} cells
 * @param {Place[]} stroke
 */
function finish(cells, stroke) {
  const { tool, thing, kit } = store;
  const name = kit?.tiles[store.tile]?.name;
  if (tool === "paint" && thing) {
    const [x, y] = stroke[stroke.length - 1];
    return act({ paint: [kit?.tiles[thing.tile].name, [cells.within([x - (thing.rows[0].length >> 1) + thing.anchor[0], y - (thing.rows.length >> 1) + thing.anchor[1]])]] });
  }
  if (tool === "paint") return act(name === undefined ? { eraseItems: stroke } : { paint: [name, stroke] });
  if (tool === "sketch" && !kit?.zones.length) return choose({ panel: "layout" });
  const marked = mark(cells, stroke);
  waiting.push(marked);
  return act({ layout: tool === "sketch" ? { sketch: [store.zone, marked.places] } : { way: [name ?? "", stroke] } });
}

/**
 * @param {Scene} scene
 * @returns {Omit<Behaviour, "draw">}
 */
export function toolsOn(scene) {
  return {
    gesture(place) {
      if (store.tool === "pan") return scene.cells && prefabAt(scene.cells, place) ? "carry" : "move";
      return ["paint", "sketch", "way"].includes(store.tool) ? "stroke" : "area";
    },
    brush: (place, from) => (scene.cells ? covered(scene.cells, place, from) : []),
    onStroke: (places) => store.tool === "paint" && !store.thing && preview(scene, places),
    onStrokeEnd: (stroke) => scene.cells && finish(scene.cells, stroke),
    onPick: (place) => pick(scene, place),
    onArea: (area) => act(store.tool === "reroll" ? { reroll: [area, randomSeed()] } : { [store.tool]: area }),
    onCarry: (from, to) => act({ movePrefab: [from, to] }),
  };
}

const buttons = buttonsIn(byId("tools"));
buttons.forEach((button) => (button.onclick = () => chooseTool(/** @type {Tool} */ (button.dataset.tool))));
on("project", () => choose({ marking: null, ...(keyAt(["level", "sketch"]) ? { tool: "sketch", panel: "layout" } : { tool: "paint" }) }));
on("kit", () => isOffered(store.tool) || choose({ tool: "pan" }));
on(["choice", "kit"], () => {
  for (const button of buttons) Object.assign(button, { ariaPressed: String(button.dataset.tool === store.tool), hidden: !isOffered(button.dataset.tool ?? "") });
});
on(["level", "view", "status"], () => {
  if (!store.pending) waiting = [];
});
