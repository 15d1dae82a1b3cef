//! What a plan's pins, bounds and mask leave free for a layout.

use std::collections::HashMap;

use wavesmith_blocks::LimitTable;
use wavesmith_layout::Ground;
use wavesmith_solver::{State, Tile};

use crate::Plan;

pub(crate) struct PlanGround<'a> {
    plan: &'a Plan,
    limits: LimitTable,
    first_item: Tile,
    /// By tile: the states that begin with it.
    states: HashMap<Tile, Vec<State>>,
}

impl<'a> PlanGround<'a> {
    pub(crate) fn new(plan: &'a Plan, first_item: Tile) -> Self {
        let mut states: HashMap<Tile, Vec<State>> = HashMap::new();
        for state in 0..plan.model().rules().states() as State {
            states.entry(plan.model().pattern(state).cells()[0]).or_default().push(state);
        }
        Self { plan, limits: LimitTable::new(&plan.builder), first_item, states }
    }

    /// Whether `site` is read from inside a window, or is a copy of another.
    fn is_borrowed(&self, site: usize) -> bool {
        let layer = self.plan.layer();
        layer.sites_of(layer.cell(site)).nth(1).is_some()
    }

    fn showing(&self, site: usize, tile: Tile) -> impl Iterator<Item = State> {
        let layer = self.plan.layer();
        let states = self.states.get(&tile).into_iter().flatten().copied();
        states.filter(move |&state| {
            layer.tile(site, state) == tile && self.limits.allows(layer.cell(site), state)
        })
    }
}

impl Ground for PlanGround<'_> {
    fn takes(&self, site: usize, tile: Tile, item: Option<Tile>) -> bool {
        let (model, layer) = (self.plan.model(), self.plan.layer());
        let item = item.map(|item| (item - self.first_item) as usize);
        match layer.has_copies() {
            true if layer.cells_over(site).all(|cell| cell != layer.cell(site)) => true,
            false if self.is_borrowed(site) => false,
            _ => self
                .showing(site, tile)
                .any(|state| model.loose().contains(&state) && model.item(state) == item),
        }
    }

    fn may_show(&self, site: usize, tiles: &[Tile]) -> bool {
        self.is_borrowed(site)
            || tiles.iter().any(|&tile| self.showing(site, tile).next().is_some())
    }

    fn pinned(&self, item: Tile) -> Vec<usize> {
        let (model, layer) = (self.plan.model(), self.plan.layer());
        let item = Some((item - self.first_item) as usize);
        let is_pinned = |&site: &usize| {
            let mut allowed = (0..model.rules().states() as State)
                .filter(|&state| self.limits.allows(layer.cell(site), state))
                .peekable();
            allowed.peek().is_some() && allowed.all(|state| model.item(state) == item)
        };
        (0..layer.sites()).filter(is_pinned).collect()
    }
}
