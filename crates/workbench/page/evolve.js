// Evolving the level that is shown, toward targets on sliders.

/** @import { Evolution, Rated, Survey } from "./types.js" */
import { ask } from "./api.js";
import { byId, make, messageOf, penOf } from "./dom.js";
import { showLevel } from "./level.js";
import { thumbnail } from "./scene.js";
import { act, keyAt, on, store } from "./store.js";

const POLL_MILLISECONDS = 150;

/** @type {[measure: string, label: string, present: (survey: Survey) => number][]} */
const MEASURES = [
  ["longest_path", "Longest route", ({ route }) => Math.max(0, route.length - 1)],
  ["dead_ends", "Dead ends", ({ deadEnds }) => deadEnds.length],
  ["loops", "Loops", ({ loops }) => loops],
  ["regions", "Regions", ({ regions }) => regions.length],
];

/**
 * What the synthetic player of a greyblock level feels.
 * @type {[measure: string, label: string, usualWeight: number][]}
 */
const FEELINGS = [
  ["novelty", "Novelty", 1],
  ["safety", "Safety", 1],
  ["complexity", "Complexity", -1],
];

const status = byId("evolve-status");
const start = byId("start-evolving", HTMLButtonElement);
const stop = byId("stop-evolving", HTMLButtonElement);
/** It goes up whenever the level changes by other means, which ends a search. */
let views = 0;

const objectives = MEASURES.map(([measure, label, present]) => {
  const box = make("input", { type: "checkbox" });
  const now = make("small");
  const output = make("output");
  const slider = make("input", { type: "range", min: "0", ariaLabel: `${label}: the target` });
  slider.oninput = () => {
    box.checked = true;
    output.value = slider.value;
  };
  const heading = make("label", { className: "check" }, box, label, now);
  byId("objectives").append(make("div", { className: "card" }, heading, make("div", { className: "slider" }, slider, output)));
  return { measure, present, box, now, slider, output };
});

const feelings = FEELINGS.map(([measure, label, usualWeight]) => {
  const output = make("output");
  const slider = make("input", { type: "range", min: "-2", max: "2", step: "0.5", ariaLabel: `${label}: the weight` });
  slider.oninput = () => (output.value = slider.value);
  byId("feelings").append(make("div", { className: "card" }, label, make("div", { className: "slider" }, slider, output)));
  return { measure, usualWeight, slider, output };
});

function showFeelings() {
  for (const { measure, usualWeight, slider, output } of feelings) {
    const weight = keyAt(["fitness", measure]);
    output.value = slider.value = String(typeof weight === "number" ? weight : usualWeight);
  }
}

export async function showObjectives() {
  if (byId("evolve").hidden || !store.view?.level) return;
  byId("feelings").hidden = !store.kit?.isGreyblock;
  if (store.kit?.isGreyblock) {
    byId("objectives").hidden = true;
    byId("evolve-hint").textContent = "Weigh what the player should feel. Below zero, less of it is better.";
    return;
  }
  /** @type {Survey | null} */
  const survey = await ask("survey").catch(() => null);
  byId("objectives").hidden = !survey;
  byId("evolve-hint").textContent = survey
    ? "Tick what matters, and set its target. With none, the recipe's own aims hold, or else the route is made long."
    : "First choose a tile, and tick “Can be walked on”.";
  for (const { measure, present, box, now, slider, output } of survey ? objectives : []) {
    const value = present(/** @type {Survey} */ (survey));
    const target = box.checked ? slider.valueAsNumber : keyAt(["fitness", measure, "target"]);
    now.textContent = `now ${value}`;
    box.checked = target !== undefined;
    slider.max = String(Math.max(10, 3 * value, target ?? 0));
    output.value = slider.value = String(target ?? value);
  }
}

/** @param {Evolution} evolution */
function drawCurve({ curve, evaluations, budget }) {
  const canvas = byId("curve", HTMLCanvasElement);
  const pen = penOf(canvas);
  canvas.hidden = false;
  pen.clearRect(0, 0, canvas.width, canvas.height);
  if (!curve.length) return;
  const [low, high] = [curve[0][1], curve[curve.length - 1][1]];
  pen.beginPath();
  for (const [at, fitness] of [...curve, [evaluations, high]]) {
    pen.lineTo(12 + ((canvas.width - 24) * at) / budget, canvas.height - 12 - ((canvas.height - 24) * (fitness - low)) / (high - low || 1));
  }
  Object.assign(pen, { strokeStyle: "#5fd0c0", lineWidth: 4, lineJoin: "round" }).stroke();
}

/** @param {Rated} rated */
function galleryEntry({ level, measures }) {
  const taken = [...MEASURES, ...FEELINGS].filter(([measure]) => measure in measures);
  const caption = taken.map(([measure, label]) => `${label} ${Number(measures[measure].toFixed(2))}`).join(", ");
  return thumbnail(level, caption, () => act({ take: level.id }));
}

async function follow() {
  const view = views;
  while (view === views) {
    /** @type {Evolution} */
    const evolution = await ask("evolution");
    if (view !== views) break;
    drawCurve(evolution);
    if (evolution.level) showLevel(evolution.level);
    const tried = `${evolution.evaluations.toLocaleString()} levels tried`;
    status.textContent = tried;
    if (evolution.ending) {
      const { error, best, gallery = [] } = evolution.ending;
      status.textContent = error ?? (best ? [`The best of ${tried} is shown.`, ...best.warnings].join(" ") : "No usable level was found.");
      byId("gallery").replaceChildren(...gallery.map(galleryEntry));
      return act(best ? { take: best.level.id } : "show");
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
  status.textContent = "The level was changed, so the search has stopped.";
  await ask("stop");
}

start.onclick = async () => {
  const aims = objectives.filter(({ box }) => box.checked && !byId("objectives").hidden);
  const fitness = store.kit?.isGreyblock
    ? Object.fromEntries(feelings.map(({ measure, slider }) => [measure, slider.valueAsNumber]))
    : Object.fromEntries(aims.map(({ measure, slider }) => [measure, { target: slider.valueAsNumber }]));
  [start.disabled, stop.disabled] = [true, false];
  stop.focus();
  byId("gallery").replaceChildren();
  try {
    await ask({ evolve: { fitness, gallery: byId("wants-gallery", HTMLInputElement).checked } });
    await follow();
  } catch (error) {
    status.textContent = messageOf(error);
  }
  const hasFocus = document.activeElement === stop;
  [start.disabled, stop.disabled] = [false, true];
  if (hasFocus) start.focus();
};
stop.onclick = () => ask("stop");
on("kit", () => {
  byId("gallery").replaceChildren();
  showFeelings();
});
on("view", () => {
  views++;
  showObjectives();
});
