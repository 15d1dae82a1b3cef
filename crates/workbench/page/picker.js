// Choosing a tile, a class, a thing or an item by its picture.

import { byId, make } from "./dom.js";
import { labelOf, named, sprite, thingSprite } from "./sprites.js";
import { store } from "./store.js";
import { MOST_SHOWN } from "./tiles.js";

const dialog = byId("picker", HTMLDialogElement);

/** @returns {Promise<string>} Its name in a recipe, which is empty if none was chosen. */
export function pickName() {
  const { tiles = [], groups = [], things = [] } = store.kit ?? {};
  const names = [...groups, ...tiles.filter(({ kind }) => kind !== "tile")].map(({ name }) => name);
  byId("picker-names").replaceChildren(...names.map((value) => make("button", { className: "chip", value }, ...named(value))));
  const families = new Map(tiles.map((tile, number) => /** @type {const} */ ([tile.family, number])).reverse());
  const numbers = [...families.values()].filter((number) => tiles[number].kind === "tile").sort((a, b) => a - b).slice(0, MOST_SHOWN);
  const swatch = (/** @type {string} */ value, /** @type {string} */ title, /** @type {Node} */ picture) => make("button", { value, title, ariaLabel: title }, picture);
  byId("picker-tiles").replaceChildren(
    ...things.map((thing) => swatch(thing.name, thing.name, thingSprite(thing))),
    ...numbers.map((number) => swatch(tiles[number].family, labelOf(tiles[number]), sprite(number))),
  );
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
