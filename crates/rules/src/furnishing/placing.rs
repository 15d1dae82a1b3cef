//! Finds places for props in a level, or in a window of a world.

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_solver::Tile;

use super::{
    Footing, Furnishing, Learned, PLACES_A_COPY, Places, Prop, noise, places_of_tiles, share,
};

/// How many places of each kind are looked at for a prop that a level must have.
const PLACES_FOR_SOLE: usize = 4096;

/// A level that is being furnished.
struct Floor<'a> {
    level: &'a Grid<Tile>,
    seed: u64,
    places: Places,
    is_reached: Grid<bool>,
    /// The places of which that is true.
    reached: Vec<Pos>,
    /// With the prop that stands there, unless it is an item.
    taken: FxHashMap<Pos, Option<&'a Prop>>,
}

impl<'a> Floor<'a> {
    /// All of `places`, or else `most` of them at random.
    fn some(&self, places: &[Pos], most: usize, number: usize) -> Vec<Pos> {
        let drawn = |look: usize| {
            places[(noise(self.seed, [number as u64, look as u64]) % places.len() as u64) as usize]
        };
        if places.len() <= most { places.to_vec() } else { (0..most).map(drawn).collect() }
    }

    /// Puts `prop` at `pos` if there is room. Props that stand on one cell in their sample may share it again.
    fn take(&mut self, prop: &'a Prop, pos: Pos) -> bool {
        if prop.footing != Footing::Stands {
            return true;
        }
        let size = self.level.size();
        let cells = || {
            prop.covers
                .iter()
                .chain([&(0, 0)])
                .filter_map(|&offset| size.offset(pos, offset, Wrap::NONE))
        };
        let is_mate = |other: &Option<&Prop>| {
            other.is_some_and(|other| {
                !std::ptr::eq(other, prop) && (other.sample, other.cell) == (prop.sample, prop.cell)
            })
        };
        let is_free = cells().all(|cell| self.taken.get(&cell).is_none_or(is_mate));
        self.taken.extend(cells().filter(|_| is_free).map(|cell| (cell, Some(prop))));
        is_free
    }
}

impl Furnishing {
    /// Each shape that belongs to a thing with that thing. Each other prop as often, for the area, as the samples have it,
    /// in the places that are most like its own. Only props that `is_wanted` are placed, and none stands on a `taken` cell.
    /// One that a player could get to goes where that `is_reached`.
    pub fn furnish(
        &self,
        level: &Grid<Tile>,
        is_reached: Grid<bool>,
        seed: u64,
        taken: impl IntoIterator<Item = Pos>,
        is_wanted: impl Fn(&Prop) -> bool,
    ) -> Vec<(Pos, usize)> {
        if self.props.is_empty() {
            return Vec::new();
        }

        let mut floor = Floor {
            level,
            seed,
            places: places_of_tiles(level),
            reached: level.size().positions().filter(|&pos| is_reached[pos]).collect(),
            is_reached,
            taken: taken.into_iter().map(|pos| (pos, None)).collect(),
        };
        let mut placed = self.tied(level, [0, 0], seed);
        placed.retain(|&(_, number)| is_wanted(&self.props[number].prop));
        let mut loose: Vec<(usize, &Prop)> = self
            .props()
            .enumerate()
            .filter(|&(number, prop)| is_wanted(prop) && !self.ties.binds(number, prop))
            .collect();
        // What a level has only one of goes first, and which of its kind that is depends on the seed.
        loose.sort_by_key(|&(number, prop)| (prop.most != Some(1), noise(seed, [number as u64])));
        let mut counts: FxHashMap<[&str; 2], usize> = FxHashMap::default();
        for (number, prop) in loose {
            let count = counts.entry([&prop.name, &prop.label]).or_default();
            let due = level.size().area() as f64 / self.sample_cells as f64
                + share(noise(!seed, [number as u64]));
            let wanted = if prop.most == Some(1) { 1 } else { due as usize };
            let wanted = wanted.min(prop.most.unwrap_or(usize::MAX).saturating_sub(*count));
            let places = if wanted > 0 { self.places(&floor, number, wanted) } else { continue };
            let before = placed.len();
            placed.extend(
                places
                    .into_iter()
                    .filter(|&pos| floor.take(prop, pos))
                    .take(wanted)
                    .map(|pos| (pos, number)),
            );
            *count += placed.len() - before;
        }
        placed.sort_unstable_by_key(|&(pos, number)| (pos.y, pos.x, number));
        placed
    }

    /// Where `wanted` copies of the prop of this `number` could be, from the best place down. One that a level must
    /// have takes any, since a level that lacks the very tile of its player's start still needs one.
    fn places(&self, floor: &Floor, number: usize, wanted: usize) -> Vec<Pos> {
        let learned @ Learned { prop, tile, needs, rim, is_reached, .. } = &self.props[number];
        let (level, size) = (floor.level, floor.level.size());
        let is_sole = prop.most == Some(1);
        let own = floor.places.get(tile).map_or(&[][..], Vec::as_slice);
        let mut places = along(*rim, size);
        // What is in a corner, such as a map's settings or a zone over all of it, stays there.
        if !rim.contains(&None) {
            places.retain(|&pos| prop.fits(size, pos));
            return places;
        }
        if is_sole {
            places.extend(floor.some(own, PLACES_FOR_SOLE, number));
            places.extend(floor.some(&floor.reached, PLACES_FOR_SOLE, number));
        } else if places.is_empty() {
            places = floor.some(own, wanted * PLACES_A_COPY, number);
        }
        let ranked = |pos: Pos| {
            let is_off_rim = [(rim[0], pos.x, size.width), (rim[1], pos.y, size.height)]
                .into_iter()
                .any(|(line, place, length)| {
                    line.is_some_and(|line| line.rem_euclid(length as isize) != place as isize)
                });
            let is_cut_off = *is_reached && !floor.is_reached[pos];
            let faults = (is_cut_off, self.misses(level, pos, needs), is_off_rim);
            let tie = noise(floor.seed, [number, pos.x, pos.y].map(|part| part as u64));
            let rank =
                || (faults, level[pos] != *tile, learned.dislikes(level, pos), tie, [pos.x, pos.y]);
            (prop.fits(size, pos) && (is_sole || faults == (false, 0, false))).then(rank)
        };
        let mut ranks: Vec<_> = places.into_iter().filter_map(ranked).collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks.into_iter().map(|(.., [x, y])| Pos::new(x, y)).collect()
    }

    /// The same for the `window` of an endless world whose top left is `at`. Each cell decides by itself, so windows
    /// agree, but for a prop whose needs one of them cuts off. Props with a limit are left out, and so are exits.
    pub fn scatter(
        &self,
        window: &Grid<Tile>,
        at: [i64; 2],
        seed: u64,
        taken: impl IntoIterator<Item = Pos>,
        is_wanted: impl Fn(&Prop) -> bool,
    ) -> Vec<(Pos, usize)> {
        let taken: FxHashSet<Pos> = taken.into_iter().collect();
        let mut by_tile: FxHashMap<Tile, Vec<(usize, &Learned)>> = FxHashMap::default();
        for (number, learned @ Learned { prop, rim, .. }) in self.props.iter().enumerate() {
            if prop.most.is_none()
                && *rim == [None; 2]
                && is_wanted(prop)
                && !self.ties.binds(number, prop)
            {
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
            let is_on_grid = learned.prop.step.is_none() || learned.prop.fits(window.size(), pos);
            (is_on_grid && self.misses(window, pos, &learned.needs) == 0).then_some((pos, *number))
        };
        let tied = self
            .tied(window, at, seed)
            .into_iter()
            .filter(|&(_, number)| is_wanted(&self.props[number].prop));
        window
            .size()
            .positions()
            .filter(|pos| !taken.contains(pos))
            .filter_map(prop_at)
            .chain(tied)
            .collect()
    }
}

/// The places of a level of `size` that are on a prop's `rim`, if it has one.
fn along(rim: [Option<isize>; 2], size: Size) -> Vec<Pos> {
    let [columns, rows] =
        [(rim[0], size.width), (rim[1], size.height)].map(|(line, length)| match line {
            Some(line) => {
                line.rem_euclid(length as isize) as usize
                    ..line.rem_euclid(length as isize) as usize + 1
            }
            None if rim == [None; 2] => 0..0,
            None => 0..length,
        });
    rows.flat_map(|y| columns.clone().map(move |x| Pos::new(x, y))).collect()
}
