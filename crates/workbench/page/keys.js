// The keys that work anywhere on the page. Those that move over a level are the viewport's.

import { byId } from "./dom.js";
import { openExport, save } from "./export.js";
import { animate } from "./level.js";
import { takeSeed } from "./seeds.js";
import { act, choose, store } from "./store.js";
import { chooseTile } from "./tiles.js";
import { chooseTool } from "./tools.js";
import { toggleWorld } from "./world.js";

/** @type {Record<string, () => unknown>} */
const KEYS = {
  n: () => takeSeed(),
  b: () => chooseTool("paint"),
  s: () => chooseTool("sketch"),
  d: () => chooseTool("way"),
  r: () => chooseTool("reroll"),
  l: () => chooseTool("lock"),
  u: () => chooseTool("unlock"),
  h: () => chooseTool("pan"),
  a: animate,
  w: () => toggleWorld(),
  "[": () => chooseTile(store.tile - 1),
  "]": () => chooseTile(store.tile + 1),
  escape: () => (store.marking ? choose({ marking: null }) : store.busy && byId("cancel").click()),
  "ctrl+z": () => act("undo"),
  "ctrl+shift+z": () => act("redo"),
  "ctrl+y": () => act("redo"),
  "ctrl+s": save,
  "ctrl+e": openExport,
};

document.onkeydown = (event) => {
  const isIn = (/** @type {string} */ selector) => event.target instanceof Element && event.target.matches(selector);
  const isChord = (event.ctrlKey || event.metaKey) && !event.altKey;
  const name = `${isChord ? `ctrl+${event.shiftKey ? "shift+" : ""}` : ""}${event.key.toLowerCase()}`;
  const isTyping = name !== "ctrl+s" && isIn("textarea, select, input:not([type=checkbox], [type=range])");
  if (isTyping || isIn("dialog *") || byId("bench").hidden || !Object.hasOwn(KEYS, name)) return;
  event.preventDefault();
  KEYS[name]();
};
