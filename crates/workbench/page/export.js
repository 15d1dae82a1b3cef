// Writing the level or its recipe.

import { ask } from "./api.js";
import { buttonsIn, byId, make, messageOf } from "./dom.js";
import { act, store } from "./store.js";

/** @type {Record<string, string>} */
const TITLES = { png: "Picture", tmx: "Tiled", tmj: "Tiled JSON", ldtk: "LDtk", txt: "Text", vox: "Voxels", glb: "glTF", toml: "Recipe" };

const dialog = byId("export-dialog", HTMLDialogElement);
const name = byId("export-name", HTMLInputElement);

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
function choose(format) {
  name.value = format === "toml" ? (store.view?.recipeName ?? "") : `level-${store.view?.seed}.${format}`;
  say(format === "toml" ? "With this recipe, “wavesmith generate” makes the very level that you see." : "");
}

/** @param {boolean} overwrite */
async function write(overwrite) {
  try {
    /** @type {{ written?: string[], wouldReplace?: string[], hasChanged?: boolean }} */
    const { written, wouldReplace, hasChanged } = await ask({ export: { name: name.value, overwrite } });
    if (hasChanged) await act("show");
    say(written ? `Wrote ${written.join(", ")}.` : `This would replace ${wouldReplace?.join(", ")}.`, !written);
  } catch (error) {
    say(messageOf(error));
  }
}

export function openExport() {
  if (!store.kit || !store.view) return;
  const formats = [...store.kit.formats, "toml"];
  byId("formats").replaceChildren(...formats.map((value) => make("button", { type: "button", value, onclick: () => choose(value) }, TITLES[value] ?? value.toUpperCase())));
  byId("folder").textContent = store.view.folder;
  choose(formats[0]);
  dialog.showModal();
}

byId("export").onclick = openExport;
byId("close").onclick = () => dialog.close();
byId("replace").onclick = () => write(true);
name.oninput = () => say("");
byId("export-form").onsubmit = (event) => {
  event.preventDefault();
  write(false);
};
