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
}

export interface Tile {
  name: string;
  family: string;
  category: string;
  colour: string;
  isItem: boolean;
}

export interface Kit {
  number: number;
  tiles: Tile[];
  tileSize: [width: number, height: number];
  atlas: string;
  columns: number;
  /** Whether a place in a picture tells its cell. */
  isInRows: boolean;
  isGreyblock: boolean;
  formats: string[];
  sample: Level | null;
}

export interface LoadedKit extends Kit {
  image: HTMLImageElement;
}

export interface Problem {
  message: string;
  places: Place[];
}

export interface View {
  name: string;
  folder: string;
  recipeName: string;
  text: string;
  keys: Keys;
  seed: string;
  edits: number;
  canUndo: boolean;
  canRedo: boolean;
  problem: Problem | null;
  warnings: string[];
  level?: Level;
  locked?: number[];
  kit?: Kit;
}

export interface Templates {
  templates: { name: string; about: string }[];
}

export interface Survey {
  route: number[];
  steps: (number | null)[];
  deadEnds: number[];
  regions: number[][];
  loops: number;
}

export interface Rated {
  level: Level;
  measures: Record<string, number>;
  warnings: string[];
}

export interface Evolution {
  evaluations: number;
  budget: number;
  curve: [evaluations: number, fitness: number][];
  level: Level | null;
  ending: { error?: string; best?: Rated | null; gallery?: Rated[] } | null;
}

export interface Chunk {
  size: [width: number, height: number];
  remark: string | null;
  level: Level | null;
}

export type Tool = "paint" | "reroll" | "lock" | "unlock" | "pan";
