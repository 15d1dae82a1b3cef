// The first sample, which can be drawn on, and on which zones and prefabs are marked.

/** @import { Keys } from "./types.js" */
import { byId } from "./dom.js";
import { Marker, zoneColour } from "./overlays.js";
import { Scene } from "./scene.js";
import { act, choose, listAt, on, store } from "./store.js";
import { pick, preview } from "./tools.js";
import { Viewport } from "./viewport.js";

const canvas = byId("sample", HTMLCanvasElement);
const scene = new Scene();

const canBeDrawnOn = () => store.tool === "paint" && !store.thing && store.kit?.tiles[store.tile]?.kind === "tile" && store.kit.isInRows;

/**
 * @param {Marker} marker
 * @param {Keys} keys Those of a zone or a prefab.
 * @param {string} colour
 */
function drawArea(marker, keys, colour) {
  const [left, top] = store.kit?.crop ?? [0, 0];
  const [x, y, width, height] = String(keys?.area).split(/[,x]/).map(Number);
  const places = keys?.from || !height ? [] : marker.cells.inArea([x - left, y - top, width, height]);
  marker.shade(places, "transparent", colour);
  marker.labelAmid(places, String(keys?.name));
}

const viewport = new Viewport(canvas, {
  draw(pen) {
    scene.draw(pen);
    if (store.panel !== "layout" || !scene.cells?.areKnown) return;
    const marker = new Marker(pen, scene.cells);
    listAt("zone").forEach((keys, number) => drawArea(marker, keys, zoneColour(number)));
    listAt("prefab").forEach((keys) => drawArea(marker, keys, "#fff"));
  },
  gesture: () => (store.marking ? "area" : canBeDrawnOn() ? "stroke" : "move"),
  onStroke: (places) => preview(scene, places),
  onPick: (place) => pick(scene, place),
  onStrokeEnd: (places) => act({ retouch: [store.kit?.tiles[store.tile].name, places] }),
  onArea(area) {
    if (!store.marking) return;
    act({ layout: { [store.marking.what]: [store.marking.name, area] } });
    choose({ marking: null, ...(store.marking.what === "prefab" && { tool: "pan" }) });
  },
});

on("sample", () => {
  const { kit, sample } = store;
  byId("sample-pane").hidden = !sample;
  if (kit && sample) scene.show(sample, kit, () => viewport.show(scene.cells));
  else scene.clear();
  viewport.show(scene.cells);
});
on(["choice", "keys"], () => {
  const wasMarking = canvas.classList.contains("marks");
  if (canvas.classList.toggle("marks", Boolean(store.marking)) && !wasMarking) canvas.scrollIntoView({ block: "nearest" });
  byId("sample-pane").hidden = !store.sample;
  byId("sample-hint").textContent = store.marking ? `Drag over the part that is the ${store.marking.what}` : canBeDrawnOn() ? "Draw here to change the rules" : "";
  viewport.redraw();
});
