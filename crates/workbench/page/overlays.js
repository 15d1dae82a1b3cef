// What is drawn over a level or its sample.

/** @import { Level, LoadedKit, Place, Plan, Survey, Work } from "./types.js" */
/** @import { Cells } from "./cells.js" */
import { counted } from "./dom.js";

/** More labels than this would hide the level. */
const MOST_LABELS = 24;
const ZONE_HUES = [205, 25, 120, 290, 55, 340, 170, 255];

/**
 * @param {number} number
 * @param {number} opacity
 */
export function zoneColour(number, opacity = 1) {
  return `hsl(${ZONE_HUES[number % ZONE_HUES.length] + 18 * Math.floor(number / ZONE_HUES.length)} 90% 60% / ${opacity})`;
}

/** Draws in cells, with lines and words whose sizes are in pixels. */
export class Marker {
  /** @type {DOMRect[]} */
  #labels = [];

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Cells} cells
   */
  constructor(pen, cells) {
    this.pen = pen;
    this.cells = cells;
    this.pixel = devicePixelRatio / pen.getTransform().a;
  }

  /**
   * @param {Place[]} places
   * @param {string} colour
   * @param {string} [rim]
   */
  shade(places, colour, rim) {
    Object.assign(this.pen, { fillStyle: colour }).fill(this.cells.shapes(places));
    if (rim) Object.assign(this.pen, { strokeStyle: rim, lineWidth: 2 * this.pixel, lineJoin: "round" }).stroke(this.cells.outline(places));
  }

  /**
   * @param {Place} place
   * @param {number} radius In cells, but it is never too small to see.
   * @param {string} rim
   * @param {string} [colour]
   */
  disc(place, radius, rim, colour = "transparent") {
    this.pen.beginPath();
    this.pen.arc(...this.cells.middle(place), Math.max(radius, 8 * radius * this.pixel), 0, 2 * Math.PI);
    Object.assign(this.pen, { fillStyle: colour, strokeStyle: rim, lineWidth: 2 * this.pixel }).fill();
    this.pen.stroke();
  }

  /**
   * @param {Path2D} path
   * @param {string} colour
   */
  line(path, colour) {
    for (const [strokeStyle, pixels] of /** @type {const} */ ([["#15141c", 5], [colour, 3]])) {
      Object.assign(this.pen, { strokeStyle, lineWidth: pixels * this.pixel, lineCap: "round", lineJoin: "round" }).stroke(path);
    }
  }

  /**
   * @param {Place[]} places
   * @param {string} colour
   */
  walk(places, colour) {
    const path = new Path2D();
    // A walk over an edge that wraps is drawn in parts.
    places.forEach(([x, y], step) => path[step && Math.hypot(x - places[step - 1][0], y - places[step - 1][1]) < 2 ? "lineTo" : "moveTo"](...this.cells.middle([x, y])));
    this.line(path, colour);
  }

  /**
   * Words beside a cell, where no others are.
   * @param {Place} place
   * @param {string} text
   */
  label(place, text) {
    const { pen } = this;
    const point = pen.getTransform().transformPoint(new DOMPoint(...this.cells.middle(place)));
    pen.save();
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(pen, { font: "600 12px system-ui, sans-serif", textBaseline: "middle", fillStyle: "#15141ce0" });
    const width = pen.measureText(text).width + 10;
    const left = Math.max(0, Math.min(pen.canvas.clientWidth - width, point.x / devicePixelRatio - width / 2));
    const boxes = [-27, 9, -46, 28].map((down) => new DOMRect(left, point.y / devicePixelRatio + down, width, 18));
    const isFree = (/** @type {DOMRect} */ box) => box.top >= 0 && this.#labels.every((other) => other.right < box.left || other.left > box.right || other.bottom < box.top || other.top > box.bottom);
    const box = boxes.find(isFree) ?? boxes[0];
    this.#labels.push(box);
    pen.beginPath();
    pen.roundRect(box.x, box.y, box.width, box.height, 4);
    pen.fill();
    Object.assign(pen, { fillStyle: "#fff" }).fillText(text, box.x + 5, box.y + 9.5);
    pen.restore();
  }

  /**
   * @param {Place[]} places
   * @param {string} text
   */
  labelAmid(places, text) {
    const [x, y] = [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
    const distance = (/** @type {Place} */ place) => Math.hypot(place[0] - x, place[1] - y);
    if (places.length) this.label(places.reduce((a, b) => (distance(b) < distance(a) ? b : a)), text);
  }
}

/**
 * @param {Marker} marker
 * @param {Level} level
 * @param {LoadedKit} kit
 * @param {boolean} hasLabels
 */
export function drawItems(marker, level, { tiles, objects }, hasLabels) {
  const items = level.items.filter(([, , item]) => tiles[item]?.kind === "item");
  // One that is an object of the sample has its own picture.
  items.forEach(([x, y, item]) => (objects.includes(tiles[item].name) ? marker.disc([x, y], 0.7, tiles[item].colour) : marker.disc([x, y], 0.55, "#15141c", tiles[item].colour)));
  if (hasLabels && items.length <= MOST_LABELS) items.forEach(([x, y, item]) => marker.label([x, y], tiles[item].name));
}

/**
 * @param {Marker} marker
 * @param {Work} level
 * @param {LoadedKit} kit
 */
export function drawZones(marker, level, kit) {
  const all = kit.zones.map((_, zone) => (level.zones ?? []).flatMap((own, site) => (own === zone ? [marker.cells.place(site)] : [])));
  all.forEach((places, zone) => marker.shade(places, zoneColour(zone, 0.2), zoneColour(zone)));
  all.forEach((places, zone) => marker.labelAmid(places, kit.zones[zone].name));
}

/**
 * @param {Marker} marker
 * @param {Work} level
 * @param {LoadedKit} kit
 */
export function drawPrefabs(marker, level, kit) {
  for (const { label, sites } of level.prefabs) {
    marker.shade(sites.map(marker.cells.place), "#ffffff18", "#fff");
    if (level.prefabs.length <= MOST_LABELS) marker.labelAmid(sites.map(marker.cells.place), kit.tiles[label].name);
  }
}

/**
 * The places that each way must pass.
 * @param {Marker} marker
 * @param {import("./types.js").Keys[]} constraints
 */
export function drawWays(marker, constraints) {
  for (const keys of constraints.filter((keys) => keys?.kind === "way")) {
    [keys.between].flat().filter(Array.isArray).forEach(([x, y]) => marker.disc([x, y], 0.45, "#15141c", "#ff5fb0"));
  }
}

/**
 * @typedef {object} Overlay
 * @property {string} title
 * @property {(survey: Survey) => boolean} suits
 * @property {(marker: Marker, survey: Survey, level: Level, kit: LoadedKit) => void} draw
 * @property {(survey: Survey) => string} describe
 */

/**
 * One that needs to know what can be walked on.
 * @param {string} title
 * @param {(marker: Marker, plan: Plan, level: Level, kit: LoadedKit) => void} draw
 * @param {(plan: Plan) => string} describe
 * @returns {Overlay}
 */
function ofPlan(title, draw, describe) {
  return {
    title,
    suits: ({ footings, ticks }) => !footings && !ticks,
    draw: (marker, { plan }, level, kit) => plan && draw(marker, plan, level, kit),
    describe: ({ plan }) => (plan ? describe(plan) : "Choose a tile, and tick “Can be walked on”, to see this"),
  };
}

/** @param {Plan} plan */
const cutOff = ({ regions }) => regions.toSorted((a, b) => b.length - a.length).slice(1).flat();
/** @param {Plan} plan */
const stepsOf = ({ route }) => counted(Math.max(0, route.length - 1), "step");
/** @param {Plan} plan */
const figures = (plan) => [`Longest route ${stepsOf(plan)}`, counted(plan.deadEnds.length, "dead end"), counted(plan.loops, "loop"), counted(plan.regions.length, "region")].join(" · ");

/** @type {Record<string, Overlay>} */
export const OVERLAYS = {
  way: {
    title: "Start to goal",
    suits: ({ walks }) => Boolean(walks),
    draw(marker, { walks = [] }, level, kit) {
      const colourAt = (/** @type {Place | undefined} */ end) => kit.tiles[level.items.find(([x, y]) => `${[x, y]}` === `${end}`)?.[2] ?? -1]?.colour ?? "#e0338a";
      // Each is moved a little, so that a way there and back shows as two.
      walks.forEach((walk, number) => {
        const shift = ((number % 3) - 1) * 0.25;
        marker.pen.translate(shift, shift);
        marker.walk(walk, colourAt(walk.at(-1)));
        marker.pen.translate(-shift, -shift);
      });
    },
    describe: ({ walks = [] }) => `From the start by each key and lock to the goal: ${counted(walks.flat().length - walks.length, "step")}. Each walk has the colour of its end`,
  },
  jumps: {
    title: "The player's jumps",
    suits: ({ footings, ticks }) => Boolean(footings ?? ticks),
    draw(marker, { footings = [], ticks = [] }) {
      const [steps, jumps] = [new Path2D(), new Path2D()];
      ticks.forEach(([x, y]) => jumps.lineTo(x, y));
      footings.slice(1).forEach((place, last) => {
        const [[fromX, fromY], [x, y]] = [footings[last], place].map((end) => marker.cells.middle(end));
        const isStep = Math.abs(x - fromX) + Math.abs(y - fromY) <= 1;
        (isStep ? steps : jumps).moveTo(fromX, fromY);
        if (isStep) steps.lineTo(x, y);
        else jumps.quadraticCurveTo((fromX + x) / 2, Math.min(fromY, y) - (y > fromY && Math.abs(x - fromX) <= 1 ? 0 : 1 + Math.abs(x - fromX) / 3), x, y);
      });
      marker.line(steps, "#fff");
      marker.line(jumps, "#ffcf33");
    },
    describe: ({ footings }) => (footings ? "A way to the goal, with its jumps and falls in yellow" : "The path of a player who finishes the level"),
  },
  solid: ofPlan(
    "Solid and cut off",
    (marker, plan, level) => {
      const open = new Set(plan.regions.flat());
      marker.shade(level.cells.flatMap((_, site) => (open.has(site) ? [] : [marker.cells.place(site)])), "#15141cb8");
      marker.shade(cutOff(plan).map(marker.cells.place), "#ff3b3099", "#ff3b30");
    },
    (plan) => `What is solid is dark. ${cutOff(plan).length ? `Red cannot be reached from the largest region: ${counted(cutOff(plan).length, "cell")}` : "All the rest can be reached"}`,
  ),
  route: ofPlan(
    "Longest route",
    (marker, { route, deadEnds }) => {
      marker.walk(route.map(marker.cells.place), "#ff5fb0");
      deadEnds.forEach((site) => marker.disc(marker.cells.place(site), 0.5, "#ff8a00"));
    },
    figures,
  ),
  regions: ofPlan("Regions", (marker, { regions }) => regions.forEach((sites, number) => marker.shade(sites.map(marker.cells.place), `hsl(${160 + number * 137.5} 80% 55% / 0.6)`)), figures),
  heat: ofPlan(
    "Walking distance",
    (marker, { steps, route }) => {
      const colour = (/** @type {number} */ share) => `hsl(${55 - 145 * share} 90% ${62 - 24 * share}% / 0.85)`;
      steps.forEach((distance, site) => distance === null || marker.shade([marker.cells.place(site)], colour(distance / route.length)));
    },
    (plan) => `From yellow at one end of the longest route, to violet after ${stepsOf(plan)}`,
  ),
};
