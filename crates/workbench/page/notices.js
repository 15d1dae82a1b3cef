// What the workbench has to say, with its remedies.

/** @import { Notice } from "./types.js" */
import { byId, make, refill } from "./dom.js";
import { act, on, store } from "./store.js";

/** Those that are shown under the level. */
export function notices() {
  return [store.remark, store.view?.notice, store.view?.problem].filter((notice) => notice != null);
}

/**
 * Whether a fault is about the control or the card with this name.
 * @param {string} name
 */
export function isMarked(name) {
  return notices().some(({ kind, marks }) => kind === "error" && marks.includes(name));
}

/** @param {Notice} notice */
function box({ kind, message, buttons }) {
  const button = (/** @type {Notice["buttons"][0]} */ [label, action]) => make("button", { onclick: (event) => event.detail < 2 && act(action) }, label);
  // A file's name keeps its own first letter.
  const text = /^[^\s]+[.:]/.test(message) ? message : message.replace(/^./, (first) => first.toUpperCase());
  return make("div", { className: `notice ${kind}` }, make("p", {}, ...text.split(/`([^`\n]+)`/).map((piece, place) => (place % 2 ? make("code", {}, piece) : piece))), buttons.length > 0 && make("div", { className: "group" }, ...buttons.map(button)));
}

on("view", () => {
  const all = notices();
  byId("problem").hidden = !all.length;
  refill(byId("problem"), all.map(box));
  refill(byId("start-notices"), all.filter((notice) => notice !== store.view?.problem && notice.kind === "error" && !byId("start").hidden).map(box));
  refill(byId("warnings"), (store.view?.warnings ?? []).map((warning) => make("li", {}, box(warning))));
});
