// The frame round the panels. Each module that is imported here sets up its own part of the page.

import "./constraints.js";
import "./keys.js";
import "./sample.js";
import "./start.js";
import { ask } from "./api.js";
import { buttonsIn, byId, make } from "./dom.js";
import { showObjectives } from "./evolve.js";
import { act, on, store } from "./store.js";

const WATCH_MILLISECONDS = 400;

const tabs = buttonsIn(byId("tabs"));
for (const tab of tabs) {
  tab.onclick = () => {
    for (const other of tabs) {
      other.ariaPressed = String(other === tab);
      byId(other.dataset.panel ?? "").hidden = other !== tab;
    }
    showObjectives();
  };
}

byId("undo").onclick = () => act("undo");
byId("redo").onclick = () => act("redo");
on("view", () => {
  const { view } = store;
  if (!view) return;
  document.title = `${view.name} · Wavesmith`;
  byId("name").textContent = view.name;
  byId("undo", HTMLButtonElement).disabled = !view.canUndo;
  byId("redo", HTMLButtonElement).disabled = !view.canRedo;
  byId("export", HTMLButtonElement).disabled = !view.level;
  byId("warnings").replaceChildren(...view.warnings.map((warning) => make("li", {}, warning)));
});

async function watchInput() {
  if (await ask("changed").catch(() => false)) act("show");
  setTimeout(watchInput, WATCH_MILLISECONDS);
}

act("show");
watchInput();
