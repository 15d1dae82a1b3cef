// A table of one of a recipe's lists, as a card.

/** @import { Control } from "./types.js" */
import { controlFor } from "./controls.js";
import { make } from "./dom.js";
import { isMarked } from "./notices.js";
import { act, keyAt } from "./store.js";

/**
 * @param {string} list
 * @param {number} place
 * @param {string} title
 * @param {Record<string, Control>} controls By key.
 * @param {{ before?: Node | string, hint?: string }} more What stands before its title, and what is said under it.
 */
export function card(list, place, title, controls, { before, hint } = {}) {
  const table = keyAt([list, place]);
  // The second click of a double click would fall on the next card.
  const onclick = (/** @type {MouseEvent} */ event) => event.detail < 2 && act({ remove: [list, table] });
  const heading = make("h3", {}, before, title, make("button", { ariaLabel: `Remove: ${title}`, onclick }, "Remove"));
  const fields = Object.entries(controls).map(([key, control]) => controlFor([list, place, key], control));
  return make("div", { className: `card${isMarked(`${list}.${place}`) ? " marked" : ""}` }, heading, ...fields, make("p", { className: "hint" }, hint));
}

/**
 * A table's tiles, by whichever key it has them under.
 * @param {import("./types.js").Keys} table
 * @param {string} [usual]
 * @returns {Record<string, Control>}
 */
export function tilesOf(table, usual) {
  return { [table?.tile ? "tile" : "tiles"]: { label: "Tiles", input: "tiles", usual } };
}
