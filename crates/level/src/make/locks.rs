//! The places that edits have locked.
//!
//! A lock is a pin in the solver itself. So it holds against whatever reworks the level: an edit, the twins of a
//! mirror, a search to resemble the sample, or evolution.

use wavesmith_constraints::Layer;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::State;

use super::Blueprint;
use crate::{Level, LevelError, Strokes};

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

    /// A level of `blueprint` in which each locked place keeps the tile and the item that it has under `states`.
    pub(super) fn level(
        &self,
        Blueprint { plan, items, .. }: &Blueprint,
        states: &[State],
    ) -> Result<Level, LevelError> {
        let size = plan.geometry().storage();
        let sites = || (0..size.area()).filter(|&site| self.holds(size.pos(site)));
        let pins = |layer: &Layer| {
            let shown = |site: usize| (site, vec![layer.tile(site, states[layer.cell(site)])]);
            sites().map(shown).collect::<Strokes>().restriction(layer)
        };
        let layers = [plan.layer()].into_iter().chain(items);
        layers.fold(plan.clone(), |plan, layer| plan.require("the locks", pins(layer))).build()
    }
}
