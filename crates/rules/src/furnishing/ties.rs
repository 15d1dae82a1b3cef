//! Shapes that belong to a thing, as a trigger does to its door.
//!
//! A shape is *tied* to a tile under it or beside it, if most sightings of that tile have such a shape in the same
//! place. Each sighting in a new level then gets the shapes of the one in the samples that is most like it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_solver::Tile;

use super::{Footing, Furnishing, Learned, Offset, Places, Prop, noise, rim, tile_at};
use crate::stacks::seen_pairs;

/// A shape that overlies more cells is a zone, and belongs to no one thing.
const MOST_CELLS: isize = 9;
/// Of a sample's sightings of a tile, only so many are compared with a level's.
const MOST_SIGHTINGS: usize = 64;

/// The props at one sighting of a tile, each with the way from that to its cell.
type Sighting = Vec<(usize, Offset)>;

#[derive(Clone, Debug, Default)]
pub(super) struct Ties {
    by_tile: FxHashMap<Tile, Vec<Sighting>>,
    props: FxHashSet<usize>,
}

impl Ties {
    pub(super) fn new(
        samples: &[Grid<Tile>],
        places: &[Places],
        is_solid: &[bool],
        props: &[Prop],
    ) -> Self {
        let shapes =
            || props.iter().enumerate().filter(|(_, prop)| prop.footing != Footing::Stands);
        let mut cells: FxHashMap<(usize, &str), FxHashSet<Pos>> = FxHashMap::default();
        shapes().for_each(|(_, prop)| {
            _ = cells.entry((prop.sample, &prop.name)).or_default().insert(prop.cell)
        });

        // How many sightings of a tile have a shape of a name that far back, if most do.
        let evidence = |(name, tile, (dx, dy)): (&str, Tile, Offset)| {
            let (mut all, mut tied) = (0, 0);
            for (sample, places) in places.iter().enumerate() {
                let places = places.get(&tile).map_or(&[][..], Vec::as_slice);
                all += places.len();
                let Some(cells) =
                    cells.get(&(sample, name)).filter(|cells| places.len() < 2 * cells.len())
                else {
                    continue;
                };
                let from = |&pos: &Pos| samples[sample].size().offset(pos, (-dx, -dy), Wrap::NONE);
                tied += places.iter().filter_map(from).filter(|pos| cells.contains(pos)).count();
            }
            (2 * tied > all).then_some(tied)
        };
        let mut known = FxHashMap::default();
        let mut sightings: BTreeMap<(Tile, usize, usize), Sighting> = BTreeMap::new();
        let has_solids = is_solid.contains(&true);
        for (number, prop) in shapes().filter(|(_, prop)| prop.most != Some(0)) {
            let sample = &samples[prop.sample];
            // An exit, and the only shape of its kind, must be in every level.
            let is_due = rim(prop, sample.size()) != [None; 2]
                || cells[&(prop.sample, prop.name.as_str())].len() == 1;
            let ranked = |(offset, is_under): (Offset, bool)| {
                let tile = tile_at(sample, prop.cell, offset)?;
                let is_solid = is_solid[tile as usize];
                let key = (prop.name.as_str(), tile, offset);
                let tied = (*known.entry(key).or_insert_with(|| evidence(key)))?;
                (is_under || is_solid || !has_solids)
                    .then_some((tied, is_under, is_solid, offset, tile))
            };
            let best = candidates(prop).into_iter().filter_map(ranked).max();
            let Some((.., (dx, dy), tile)) =
                best.filter(|_| prop.footing == Footing::Outlines || !is_due)
            else {
                continue;
            };
            let anchor =
                Pos::new(prop.cell.x.wrapping_add_signed(dx), prop.cell.y.wrapping_add_signed(dy));
            sightings
                .entry((tile, prop.sample, sample.size().index(anchor)))
                .or_default()
                .push((number, (-dx, -dy)));
        }
        let mut ties = Self::default();
        for ((tile, ..), sighting) in sightings {
            ties.props.extend(sighting.iter().map(|&(number, _)| number));
            let all = ties.by_tile.entry(tile).or_default();
            all.extend((all.len() < MOST_SIGHTINGS).then_some(sighting));
        }
        ties
    }

    /// Whether the prop of this `number` is placed only with its thing.
    pub(super) fn binds(&self, number: usize, prop: &Prop) -> bool {
        prop.footing == Footing::Outlines || self.props.contains(&number)
    }
}

/// The cells that a shape might be tied to, and whether each is under it.
fn candidates(prop: &Prop) -> Vec<(Offset, bool)> {
    let [[left, right], [top, bottom]] = prop.bounds();
    if prop.footing == Footing::Outlines {
        return prop.likes.iter().map(|&offset| (offset, true)).collect();
    }
    if (right - left + 1) * (bottom - top + 1) > MOST_CELLS {
        return Vec::new();
    }
    let round =
        (top - 1..=bottom + 1).flat_map(|dy| (left - 1..=right + 1).map(move |dx| (dx, dy)));
    round
        .filter_map(|(dx, dy)| {
            let is_within = [(left..=right).contains(&dx), (top..=bottom).contains(&dy)];
            is_within.contains(&true).then_some(((dx, dy), is_within == [true; 2]))
        })
        .collect()
}

impl Furnishing {
    /// Each tile of a door, with a side on which `samples` always leave room to stand. A door is a tile with a trigger that
    /// a player could get to, on it or in front of it.
    pub fn doorsteps(&self, samples: &[Grid<Tile>]) -> BTreeSet<(Tile, Direction)> {
        let mut doorsteps = BTreeSet::new();
        for (&tile, sightings) in &self.ties.by_tile {
            for &(number, offset) in sightings.iter().flatten() {
                let Learned { prop, is_reached, .. } = &self.props[number];
                let is_door = *is_reached && prop.footing == Footing::Overlies;
                let leads_there =
                    |side: &Direction| is_door && [(0, 0), side.offset()].contains(&offset);
                doorsteps.extend(
                    Direction::ALL.into_iter().filter(leads_there).map(|side| (tile, side)),
                );
            }
        }
        for side in Direction::ALL {
            for [tile, next] in seen_pairs(samples, side).into_keys() {
                if self.is_solid.get(next as usize) == Some(&true) {
                    doorsteps.remove(&(tile, side));
                }
            }
        }
        doorsteps
    }

    /// The shapes that belong to the things of `level`, whose top left is `at` that place in its world.
    pub(super) fn tied(&self, level: &Grid<Tile>, at: [i64; 2], seed: u64) -> Vec<(Pos, usize)> {
        let mut placed = Vec::new();
        for (anchor, tile) in level.iter() {
            let Some(sightings) = self.ties.by_tile.get(tile) else { continue };
            let copy = |&(number, offset): &(usize, Offset)| {
                let learned = &self.props[number];
                let pos = level.size().offset(anchor, offset, Wrap::NONE)?;
                let dislikes = learned.dislikes(level, pos);
                let has_needs = self.misses(level, pos, &learned.needs) == 0
                    && learned.prop.fits(level.size(), pos);
                (has_needs && (dislikes == 0 || learned.prop.footing != Footing::Outlines))
                    .then_some((dislikes, pos, number))
            };
            let [x, y] = [(at[0], anchor.x), (at[1], anchor.y)]
                .map(|(start, place)| start.wrapping_add(place as i64) as u64);
            let rank = |sighting: &Sighting| {
                let (dislikes, _, number) = sighting.iter().find_map(copy)?;
                Some((dislikes, noise(seed, [number as u64, x, y])))
            };
            let ranked = sightings.iter().filter_map(|sighting| Some((rank(sighting)?, sighting)));
            let copies =
                ranked.min().into_iter().flat_map(|(_, sighting)| sighting).filter_map(copy);
            placed.extend(copies.map(|(_, pos, number)| (pos, number)));
        }
        placed
    }
}
