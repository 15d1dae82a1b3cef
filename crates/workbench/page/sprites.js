// Small pictures of tiles, things and items, and their names.

/** @import { Thing, Tile } from "./types.js" */
import { make } from "./dom.js";
import { on, store } from "./store.js";

/** The pixels that a thing's longer side may have. */
const THING_SIDE = 44;

const sheet = new CSSStyleSheet();
document.adoptedStyleSheets.push(sheet);
let atlas = "";

on("kit", () => {
  if (!store.kit || store.kit.atlas === atlas) return;
  atlas = store.kit.atlas;
  sheet.replaceSync(`.sprite { background-image: url("${atlas}"); background-size: ${100 * store.kit.columns}% ${100 * rows()}%; }`);
});

function rows() {
  return store.kit ? Math.round(store.kit.image.height / store.kit.tileSize[1]) : 1;
}

/**
 * A Tiled map's names are numbers, so its classes come first.
 * @param {Tile} tile
 */
export function labelOf({ name, family, category }) {
  return category === family ? name : `${category} (${name})`;
}

/** @param {number} number */
export function sprite(number) {
  const { columns = 1, tiles = [] } = store.kit ?? {};
  const { name, kind, colour } = tiles[number] ?? {};
  if (kind !== "tile") return make("span", { className: "dot", style: `background: ${colour ?? "none"}` });
  const share = (/** @type {number} */ place, /** @type {number} */ all) => `${(100 * place) / Math.max(1, all - 1)}%`;
  const style = `background-position: ${share(number % columns, columns)} ${share(Math.floor(number / columns), rows())}`;
  return make("span", { className: "sprite", style }, name.length === 1 && /\D/.test(name) && make("b", {}, name));
}

/**
 * @param {Thing} thing
 * @param {number} side
 */
export function thingSprite({ rows }, side = THING_SIDE) {
  const pixels = Math.max(1, Math.floor(side / Math.max(rows.length, rows[0].length)));
  return make("span", { className: "thing", style: `grid-template-columns: repeat(${rows[0].length}, ${pixels}px)` }, ...rows.flat().map(sprite));
}

/**
 * The picture and the label of whatever a recipe means by `name`.
 * @param {string} name
 */
export function named(name) {
  const { tiles = [], groups = [], things = [] } = store.kit ?? {};
  const thing = things.find((thing) => thing.name === name);
  const group = groups.find((group) => group.name === name);
  const number = tiles.findIndex((tile) => tile.name === name || tile.family === name);
  if (thing) return [thingSprite(thing, 24), name];
  if (number >= 0) return [sprite(number), labelOf({ ...tiles[number], name })];
  return [group && sprite(group.tile), name];
}
