// The frame round the panels. Each module that is imported here sets up its own part of the page.

import "./constraints.js";
import "./evolve.js";
import "./keys.js";
import "./layout.js";
import "./notices.js";
import "./sample.js";
import "./settings.js";
import "./start.js";
import { post } from "./api.js";
import { buttonsIn, byId } from "./dom.js";
import { act, choose, listen, on, store } from "./store.js";

/** Work that is over sooner would only make the header flicker. */
const QUIET_MILLISECONDS = 200;

const tabs = buttonsIn(byId("tabs"));
tabs.forEach((tab) => (tab.onclick = () => choose({ panel: tab.dataset.panel })));
on(["choice", "kit"], () => {
  const lacksLayout = !store.kit?.hasLayout;
  const shown = store.panel === "layout" && lacksLayout ? "settings" : store.panel;
  for (const tab of tabs) {
    const panel = tab.dataset.panel ?? "";
    Object.assign(tab, { ariaPressed: String(panel === shown), hidden: panel === "layout" && lacksLayout });
    byId(panel).hidden = panel !== shown;
  }
});

byId("undo").onclick = () => act("undo");
byId("redo").onclick = () => act("redo");
byId("cancel").onclick = () => post("cancel", null);
on("view", () => {
  const { view, level } = store;
  if (!view) return;
  document.title = `${view.name} · Wavesmith`;
  Object.assign(byId("name"), { textContent: view.name, className: view.isUnsaved ? "unsaved" : "" });
  byId("undo", HTMLButtonElement).disabled = !view.canUndo;
  byId("redo", HTMLButtonElement).disabled = !view.canRedo;
  byId("export", HTMLButtonElement).disabled = byId("save", HTMLButtonElement).disabled = !level;
});

let timer = 0;
let isSlow = false;

function showStatus() {
  const [label, share] = store.busy ?? ["Working", 0];
  const progress = byId("progress", HTMLProgressElement);
  byId("busy").textContent = store.isOffline ? "The workbench does not answer. Trying again…" : isSlow ? `${label}…` : "";
  progress.hidden = byId("cancel").hidden = !isSlow || store.isOffline;
  if (share > 0) progress.value = share;
  else progress.removeAttribute("value");
}

on("status", () => {
  if (!store.pending) {
    clearTimeout(timer);
    [timer, isSlow] = [0, false];
  }
  if (store.pending && !timer) timer = window.setTimeout(() => ((isSlow = true), showStatus()), QUIET_MILLISECONDS);
  showStatus();
});

window.onbeforeunload = (event) => void (store.isOffline && store.isAwaiting && event.preventDefault());
listen();
