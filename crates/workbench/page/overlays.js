// What is drawn over the level. The pen's unit is a cell.

/** @import { Level, LoadedKit, Place, Survey } from "./types.js" */

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Place} place
 * @param {number} radius
 */
function circle(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x + 0.5, y + 0.5, radius, 0, 2 * Math.PI);
}

/**
 * @param {Level} level
 * @param {number} site
 * @returns {Place}
 */
function placeOf({ width }, site) {
  return [site % width, Math.floor(site / width)];
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Level} level
 * @param {LoadedKit} kit
 */
export function drawItems(pen, level, kit) {
  for (const [x, y, item] of level.items) {
    circle(pen, [x, y], 0.5);
    Object.assign(pen, { fillStyle: kit.tiles[item]?.colour, strokeStyle: "#15141c", lineWidth: 0.12 });
    pen.fill();
    pen.stroke();
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Level} level
 * @param {number[]} sites
 * @param {number} zoom
 */
export function drawLocks(pen, level, sites, zoom) {
  const locked = new Set(sites);
  const [inside, outline] = [new Path2D(), new Path2D()];
  for (const site of sites) {
    const [x, y] = placeOf(level, site);
    inside.rect(x, y, 1, 1);
    if (x === 0 || !locked.has(site - 1)) outline.rect(x, y, 0, 1);
    if (x === level.width - 1 || !locked.has(site + 1)) outline.rect(x + 1, y, 0, 1);
    if (!locked.has(site - level.width)) outline.rect(x, y, 1, 0);
    if (!locked.has(site + level.width)) outline.rect(x, y + 1, 1, 0);
  }
  Object.assign(pen, { fillStyle: "#ffc85030", strokeStyle: "#ffc850", lineWidth: 2 / zoom });
  pen.fill(inside);
  pen.stroke(outline);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Place[]} places
 * @param {number} zoom
 */
export function drawClash(pen, places, zoom) {
  Object.assign(pen, { fillStyle: "#ff3b30aa", strokeStyle: "#ff3b30", lineWidth: 3 / zoom });
  places.forEach(([x, y]) => pen.fillRect(x, y, 1, 1));
  if (!places.length) return;
  circle(pen, places[0], Math.max(2, 18 / zoom));
  pen.stroke();
}

/** @type {Record<string, (pen: CanvasRenderingContext2D, level: Level, survey: Survey) => void>} */
export const OVERLAYS = {
  route(pen, level, { route, deadEnds }) {
    pen.beginPath();
    route.map((site) => placeOf(level, site)).forEach(([x, y], step, places) => {
      const [lastX, lastY] = places[step - 1] ?? [NaN, NaN];
      // A walk over an edge that wraps is drawn in parts.
      pen[Math.abs(x - lastX) + Math.abs(y - lastY) === 1 ? "lineTo" : "moveTo"](x + 0.5, y + 0.5);
    });
    for (const [strokeStyle, lineWidth] of [["#fff", 0.7], ["#e0338a", 0.4]]) {
      Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round", lineJoin: "round" }).stroke();
    }
    Object.assign(pen, { strokeStyle: "#ff8a00", lineWidth: 0.2 });
    for (const site of deadEnds) {
      circle(pen, placeOf(level, site), 0.5);
      pen.stroke();
    }
  },
  regions(pen, level, { regions }) {
    regions.forEach((sites, number) => {
      pen.fillStyle = `hsl(${160 + number * 137.5} 80% 55% / 0.6)`;
      pen.beginPath();
      sites.forEach((site) => pen.rect(...placeOf(level, site), 1, 1));
      pen.fill();
    });
  },
  heat(pen, level, { steps, route }) {
    steps.forEach((distance, site) => {
      if (distance === null) return;
      const share = distance / route.length;
      pen.fillStyle = `hsl(${55 - 145 * share} 90% ${62 - 24 * share}% / 0.85)`;
      pen.fillRect(...placeOf(level, site), 1, 1);
    });
  },
};

/**
 * @param {string} overlay
 * @param {Survey | null} survey
 */
export function describe(overlay, survey) {
  if (!survey) return "Choose a tile, and tick “Can be walked on”, to see routes.";
  const count = (/** @type {number} */ number, /** @type {string} */ noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
  const steps = count(Math.max(0, survey.route.length - 1), "step");
  if (overlay === "heat") return `From yellow at one end of the longest route, to violet after ${steps}`;
  return [`Longest route ${steps}`, count(survey.deadEnds.length, "dead end"), count(survey.loops, "loop"), count(survey.regions.length, "region")].join(" · ");
}
