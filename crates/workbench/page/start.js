// Choosing a template, or files.

/** @import { Templates } from "./types.js" */
import { ask } from "./api.js";
import { byId, make } from "./dom.js";
import { act, on, store } from "./store.js";

const picker = byId("files", HTMLInputElement);

/** @param {boolean} isShown */
function show(isShown) {
  byId("start").hidden = !isShown;
  byId("bench").hidden = isShown;
}

async function offer() {
  /** @type {Templates} */
  const { templates } = await ask("templates");
  const card = (/** @type {Templates["templates"][0]} */ { name, about }) =>
    make("button", { onclick: () => open({ template: name }) }, make("strong", {}, name), make("span", {}, about));
  byId("templates").replaceChildren(...templates.map(card));
  byId("back").hidden = !store.view;
  show(true);
}

/** @param {unknown} action */
async function open(action) {
  const hasWork = store.view?.canUndo;
  if (!hasWork || confirm("Open this, and lose what you have not exported?")) await act(action);
}

/**
 * @param {File} file
 * @returns {Promise<[name: string, base64: string]>}
 */
function encoded(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve([file.name, String(reader.result).split(",")[1] ?? ""]);
    reader.readAsDataURL(file);
  });
}

/** @param {FileList | null | undefined} files */
async function upload(files) {
  if (files?.length) await open({ upload: await Promise.all([...files].map(encoded)) });
}

picker.onchange = () => upload(picker.files);
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  upload(event.dataTransfer?.files);
};
byId("open").onclick = offer;
byId("back").onclick = () => show(false);
on("nothing open", offer);
on("view", () => show(false));
