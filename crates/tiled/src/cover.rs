//! What is solid, and the rectangles that lie over stacks and not over places, as collisions and tall grass do.
//!
//! An author covers a wood with one rectangle, or only its rim, and the grass behind it too. So a stack is judged by its
//! sightings where a player can tell: in or beside the main region, and next to bare ground. It is then solid
//! wherever it is, so a new level has no unseen wall and no tree to walk through.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use wavesmith_files::Element;
use wavesmith_grid::{Grid, Pos};
use wavesmith_rules::{Regions, sounds_solid};
use wavesmith_solver::Tile;

use crate::{TiledTiles, draw::Look, gid::Gid, layout::Layout, objects::Object, shape::Shape};

/// What a sighting counts where a player can tell, and under a small trigger, such as a door's. Any other counts 1.
const IN_REACH: i64 = 100;
const UNDER_TRIGGER: i64 = 800;
const MOST_TRIGGER_CELLS: usize = 2;
/// One bit for each is kept for every cell of a level.
const MOST_COVERS: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Covers {
    /// By a stack's tile numbers, however it is flipped: the objects that its rectangles are copies of. A solid one is first.
    pub(crate) by_stack: HashMap<Vec<u32>, Vec<usize>>,
    /// The objects that are solid, and those that come back only as such rectangles.
    pub(crate) solid: HashSet<usize>,
    pub(crate) merged: HashSet<usize>,
    /// The names of the layers and classes that were taken as solid for those objects.
    shape_sources: BTreeSet<String>,
    /// By tile layer: its name, if it is solid.
    layers: Vec<Option<String>>,
    /// Whether the user has said what is solid, so that the tiles' own collisions do not count.
    is_given: bool,
    /// Whether levels are written without their rectangles.
    pub(crate) is_unwritten: bool,
}

/// A map as it was drawn.
pub(crate) type Upright<'a> = (Layout, &'a Grid<Tile>);

impl TiledTiles {
    /// Takes the layers and the classes of these `names` as solid, or else those that say so.
    pub(crate) fn learn_covers(&mut self, samples: &[Upright], names: Option<&[String]>) {
        let is_named =
            |name: &&String| names.map_or_else(|| sounds_solid(name), |names| names.contains(name));
        let source = |layer: &Look| {
            layer
                .names
                .iter()
                .find(is_named)
                .or(layer.names.last().filter(|_| layer.collides && names.is_none()))
                .cloned()
        };
        let mut covers = Covers {
            layers: self.looks.iter().map(source).collect(),
            is_given: names.is_some(),
            ..Covers::default()
        };
        for (number, object) in
            self.objects.iter().enumerate().filter(|(_, object)| object.shape.is_some())
        {
            let source = source(&self.object_looks[object.layer].1)
                .or(Some(&object.name).filter(is_named).cloned());
            covers.solid.extend(source.is_some().then_some(number));
            covers.shape_sources.extend(source);
        }
        self.covers = covers;
        let likes = likes(&self.objects);
        self.cover_solids(samples, &likes);
        self.cover_areas(samples, &likes);
    }

    fn cover_solids(&mut self, samples: &[Upright], likes: &[usize]) {
        let mut over: Vec<HashMap<Pos, usize>> = vec![HashMap::new(); samples.len()];
        let mut triggers = HashSet::new();
        for (number, object, shape) in shapes(&self.objects).filter(|(.., shape)| shape.is_area()) {
            if self.covers.solid.contains(&number) {
                over[object.sample].extend(shape.cells.iter().map(|&pos| (pos, likes[number])));
                self.covers.merged.extend(shape.is_on_grid.then_some(number));
            } else if shape.cells.len() <= MOST_TRIGGER_CELLS {
                triggers.extend(shape.cells.iter().map(|&pos| (object.sample, pos)));
            }
        }
        if over.iter().all(HashMap::is_empty) {
            return;
        }
        let is_solid: Vec<bool> =
            self.stacks.iter().map(|stack| self.solid_by(stack).next().is_some()).collect();
        let depths: Vec<usize> = self
            .stacks
            .iter()
            .map(|stack| stack.iter().filter(|gid| !gid.is_empty()).count())
            .collect();
        let bare = depths.iter().copied().filter(|&depth| depth > 0).min().unwrap_or(0);
        let mut votes = vec![(0, None); self.stacks.len()];
        for (sample, (&(layout, level), over)) in samples.iter().zip(&over).enumerate() {
            let Ok(sites) = layout.geometry(level.size()).topology() else { continue };
            let is_open = |pos: Pos| !over.contains_key(&pos) && !is_solid[level[pos] as usize];
            let regions = Regions::new(&sites, |site| is_open(level.size().pos(site)));
            for (site, (pos, &tile)) in level.iter().enumerate() {
                let (vote, object) = &mut votes[tile as usize];
                let is_bare = |site: usize| depths[level.cells()[site] as usize] <= bare;
                let is_at_front =
                    is_bare(site) || sites.neighbours(site).any(|(next, _)| is_bare(next));
                let weight =
                    if is_at_front && regions.reaches(&sites, site) { IN_REACH } else { 1 };
                *object = object.or(over.get(&pos).copied());
                *vote += match over.contains_key(&pos) {
                    true => weight,
                    false if triggers.contains(&(sample, pos)) => -UNDER_TRIGGER,
                    false => -weight,
                };
            }
        }
        let solid = self.stacks.iter().zip(votes).filter(|(stack, (vote, _))| {
            *vote >= 0 && self.said_walkable(stack, None) != Some(true)
        });
        let solid: Vec<_> = solid
            .filter_map(|(stack, (_, object))| Some((numbers(stack), vec![object?])))
            .collect();
        self.covers.by_stack.extend(solid);
    }

    /// A rectangle is one of these if it repeats its stacks, and most sightings of those are under one of its class.
    fn cover_areas(&mut self, samples: &[Upright], likes: &[usize]) {
        let mut sightings = vec![0; self.stacks.len()];
        samples
            .iter()
            .flat_map(|(_, level)| level.cells())
            .for_each(|&tile| sightings[tile as usize] += 1);
        let tiles = |object: &Object, shape: &Shape| -> Vec<Tile> {
            shape.cells.iter().map(|&pos| samples[object.sample].1[pos]).collect()
        };
        let is_wide = |&(number, object, shape): &(usize, &Object, &Shape)| {
            let is_candidate =
                shape.is_on_grid && !shape.is_whole && !self.covers.solid.contains(&number);
            is_candidate
                && 2 * HashSet::<Tile>::from_iter(tiles(object, shape)).len() <= shape.cells.len()
        };
        let wide: Vec<_> = shapes(&self.objects).filter(is_wide).collect();
        let mut under: HashMap<(&str, Tile), HashSet<(usize, Pos)>> = HashMap::new();
        for &(_, object, shape) in &wide {
            for (&pos, tile) in shape.cells.iter().zip(tiles(object, shape)) {
                under.entry((&object.name, tile)).or_default().insert((object.sample, pos));
            }
        }
        // By stack and class, then by object: the cells that it and its likes cover.
        let mut counts: BTreeMap<(Tile, &str), BTreeMap<usize, usize>> = BTreeMap::new();
        for &(number, object, shape) in &wide {
            let mut own = tiles(object, shape);
            own.retain(|&tile| {
                4 * under[&(object.name.as_str(), tile)].len() >= 3 * sightings[tile as usize]
            });
            if 4 * own.len() >= 3 * shape.cells.len() {
                self.covers.merged.insert(number);
                own.into_iter().for_each(|tile| {
                    *counts
                        .entry((tile, &object.name))
                        .or_default()
                        .entry(likes[number])
                        .or_default() += 1
                });
            }
        }
        for ((tile, _), counts) in counts {
            let widest = counts.iter().max_by_key(|&(_, count)| count).map(|(&object, _)| object);
            let is_kept = |&(object, count): &(usize, usize)| {
                Some(object) == widest || 2 * count > sightings[tile as usize]
            };
            let covers =
                self.covers.by_stack.entry(numbers(&self.stacks[tile as usize])).or_default();
            covers.extend(counts.into_iter().filter(is_kept).map(|(object, _)| object));
            covers.truncate(MOST_COVERS);
        }
    }

    pub(crate) fn covers_of(&self, stack: &[Gid]) -> &[usize] {
        self.covers.by_stack.get(&numbers(stack)).map_or(&[], Vec::as_slice)
    }

    /// What makes `stack` solid: the name of each layer or class that does, and nothing for a tile's own collision.
    pub(crate) fn solid_by<'a>(
        &'a self,
        stack: &'a [Gid],
    ) -> impl Iterator<Item = Option<&'a String>> {
        let Covers { solid, shape_sources, layers, is_given, .. } = &self.covers;
        let drawn = || {
            stack
                .iter()
                .zip(layers.iter().chain(std::iter::repeat(&None)))
                .filter(|(gid, _)| !gid.is_empty())
        };
        let is_covered = self.covers_of(stack).first().is_some_and(|object| solid.contains(object));
        let collides = !is_given
            && drawn()
                .any(|(&gid, _)| self.tilesets.facts(gid).is_some_and(|facts| facts.collides));
        let named = drawn()
            .flat_map(|(_, name)| name)
            .chain(shape_sources.iter().filter(move |_| is_covered));
        named.map(Some).chain(collides.then_some(None))
    }

    /// By tile layer: whether it is seen in the game.
    pub(crate) fn drawn_layers(&self) -> Vec<bool> {
        self.looks
            .iter()
            .zip(&self.covers.layers)
            .map(|(look, solid)| look.is_visible && solid.is_none())
            .collect()
    }
}

fn shapes(objects: &[Object]) -> impl Iterator<Item = (usize, &Object, &Shape)> {
    objects
        .iter()
        .enumerate()
        .filter_map(|(number, object)| Some((number, object, object.shape.as_ref()?)))
}

/// For each object: the first shape with the same layer, class and properties.
fn likes(objects: &[Object]) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let mut likes: Vec<usize> = (0..objects.len()).collect();
    for (number, object, _) in shapes(objects) {
        let properties = object.element.child("properties").map(Element::to_xml);
        likes[number] = *firsts.entry((object.layer, &object.name, properties)).or_insert(number);
    }
    likes
}

fn numbers(stack: &[Gid]) -> Vec<u32> {
    stack.iter().map(|gid| gid.number()).collect()
}
