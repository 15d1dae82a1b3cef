/** Recipe keys, such as `{ size: [30, 20], symmetry: 2 }`. */
export type Settings = Record<string, unknown>;

/** The `name` of an error that is thrown. */
export type Failure = "InputError" | "Unsatisfiable" | "GaveUp";

/** Something that stands on a tile. */
export interface Item {
  name: string;
  x: number;
  y: number;
  z: number;
}

/** One of Tiled's objects or LDtk's entities. Its place and its size are in pixels. */
export interface SceneObject {
  name: string;
  class: string;
  layer: string;
  x: number;
  y: number;
  width: number;
  height: number;
  properties: Record<string, unknown>;
}

export interface Scene {
  /** Each has its tiles in rows from the top, in the editor's numbers. */
  layers: { name: string; tiles: number[] }[];
  objects: SceneObject[];
}

/** A level that satisfies every rule and constraint. It is plain data, and can be posted to a worker. */
export interface Level {
  seed: bigint;
  width: number;
  height: number;
  /** It is 1 unless the level is of cubes. */
  depth: number;
  /** The number of each cell's tile, in rows from the top, and in floors from the bottom. */
  tiles: Uint32Array;
  /** The name of each tile, by its number. */
  names: readonly string[];
  items: Item[];
  /** Its top left, if it is a window of an endless world. */
  at?: [bigint, bigint];
  warnings: string[];
}

/** The endless world of one seed. Its windows have the job's size. */
export interface World {
  /** Does a small part of the work for a window, and returns whether it is all done. */
  prepare(x: number | bigint, y: number | bigint): boolean;
  /** The window whose top left is there. It is the same whatever was asked for before. */
  window(x: number | bigint, y: number | bigint): Level;
  /** Gives back its memory now, and not only when it is collected. */
  free(): void;
}

/** Compiles the library without blocking the page. If it is not called, the first `Job` does that at once. */
export function init(): Promise<void>;

/** Rules and settings, ready to make any number of levels. */
export class Job {
  /** `files` are by their paths. The first is the recipe or the sample, and the others are what it refers to. */
  constructor(files: Record<string, Uint8Array | ArrayBuffer | string>, settings?: Settings);
  /** What looks like a mistake in its files. */
  readonly warnings: string[];
  generate(seed: number | bigint): Level;
  /** The job needs the setting `at: [0, 0]`. */
  world(seed: number | bigint): World;
  /** The file at `path`, in the format that its extension names, and any sheet or level file that it refers to. */
  encode(level: Level, path: string): Record<string, Uint8Array>;
  /** The layers and the objects that a level from an editor's map is written with. */
  scene(level: Level): Scene;
  /** Gives back its memory now, and not only when it is collected. */
  free(): void;
}
