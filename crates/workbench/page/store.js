// What the page knows. The recipe and its history are the server's, so loading the page again loses nothing.

/** @import { Keys, LoadedKit, Path, Problem, Templates, Tool, View } from "./types.js" */
import { loadImage, post } from "./api.js";
import { byId, messageOf } from "./dom.js";

export const store = {
  /** @type {View | null} */
  view: null,
  /** @type {LoadedKit | null} */
  kit: null,
  /** The number of the tile that is painted. */
  tile: 0,
  /** @type {Tool} */
  tool: "paint",
  /** How many actions are not answered yet. */
  pending: 0,
};

/** @typedef {"view" | "kit" | "choice" | "problem" | "nothing open"} Change */
const changes = new EventTarget();

/**
 * @param {Change} change
 * @param {() => void} listener
 */
export function on(change, listener) {
  changes.addEventListener(change, listener);
}

/** @param {Change} change */
export function announce(change) {
  changes.dispatchEvent(new Event(change));
}

/**
 * Shows what went wrong, or with null, nothing.
 * @param {Problem | null} problem
 */
export function complain(problem) {
  if (store.view) store.view.problem = problem;
  byId("start-problem").textContent = byId("problem").textContent = problem?.message ?? "";
  byId("problem").hidden = !problem;
  announce("problem");
}

let latest = 0;

/**
 * Changes the recipe, and shows its level, unless a newer action comes first.
 * @param {unknown} action
 */
export async function act(action) {
  const ticket = ++latest;
  store.pending++;
  const notice = setTimeout(() => (byId("busy").textContent = "Working…"), 150);
  try {
    /** @type {View | Templates | { superseded: true }} */
    const answer = await post("act", { action, kit: store.kit?.number });
    // Requests can overtake each other, and then nobody has the answer to the last.
    if ("superseded" in answer) return void (ticket === latest && store.pending === 1 && (await act("show")));
    if ("templates" in answer) return announce("nothing open");
    const kit = answer.kit && { ...answer.kit, image: await loadImage(answer.kit.atlas) };
    if (ticket !== latest) return;
    store.view = answer;
    if (kit || !answer.level) store.kit = kit ?? null;
    if (store.tile >= (store.kit?.tiles.length ?? 0)) store.tile = 0;
    if (kit || !answer.level) announce("kit");
    complain(answer.problem);
    announce("view");
  } catch (error) {
    complain({ message: messageOf(error), places: [] });
  } finally {
    clearTimeout(notice);
    if (--store.pending === 0) byId("busy").textContent = "";
  }
}

/**
 * @param {Path} path
 * @returns {Keys}
 */
export function keyAt(path) {
  return path.reduce((keys, key) => (keys && Object.hasOwn(keys, key) ? keys[key] : undefined), store.view?.keys);
}

/**
 * @param {Path} path
 * @param {Keys} value Null takes the key away.
 */
export function setKey(path, value) {
  return act({ set: [path, value] });
}
