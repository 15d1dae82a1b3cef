//! Changes that a designer makes to a finished level.
//!
//! Invariant: an edit's result depends only on the edits before it, so a list of them gives the same level wherever
//! it is replayed.

use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_resemble::Scope;
use wavesmith_solver::{Failure, Judge, Rework, Solver, State, Tile};

use super::{Blueprint, Hold, Maker, Watch};
use crate::{Edit, LevelError};

/// Under constraints a rework can give up by bad luck, and then succeed with another seed.
const TRIES: u64 = 8;
/// Besides one for every few open places. It also lets `connected` look far enough for a way round.
const BUDGET: u64 = 200;

impl Maker {
    /// Sets whether the rectangle of `extent` at `corner` is kept as it is in later edits.
    pub fn lock(&mut self, corner: Pos, extent: Size, is_locked: bool) -> Result<(), LevelError> {
        let (size, places) = self.rectangle(corner, extent)?;
        self.locks.set(size, places, is_locked);
        Ok(())
    }

    /// Takes what is locked and what is painted from `holds`, which has the plan's sites. A reroll leaves paint, and a stroke
    /// changes it last.
    pub fn hold(&mut self, holds: &Grid<Hold>) {
        let size = holds.size();
        for is_locked in [true, false] {
            if self.locks.was_used() || holds.cells().contains(&Hold::Locked) {
                self.locks.set(
                    size,
                    size.positions().filter(|&pos| (holds[pos] == Hold::Locked) == is_locked),
                    is_locked,
                );
            }
        }
        self.locks.painted = Some(holds.map(|&hold| hold == Hold::Painted));
    }

    /// Makes what is not locked of the rectangle of `extent` at `corner` again, from `seed`.
    pub fn reroll(
        &mut self,
        corner: Pos,
        extent: Size,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let (size, places) = self.rectangle(corner, extent)?;
        let is_free = |&pos: &Pos| !self.locks.holds(pos) && !self.locks.is_painted(pos);
        let sites: Vec<usize> = places.filter(is_free).map(|pos| size.index(pos)).collect();
        let mut edit = Edit::new();
        edit.open(sites.iter().copied());
        let is_done = fits(self.rework(lenient(&mut edit, sites.len()), seed, watch))?;
        let shared = self.shared.clone();
        // The search cannot be held to a requirement.
        let Some(resembling) =
            shared.blueprint.searching().filter(|_| shared.blueprint.requirement.is_none())
        else {
            return is_done.then_some(()).ok_or(LevelError::NoFit);
        };
        // It reworks a little at a time, and so also changes a region that could not be solved at once.
        let layer = shared.blueprint.plan.layer();
        let is_open =
            &|cell: usize| layer.sites_of(cell).all(|site| sites.binary_search(&site).is_ok());
        let scope = Scope::Region { is_open, has_ends: [true; 2] };
        let keep_going = &mut |done| watch.advances(done);
        let is_done = resembling.improve(scope, self.level()?, seed, keep_going);
        is_done.then_some(()).ok_or(Failure::Cancelled.into())
    }

    /// Takes a level of these `tiles` in place of all that is not locked. `items` has, at each site, what the
    /// [blueprint's layer of items](super::Blueprint::items) is to show.
    ///
    /// # Panics
    /// If either has fewer sites than the plan.
    pub fn load(
        &mut self,
        tiles: &Grid<Tile>,
        items: &Grid<Tile>,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        self.check_editable()?;
        self.report.misses.clear();
        self.shared.blank_while(|| watch.advances(0.0))?.ok_or(Failure::Cancelled)?;
        let size = tiles.size();
        let is_free: Vec<bool> = size.positions().map(|pos| !self.locks.holds(pos)).collect();
        let shown = |site: usize| is_free[site].then(|| [tiles.cells()[site], items.cells()[site]]);
        fits(self.decide(shown, watch))?.then_some(()).ok_or(LevelError::NoFit)
    }

    /// Solves a level in which each site has the tile and the item that are `shown`, if any are.
    pub(super) fn decide(
        &mut self,
        shown: impl Fn(usize) -> Option<[Tile; 2]>,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let Blueprint { plan, items, .. } = self.blueprint();
        let states = 0..plan.model().rules().states() as State;
        let mut all = Rework::new();
        for (part, layer) in [plan.layer()].into_iter().chain(items).enumerate() {
            for (site, shown) in (0..layer.sites()).filter_map(|site| Some((site, shown(site)?))) {
                all.pin(
                    layer.cell(site),
                    states.clone().filter(|&state| layer.tile(site, state) == shown[part]),
                );
            }
        }
        let level = if self.locks.was_used() { self.level()? } else { self.whole_level()? };
        level.start(0);
        level.solver_mut().start_rework(&all, 0);
        Ok(watch.finish(level.solver_mut(), 0.0)?)
    }

    /// Carries out `edit`, with several seeds if need be. If it fails, the level is as it was.
    pub(crate) fn rework(
        &mut self,
        edit: &Edit,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let mut tries =
            (0..TRIES).map(|attempt| self.try_edit(edit, seed.wrapping_add(attempt << 32), watch));
        let is_final = |result: &Result<(), LevelError>| {
            !matches!(result, Err(LevelError::Failed(Failure::GaveUp { .. })))
        };
        tries.find(is_final).unwrap_or(Err(Failure::gave_up(0).into()))
    }

    pub(super) fn try_edit(
        &mut self,
        edit: &Edit,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        let shared = self.shared.clone();
        let level = self.level()?;
        let mut rework = Rework::new();
        level.editor().translate(edit, level.solver().level(), &mut rework);
        let mut judge = Required(&shared.blueprint);
        let is_kept =
            level.solver_mut().try_rework(&rework, seed, &mut judge, || watch.advances(0.0))?;
        is_kept.then_some(()).ok_or(Failure::gave_up(0).into())
    }

    /// Makes sure that there is a level with these `places` to edit, and returns its size.
    pub(super) fn check_places(
        &self,
        mut places: impl Iterator<Item = Pos>,
    ) -> Result<Size, LevelError> {
        self.check_editable()?;
        self.states().ok_or(LevelError::NoLevel)?;
        let size = self.plan().geometry().storage();
        places
            .find(|&at| !size.contains(at))
            .map_or(Ok(size), |at| Err(LevelError::Outside { at, size }))
    }

    pub(crate) fn check_editable(&self) -> Result<(), LevelError> {
        self.blueprint()
            .endless
            .as_ref()
            .map_or(Ok(()), |_| Err(LevelError::Endless { what: "an edit".to_owned() }))
    }

    /// The level's size, and the places of a rectangle in it, in rising order.
    fn rectangle(
        &self,
        corner: Pos,
        extent: Size,
    ) -> Result<(Size, impl Iterator<Item = Pos> + use<>), LevelError> {
        let shifted = move |pos: Pos| {
            Pos::new(corner.x.saturating_add(pos.x), corner.y.saturating_add(pos.y))
        };
        let last =
            shifted(Pos::new(extent.width.saturating_sub(1), extent.height.saturating_sub(1)));
        Ok((self.check_places([last].into_iter())?, extent.positions().map(shifted)))
    }
}

/// Keeps a level that meets the blueprint's requirement.
struct Required<'a>(&'a Blueprint);

impl Judge for Required<'_> {
    fn accepts(&mut self, solver: &Solver) -> bool {
        solver.level().is_none_or(|states| self.0.is_met_by(states))
    }
}

/// Gives a designer's `edit` of so many `sites` more room than a search's.
pub(super) fn lenient(edit: &mut Edit, sites: usize) -> &Edit {
    edit.open_twins(true).budget(BUDGET + sites as u64 / 8)
}

/// Whether a rework found a level. That it found none is no error.
pub(super) fn fits(result: Result<(), LevelError>) -> Result<bool, LevelError> {
    match result {
        Err(LevelError::Failed(failure)) if failure != Failure::Cancelled => Ok(false),
        result => result.map(|()| true),
    }
}
