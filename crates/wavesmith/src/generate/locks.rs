//! The places that edits have locked.
//!
//! A lock is a pin in the solver itself. So it holds against whatever reworks the level: an edit, the twins of a
//! mirror, a search to resemble the sample, or evolution.

use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Level, Strokes};
use wavesmith_solver::{Layer, State};

use super::GenerateJob;

#[derive(Clone, Debug, Default)]
pub(super) struct Locks {
    /// There are none until the first lock.
    places: Option<Grid<bool>>,
    /// Whether the solver has yet to learn of them.
    has_changed: bool,
}

impl Locks {
    pub(super) fn set(&mut self, size: Size, places: impl Iterator<Item = Pos>, is_locked: bool) {
        let all = self.places.get_or_insert_with(|| Grid::filled(size, false));
        for pos in places {
            self.has_changed |= std::mem::replace(&mut all[pos], is_locked) != is_locked;
        }
    }

    pub(super) fn holds(&self, pos: Pos) -> bool {
        self.places.as_ref().is_some_and(|places| places[pos])
    }

    pub(super) fn was_used(&self) -> bool {
        self.places.is_some()
    }

    /// Whether they have changed since this was last asked.
    pub(super) fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    /// A solver for `job`, in which each locked place keeps the tile and the item that it has under `states`.
    pub(super) fn solver(&self, job: &GenerateJob, states: &[State]) -> Result<Level, InputError> {
        let sites = || (0..job.size().area()).filter(|&site| self.holds(job.size().pos(site)));
        let pins = |layer: &Layer| {
            let shown = |site: usize| (site, vec![layer.tile(site, states[layer.cell(site)])]);
            sites().map(shown).collect::<Strokes>().restriction(layer)
        };
        let layers = [job.layer()].into_iter().chain(&job.items);
        let plan =
            layers.fold(job.plan.clone(), |plan, layer| plan.require("the locks", pins(layer)));
        plan.build().map_err(|error| job.recipe.error(&job.recipe.keys.level.size, error))
    }
}
