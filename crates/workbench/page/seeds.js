// A new seed, and a strip of others to pick from.

import { ask } from "./api.js";
import { byId } from "./dom.js";
import { thumbnail } from "./scene.js";
import { act, on, store } from "./store.js";

const SHOWN = 5;
/** The strip waits so long after an action, in case another follows. */
const QUIET_MILLISECONDS = 400;

const strip = byId("seeds");
const field = byId("seed", HTMLInputElement);
let timer = 0;

export function randomSeed() {
  return Math.floor(Math.random() * 1_000_000);
}

/** @param {number | string} seed */
export function takeSeed(seed = randomSeed()) {
  return act({ seed: String(seed) });
}

/** Adds one at a time. Any action stops it, and its answer starts it again. */
async function fill() {
  const own = timer;
  while (own === timer && !store.pending && store.kit && strip.children.length < SHOWN) {
    const seed = randomSeed();
    const level = await ask({ preview: seed }).catch(() => null);
    if (!level || own !== timer) return;
    const button = thumbnail(level, String(seed), () => {
      button.remove();
      takeSeed(seed);
    });
    strip.append(Object.assign(button, { ariaLabel: `Take the seed ${seed}` }));
  }
}

byId("new-seed").onclick = () => takeSeed();
field.onchange = () => takeSeed(field.value);
on("kit", () => strip.replaceChildren());
on("view", () => {
  field.value = store.view?.seed ?? "";
  // With a lock, a seed makes only the rest again, and so is not the level that the strip would show.
  strip.hidden = Boolean(store.view?.locked?.length);
  clearTimeout(timer);
  timer = strip.hidden || store.view?.problem ? 0 : window.setTimeout(fill, QUIET_MILLISECONDS);
});
