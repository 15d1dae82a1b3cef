// Evolving the level that is shown, toward the aims of the recipe's `[fitness]`.

/** @import { Evolution } from "./types.js" */
import { ask, post } from "./api.js";
import { byId, counted, make, penOf, refill, withField } from "./dom.js";
import { thumbnail } from "./scene.js";
import { act, keyAt, on, setKey, store } from "./store.js";

const WALKS = { longest_path: "Longest route", dead_ends: "Dead ends", loops: "Loops", regions: "Regions" };
const JUMPS = { route_length: "Length of the route", jumps: "Jumps" };
/** What the synthetic player of a greyblock level feels, with its usual weight. */
const FEELINGS = { novelty: 1, safety: 1, complexity: -1 };
/** @type {Record<string, string>} */
const LABELS = { ...WALKS, ...JUMPS };

const start = byId("start-evolving", HTMLButtonElement);
const stop = byId("stop-evolving", HTMLButtonElement);
/** @type {Record<string, number | null>} The level's measures, as far as they can be taken. */
let readings = {};
let measured = "";

/** @param {string} measure */
const labelOf = (measure) => LABELS[measure] ?? measure.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());
/** @param {number} value */
const rounded = (value) => String(Number(value.toFixed(2)));
const measures = () => [...new Set([...Object.keys(store.kit?.isSideView ? JUMPS : WALKS), ...Object.keys(keyAt(["fitness"]) ?? {})])];

/**
 * A slider with a field beside it.
 * @param {string} label
 * @param {{ min: string, max: string, step: string }} range
 * @param {number} value
 * @param {(value: number) => unknown} set
 */
function slider(label, range, value, set) {
  const onchange = withField((field) => field.value.trim() && isFinite(Number(field.value)) && set(Number(field.value)));
  const oninput = withField((field) => Object.assign(field.nextElementSibling ?? {}, { value: field.value }));
  const field = make("input", { ariaLabel: label, inputMode: "decimal", value: String(value), onchange });
  return make("div", { className: "slider" }, make("input", { type: "range", tabIndex: -1, ariaHidden: "true", ...range, value: String(value), onchange, oninput }), field);
}

/** @param {string} measure */
function aimCard(measure) {
  const [path, now, label] = [["fitness", measure], readings[measure] ?? 0, labelOf(measure)];
  const aim = keyAt(path);
  const target = aim?.target ?? Number(rounded(now));
  const set = (/** @type {number} */ target) => setKey(path, { ...(typeof aim === "object" && aim), target });
  const box = make("input", { type: "checkbox", name: measure, checked: aim !== undefined, onchange: withField(({ checked }) => (checked ? set(target) : setKey(path, null))) });
  const weight = typeof aim === "number" ? `, with the weight ${aim}` : "";
  const range = Number.isInteger(now) ? { max: String(Math.max(10, 3 * now, target)), step: "1" } : { max: String(Math.max(1, target)), step: "0.01" };
  const heading = make("label", { className: "check" }, box, label, make("small", {}, `now ${rounded(now)}${weight}`));
  return make("div", { className: "card" }, heading, slider(`${label}: the target`, { min: "0", ...range }, target, set));
}

/** @param {[measure: string, usualWeight: number]} feeling */
function feelingCard([measure, usualWeight]) {
  const [path, label] = [["fitness", measure], labelOf(measure)];
  const weight = typeof keyAt(path) === "number" ? keyAt(path) : usualWeight;
  return make("div", { className: "card" }, label, slider(`${label}: the weight`, { min: "-2", max: "2", step: "0.5" }, weight, (weight) => setKey(path, weight)));
}

async function showAims() {
  const { level, kit } = store;
  if (store.panel !== "evolve" || !level) return;
  const wanted = `${level.id} ${measures()}`;
  if (!kit?.isGreyblock && wanted !== measured) {
    measured = wanted;
    const found = await ask({ measures: [level.id, measures()] }).catch(() => ({}));
    if (wanted !== measured || store.isAwaiting) return void (measured = wanted === measured ? "" : measured);
    readings = found;
  }
  const aims = measures().filter((measure) => measure in readings || keyAt(["fitness", measure]) !== undefined);
  refill(byId("objectives"), kit?.isGreyblock ? Object.entries(FEELINGS).map(feelingCard) : aims.map(aimCard));
  const hints = [
    [kit?.isGreyblock, "Weigh what the player should feel. Below zero, less of it is better."],
    [aims.length, "Tick what matters, and set its target. With none ticked, the route is made long. What is painted or locked stays."],
    [true, "To aim at routes, first choose a tile, and tick “Can be walked on”."],
  ];
  byId("evolve-hint").textContent = String(hints.find(([holds]) => holds)?.[1]);
}

/** @param {Evolution} evolution */
function drawCurve({ curve, evaluations, budget, isRunning }) {
  const canvas = byId("curve", HTMLCanvasElement);
  canvas.hidden = !curve.length;
  if (!curve.length) return;
  const pen = penOf(canvas);
  const [left, top, right, bottom] = [96, 44, canvas.width - 16, canvas.height - 40];
  const [low, high, last] = [curve[0][1], curve[curve.length - 1][1], isRunning ? budget : Math.max(1, evaluations)];
  pen.reset();
  Object.assign(pen, { font: "22px system-ui, sans-serif", fillStyle: "#a9a6bf", textBaseline: "middle" });
  pen.fillText("Fitness", 12, 18);
  pen.fillText("0", left, bottom + 22);
  pen.textAlign = "right";
  pen.fillText(counted(last, "level"), right, bottom + 22);
  pen.fillText(String(Number(high.toPrecision(3))), left - 10, top + 6);
  pen.fillText(String(Number(low.toPrecision(3))), left - 10, bottom - 6);
  Object.assign(pen, { strokeStyle: "#3b394d", lineWidth: 2 }).strokeRect(left, top, right - left, bottom - top);
  for (const [at, fitness] of [...curve, [evaluations, high]]) pen.lineTo(left + ((right - left) * at) / last, bottom - ((bottom - top) * (fitness - low)) / (high - low || 1));
  Object.assign(pen, { strokeStyle: "#5fd0c0", lineWidth: 4, lineJoin: "round" }).stroke();
}

/** @param {Evolution["gallery"][0]} entry */
function galleryEntry({ level, measures }) {
  const caption = measures.filter(([name]) => name !== "resemblance").map(([name, value]) => `${labelOf(name)} ${rounded(value)}`);
  return thumbnail(level, caption.join(", "), () => act({ take: level }));
}

start.onclick = () => act({ evolve: { gallery: byId("wants-gallery", HTMLInputElement).checked } });
stop.onclick = () => post("cancel", null);
on(["keys", "choice"], showAims);
on("view", () => {
  const evolution = store.view?.evolution;
  if (!evolution) return;
  const { isRunning, evaluations, ending, gallery } = evolution;
  const hasFocus = [start, stop].some((button) => button === document.activeElement);
  [start.disabled, stop.disabled] = [isRunning || !store.level, !isRunning];
  if (hasFocus) (isRunning ? stop : start).focus();
  byId("evolve-status").textContent = isRunning && evaluations ? `${counted(evaluations, "level")} tried` : ending;
  drawCurve(evolution);
  refill(byId("gallery"), gallery.map(galleryEntry));
});
