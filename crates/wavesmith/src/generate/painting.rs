//! The `paint` edit: puts a tile at some places, and changes as little round them as it can.

use std::collections::BTreeMap;

use wavesmith_formats::{InputError, Palette};
use wavesmith_grid::{Pos, Wrap};
use wavesmith_level::Edit;
use wavesmith_solver::Tile;

use super::{Generator, editing::Outcome, watch::Watch};

/// How far round a stroke the level is opened at each try, and whether all of the stroke must then be placed.
/// If that cannot be, as with a row of one corner of a house, as much of it is as fits.
const TRIES: [(usize, bool); 6] =
    [(2, true), (5, true), (11, true), (5, false), (11, false), (24, false)];
/// A message lists so many places.
const MOST_LISTED: usize = 12;

/// Where paint did not land.
#[derive(Clone, Debug, Default)]
pub(super) struct Unpainted(Vec<Miss>);

#[derive(Clone, Copy, Debug)]
struct Miss {
    place: Pos,
    tile: Tile,
    is_locked: bool,
}

impl Unpainted {
    /// The places that were not locked.
    pub(super) fn unfitting(&self) -> Vec<Pos> {
        self.0.iter().filter(|miss| !miss.is_locked).map(|miss| miss.place).collect()
    }

    pub(super) fn warnings(&self, palette: &Palette) -> Vec<String> {
        let mut places: BTreeMap<(Tile, bool), Vec<Pos>> = BTreeMap::new();
        self.0.iter().for_each(|miss| {
            places.entry((miss.tile, miss.is_locked)).or_default().push(miss.place)
        });
        let warning = |((tile, is_locked), places): ((Tile, bool), Vec<Pos>)| {
            let why = if is_locked { "the level is locked" } else { "it does not fit" };
            format!("`{}` was not painted at {}, where {why}", palette.name(tile), listed(&places))
        };
        places.into_iter().map(warning).collect()
    }
}

pub(super) fn listed(places: &[Pos]) -> String {
    let named: Vec<String> = places.iter().take(MOST_LISTED).map(Pos::to_string).collect();
    match places.len().saturating_sub(MOST_LISTED) {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

impl Generator<'_> {
    /// It does not fit if `tile` can be at none of the `places` that are not locked.
    pub(super) fn paint(
        &mut self,
        tile: Tile,
        places: &[Pos],
        watch: &mut Watch,
    ) -> Result<Outcome, InputError> {
        let size = self.job.size();
        let free: Vec<Pos> = places.iter().copied().filter(|&pos| !self.locks.holds(pos)).collect();
        let mut outcome = if free.is_empty() { Outcome::Done } else { Outcome::NoFit };
        for (seed, (margin, is_whole)) in (0..).zip(TRIES) {
            if outcome != Outcome::NoFit {
                break;
            }
            let mut edit = Edit::new();
            let place = if is_whole { Edit::pin } else { Edit::wish };
            free.iter().for_each(|&pos| _ = place(&mut edit, size.index(pos), tile));
            let round = self.surroundings(&free, margin);
            round.iter().for_each(|&site| _ = edit.wish(site, self.tile_at(site)));
            outcome = self.try_edit(&mut edit, round.len(), seed, watch)?;
            if outcome == Outcome::Done
                && free.iter().all(|&pos| self.tile_at(size.index(pos)) != tile)
            {
                self.editable()?.undo();
                outcome = Outcome::NoFit;
            }
        }
        if outcome == Outcome::Done {
            let missed = places.iter().filter(|&&pos| self.tile_at(size.index(pos)) != tile);
            let misses: Vec<Miss> = missed
                .map(|&place| Miss { place, tile, is_locked: self.locks.holds(place) })
                .collect();
            self.unpainted.0.retain(|miss| !places.contains(&miss.place));
            self.unpainted.0.extend(misses);
        }
        Ok(outcome)
    }

    fn tile_at(&self, site: usize) -> Tile {
        let layer = self.job.layer();
        layer.tile(site, self.solution().expect("an edit has a level")[layer.cell(site)])
    }

    /// The sites up to `margin` round a stroke that are not locked. The furthest come first, since they have the best
    /// right to stay as they are.
    fn surroundings(&self, places: &[Pos], margin: usize) -> Vec<usize> {
        let (size, geometry) = (self.job.size(), self.job.geometry());
        let wrap = if geometry.depth() == 1 { geometry.wrap() } else { Wrap::NONE };
        let window = self.job.rules.model().window();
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
        round.sort_by_key(|&(_, distance)| -distance);
        round.into_iter().map(|(site, _)| site).collect()
    }
}
