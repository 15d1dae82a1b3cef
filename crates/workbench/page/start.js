// Choosing a template, files or a folder.

import { ask } from "./api.js";
import { byId, make } from "./dom.js";
import { act, on, remark, store } from "./store.js";

const MOST_MEBIBYTES = 32;
/** A game's folder also has sounds, programs and the like. */
const USEFUL = /\.(toml|ldtkl?|world|t[ms]?[xj]|xml|json|txt|csv|png|jpe?g|gif|bmp|vox|glb|gltf|bin|obj|mtl|col|dot|graphml)$/i;

/** @typedef {[path: string, file: File][]} Dropped */

/** @param {boolean} isShown */
function show(isShown) {
  byId("start").hidden = !isShown;
  byId("bench").hidden = isShown;
}

async function offer() {
  /** @type {{ name: string, about: string }[]} */
  const templates = byId("start").hidden ? await ask("templates") : [];
  const card = (/** @type {typeof templates[0]} */ { name, about }) =>
    make("button", { onclick: () => mayLeave() && act({ template: name }) }, make("strong", {}, name), make("span", {}, about));
  if (!templates.length) return;
  byId("templates").replaceChildren(...templates.map(card));
  byId("back").hidden = !store.view;
  show(true);
}

function mayLeave() {
  return !store.view?.isUnsaved || confirm("Your level is not saved. Go on? Undo brings it back.");
}

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
function base64(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.readAsDataURL(file);
  });
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Dropped>}
 */
async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))]];
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Dropped} */
  const files = [];
  // A folder gives its entries in batches.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return files;
    files.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
}

/** @param {Dropped} all */
async function upload(all) {
  const files = all.filter(([path]) => !/(^|\/)\./.test(path) && (!path.includes("/") || USEFUL.test(path)));
  if (!files.length) return remark("There is no map, picture or recipe in that.");
  if (files.reduce((sum, [, { size }]) => sum + size, 0) > MOST_MEBIBYTES << 20) {
    return remark(`That is more than the limit of ${MOST_MEBIBYTES} MiB. Drop only the map and its pictures, or name the map when you start the workbench.`);
  }
  if (!mayLeave()) return;
  await act({ upload: await Promise.all(files.map(async ([path, file]) => [path, await base64(file)])) });
  if (store.view) show(false);
}

for (const picker of [byId("files", HTMLInputElement), byId("folder-files", HTMLInputElement)]) {
  picker.onchange = () => {
    upload([...(picker.files ?? [])].map((file) => [file.webkitRelativePath || file.name, file]));
    picker.value = "";
  };
}
document.ondragenter = document.ondragover = (event) => event.preventDefault();
document.ondrop = async (event) => {
  const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === "file");
  if (!items.length) return;
  event.preventDefault();
  /** @type {(item: DataTransferItem) => Promise<Dropped> | Dropped} */
  const filesOf = (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesIn(entry) : file ? [[file.name, file]] : [];
  };
  upload((await Promise.all(items.map(filesOf))).flat());
};
byId("open").onclick = offer;
byId("back").onclick = () => show(false);
on("nothing open", offer);
on("project", () => show(false));
