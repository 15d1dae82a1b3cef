//! Puts a sample's objects into a finished level, where its tiles are as they were round them.
//!
//! Objects are no part of the tiles. If they were, each would make a tile of its own that is seen once, and so
//! would bring all its neighbours with it, and rules that held before a chest was drawn would no longer hold.

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_solver::Tile;

/// How many places are looked at for each copy of a prop that is wanted.
const PLACES_A_COPY: usize = 1000;

type Offset = (isize, isize);

/// An object in a sample, such as a tree, a chest or a spawn.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prop {
    /// The sample that it is in.
    pub sample: usize,
    /// The cell that it stands on.
    pub cell: Pos,
    /// The cells that it covers, from that one. No two props in a level cover one cell, unless they stand on it in the sample.
    pub covers: Vec<Offset>,
    /// More cells that must be as in the sample, such as the ground under a chest.
    pub needs: Vec<Offset>,
    /// More cells that had better be.
    pub likes: Vec<Offset>,
    /// What it is.
    pub name: String,
    /// How many of that name a level may have. If that is 1, it gets one wherever it can.
    pub most: Option<usize>,
}

/// A prop, with the grounds that it needs and the tiles that it likes.
#[derive(Clone, Debug)]
struct Learned {
    prop: Prop,
    /// What it stands on.
    tile: Tile,
    needs: Vec<(Offset, u32)>,
    likes: Vec<(Offset, Tile)>,
    /// Of the places in the samples that have what it needs, the share that have it.
    chance: f64,
}

/// Where the props of some samples belong.
#[derive(Clone, Debug, Default)]
pub struct Furnishing {
    props: Vec<Learned>,
    /// By tile.
    grounds: Vec<u32>,
    sample_cells: usize,
}

impl Furnishing {
    /// Tiles with the same number in `grounds` meet the same needs. Props keep their places in the list as numbers.
    ///
    /// # Panics
    /// If a prop is not in `samples`.
    pub fn learn(samples: &[Grid<Tile>], grounds: Vec<u32>, props: Vec<Prop>) -> Self {
        let sample_cells = samples.iter().map(|sample| sample.size().area()).sum();
        let mut furnishing = Self { props: Vec::new(), grounds, sample_cells };
        let places: Vec<_> =
            samples.iter().filter(|_| !props.is_empty()).map(places_of_tiles).collect();
        for prop in props {
            let sample = &samples[prop.sample];
            let tile = sample[prop.cell];
            let needs: Vec<(Offset, u32)> = prop
                .needs
                .iter()
                .filter_map(|&offset| Some((offset, furnishing.ground(sample, prop.cell, offset)?)))
                .collect();
            let likes = prop
                .likes
                .iter()
                .filter_map(|&offset| Some((offset, tile_at(sample, prop.cell, offset)?)))
                .collect();
            let rivals = |(sample, places): (&Grid<Tile>, &FxHashMap<Tile, Vec<Pos>>)| {
                let places = places.get(&tile).map_or(&[][..], Vec::as_slice);
                let step = places.len().div_ceil(PLACES_A_COPY).max(1);
                step * places
                    .iter()
                    .step_by(step)
                    .filter(|&&pos| furnishing.misses(sample, pos, &needs) == 0)
                    .count()
            };
            let chance = 1.0 / samples.iter().zip(&places).map(rivals).sum::<usize>().max(1) as f64;
            furnishing.props.push(Learned { prop, tile, needs, likes, chance });
        }
        furnishing
    }

    /// The props, by number.
    pub fn props(&self) -> impl Iterator<Item = &Prop> {
        self.props.iter().map(|learned| &learned.prop)
    }

    /// Each prop as often, for the area, as the samples have it, in the places that are most like its own. Only
    /// props that `is_wanted` are placed, and none on a `taken` cell.
    pub fn furnish(
        &self,
        level: &Grid<Tile>,
        seed: u64,
        taken: impl IntoIterator<Item = Pos>,
        is_wanted: impl Fn(&Prop) -> bool,
    ) -> Vec<(Pos, usize)> {
        if self.props.is_empty() {
            return Vec::new();
        }
        let places = places_of_tiles(level);
        let mut taken: FxHashMap<Pos, Option<&Prop>> =
            taken.into_iter().map(|pos| (pos, None)).collect();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let mut placed = Vec::new();
        let mut order: Vec<usize> =
            (0..self.props.len()).filter(|&number| is_wanted(&self.props[number].prop)).collect();
        // What a level has only one of goes first, and which of its kind that is depends on the seed.
        order.sort_by_key(|&number| {
            (self.props[number].prop.most != Some(1), noise(seed, [number as u64]))
        });
        for number in order {
            let Learned { prop, tile, needs, likes, .. } = &self.props[number];
            let count = counts.entry(&prop.name).or_default();
            let is_sole = prop.most == Some(1);
            let due = level.size().area() as f64 / self.sample_cells as f64
                + share(noise(!seed, [number as u64]));
            let wanted = if is_sole { 1 } else { due as usize }
                .min(prop.most.unwrap_or(usize::MAX).saturating_sub(*count));
            // A level that lacks the very tile of its player's start still needs one.
            let is_alike = |&pos: &Pos| {
                self.ground(level, pos, (0, 0)) == self.grounds.get(*tile as usize).copied()
            };
            let alike: Vec<Pos> = if is_sole {
                level.size().positions().filter(is_alike).collect()
            } else {
                Vec::new()
            };
            let places = places.get(tile).unwrap_or(&alike);
            let looks = if is_sole { usize::MAX } else { wanted * PLACES_A_COPY };
            let ranked = |look: usize| {
                let pos = match places.len() <= looks {
                    true => places[look],
                    false => {
                        places[(noise(seed, [number, look].map(|part| part as u64))
                            % places.len() as u64) as usize]
                    }
                };
                let tie = noise(seed, [number, pos.x, pos.y].map(|part| part as u64));
                let dislikes = likes
                    .iter()
                    .filter(|&&(offset, tile)| tile_at(level, pos, offset) != Some(tile))
                    .count();
                (self.misses(level, pos, needs), dislikes, tie, pos)
            };
            let mut candidates: Vec<_> = (0..looks.min(places.len()))
                .map(ranked)
                .filter(|rank| rank.0 == 0 || is_sole)
                .collect();
            candidates.sort_unstable_by_key(|&(needs, likes, tie, _)| (needs, likes, tie));
            let mut is_free = |&pos: &Pos| {
                let cells = || {
                    prop.covers
                        .iter()
                        .chain([&(0, 0)])
                        .map(|&offset| level.size().offset(pos, offset, Wrap::NONE))
                };
                let is_mate = |other: &Option<&Prop>| {
                    other.is_some_and(|other| {
                        !std::ptr::eq(other, prop)
                            && (other.sample, other.cell) == (prop.sample, prop.cell)
                    })
                };
                let is_free = cells()
                    .all(|cell| cell.is_some_and(|cell| taken.get(&cell).is_none_or(is_mate)));
                taken.extend(cells().flatten().filter(|_| is_free).map(|cell| (cell, Some(prop))));
                is_free
            };
            let before = placed.len();
            placed.extend(
                candidates
                    .into_iter()
                    .map(|rank| rank.3)
                    .filter(&mut is_free)
                    .take(wanted)
                    .map(|pos| (pos, number)),
            );
            *count += placed.len() - before;
        }
        placed.sort_unstable_by_key(|&(pos, number)| (pos.y, pos.x, number));
        placed
    }

    /// The same for the `window` of an endless world whose top left is `at`. Each cell decides by itself, so
    /// windows agree, but for a prop whose needs one of them cuts off. Props with a limit are left out.
    pub fn scatter(
        &self,
        window: &Grid<Tile>,
        at: [i64; 2],
        seed: u64,
        taken: impl IntoIterator<Item = Pos>,
        is_wanted: impl Fn(&Prop) -> bool,
    ) -> Vec<(Pos, usize)> {
        let taken: FxHashSet<Pos> = taken.into_iter().collect();
        let mut by_tile: FxHashMap<u32, Vec<(usize, &Learned)>> = FxHashMap::default();
        for (number, learned) in self.props.iter().enumerate() {
            if learned.prop.most.is_none() && is_wanted(&learned.prop) {
                by_tile.entry(learned.tile).or_default().push((number, learned));
            }
        }
        let prop_at = |pos: Pos| {
            let place = [at[0].wrapping_add(pos.x as i64), at[1].wrapping_add(pos.y as i64)];
            let is_drawn = |&&(number, learned): &&(usize, &Learned)| {
                share(noise(seed, [number as u64, place[0] as u64, place[1] as u64]))
                    < learned.chance
            };
            let (number, learned) = by_tile.get(&window[pos])?.iter().find(is_drawn)?;
            (self.misses(window, pos, &learned.needs) == 0).then_some((pos, *number))
        };
        window.size().positions().filter(|pos| !taken.contains(pos)).filter_map(prop_at).collect()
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

fn tile_at(level: &Grid<Tile>, pos: Pos, offset: Offset) -> Option<Tile> {
    level.size().offset(pos, offset, Wrap::NONE).map(|pos| level[pos])
}

fn places_of_tiles(level: &Grid<Tile>) -> FxHashMap<Tile, Vec<Pos>> {
    let mut places: FxHashMap<Tile, Vec<Pos>> = FxHashMap::default();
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
