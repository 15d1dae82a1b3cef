// The recipe's constraints as cards.

/** @import { Keys } from "./types.js" */
/** @import { Control } from "./settings.js" */
import { byId, make, refill } from "./dom.js";
import { controlFor } from "./settings.js";
import { keyAt, on, setKey, store } from "./store.js";

/** @type {Control} */
const AXIS = { label: "Along", kind: [["x", "x"], ["y", "y"], ["both", "both"]] };

/**
 * Those that can be added here. `first` are the keys that a new one has, besides the chosen tile.
 * @type {Record<string, { title: string, hasTiles?: true, first?: Keys, controls?: Record<string, Control> }>}
 */
const KINDS = {
  connected: { title: "All connected", hasTiles: true },
  border: { title: "A border", hasTiles: true, controls: { width: { label: "Width", kind: "number", usual: "1" } } },
  count: {
    title: "So many of a tile",
    hasTiles: true,
    first: { min: 1 },
    controls: { min: { label: "At least", kind: "number" }, max: { label: "At most", kind: "number" } },
  },
  pin: { title: "A tile at one place", hasTiles: true, first: { at: "2,2" }, controls: { at: { label: "Column, row", kind: "text" } } },
  separation: { title: "Kept apart", hasTiles: true, first: { min: 3 }, controls: { min: { label: "By at least", kind: "number" } } },
  longest_run: { title: "No long lines", hasTiles: true, first: { max: 12 }, controls: { max: { label: "At most", kind: "number" }, axis: AXIS } },
  mirror: { title: "Mirrored", controls: { axis: AXIS } },
  regions: { title: "So many regions", first: { count: 2 }, controls: { count: { label: "Regions", kind: "number" } } },
  no_loops: { title: "No loops" },
  loops_only: { title: "No dead ends" },
};

/**
 * @param {Keys} keys
 * @param {number} place
 */
function card(keys, place) {
  const kind = Object.hasOwn(KINDS, keys?.kind) ? KINDS[keys.kind] : undefined;
  const title = kind?.title ?? String(keys?.kind).replace(/^./, (first) => first.toUpperCase());
  const names = [...new Set(store.kit?.tiles.map(({ family }) => family))];
  /** @type {Record<string, Control>} */
  const tiles = kind?.hasTiles ? { ["tile" in keys ? "tile" : "tiles"]: { label: "Tile", kind: names.map((name) => [name, name]), usual: "Walkable" } } : {};
  const controls = Object.entries({ ...tiles, ...kind?.controls }).map(([key, control]) => controlFor(["constraint", place, key], control));
  const remove = make("button", { ariaLabel: `Remove: ${title}`, onclick: () => setKey(["constraint", place], null) }, "Remove");
  const hint = kind ? [] : [make("p", { className: "hint" }, "Its keys are under Recipe.")];
  return make("div", { className: "card" }, make("h3", {}, title, remove), ...controls, ...hint);
}

/** @param {number} count How many there are. */
function adder(count) {
  const select = make("select", { name: "kind", ariaLabel: "A constraint to add" }, ...Object.entries(KINDS).map(([value, { title }]) => make("option", { value }, title)));
  const add = () => {
    const { hasTiles, first } = KINDS[select.value];
    setKey(["constraint", count], { kind: select.value, ...(hasTiles && { tiles: store.kit?.tiles[store.tile].family }), ...first });
  };
  return make("div", { className: "bar" }, select, make("button", { name: "add", onclick: add }, "Add"));
}

let shown = "";

on("view", () => {
  const constraints = [keyAt(["constraint"]) ?? []].flat();
  const now = `${store.kit?.number} ${store.view?.text}`;
  if (now === shown) return;
  shown = now;
  const hint = make("p", { className: "hint" }, "A constraint is a guarantee. A new one starts with the tile that is chosen.");
  refill(byId("constraints"), [...constraints.map(card), adder(constraints.length), hint]);
});
