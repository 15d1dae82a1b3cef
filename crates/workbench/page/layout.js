// Zones, prefabs and items as cards, and the buttons that add them.

/** @import { Control, Keys } from "./types.js" */
import { card, tilesOf } from "./cards.js";
import { byId, make, refill } from "./dom.js";
import { zoneColour } from "./overlays.js";
import { sprite } from "./sprites.js";
import { act, choose, listAt, on, store } from "./store.js";

/** @param {string} id */
function takeName(id) {
  const field = byId(id, HTMLInputElement);
  return [field.value, (field.value = "")][0];
}

/**
 * @param {string} what
 * @param {HTMLElement[]} buttons
 */
function adder(what, ...buttons) {
  const field = make("input", { id: `new-${what}`, placeholder: "Name", ariaLabel: `The new ${what}'s name` });
  if (what === "item") field.setAttribute("list", "objects");
  return make("div", { className: "adder", title: `Add a ${what}` }, field, ...buttons);
}

/** @param {"zone" | "prefab"} what */
function marker(what) {
  const isOn = store.marking?.what === what;
  const onclick = () => choose({ marking: isOn ? null : { what, name: takeName(`new-${what}`) } });
  return make("button", { ariaLabel: `Mark a ${what} on the sample`, ariaPressed: String(isOn), hidden: !store.sample, onclick }, "Mark on sample");
}

/**
 * @param {string} glyph
 * @param {string} name
 * @param {string} colour
 */
function brush(glyph, name, colour) {
  const ariaPressed = String(store.tool === "sketch" && store.zone === glyph);
  return make("button", { className: "chip", ariaPressed, onclick: () => choose({ tool: "sketch", zone: glyph }) }, make("span", { className: "dot", style: `background: ${colour}` }), name);
}

/** @returns {Record<string, Control>} */
function inZone() {
  const choice = listAt("zone").map(({ name }) => /** @type {[string, string]} */ ([name, name]));
  return choice.length ? { in: { label: "In the zone", input: { choice }, usual: "any" } } : {};
}

function zones() {
  const all = store.kit?.zones ?? [];
  const ofTile = () => {
    const { family, category } = store.kit?.tiles[store.tile] ?? {};
    const isClass = store.kit?.groups.some(({ name }) => name === category);
    act({ layout: { zoneOfTile: [takeName("new-zone") || (/^\p{L}/u.test(category ?? "") ? category : ""), isClass ? category : family] } });
  };
  const zoneCard = (/** @type {Keys} */ keys, /** @type {number} */ place) => {
    const before = make("span", { className: "dot", style: `background: ${zoneColour(place)}` });
    return card("zone", place, String(keys?.name), keys?.tiles || keys?.tile ? tilesOf(keys) : {}, { before });
  };
  const brushes = [...all.map(({ glyph, name }, number) => brush(glyph, name, zoneColour(number))), brush("?", "No zone", "none")];
  const propose = make("button", { hidden: !store.sample, onclick: () => act({ layout: "proposeZones" }) }, "Find zones in the sample");
  return [
    make("h2", {}, "Zones", make("small", {}, all.length ? "Choose one, and sketch on the level" : "Kinds of place, such as a village or a lake")),
    make("div", { className: "group" }, ...(all.length ? brushes : [propose])),
    adder("zone", marker("zone"), make("button", { title: "A zone of the chosen tile, such as a lake", onclick: ofTile }, "Of the tile")),
    make("details", { hidden: !listAt("zone").length }, make("summary", {}, "Change the zones"), ...listAt("zone").map(zoneCard)),
  ];
}

function prefabs() {
  /** @type {Record<string, Control>} */
  const controls = { count: { label: "How many", input: "number", usual: "1" }, ...inZone() };
  return [
    make("h2", {}, "Prefabs", make("small", {}, "Placed whole. Drag one with Move")),
    adder("prefab", marker("prefab")),
    make("div", { className: "cards" }, ...listAt("prefab").map((keys, place) => card("prefab", place, String(keys?.name), controls))),
  ];
}

function items() {
  const itemCard = (/** @type {Keys} */ keys, /** @type {number} */ place) => {
    const before = sprite(store.kit?.tiles.findIndex(({ name }) => name === keys?.name) ?? -1);
    return card("item", place, String(keys?.name), { on: { label: "On", input: "tiles" } }, { before });
  };
  return [
    make("h2", {}, "Items", make("small", {}, "They stand on tiles, where you paint them")),
    adder("item", make("button", { onclick: () => act({ layout: { item: takeName("new-item") } }) }, "Add item")),
    make("datalist", { id: "objects" }, ...(store.kit?.objects ?? []).map((value) => make("option", { value }))),
    make("div", { className: "cards" }, ...listAt("item").map(itemCard)),
  ];
}

on(["keys", "choice"], () => refill(byId("layout"), [...zones(), ...prefabs(), ...items()]));

/** @type {string[]} */
let glyphs = [];
on("project", () => (glyphs = []));
on("kit", () => {
  const known = glyphs;
  glyphs = store.kit?.zones.map(({ glyph }) => glyph) ?? [];
  const added = glyphs.find((glyph) => !known.includes(glyph));
  // Who has just made a zone wants to sketch with it.
  if (added) choose({ zone: added, ...(store.panel === "layout" && { tool: "sketch" }) });
  else if (!glyphs.includes(store.zone)) choose({ zone: "?" });
});
