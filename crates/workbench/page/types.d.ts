/** What the server says. Its side of these is in `../src`. */

export type Place = [x: number, y: number];
export type Area = [x: number, y: number, width: number, height: number];
export type Path = (string | number)[];
/** Any value of a recipe. */
export type Keys = any;

export interface Level {
  id: number;
  width: number;
  height: number;
  cells: number[];
  items: [x: number, y: number, tile: number][];
  /** Where the cells (0, 0), (1, 0), (0, 1), (2, 0) and (0, 2) are in its picture, as shares of that. */
  middles?: Place[] | null;
}

/** The designer's level. */
export interface Work extends Level {
  seed: string;
  locked: number[];
  painted: number[];
  zones: (number | null)[] | null;
  prefabs: { label: number; sites: number[] }[];
}

export interface Tile {
  name: string;
  family: string;
  category: string;
  colour: string;
  kind: "tile" | "item" | "prefab";
  isWalkable: boolean;
}

export interface Thing {
  name: string;
  /** The tile that paints it, which is at `anchor` in its `rows`. */
  tile: number;
  anchor: Place;
  rows: number[][];
}

export interface Kit {
  id: number;
  tiles: Tile[];
  groups: { name: string; tile: number }[];
  things: Thing[];
  /** The names of the samples' objects. */
  objects: string[];
  zones: { name: string; glyph: string; colour: string }[];
  /** The top left of the part of the sample that is shown. */
  crop: Place;
  tileSize: [width: number, height: number];
  atlas: string;
  columns: number;
  formats: string[];
  /** Whether its pictures have the cells in plain rows and columns. */
  isInRows: boolean;
  isPaintable: boolean;
  hasLayout: boolean;
  hasWorld: boolean;
  isGreyblock: boolean;
  isSideView: boolean;
  isGraph: boolean;
}

export interface LoadedKit extends Kit {
  image: HTMLImageElement;
}

export interface Notice {
  kind: "error" | "question" | "note";
  message: string;
  places: Place[];
  /** The dotted paths of controls and cards. */
  marks: string[];
  buttons: [label: string, action: unknown][];
}

export interface Control {
  label: string;
  input: "switch" | "number" | "text" | "tiles" | { choice: [value: Keys, name: string][] };
  /** What holds if the key is left out. */
  usual?: string;
  excludes?: string[];
}

export interface Evolution {
  isRunning: boolean;
  evaluations: number;
  budget: number;
  curve: [evaluations: number, fitness: number][];
  ending: string;
  gallery: { level: number; measures: [name: string, value: number][] }[];
}

export interface View {
  project: number;
  name: string;
  folder: string;
  recipeName: string;
  text: string;
  keys: Keys;
  seed: string;
  controls: (Control & { path: string })[];
  canUndo: boolean;
  canRedo: boolean;
  isUnsaved: boolean;
  /** Why the level is not the recipe's. */
  problem: Notice | null;
  notice: Notice | null;
  warnings: Notice[];
  evolution: Evolution;
}

/** A part that the page has already is `true`. */
export interface News {
  version: number;
  busy: [label: string, share: number] | null;
  view: View | { notice: Notice | null };
  kit: Kit | true | null;
  level: Work | true | null;
  sample: Level | true | null;
}

export interface Plan {
  route: number[];
  steps: (number | null)[];
  deadEnds: number[];
  regions: number[][];
  loops: number;
}

export interface Survey {
  plan?: Plan;
  walks?: Place[][];
  footings?: Place[];
  ticks?: Place[];
}

export interface Chunk {
  size: [width: number, height: number];
  remark: string | null;
  level: Level | null;
}

export type Tool = "paint" | "sketch" | "way" | "reroll" | "lock" | "unlock" | "pan";
