// The tiles, things and items: which one is painted, and how much of each tile a level has.

import { buttonsIn, byId, make, refill } from "./dom.js";
import { labelOf, named, sprite, thingSprite } from "./sprites.js";
import { act, choose, keyAt, on, setKey, store } from "./store.js";

/** More buttons than this make the page slow, and nobody could find one among them. */
export const MOST_SHOWN = 1500;

const list = byId("tiles");
const share = byId("share", HTMLInputElement);
const used = byId("used", HTMLInputElement);
const walkable = byId("walkable", HTMLInputElement);
/** The chosen one's, by which it is found among the tiles of other rules. */
let chosenName = "";

/** @param {number} tile */
const sharePath = (tile) => ["rules", "share", store.kit?.tiles[tile]?.family ?? ""];
const countTiles = () => store.kit?.tiles.filter(({ kind }) => kind === "tile").length ?? 0;

/** @param {Partial<typeof store>} choice */
function chooseBrush(choice) {
  choose({ thing: null, ...choice, ...(store.tool !== "way" && store.kit?.isPaintable && { tool: "paint" }) });
}

/** @param {number} tile */
export function chooseTile(tile) {
  chooseBrush({ tile: (tile + countTiles()) % countTiles() || 0 });
  list.scrollTop += Math.min(0, offsetIn(list, "top")) + Math.max(0, offsetIn(list, "bottom"));
}

/**
 * How far the chosen tile is past that edge of `list`.
 * @param {HTMLElement} list
 * @param {"top" | "bottom"} edge
 */
function offsetIn(list, edge) {
  return (list.children[store.tile] ?? list).getBoundingClientRect()[edge] - list.getBoundingClientRect()[edge];
}

/** @param {number} tile */
function switchOver(tile) {
  setKey(sharePath(tile), keyAt(sharePath(tile)) === 0 ? null : 0);
}

function showTiles() {
  const { tiles = [], things = [] } = store.kit ?? {};
  const swatch = (/** @type {typeof tiles[0]} */ facts, /** @type {number} */ tile) => {
    const title = `${labelOf(facts)} (double-click to switch it off or on)`;
    return make("button", { role: "radio", ariaLabel: labelOf(facts), title, onclick: () => chooseTile(tile), ondblclick: () => switchOver(tile) }, sprite(tile));
  };
  refill(list, tiles.slice(0, Math.min(countTiles(), MOST_SHOWN)).map(swatch));
  const tile = Math.max(0, tiles.findIndex(({ name }) => name === chosenName));
  choose({ tile, thing: things.find(({ name }) => name === store.thing?.name) ?? null });
}

function showOthers() {
  const { tiles = [], things = [], isPaintable = false } = store.kit ?? {};
  const thingButton = (/** @type {typeof things[0]} */ thing) =>
    make("button", { ariaLabel: thing.name, title: thing.name, ariaPressed: String(thing === store.thing), onclick: () => chooseBrush({ thing, tool: "paint" }) }, thingSprite(thing));
  const itemButton = (/** @type {number} */ tile, /** @type {(Node | string | undefined)[]} */ ...label) =>
    make("button", { className: "chip", ariaPressed: String(tile === store.tile && !store.thing), onclick: () => choose({ tile, thing: null, tool: "paint" }) }, ...label);
  const items = tiles.flatMap(({ kind, name }, tile) => (kind === "item" ? [itemButton(tile, ...named(name))] : []));
  byId("tiles-pane").hidden = !tiles.length;
  byId("things-pane").hidden = !things.length;
  byId("items-pane").hidden = !items.length || !isPaintable;
  refill(byId("things"), things.map(thingButton));
  refill(byId("items"), [...items, itemButton(tiles.length, "Erase an item")]);
}

function showChoice() {
  const chosen = store.kit?.tiles[store.tile];
  chosenName = chosen?.name ?? chosenName;
  const isTile = chosen?.kind === "tile" && !store.thing;
  buttonsIn(list).forEach((button, tile) => {
    const ariaChecked = String(isTile && tile === store.tile);
    const tabIndex = tile === (isTile ? store.tile : 0) ? 0 : -1;
    if (button.ariaChecked !== ariaChecked || button.tabIndex !== tabIndex) Object.assign(button, { ariaChecked, tabIndex });
    button.classList.toggle("off", keyAt(sharePath(tile)) === 0);
  });
  const factor = keyAt(sharePath(store.tile)) ?? 1;
  Object.assign(byId("tile-controls"), { inert: !isTile, hidden: Boolean(store.kit?.isGreyblock) });
  byId("tile-name").textContent = isTile ? labelOf(chosen) : "";
  byId("share-value").textContent = `×${factor}`;
  Object.assign(share, { value: String(Math.log2(factor || 1)), disabled: factor === 0 });
  used.checked = factor > 0;
  if (!store.pending) walkable.checked = chosen?.isWalkable ?? false;
  /** @type {HTMLElement} */ (walkable.parentElement).hidden = Boolean(store.kit?.isSideView);
}

const chosenFactor = () => Number((2 ** share.valueAsNumber).toFixed(2));
share.oninput = () => (byId("share-value").textContent = `×${chosenFactor()}`);
share.onchange = () => setKey(sharePath(store.tile), chosenFactor() === 1 ? null : chosenFactor());
used.onchange = () => switchOver(store.tile);
walkable.onchange = () => act({ walkable: [chosenName, walkable.checked] });
list.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  chooseTile(store.tile + step);
  buttonsIn(list)[store.tile]?.focus();
});
on("kit", showTiles);
on(["keys", "choice"], showChoice);
on("choice", showOthers);
