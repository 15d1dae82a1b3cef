// A recipe's keys as controls, and its text.

/** @import { Keys, Path } from "./types.js" */
import { byId, make, refill } from "./dom.js";
import { act, keyAt, on, setKey, store } from "./store.js";

/**
 * @typedef {object} Control
 * @property {string} label
 * @property {"number" | "text" | "switch" | [value: Keys, label: string][]} kind
 * @property {string} [usual] What holds if the key is left out.
 */

/** @type {[Path, Control][]} */
const SETTINGS = [
  [["level", "size"], { label: "Size", kind: "text", usual: "as drawn, or 48x48" }],
  [["search", "resemble"], { label: "Look like the sample", kind: [[0, "No"], [0.3, "Roughly"], [1, "Yes"], [4, "Closely"]] }],
  [["rules", "pattern"], { label: "Pattern size", kind: [[1, "Single tiles"], [2, "2x2"], [3, "3x3"], [4, "4x4"]] }],
  [["rules", "symmetry"], { label: "Turn the sample", kind: [[1, "Never"], [2, "Mirror it"], [8, "Every way"]] }],
  [["rules", "tile_size"], { label: "Pixels of a tile", kind: "text", usual: "1, 16 or auto" }],
  [["level", "wrap"], { label: "The level wraps round", kind: "switch" }],
  [["rules", "wrap_input"], { label: "The sample wraps round", kind: "switch" }],
  [["rules", "edges"], { label: "Keep the sample's edges", kind: "switch" }],
  [["rules", "ground"], { label: "Keep its ground at the bottom", kind: "switch" }],
];

/**
 * The control for the key at `path`.
 * @param {Path} path
 * @param {Control} control
 */
export function controlFor(path, { label, kind, usual = "" }) {
  const value = keyAt(path);
  const name = path.join(".");
  if (kind === "switch") {
    const box = make("input", { type: "checkbox", name, checked: Boolean(value) });
    box.onchange = () => setKey(path, box.checked || null);
    return make("label", { className: "check" }, box, label);
  }
  const labelled = (/** @type {HTMLElement} */ input) => make("label", { className: "field" }, label, input);
  if (Array.isArray(kind)) {
    const isOwn = (/** @type {Keys} */ choice) => String(choice ?? "") === String(value ?? "");
    /** @type {[value: Keys, label: string][]} */
    const choices = [[null, usual || "As usual"], ...kind];
    if (!choices.some(([choice]) => isOwn(choice))) choices.push([value, [value].flat().join(", ")]);
    const options = choices.map(([choice, text]) => make("option", { selected: isOwn(choice) }, text));
    const select = make("select", { name }, ...options);
    select.onchange = () => setKey(path, choices[select.selectedIndex][0]);
    return labelled(select);
  }
  const text = typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
  const parsed = (/** @type {string} */ typed) => (!typed.trim() ? null : isFinite(Number(typed)) ? Number(typed) : typed.trim());
  const input = make("input", { name, value: text, placeholder: usual, inputMode: kind === "number" ? "decimal" : "text" });
  input.onchange = () => setKey(path, parsed(input.value));
  return labelled(input);
}

const text = byId("text", HTMLTextAreaElement);
const apply = () => act({ text: text.value });
/** The recipe that the controls show. They are left alone while it stays the same, since one may be in use. */
let shown = "";

byId("apply").onclick = apply;
byId("clear-edits").onclick = () => act("clearEdits");
text.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && apply());
on("view", () => {
  const { view } = store;
  if (!view) return;
  Object.assign(byId("clear-edits"), { textContent: `Clear ${view.edits} edit${view.edits === 1 ? "" : "s"}`, hidden: !view.edits });
  if (view.text === shown) return;
  text.value = shown = view.text;
  const isPicture = /\.(png|jpe?g|gif|bmp)$/i.test(String(keyAt(["rules", "from"])));
  const wanted = SETTINGS.filter(([path]) => (path[1] === "tile_size" ? isPicture : path[0] !== "rules" || !store.kit || store.kit.sample));
  refill(byId("settings"), wanted.map(([path, control]) => controlFor(path, control)));
});
