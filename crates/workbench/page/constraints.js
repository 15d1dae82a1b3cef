// The recipe's constraints as cards.

/** @import { Control, Keys, LoadedKit } from "./types.js" */
import { card, tilesOf } from "./cards.js";
import { byId, make, refill } from "./dom.js";
import { act, listAt, on, store } from "./store.js";

/** @type {Control} */
const AXIS = { label: "Along", input: { choice: [["x", "Rows"], ["y", "Columns"], ["both", "Both"]] }, usual: "both" };
const number = (/** @type {string} */ label, usual = "") => /** @type {Control} */ ({ label, input: "number", usual });
const isFlat = (/** @type {LoadedKit} */ kit) => kit.isPaintable;
const isWalked = (/** @type {LoadedKit} */ kit) => !kit.isSideView && !kit.isGreyblock;

/**
 * @typedef {object} Kind
 * @property {string} title
 * @property {"chosen" | "walked"} [tiles] Those that a new one has.
 * @property {Keys} [first] Its other keys at first. Without this it cannot be added here.
 * @property {(kit: LoadedKit) => boolean} [suits]
 * @property {Record<string, Control>} [controls]
 * @property {string} [hint]
 */

/** @type {Record<string, Kind>} */
const KINDS = {
  connected: { title: "All connected", tiles: "walked", first: {}, suits: (kit) => !kit.isSideView },
  border: { title: "A border", tiles: "chosen", first: {}, suits: (kit) => !kit.isGraph && !kit.isGreyblock, controls: { width: number("Width", "1") } },
  count: { title: "So many of a tile", tiles: "chosen", first: { min: 1 }, controls: { min: number("At least", "0"), max: number("At most", "no limit") } },
  pin: { title: "A tile at one place", tiles: "chosen", first: { at: "2,2" }, suits: isFlat, controls: { at: { label: "Column, row", input: "text" } } },
  separation: { title: "Kept apart", tiles: "chosen", first: { min: 3 }, controls: { min: number("By at least") } },
  longest_run: { title: "No long lines", tiles: "chosen", first: { max: 12 }, suits: (kit) => kit.isInRows, controls: { max: number("At most"), axis: AXIS } },
  mirror: {
    title: "Mirrored",
    first: {},
    suits: (kit) => !kit.isGraph,
    controls: { axis: { label: "Mirror", input: { choice: [["y", "Top and bottom"], ["both", "Both ways"]] }, usual: "sideways" } },
  },
  regions: { title: "So many regions", tiles: "walked", first: { count: 2 }, suits: isWalked, controls: { count: number("Regions") } },
  no_loops: { title: "No loops", tiles: "walked", first: {}, suits: isWalked },
  loops_only: { title: "No dead ends", tiles: "walked", first: {}, suits: isWalked },
  way: { title: "A way", tiles: "chosen", controls: { width: number("Width", "1") } },
  locks: { title: "Keys and locks", hint: "No lock can be walked round, and no key is behind its own lock." },
  playable: {
    title: "A side view that can be finished",
    first: {},
    suits: (kit) => !kit.isSideView && kit.isInRows && kit.objects.some((name) => /player|start|spawn/i.test(name)),
    hint: "A player can run and jump from the start to the goal.",
  },
  bound: { title: "Only in one part", tiles: "chosen", hint: "Its limits are under Recipe." },
};

/**
 * @param {Keys} keys
 * @param {number} place
 */
function constraintCard(keys, place) {
  const other = { title: String(keys?.kind).replace("_", " ").replace(/^./, (first) => first.toUpperCase()), hint: "Its keys are under Recipe." };
  /** @type {Kind} */
  const { title, tiles, controls, hint } = Object.hasOwn(KINDS, keys?.kind) ? KINDS[keys.kind] : other;
  const usual = keys?.sockets ? `Along ${keys.sockets}` : tiles === "walked" ? "All that can be walked on" : "";
  const ends = keys?.kind === "way" && [keys.between ?? []].flat().map((end) => (Array.isArray(end) ? `(${end.join(", ")})` : end));
  const more = { before: make("small", {}, String(place + 1)), hint: ends ? `It joins ${ends.join(", ")}.` : hint };
  return card("constraint", place, title, { ...(tiles && tilesOf(keys, usual)), ...controls }, more);
}

/** @param {LoadedKit} kit */
function adder(kit) {
  const kinds = Object.entries(KINDS).filter(([, { first, suits }]) => first && (suits?.(kit) ?? true));
  const add = (/** @type {MouseEvent} */ event) => {
    const kind = byId("new-kind", HTMLSelectElement).value;
    const { tiles, first } = KINDS[kind];
    const needsTiles = tiles === "chosen" || (tiles === "walked" && !kit.tiles.some(({ isWalkable }) => isWalkable));
    const chosen = store.thing?.name ?? (kit.tiles[store.tile] ?? kit.tiles[0]).family;
    if (event.detail < 2) act({ add: ["constraint", { kind, ...(needsTiles && { tiles: chosen }), ...first }] });
  };
  const select = make("select", { id: "new-kind", ariaLabel: "A constraint to add" }, ...kinds.map(([value, { title }]) => make("option", { value }, title)));
  return make("div", { className: "adder" }, select, make("button", { onclick: add }, "Add"));
}

on("keys", () => {
  const hint = make("p", { className: "hint" }, "A constraint is a guarantee. One about tiles starts with the tile that is chosen.");
  refill(byId("constraints"), [store.kit && adder(store.kit), hint, ...listAt("constraint").map(constraintCard)]);
});
