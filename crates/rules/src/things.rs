//! Finds what an author drew as one, such as a house or a tree.
//!
//! Two [parts](crate::stacks) are *bound* if each nearly always has the other beside it, or a variant of that. A part may
//! repeat on the way, as the middle of a roof does. A *thing* is a compact group of bound parts. One sighting is no evidence
//! where there is a sheet to ask, so such parts must also be neighbours there.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Direction, Grid, Pos, Size, Wrap};
use wavesmith_solver::Tile;

use crate::{InSheet, Stacks, stacks::seen_pairs};

/// Of a part's sightings, this share must agree.
const AGREEMENT: f64 = 0.9;
/// A thing fills this share of its rectangle, as a shore or a road does not.
const LEAST_FILLED: f64 = 0.6;
/// A variant of a part, such as a piece of roof with a chimney, lies at most so many columns from it in their sheet.
const MOST_COLUMNS: i64 = 5;
const MOST_CELLS: usize = 400;
/// The best of so many sightings shows what a thing is.
const SIGHTINGS: usize = 8;

/// Tiles that belong together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Thing {
    /// A sample that has it.
    pub sample: usize,
    /// Its top left there.
    pub corner: Pos,
    /// Its size there.
    pub size: Size,
    /// How often the samples have it.
    pub count: usize,
    /// The tiles with its first part, in rising order. Each copy of it has one of them once.
    pub anchors: Vec<Tile>,
    /// All that have a part of it.
    pub tiles: Vec<Tile>,
}

/// The things in some samples.
#[derive(Clone, Debug, Default)]
pub struct Things {
    /// The largest first.
    all: Vec<Thing>,
    /// The sides on which a part's thing goes on.
    inner_sides: FxHashSet<(u32, Direction)>,
    /// By tile, then side: whether the level's edge would cut a thing there that no sample's edge does.
    is_cut: Vec<[bool; 4]>,
}

/// A part in a cell of a sample.
type Node = (Pos, u32);

/// By part and side: the parts that it is bound to there, which may be itself.
#[derive(Default)]
struct Bonds {
    to: FxHashMap<(u32, Direction), Vec<u32>>,
    repeating: FxHashSet<u32>,
}

impl Bonds {
    fn new(samples: &[Grid<Tile>], stacks: &Stacks) -> Self {
        let mut pairs: FxHashMap<(u32, Direction, u32), usize> = FxHashMap::default();
        let mut totals: FxHashMap<(u32, Direction), usize> = FxHashMap::default();
        for side in [Direction::East, Direction::South] {
            for ([first, second], count) in seen_pairs(samples, side) {
                for (tile, side) in [(first, side), (second, side.opposite())] {
                    stacks
                        .drawn(tile)
                        .for_each(|part| *totals.entry((part, side)).or_default() += count);
                }
                for part in stacks.drawn(first) {
                    stacks
                        .drawn(second)
                        .for_each(|next| *pairs.entry((part, side, next)).or_default() += count);
                }
            }
        }
        let repeats =
            |part: u32, side: Direction| pairs.get(&(part, side, part)).copied().unwrap_or(0);
        let is_ground =
            |part: u32| repeats(part, Direction::East).min(repeats(part, Direction::South)) > 0;
        let sheets: Option<FxHashMap<u32, InSheet>> =
            stacks.sheets.as_ref().map(|sheets| sheets.iter().copied().collect());
        let way = |first: u32, second: u32| {
            sheets.as_ref()?.get(&first)?.way_to(*sheets.as_ref()?.get(&second)?)
        };
        let is_variant = |&(first, side, second): &(u32, Direction, u32)| {
            let rows = if side == Direction::East { 0..=0 } else { 0..=1 };
            first == second
                || way(first, second)
                    .is_some_and(|[dx, dy]| dx.abs() <= MOST_COLUMNS && rows.contains(&dy))
        };
        let is_drawn_so = |&(first, side, second): &(u32, Direction, u32)| {
            sheets.is_none()
                || way(first, second) == Some(if side == Direction::East { [1, 0] } else { [0, 1] })
        };
        let ends = |&(first, side, second): &(u32, Direction, u32)| {
            [(first, side), (second, side.opposite())]
        };
        // By part and side: how often a variant lies there, and whether the sheet's own neighbour ever does.
        let mut variants: FxHashMap<(u32, Direction), (usize, bool)> = FxHashMap::default();
        for (pair, count) in pairs.iter().filter(|(pair, _)| is_variant(pair)) {
            for end in ends(pair) {
                let (all, has_own) = variants.entry(end).or_default();
                *all += count;
                *has_own |= is_drawn_so(pair);
            }
        }
        let mut bonds = Self::default();
        for (pair @ &(first, _, second), &count) in &pairs {
            let agrees = |end: &(u32, Direction)| {
                let (others, has_own) = variants.get(end).copied().unwrap_or_default();
                let agreeing = match is_variant(pair) {
                    true => others,
                    false => count + if sheets.is_none() { others } else { 0 },
                };
                let is_sure = totals[end] > 1 || has_own && is_variant(pair) || is_drawn_so(pair);
                !is_ground(end.0) && is_sure && agreeing as f64 >= AGREEMENT * totals[end] as f64
            };
            if first == second {
                bonds.repeating.insert(first);
            } else if ends(pair).iter().all(agrees) {
                for (end, other) in ends(pair).into_iter().zip([second, first]) {
                    bonds.to.entry(end).or_default().extend([other, end.0]);
                }
            }
        }
        bonds
    }

    fn has(&self, part: u32) -> bool {
        Direction::ALL.into_iter().any(|side| self.to.contains_key(&(part, side)))
    }

    /// All that hangs together with `first`, unless that is too much for a thing.
    fn group(&self, sample: &Grid<Tile>, stacks: &Stacks, first: Node) -> Option<Vec<Node>> {
        let mut nodes = vec![first];
        let mut known = FxHashSet::from_iter([first]);
        let mut place = 0;
        while let Some(&(pos, part)) = nodes.get(place) {
            place += 1;
            for side in Direction::ALL {
                let step =
                    sample.size().step(pos, side, Wrap::NONE).zip(self.to.get(&(part, side)));
                let Some((next, bound)) = step else { continue };
                let parts = stacks.drawn(sample[next]).filter(|part| bound.contains(part));
                nodes.extend(parts.map(|part| (next, part)).filter(|&node| known.insert(node)));
            }
            if nodes.len() > MOST_CELLS {
                return None;
            }
        }
        nodes.sort_unstable_by_key(|&(pos, part)| (pos.y, pos.x, part));
        Some(nodes)
    }
}

impl Things {
    /// Those in `samples` of squares, whose tiles are these `stacks`.
    pub fn find(samples: &[Grid<Tile>], stacks: &Stacks) -> Self {
        let bonds = Bonds::new(samples, stacks);
        let mut sightings: FxHashMap<u32, Vec<(usize, Pos)>> = FxHashMap::default();
        let mut having: FxHashMap<u32, Vec<Tile>> = FxHashMap::default();
        let bound_parts = |tile: Tile| -> Vec<u32> {
            stacks.drawn(tile).filter(|&part| bonds.has(part)).collect()
        };
        let bound_parts: Vec<Vec<u32>> = (0..stacks.tiles.len() as Tile).map(bound_parts).collect();
        for (tile, parts) in (0..).zip(&bound_parts) {
            parts.iter().for_each(|&part| having.entry(part).or_default().push(tile));
        }
        let mut seeds = Vec::new();
        let mut on_edge = FxHashSet::default();
        for (number, sample) in samples.iter().enumerate() {
            for (pos, &tile) in sample.iter() {
                for &part in &bound_parts[tile as usize] {
                    let places = sightings.entry(part).or_default();
                    seeds.extend(
                        (places.is_empty() && !bonds.repeating.contains(&part)).then_some(part),
                    );
                    places.push((number, pos));
                    let is_edge =
                        |&side: &Direction| sample.size().step(pos, side, Wrap::NONE).is_none();
                    on_edge.extend(
                        Direction::ALL.into_iter().filter(is_edge).map(|side| (part, side)),
                    );
                }
            }
        }

        let mut things = Self::default();
        let mut taken = FxHashSet::default();
        for seed in seeds {
            if taken.contains(&seed) {
                continue;
            }
            let groups = sightings[&seed].iter().take(SIGHTINGS).filter_map(|&(sample, pos)| {
                Some((sample, bonds.group(&samples[sample], stacks, (pos, seed))?))
            });
            // The one with every part, and with the fewest repeats.
            let merit =
                |(_, nodes): &(usize, Vec<Node>)| (Reverse(parts_of(nodes).len()), nodes.len());
            let Some((sample, nodes)) = groups.min_by_key(merit) else { continue };
            let parts = parts_of(&nodes);
            let is_new = parts.iter().all(|part| !taken.contains(part));
            taken.extend(parts.iter().copied());
            let Some((corner, size)) = compact(&nodes).filter(|_| is_new) else { continue };
            let is_once = |&part: &u32| {
                !bonds.repeating.contains(&part)
                    && nodes.iter().filter(|node| node.1 == part).count() == 1
            };
            let Some(anchor) = nodes.iter().map(|&(_, part)| part).find(is_once) else { continue };
            let sides = parts.iter().flat_map(|&part| Direction::ALL.map(|side| (part, side)));
            things.inner_sides.extend(sides.filter(|end| bonds.to.contains_key(end)));
            let mut tiles: Vec<Tile> =
                parts.iter().flat_map(|part| &having[part]).copied().collect();
            tiles.sort_unstable();
            tiles.dedup();
            let (count, anchors) = (sightings[&anchor].len(), having[&anchor].clone());
            things.all.push(Thing { sample, corner, size, count, anchors, tiles });
        }
        things.all.sort_by_key(|thing| Reverse(thing.size.area()));
        let is_cut =
            |end: (u32, Direction)| things.inner_sides.contains(&end) && !on_edge.contains(&end);
        things.is_cut = (bound_parts.iter())
            .map(|parts| Direction::ALL.map(|side| parts.iter().any(|&part| is_cut((part, side)))))
            .collect();
        things
    }

    /// The largest first.
    pub fn all(&self) -> &[Thing] {
        &self.all
    }

    /// Whether a level's edge on that `side` of `tile` would cut a thing, where no sample's edge does.
    pub fn is_cut(&self, tile: Tile, side: Direction) -> bool {
        self.is_cut.get(tile as usize).is_some_and(|sides| sides[side as usize])
    }

    /// Whether the thing of `part` goes on at that `side`.
    pub(crate) fn goes_on(&self, part: u32, side: Direction) -> bool {
        self.inner_sides.contains(&(part, side))
    }
}

fn parts_of(nodes: &[Node]) -> FxHashSet<u32> {
    nodes.iter().map(|&(_, part)| part).collect()
}

/// The rectangle round `nodes`, if they fill enough of it.
fn compact(nodes: &[Node]) -> Option<(Pos, Size)> {
    let cells: FxHashSet<Pos> = nodes.iter().map(|&(pos, _)| pos).collect();
    let columns = || cells.iter().map(|pos| pos.x);
    let corner = Pos::new(columns().min()?, nodes.first()?.0.y);
    let size = Size::new(columns().max()? + 1 - corner.x, nodes.last()?.0.y + 1 - corner.y);
    (cells.len() > 1 && cells.len() as f64 >= LEAST_FILLED * size.area() as f64)
        .then_some((corner, size))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn things(rows: &[&str]) -> Things {
        let sample = Grid::from_rows(rows.iter().map(|row| row.bytes().map(Tile::from))).unwrap();
        Things::find(&[sample], &Stacks::flat(128))
    }

    #[test]
    fn a_house_is_one_thing_however_long_its_roof_is() {
        let things = things(&[
            "...........",
            ".abc.abbbc.",
            ".def.deeef.",
            "...........",
            "..T....T...",
            "...........",
        ]);
        let [house] = things.all() else { panic!("{:?}", things.all()) };
        assert_eq!(
            (house.size, house.count, &house.anchors[..]),
            (Size::new(3, 2), 2, &[b'a'.into()][..])
        );
        assert!(
            things.is_cut(b'b'.into(), Direction::East)
                && things.is_cut(b'b'.into(), Direction::South)
        );
        assert!(
            !things.is_cut(b'b'.into(), Direction::North)
                && !things.is_cut(b'c'.into(), Direction::East)
        );
    }

    #[test]
    fn a_texture_is_no_thing_and_a_tree_may_be_cut_as_the_sample_cuts_it() {
        assert_eq!(things(&["ababab", "cdcdcd", "ababab", "cdcdcd"]).all(), []);
        let things = things(&["......", ".ab..a", ".cd..c", "......", "......"]);
        assert!(
            !things.is_cut(b'a'.into(), Direction::East)
                && things.is_cut(b'b'.into(), Direction::West)
        );
    }
}
