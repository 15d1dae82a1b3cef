// A new seed, and a strip of others to pick from.

import { ask } from "./api.js";
import { byId, make } from "./dom.js";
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

/** Adds one at a time. Any action stops it, and its end starts it again. */
async function fill() {
  const own = timer;
  while (own === timer && store.level && strip.children.length < SHOWN) {
    const seed = randomSeed();
    const id = await ask({ preview: [store.level.id, seed] }).catch(() => null);
    if (!id || own !== timer) return;
    const button = thumbnail(id, String(seed), () => {
      button.remove();
      takeSeed(seed);
    });
    strip.append(Object.assign(button, { ariaLabel: `Take the seed ${seed}` }));
    // A picture can take longer than its level.
    await button.querySelector("img")?.decode().catch(() => null);
  }
}

byId("new-seed").onclick = () => takeSeed();
field.onchange = () => takeSeed(field.value);
on("kit", () => strip.replaceChildren());
on("keys", () => {
  if (document.activeElement !== field || field.value === field.defaultValue) field.value = store.view?.seed ?? "";
  field.defaultValue = store.view?.seed ?? "";
});
on("status", () => {
  // Another seed then makes only the rest again, and so is not the level that the strip would show.
  const hasHolds = Boolean(store.level?.locked.length || store.level?.painted.length);
  if (hasHolds !== Boolean(strip.querySelector(".hint"))) {
    strip.replaceChildren(...(hasHolds ? [make("p", { className: "hint" }, "A new seed keeps what you have painted or locked.")] : []));
  }
  const isWanted = !hasHolds && !store.pending && !store.view?.problem;
  if (!isWanted) clearTimeout(timer);
  timer = isWanted ? timer || window.setTimeout(fill, QUIET_MILLISECONDS) : 0;
});
