//! Puts a tile at some places, and changes as little round them as it can.

use std::collections::BTreeMap;

use wavesmith_grid::{Pos, Wrap};
use wavesmith_solver::Tile;

use super::{
    Maker, Watch,
    editing::{fits, lenient},
};
use crate::{Edit, LevelError};

/// How far round a stroke the level is opened at each try, and whether all of the stroke must then be placed.
/// If that cannot be, as with a row of one corner of a house, as much of it is as fits.
const TRIES: [(usize, bool); 8] = [
    (2, true),
    (5, true),
    (11, true),
    (14, true),
    (18, true),
    (5, false),
    (11, false),
    (24, false),
];

/// A place where paint did not land.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Miss {
    /// Where it was meant to be.
    pub place: Pos,
    /// What was painted.
    pub tile: Tile,
    /// Whether a lock kept it out. If not, it does not fit there.
    pub is_locked: bool,
}

impl Maker {
    /// Puts `tile` at these `places` of the latest level. Its [report](Maker::report) lists those that were missed.
    /// If it fits at none that is not locked, that is an error, and the level is as it was.
    pub fn paint(
        &mut self,
        tile: Tile,
        places: &[Pos],
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let size = self.check_places(places.iter().copied())?;
        let free: Vec<Pos> = places.iter().copied().filter(|&pos| !self.locks.holds(pos)).collect();
        let mut is_done = free.is_empty();
        for (seed, (margin, is_whole)) in (0..).zip(TRIES) {
            if is_done {
                break;
            }
            let mut edit = Edit::new();
            let place = if is_whole { Edit::pin } else { Edit::wish };
            free.iter().for_each(|&pos| _ = place(&mut edit, size.index(pos), tile));
            let round = self.surroundings(&free, margin);
            round.iter().for_each(|&site| _ = edit.wish(site, self.tile_at(site)));
            is_done = fits(self.try_edit(lenient(&mut edit, round.len()), seed, watch))?;
            if is_done && free.iter().all(|&pos| self.tile_at(size.index(pos)) != tile) {
                self.level()?.undo();
                is_done = false;
            }
        }
        is_done.then_some(()).ok_or(LevelError::NoFit)?;
        let missed = places.iter().filter(|&&pos| self.tile_at(size.index(pos)) != tile);
        let misses: Vec<Miss> =
            missed.map(|&place| Miss { place, tile, is_locked: self.locks.holds(place) }).collect();
        self.report.misses.retain(|miss| !places.contains(&miss.place));
        self.report.misses.extend(misses);
        Ok(())
    }

    fn tile_at(&self, site: usize) -> Tile {
        let layer = self.layer();
        layer.tile(site, self.states().expect("an edit has a level")[layer.cell(site)])
    }

    /// The sites up to `margin` round a stroke that are not locked. Earlier paint and then the furthest come first, since
    /// they have the best right to stay as they are.
    fn surroundings(&self, places: &[Pos], margin: usize) -> Vec<usize> {
        let geometry = self.plan().geometry();
        let size = geometry.storage();
        let wrap = if geometry.depth() == 1 { geometry.wrap() } else { Wrap::NONE };
        let window = self.plan().model().window();
        let reach = (margin + window.width.max(window.height) - 1) as isize;
        let offsets = || (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| (dx, dy)));
        // By site: the square of its distance from the stroke.
        let mut near: BTreeMap<usize, isize> = BTreeMap::new();
        for (&place, (dx, dy)) in
            places.iter().flat_map(|place| offsets().map(move |offset| (place, offset)))
        {
            if let Some(pos) =
                size.offset(place, (dx, dy), wrap).filter(|&pos| !self.locks.holds(pos))
            {
                let distance = near.entry(size.index(pos)).or_insert(isize::MAX);
                *distance = (dx * dx + dy * dy).min(*distance);
            }
        }
        let mut round: Vec<(usize, isize)> =
            near.into_iter().filter(|&(_, distance)| distance > 0).collect();
        round.sort_by_key(|&(site, distance)| (!self.locks.is_painted(size.pos(site)), -distance));
        round.into_iter().map(|(site, _)| site).collect()
    }
}
