// A recipe's keys as controls.

/** @import { Control, Keys, Path } from "./types.js" */
import { make, withField } from "./dom.js";
import { isMarked } from "./notices.js";
import { pickName } from "./picker.js";
import { named } from "./sprites.js";
import { act, keyAt, listAt } from "./store.js";

/**
 * The control for the key at `path`.
 * @param {Path} path
 * @param {Control} control
 */
export function controlFor(path, { label, input, usual = "", excludes = [] }) {
  const [value, name] = [keyAt(path), path.join(".")];
  const mark = isMarked(name) ? " marked" : "";
  const set = (/** @type {Keys} */ value) => act({ set: [...excludes.filter(() => value !== null).map((other) => [other.split("."), null]), [path, value]] });
  const labelled = (/** @type {HTMLElement} */ field) => make("label", { className: `field${mark}` }, label, field);
  if (input === "switch") {
    const box = make("input", { type: "checkbox", name, checked: Boolean(value), onchange: withField(({ checked }) => set(checked || null)) });
    return make("label", { className: `check${mark}` }, box, label);
  }
  if (input === "tiles") return tileList(listAt(...path), usual, (names) => set(names.length > 1 ? names : (names[0] ?? null)));
  if (typeof input === "object") {
    const isOwn = (/** @type {Keys} */ [choice, text]) => [String(choice ?? ""), text].includes(String(value ?? ""));
    /** @type {[value: Keys, name: string][]} */
    const choices = usual ? [[null, `${usual[0].toUpperCase()}${usual.slice(1)} (usual)`], ...input.choice] : [...input.choice];
    if (!choices.some(isOwn)) choices.push([value, [value].flat().join(", ")]);
    const onchange = withField(({ selectedIndex }) => set(choices[selectedIndex][0]));
    return labelled(make("select", { name, selectedIndex: choices.findIndex(isOwn), onchange }, ...choices.map(([, text]) => make("option", {}, text))));
  }
  const text = Array.isArray(value) ? value.join(name === "level.size" ? "x" : ",") : typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
  const parsed = (/** @type {string} */ typed) => (!typed.trim() ? null : isFinite(Number(typed)) ? Number(typed) : typed.trim());
  const onchange = withField((field) => set(parsed(field.value)));
  return labelled(make("input", { name, value: text, placeholder: usual, inputMode: input === "number" ? "decimal" : "text", onchange }));
}

/**
 * @param {string[]} names
 * @param {string} usual What none means. If that is empty, the last cannot be taken away.
 * @param {(names: string[]) => unknown} set
 */
function tileList(names, usual, set) {
  const chip = (/** @type {string} */ name) => {
    const others = names.filter((other) => other !== name);
    const isLast = !others.length && !usual;
    const onclick = isLast ? () => pickName().then((picked) => picked && set([picked])) : (/** @type {MouseEvent} */ event) => event.detail < 2 && set(others);
    return make("button", { className: "chip", title: isLast ? "Choose another" : "Take it out", onclick }, ...named(String(name)), isLast ? "" : " ×");
  };
  const add = () => pickName().then((picked) => picked && set([...new Set([...names, picked])]));
  const more = make("button", { className: "chip", name: "more", ariaLabel: "Add a tile", onclick: add }, names.length ? " + " : `${usual} +`);
  return make("div", { className: "group" }, ...names.map(chip), more);
}
