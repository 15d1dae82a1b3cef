// The first sample, which can be drawn on.

import { byId } from "./dom.js";
import { pick, sketch } from "./level.js";
import { Scene } from "./scene.js";
import { act, on, store } from "./store.js";
import { Viewport } from "./viewport.js";

const scene = new Scene();
const viewport = new Viewport(byId("sample", HTMLCanvasElement), {
  draw: (pen) => scene.draw(pen),
  gesture: () => (store.kit?.isInRows && store.tool !== "pan" ? "stroke" : "move"),
  onStroke: (places) => sketch(scene, places),
  onPick: (place) => pick(scene, place),
  onStrokeEnd: (places) => act({ retouch: [store.kit?.tiles[store.tile].name, places] }),
});

on("kit", () => {
  const { kit } = store;
  const refit = () => viewport.resize(...scene.extent());
  byId("sample-pane").hidden = !kit?.sample;
  if (!kit?.isInRows) scene.clear();
  if (kit?.sample) scene.show(kit.sample, kit, refit);
  refit();
});
