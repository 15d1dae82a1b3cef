//! Puts a sample's objects into a finished level, where its tiles are as they were round them.
//!
//! Objects are no part of the tiles. If they were, each would make a tile of its own that is seen once, and so
//! would bring all its neighbours with it, and rules that held before a chest was drawn would no longer hold.

mod placing;
mod ties;

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_solver::{Tile, Topology};

use crate::Regions;
use ties::Ties;

/// How many places are looked at for each copy of a prop that is wanted.
const PLACES_A_COPY: usize = 1000;

type Offset = (isize, isize);
/// By tile: where a level has it.
type Places = FxHashMap<Tile, Vec<Pos>>;

/// How a prop relates to its cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Footing {
    /// It stands on them, as a chest does, and leaves no room for another.
    #[default]
    Stands,
    /// It lies over them, as a trigger does. It keeps to the thing that it belongs to, or else to its edge of the level.
    Overlies,
    /// It is the outline of a thing, and is wherever all the cells that it likes are.
    Outlines,
}

/// An object in a sample, such as a tree, a chest, a trigger or a spawn.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prop {
    /// The sample that it is in.
    pub sample: usize,
    /// The cell that it stands on.
    pub cell: Pos,
    /// Whether it takes up its cells.
    pub footing: Footing,
    /// The cells that it covers, from that one. Unless it stands on them, two opposite corners will do.
    pub covers: Vec<Offset>,
    /// More cells that must be as in the sample, such as the ground under a chest.
    pub needs: Vec<Offset>,
    /// More cells that had better be.
    pub likes: Vec<Offset>,
    /// What it is.
    pub name: String,
    /// What tells it from others of that name, if anything does.
    pub label: String,
    /// How many of that name and label a level may have. If that is 1, it gets one wherever it can.
    pub most: Option<usize>,
    /// If its copies must be a multiple of so many cells from it.
    pub step: Option<usize>,
}

impl Prop {
    /// Along x and y: the first and the last of its cells.
    pub fn bounds(&self) -> [[isize; 2]; 2] {
        self.covers.iter().fold([[0; 2]; 2], |[[left, right], [top, bottom]], &(dx, dy)| {
            [[left.min(dx), right.max(dx)], [top.min(dy), bottom.max(dy)]]
        })
    }

    /// Whether a copy at `pos` is on its grid, and wholly in a level of `size`.
    fn fits(&self, size: Size, pos: Pos) -> bool {
        let step = self.step.unwrap_or(1).max(1);
        (pos.x % step, pos.y % step) == (self.cell.x % step, self.cell.y % step)
            && self.covers.iter().all(|&offset| size.offset(pos, offset, Wrap::NONE).is_some())
    }
}

/// A prop, with what its sample has round it.
#[derive(Clone, Debug)]
struct Learned {
    prop: Prop,
    /// What it stands on.
    tile: Tile,
    needs: Vec<(Offset, u32)>,
    likes: Vec<(Offset, Tile)>,
    /// Of the places in the samples that have what it needs, the share that have it.
    chance: f64,
    /// Along x and y, if it overlies an edge: its column or row, which below 0 counts from the end.
    rim: [Option<isize>; 2],
    /// Whether a player could get to it.
    is_reached: bool,
}

impl Learned {
    fn dislikes(&self, level: &Grid<Tile>, pos: Pos) -> usize {
        self.likes
            .iter()
            .filter(|&&(offset, tile)| tile_at(level, pos, offset) != Some(tile))
            .count()
    }
}

/// Where the props of some samples belong.
#[derive(Clone, Debug, Default)]
pub struct Furnishing {
    props: Vec<Learned>,
    /// By tile.
    grounds: Vec<u32>,
    is_solid: Vec<bool>,
    /// Whether the samples have it in a region in which a prop stands. A sea round a house is open too, and may be larger.
    is_inhabited: Vec<bool>,
    ties: Ties,
    sample_cells: usize,
}

impl Furnishing {
    /// Tiles with the same number in `grounds` meet the same needs, and each `is_solid` or not. Props keep their places in
    /// the list as numbers.
    ///
    /// # Panics
    /// If a prop is not in `samples`.
    pub fn learn(
        samples: &[Grid<Tile>],
        grounds: Vec<u32>,
        is_solid: Vec<bool>,
        props: Vec<Prop>,
    ) -> Self {
        if props.is_empty() {
            return Self::default();
        }
        let sample_cells = samples.iter().map(|sample| sample.size().area()).sum();
        let places: Vec<Places> = samples.iter().map(places_of_tiles).collect();
        let ties = Ties::new(samples, &places, &is_solid, &props);
        let is_inhabited = vec![false; is_solid.len()];
        let mut furnishing =
            Self { props: Vec::new(), grounds, is_solid, is_inhabited, ties, sample_cells };
        for (number, sample) in samples.iter().enumerate() {
            let Some((_, regions)) = furnishing.regions(sample) else { continue };
            let standing = props
                .iter()
                .filter(|prop| prop.sample == number && prop.footing == Footing::Stands);
            let homes: FxHashSet<usize> =
                standing.filter_map(|prop| regions.of(sample.size().index(prop.cell))).collect();
            for (site, &tile) in sample.cells().iter().enumerate() {
                furnishing.is_inhabited[tile as usize] |=
                    regions.of(site).is_some_and(|region| homes.contains(&region));
            }
        }
        let reached: Vec<Grid<bool>> =
            samples.iter().map(|sample| furnishing.reached(sample)).collect();
        for prop in props {
            let sample = &samples[prop.sample];
            let tile = sample[prop.cell];
            let need =
                |&offset: &Offset| Some((offset, furnishing.ground(sample, prop.cell, offset)?));
            let needs: Vec<(Offset, u32)> = prop.needs.iter().filter_map(need).collect();
            let like = |&offset: &Offset| Some((offset, tile_at(sample, prop.cell, offset)?));
            let rivals = |(sample, places): (&Grid<Tile>, &Places)| {
                let places = places.get(&tile).map_or(&[][..], Vec::as_slice);
                let step = places.len().div_ceil(PLACES_A_COPY).max(1);
                step * places
                    .iter()
                    .step_by(step)
                    .filter(|&&pos| furnishing.misses(sample, pos, &needs) == 0)
                    .count()
            };
            let chance = 1.0 / samples.iter().zip(&places).map(rivals).sum::<usize>().max(1) as f64;
            furnishing.props.push(Learned {
                tile,
                needs,
                likes: prop.likes.iter().filter_map(like).collect(),
                chance,
                rim: rim(&prop, sample.size()),
                is_reached: reached[prop.sample][prop.cell],
                prop,
            });
        }
        furnishing
    }

    /// The props, by number.
    pub fn props(&self) -> impl Iterator<Item = &Prop> {
        self.props.iter().map(|learned| &learned.prop)
    }

    /// Whether each place is in the level's main region, or beside it. That has the most of the ground on which props stand.
    pub fn reached(&self, level: &Grid<Tile>) -> Grid<bool> {
        let size = level.size();
        let Some((squares, regions)) = self.regions(level) else { return Grid::filled(size, true) };
        let mut merits: Vec<[usize; 2]> = regions.sizes().iter().map(|&size| [0, size]).collect();
        for (site, &tile) in level.cells().iter().enumerate() {
            regions.of(site).into_iter().for_each(|region| {
                merits[region][0] += usize::from(self.is_inhabited[tile as usize])
            });
        }
        let main = (0..merits.len()).max_by_key(|&region| merits[region]);
        let is_main = |site: usize| main.is_some() && regions.of(site) == main;
        Grid::from_fn(size, |pos| {
            is_main(size.index(pos))
                || squares.neighbours(size.index(pos)).any(|(next, _)| is_main(next))
        })
    }

    /// There are none unless some tile is solid.
    fn regions(&self, level: &Grid<Tile>) -> Option<(Topology, Regions)> {
        let squares = self
            .is_solid
            .contains(&true)
            .then(|| Topology::grid(level.size(), Wrap::NONE).ok())??;
        // A tile that was added later is a mask's.
        let is_open = |site: usize| self.is_solid.get(level.cells()[site] as usize) == Some(&false);
        let regions = Regions::new(&squares, is_open);
        Some((squares, regions))
    }

    fn ground(&self, level: &Grid<Tile>, pos: Pos, offset: Offset) -> Option<u32> {
        self.grounds.get(tile_at(level, pos, offset)? as usize).copied()
    }

    fn misses(&self, level: &Grid<Tile>, pos: Pos, wanted: &[(Offset, u32)]) -> usize {
        wanted
            .iter()
            .filter(|&&(offset, ground)| self.ground(level, pos, offset) != Some(ground))
            .count()
    }
}

fn rim(prop: &Prop, sample: Size) -> [Option<isize>; 2] {
    [(0, prop.cell.x, sample.width), (1, prop.cell.y, sample.height)].map(
        |(axis, place, length)| {
            let (place, length) = (place as isize, length as isize);
            match prop.bounds()[axis] {
                _ if prop.footing != Footing::Overlies => None,
                [first, _] if place + first == 0 => Some(place),
                [_, last] => (place + last == length - 1).then_some(place - length),
            }
        },
    )
}

fn tile_at(level: &Grid<Tile>, pos: Pos, offset: Offset) -> Option<Tile> {
    level.size().offset(pos, offset, Wrap::NONE).map(|pos| level[pos])
}

fn places_of_tiles(level: &Grid<Tile>) -> Places {
    let mut places = Places::default();
    level.iter().for_each(|(pos, &tile)| places.entry(tile).or_default().push(pos));
    places
}

/// SplitMix64's mixer over each part. A library's hash may differ between platforms and versions.
fn noise<const PARTS: usize>(seed: u64, parts: [u64; PARTS]) -> u64 {
    parts.into_iter().chain([0]).fold(seed, |state, part| {
        let state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let state = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let state = (state ^ state >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        state ^ state >> 31 ^ part
    })
}

/// From 0 up to 1.
fn share(noise: u64) -> f64 {
    (noise >> 11) as f64 / (1u64 << 53) as f64
}
