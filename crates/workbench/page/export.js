// Writing the level, or saving it with its recipe.

import { buttonsIn, byId, make } from "./dom.js";
import { act, on, remark, settled, store } from "./store.js";
import { windowInSight } from "./world.js";

/** @type {Record<string, string>} */
const TITLES = { png: "Picture", tmx: "Tiled", tmj: "Tiled JSON", ldtk: "LDtk", txt: "Text", vox: "Voxels", glb: "glTF", toml: "Recipe" };

const dialog = byId("export-dialog", HTMLDialogElement);
const name = byId("export-name", HTMLInputElement);
/** The name that was last proposed. */
let proposed = "";

/**
 * @param {string} message
 * @param {boolean} [offersToReplace]
 */
function say(message, offersToReplace = false) {
  byId("export-status").textContent = message;
  byId("replace").hidden = !offersToReplace;
  buttonsIn(byId("formats")).forEach((button) => (button.ariaPressed = String(name.value.endsWith(`.${button.value}`))));
}

/** @param {string} format */
function propose(format) {
  const area = windowInSight();
  const stem = area ? `world-${store.level?.seed}-at-${area[0]}_${area[1]}` : `level-${store.level?.seed}`;
  name.value = proposed = format === "toml" ? (store.view?.recipeName ?? "") : `${stem}.${format}`;
}

/** @param {string} format */
function chooseFormat(format) {
  const area = windowInSight();
  propose(format);
  if (format === "toml") say("The level is saved beside the recipe, so both give the very level that you see, in any later version too.");
  else say(area ? `This writes the ${area[2]}x${area[3]} cells of the world that are in sight.` : "");
}

/** @param {boolean} overwrite */
async function write(overwrite) {
  const isSave = name.value.endsWith(".toml");
  if (isSave) await settled();
  const window = isSave ? null : windowInSight();
  const { written, wouldReplace, fault } = await act({ export: { name: name.value, overwrite, level: store.level?.id, window } });
  say(fault ?? (written ? `Wrote ${written.join(", ")}.` : `This would replace ${wouldReplace?.join(", ")}.`), Boolean(wouldReplace));
  return written;
}

/**
 * Applies what is being typed, and ends a search, so that the level stays as it is seen.
 * @param {string} [format]
 */
function prepare(format) {
  if (document.activeElement instanceof HTMLElement && document.activeElement.matches("input, textarea")) document.activeElement.blur();
  if (store.view?.evolution.isRunning) act("stop");
  const formats = [...(store.kit?.formats ?? []), "toml"];
  byId("formats").replaceChildren(...formats.map((value) => make("button", { type: "button", value, onclick: () => chooseFormat(value) }, TITLES[value] ?? value.toUpperCase())));
  byId("folder").textContent = store.view?.folder ?? "";
  chooseFormat(format ?? formats[0]);
}

export function openExport() {
  if (!store.level) return;
  prepare();
  dialog.showModal();
}

export async function save() {
  if (!store.level) return;
  prepare("toml");
  const written = await write(false);
  if (written) remark(`Saved ${written.join(", ")} in ${store.view?.folder}.`, "note");
  else dialog.showModal();
}

byId("export").onclick = openExport;
byId("save").onclick = save;
byId("close").onclick = () => dialog.close();
byId("replace").onclick = () => write(true);
name.oninput = () => say("");
byId("export-form").onsubmit = (event) => {
  event.preventDefault();
  write(false);
};
on("level", () => name.value === proposed && propose(proposed.split(".").at(-1) ?? ""));
