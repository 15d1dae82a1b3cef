// The keys that work anywhere on the page. Those that move over a level are the viewport's.

import { byId } from "./dom.js";
import { openExport } from "./export.js";
import { animate, chooseTool } from "./level.js";
import { takeSeed } from "./seeds.js";
import { act, store } from "./store.js";
import { chooseTile } from "./tiles.js";
import { toggleWorld } from "./world.js";

/** @type {Record<string, () => unknown>} */
const KEYS = {
  n: () => takeSeed(),
  b: () => chooseTool("paint"),
  r: () => chooseTool("reroll"),
  l: () => chooseTool("lock"),
  u: () => chooseTool("unlock"),
  h: () => chooseTool("pan"),
  a: animate,
  w: () => toggleWorld(),
  "[": () => chooseTile(store.tile - 1),
  "]": () => chooseTile(store.tile + 1),
  "ctrl+z": () => act("undo"),
  "ctrl+shift+z": () => act("redo"),
  "ctrl+y": () => act("redo"),
  "ctrl+s": openExport,
};

document.onkeydown = (event) => {
  const isTyping = event.target instanceof Element && event.target.matches("textarea, select, input:not([type=checkbox], [type=range]), dialog *");
  const isChord = (event.ctrlKey || event.metaKey) && !event.altKey;
  const name = `${isChord ? `ctrl+${event.shiftKey ? "shift+" : ""}` : ""}${event.key.toLowerCase()}`;
  if (isTyping || byId("bench").hidden || !Object.hasOwn(KEYS, name)) return;
  event.preventDefault();
  KEYS[name]();
};
