// The settings, and the recipe's text.

import { post } from "./api.js";
import { controlFor } from "./controls.js";
import { byId, refill } from "./dom.js";
import { act, on, store } from "./store.js";

const text = byId("text", HTMLTextAreaElement);
/** The recipe that what is typed began from. */
let shown = "";

/** The action that applies what has been typed, if anything has. */
function typing() {
  const action = text.value !== shown && { text: [shown, text.value] };
  shown = text.value;
  return action;
}

function applyText() {
  const action = typing();
  if (action) act(action);
}

text.onblur = byId("apply").onclick = applyText;
text.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && applyText());
window.addEventListener("pagehide", () => {
  const action = typing();
  if (action) post("act", { action });
});
on("keys", () => {
  const { view } = store;
  if (!view) return;
  if (text.value === shown && text.value !== view.text) {
    text.value = view.text;
    // A text area has only one kind of line ending.
    shown = text.value;
  }
  refill(byId("settings"), view.controls.map((control) => controlFor(control.path.split("."), control)));
});
