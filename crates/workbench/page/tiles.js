// The tiles: which one is painted, and how much of each a level has.

import { buttonsIn, byId, make, penOf } from "./dom.js";
import { announce, keyAt, on, setKey, store } from "./store.js";

/** More buttons than this make the page slow, and nobody could find one among them. */
const MOST_SHOWN = 1500;

const list = byId("tiles");
const share = byId("share", HTMLInputElement);
const used = byId("used", HTMLInputElement);
const walkable = byId("walkable", HTMLInputElement);

/** @param {number} tile */
const sharePath = (tile) => ["rules", "share", store.kit?.tiles[tile].family ?? ""];
/** @returns {string[]} */
const walkableNames = () => [keyAt(["level", "walkable"]) ?? []].flat();

/**
 * A Tiled map's names are numbers, so its classes come first.
 * @param {{ name: string, family: string, category: string }} tile
 */
const labelOf = ({ name, family, category }) => (category === family ? name : `${category} (${name})`);

/** @param {number} tile */
export function chooseTile(tile) {
  const count = store.kit?.tiles.filter(({ isItem }) => !isItem).length ?? 0;
  store.tile = (tile + count) % count || 0;
  announce("choice");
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
  const { kit } = store;
  byId("tiles-pane").hidden = !kit;
  const hasFocus = list.contains(document.activeElement);
  const swatches = (kit?.tiles ?? []).filter(({ isItem }) => !isItem).slice(0, MOST_SHOWN).map((facts, tile) => {
    const name = labelOf(facts);
    const [width, height] = kit?.tileSize ?? [1, 1];
    const canvas = make("canvas", { width, height });
    if (kit) penOf(canvas).drawImage(kit.image, -(tile % kit.columns) * width, -Math.floor(tile / kit.columns) * height);
    const title = `${name} (double-click to switch it off or on)`;
    return make("button", { role: "radio", ariaLabel: name, title, onclick: () => chooseTile(tile), ondblclick: () => switchOver(tile) }, canvas);
  });
  list.replaceChildren(...swatches);
  if (hasFocus) swatches[store.tile]?.focus();
}

function showChoice() {
  const chosen = store.kit?.tiles[store.tile];
  if (!chosen) return;
  buttonsIn(list).forEach((button, tile) => {
    if (button.ariaChecked !== String(tile === store.tile)) Object.assign(button, { ariaChecked: String(tile === store.tile), tabIndex: tile === store.tile ? 0 : -1 });
    button.classList.toggle("off", keyAt(sharePath(tile)) === 0);
  });
  const factor = keyAt(sharePath(store.tile)) ?? 1;
  byId("tile-name").textContent = labelOf(chosen);
  byId("share-value").textContent = `×${factor}`;
  Object.assign(share, { value: String(Math.log2(factor || 1)), disabled: factor === 0 });
  used.checked = factor > 0;
  walkable.checked = walkableNames().includes(chosen.family);
}

const chosenFactor = () => Number((2 ** share.valueAsNumber).toFixed(2));
share.oninput = () => (byId("share-value").textContent = `×${chosenFactor()}`);
share.onchange = () => setKey(sharePath(store.tile), chosenFactor() === 1 ? null : chosenFactor());
used.onchange = () => switchOver(store.tile);
walkable.onchange = () => {
  const family = store.kit?.tiles[store.tile].family ?? "";
  const names = [...walkableNames().filter((name) => name !== family), ...(walkable.checked ? [family] : [])];
  setKey(["level", "walkable"], names.length ? names : null);
};
list.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  chooseTile(store.tile + step);
  buttonsIn(list)[store.tile]?.focus();
});
on("kit", showTiles);
on("view", showChoice);
on("choice", showChoice);
