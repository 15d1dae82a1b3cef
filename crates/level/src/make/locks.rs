//! The places that edits have locked.
//!
//! A lock is a pin in the solver itself. So it holds against whatever reworks the level: an edit, the twins of a
//! mirror, a search to resemble the sample, or evolution.

use wavesmith_constraints::Layer;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::{State, Tile};

use super::Blueprint;
use crate::{Level, LevelError, Plan, Strokes};

#[derive(Clone, Debug, Default)]
pub(super) struct Locks {
    /// There are none until the first lock.
    places: Option<Grid<bool>>,
    /// What edits change last, though it is not locked.
    pub(super) painted: Option<Grid<bool>>,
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

    pub(super) fn is_painted(&self, pos: Pos) -> bool {
        self.painted.as_ref().is_some_and(|painted| painted[pos])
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
        blueprint: &Blueprint,
        states: &[State],
    ) -> Result<Level, LevelError> {
        let (layer, size) = (blueprint.plan.layer(), blueprint.plan.geometry().storage());
        let shown = |site: usize| {
            let shown = |layer: &Layer| layer.tile(site, states[layer.cell(site)]);
            (site, [shown(layer), blueprint.items.as_ref().map_or(0, shown)])
        };
        let locked: Vec<_> =
            (0..size.area()).filter(|&site| self.holds(size.pos(site))).map(shown).collect();
        pinned(blueprint, &locked).build()
    }
}

/// The plan in which each of these `sites` has its tile and its item.
pub(super) fn pinned(
    Blueprint { plan, items, .. }: &Blueprint,
    sites: &[(usize, [Tile; 2])],
) -> Plan {
    let layers = [plan.layer()].into_iter().chain(items).enumerate();
    layers.fold(plan.clone(), |plan, (part, layer)| {
        let strokes: Strokes =
            sites.iter().map(|&(site, shown)| (site, vec![shown[part]])).collect();
        plan.require("the locks", strokes.restriction(layer))
    })
}
