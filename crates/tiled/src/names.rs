//! What a stack of Tiled's tiles is called, and what its properties make of it.

use std::collections::{BTreeSet, HashMap};

use wavesmith_files::{Files, Palette};
use wavesmith_grid::Transform;

use wavesmith_solver::Tile;

use crate::{TiledTiles, draw::Look, gid::Gid, tileset::MAX_NAME};

/// Stands for a layer that has no tile in a cell.
const NOTHING: &str = "-";
const BETWEEN_LAYERS: &str = "|";
/// Stacks have no art of their own, only colours, if it would take more pixels than this.
const MAX_ART_PIXELS: usize = 1 << 26;

/// Whether `name` is that of a cell that is empty in all layers.
pub fn is_empty_stack(name: &str) -> bool {
    name.split(BETWEEN_LAYERS).all(|part| part == NOTHING)
}

/// A map that was painted on only some of its layers. The others are left to be filled.
#[derive(Clone, Debug)]
pub struct PaintedLayers {
    is_painted: Vec<bool>,
}

impl PaintedLayers {
    /// `None` if the map, whose cells have these `names`, has no layer that is wholly empty.
    pub fn new(names: &[String]) -> Option<Self> {
        let has_tile = |layer: usize| {
            names.iter().any(|name| {
                name.split(BETWEEN_LAYERS).nth(layer).is_some_and(|part| part != NOTHING)
            })
        };
        let is_painted: Vec<bool> =
            (0..names.first()?.split(BETWEEN_LAYERS).count()).map(has_tile).collect();
        is_painted.contains(&false).then_some(Self { is_painted })
    }

    /// The stacks of `palette` that are like the one called `name` in all painted layers, if there are any.
    pub fn select(&self, palette: &Palette, name: &str) -> Option<Vec<Tile>> {
        let is_like = |&tile: &Tile| self.parts(palette.name(tile)).eq(self.parts(name));
        let tiles: Vec<Tile> = (0..palette.count() as Tile).filter(is_like).collect();
        Some(tiles).filter(|tiles| !tiles.is_empty())
    }

    fn parts<'a>(&self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let parts = name.split(BETWEEN_LAYERS).zip(&self.is_painted);
        parts.filter(|(_, is_painted)| **is_painted).map(|(part, _)| part)
    }
}

impl TiledTiles {
    /// A tile for each stack. `terrain` gives one more name that selects it.
    pub(crate) fn palette(&self, terrain: impl Fn(Tile) -> Option<String>) -> Palette {
        let has_art = self.sprites.is_ok()
            && self.stacks.iter().map(Vec::len).sum::<usize>().max(self.stacks.len())
                * self.layout.cell.area()
                <= MAX_ART_PIXELS;
        let facts = self.tilesets.0.iter().flat_map(|set| set.facts.values());
        let said: Vec<bool> = facts
            .map(|facts| facts.is_walkable)
            .chain(self.looks.iter().map(|look| look.is_walkable))
            .flatten()
            .collect();
        // Someone who marks only what is walkable means that the rest is not.
        let unmarked = (said.contains(&true) && !said.contains(&false)).then_some(false);
        let mut palette = Palette::default();
        for (tile, stack) in (0..).zip(&self.stacks) {
            let mut name = self.stack_name(stack);
            while palette.has(&name) {
                name += &format!("'{tile}");
            }
            palette.add_oriented(&name, &name, None, has_art.then(|| self.art(tile)));

            let from_top =
                || stack.iter().zip(&self.looks).rev().filter(|(gid, _)| !gid.is_empty());
            let classes =
                || from_top().filter_map(|(&gid, _)| self.tilesets.facts(gid)?.class.clone());
            let is_walkable = self
                .said_walkable(stack, unmarked)
                .unwrap_or_else(|| self.solid_by(stack).next().is_none());
            palette.describe(tile, classes().next(), is_walkable);
            let parts = from_top()
                .flat_map(|(&gid, _)| [self.name(gid), self.name(Gid(gid.number())), self.id(gid)]);
            let empty = from_top().next().is_none().then(|| "empty".to_owned());
            palette.set_aliases(
                tile,
                parts
                    .chain(classes())
                    .chain(terrain(tile))
                    .chain(empty)
                    .chain(
                        self.backdrop
                            .former_stacks(tile)
                            .iter()
                            .map(|stack| self.stack_name(stack)),
                    )
                    .chain(self.solid_by(stack).flatten().cloned())
                    .collect(),
            );
        }
        palette
    }

    /// Adds the stack of no tiles to it and to its `palette`. The palette may have no items yet.
    pub fn add_empty(&mut self, palette: &mut Palette) -> Tile {
        self.stacks.push(Vec::new());
        palette.add_void()
    }

    /// Adds each stack as `flip` turns it, here and to `palette`, and returns the image of each tile. The palette
    /// may have no items yet.
    pub fn add_flipped(
        &mut self,
        files: &Files,
        palette: &mut Palette,
        flip: Transform,
    ) -> Vec<Tile> {
        let mut known: HashMap<Vec<Gid>, Tile> = self.stacks.iter().cloned().zip(0..).collect();
        let mut images = Vec::new();
        while let Some(stack) = self.stacks.get(images.len()) {
            let image: Vec<Gid> = stack.iter().map(|gid| gid.transformed(flip)).collect();
            let is_empty = image.iter().all(|gid| gid.is_empty());
            let add = || {
                self.stacks.push(image.clone());
                self.stacks.len() as Tile - 1
            };
            images.push(if is_empty {
                images.len() as Tile
            } else {
                *known.entry(image.clone()).or_insert_with(add)
            });
        }
        if self.sprites.is_ok() {
            self.cut_sprites(files);
        }
        palette.append(self.palette(|_| None));
        images
    }

    /// What was taken as solid, in words.
    pub fn solid_sources(&self) -> Vec<String> {
        let sources: BTreeSet<Option<&String>> =
            self.stacks.iter().flat_map(|stack| self.solid_by(stack)).collect();
        let words = |source: Option<&String>| {
            source.map_or("the tiles' own collisions".to_owned(), |name| format!("`{name}`"))
        };
        sources.into_iter().map(words).collect()
    }

    /// The product of the probabilities of the tiles in the stack `tile`.
    pub fn probability(&self, tile: Tile) -> f64 {
        self.stacks[tile as usize]
            .iter()
            .filter_map(|&gid| self.tilesets.facts(gid))
            .map(|facts| facts.probability)
            .product()
    }

    /// What the property `walkable` says of `stack`, where a tile and a layer without it say `unmarked`.
    pub(crate) fn said_walkable(&self, stack: &[Gid], unmarked: Option<bool>) -> Option<bool> {
        let top = stack.iter().zip(&self.looks).rev().filter(|(gid, _)| !gid.is_empty());
        let said = |(&gid, look): (&Gid, &Look)| {
            self.tilesets
                .facts(gid)
                .and_then(|facts| facts.is_walkable)
                .or(look.is_walkable)
                .or(unmarked)
        };
        top.filter_map(said).chain(unmarked).next()
    }

    fn stack_name(&self, stack: &[Gid]) -> String {
        let layers =
            (0..self.looks.len()).map(|layer| stack.get(layer).copied().unwrap_or_default());
        layers.map(|gid| self.name(gid)).collect::<Vec<String>>().join(BETWEEN_LAYERS)
    }

    /// Its `name` property or else its id, and how it lies.
    fn name(&self, gid: Gid) -> String {
        let name = self
            .tilesets
            .facts(gid)
            .and_then(|facts| facts.name.clone())
            .unwrap_or_else(|| self.id(gid));
        match gid.letters() {
            letters if letters.is_empty() => name,
            letters => format!("{name} {letters}"),
        }
    }

    /// The id that Tiled shows, after the tileset's name if there are several.
    fn id(&self, gid: Gid) -> String {
        match self.tilesets.locate(gid) {
            None => NOTHING.to_owned(),
            Some((_, id)) if self.tilesets.0.len() == 1 => id.to_string(),
            Some((place, id)) => format!("{:.MAX_NAME$}:{id}", self.tilesets.0[place].name()),
        }
    }
}
