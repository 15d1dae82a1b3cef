// What the page knows. The level, its recipe and their history are the server's, so a reload or a second tab loses nothing.

/** @import { Keys, Level, LoadedKit, News, Notice, Path, Thing, Tool, View, Work } from "./types.js" */
import { Refusal, loadImage, pause, post } from "./api.js";

const RETRY_MILLISECONDS = 500;

let version = 0;
/** The version that shows the latest action of this tab. */
let awaited = 0;
let unanswered = 0;

export const store = {
  /** @type {View | null} */
  view: null,
  /** @type {Work | null} */
  level: null,
  /** @type {Level | null} */
  sample: null,
  /** @type {LoadedKit | null} */
  kit: null,
  /** @type {News["busy"]} */
  busy: null,
  isOffline: false,
  /** @type {Notice | null} One that this tab alone has. */
  remark: null,
  /** The number of the tile or item that is painted. Past the last, it erases items. */
  tile: 0,
  /** @type {Thing | null} It is painted in place of the tile. */
  thing: null,
  /** The glyph of the zone that is sketched. */
  zone: "?",
  /** @type {Tool} */
  tool: "paint",
  panel: "settings",
  /** @type {{ what: "zone" | "prefab", name: string } | null} What the next drag on the sample marks. */
  marking: null,
  /** Whether the view has yet to show an action of this tab. */
  get isAwaiting() {
    return unanswered > 0 || version < awaited;
  },
  get pending() {
    return Number(this.isAwaiting || Boolean(this.busy));
  },
};

/**
 * `keys` is as `view`, but waits until the view has all of this tab's actions, so that no control jumps back.
 * @typedef {"project" | "kit" | "level" | "sample" | "view" | "keys" | "choice" | "status" | "nothing open"} Change
 */
const changes = new EventTarget();

/**
 * @param {Change | Change[]} wanted
 * @param {() => void} listener
 */
export function on(wanted, listener) {
  [wanted].flat().forEach((change) => changes.addEventListener(change, listener));
}

/** @param {Change[]} all */
export function announce(...all) {
  all.forEach((change) => changes.dispatchEvent(new Event(change)));
}

/**
 * @param {string} message
 * @param {Notice["kind"]} kind
 */
export function remark(message, kind = "error") {
  store.remark = { kind, message, places: [], marks: [], buttons: [] };
  announce("view");
}

/**
 * Sends a request until it is answered.
 * @param {"act" | "news"} route
 * @param {unknown} body
 */
async function insist(route, body) {
  for (;;) {
    try {
      const answer = await post(route, body);
      store.isOffline = false;
      return answer;
    } catch (error) {
      if (error instanceof Refusal && route === "act") return { fault: error.message };
      store.isOffline = true;
      announce("status");
      await pause(RETRY_MILLISECONDS);
    }
  }
}

let queue = Promise.resolve();

/**
 * Changes the document. Actions are sent in turn, so that none overtakes another.
 * @param {unknown} action
 * @returns {Promise<{ fault?: string, written?: string[], wouldReplace?: string[] }>}
 */
export function act(action) {
  unanswered++;
  store.remark = null;
  announce("status");
  const id = crypto.randomUUID();
  const answered = queue.then(() => insist("act", { id, action }));
  queue = answered.then((answer) => {
    unanswered--;
    awaited = answer.version ?? awaited;
    if (!answer.version) remark(answer.fault);
    showActions();
  });
  return answered;
}

/** Resolves once the level has caught up with every action. */
export async function settled() {
  while (store.pending) await pause(20);
}

let hasUnshownActions = false;

function showActions(hasNews = false) {
  hasUnshownActions = !hasNews || hasUnshownActions;
  if (!store.isAwaiting) {
    // A stroke that was refused is still on the canvas.
    if (hasUnshownActions) announce("level", "sample");
    hasUnshownActions = false;
    announce("keys");
  }
  announce("status");
}

/** Follows the document for as long as the page is open. */
export async function listen() {
  let shown = "";
  for (;;) {
    while (document.hidden && version) await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    const old = { ...store };
    /** @type {News} */
    const news = await insist("news", { version, kit: old.kit?.id, level: old.level?.id, sample: old.sample?.id });
    const isNew = news.kit && news.kit !== true && news.kit.atlas !== old.kit?.atlas;
    const image = isNew ? await loadImage(/** @type {LoadedKit} */ (news.kit).atlas) : old.kit?.image;
    const wasAwaiting = store.isAwaiting;
    ({ version, busy: store.busy } = news);
    if (news.kit !== true) store.kit = news.kit && image ? { ...news.kit, image } : null;
    if (news.level !== true) store.level = news.level;
    if (news.sample !== true) store.sample = news.sample;
    if (!("project" in news.view)) {
      store.remark = news.view.notice ?? store.remark;
      announce("nothing open", "view");
      continue;
    }
    store.view = news.view;
    if (store.view.project !== old.view?.project) announce("project");
    for (const part of /** @type {const} */ (["kit", "level", "sample"])) if (store[part] !== old[part]) announce(part);
    const now = JSON.stringify([news.view, store.kit?.id, store.level?.id]);
    if (now !== shown) announce("view");
    if (now !== shown || wasAwaiting) showActions(true);
    shown = now;
    announce("status");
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
 * The entries of a key that takes a list, or one value.
 * @param {Path} path
 * @returns {Keys[]}
 */
export function listAt(...path) {
  return [keyAt(path) ?? []].flat();
}

/**
 * @param {Path} path
 * @param {Keys} value Null takes the key away.
 */
export function setKey(path, value) {
  return act({ set: [[path, value]] });
}

/** @param {Partial<typeof store>} choice */
export function choose(choice) {
  Object.assign(store, choice);
  announce("choice");
}
