//! Carries a level over to a blueprint that it was not made for, and changes as little of it as it can.
//!
//! What is painted or locked becomes a constraint of another blueprint, so that every stage honours it.

use std::cmp::Reverse;

use wavesmith_grid::{Grid, Pos};
use wavesmith_layout::{Arrangement, Placement};
use wavesmith_resemble::Scope;
use wavesmith_solver::{Failure, Recovery, Rework, State, Tile};

use super::{Blueprint, Hold, Kept, Maker, Watch, editing::fits, locks::pinned};
use crate::{Arranging, LevelError, arranging::PlanGround};

/// So many arrangements of new prefabs and ways are tried.
const ATTEMPTS: usize = 6;
/// So many cells round those are made anew.
const MARGIN: usize = 3;

impl Maker {
    /// Makes the level that is most like `kept`, with the rest from `seed`. It changes paint only if it finds no level otherwise,
    /// and then what is locked, so the caller should compare. Afterwards nothing is [held](Maker::hold).
    pub fn refit(&mut self, kept: &Kept, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        self.check_editable()?;
        self.forget();
        let base = self.base.clone();
        let sites = || 0..base.blueprint.plan.layer().sites();
        for least in [Hold::Painted, Hold::Locked]
            .into_iter()
            .filter(|hold| kept.holds.cells().contains(hold))
        {
            let held: Vec<_> =
                sites().filter_map(|site| Some((site, kept.at(site, least)?))).collect();
            let plan = pinned(&base.blueprint, &held);
            let plan = plan.configure(|builder| {
                builder.budget_at_most(Rework::usual_budget(8 * sites().len()))
            });
            let mut holding =
                Self::new(Blueprint { plan, ..base.blueprint.clone() })?.threads(self.threads);
            match holding.fit_or_remake(kept, seed, watch) {
                Ok(()) => return self.take_over(holding),
                Err(error) if watch.has_cut_short() => return Err(error),
                Err(_) => {}
            }
        }
        self.fit_or_remake(kept, seed, watch).map_err(|error| self.explain(error, watch))
    }

    /// Rules may be so far from the old level's that it only leads the solver astray.
    fn fit_or_remake(
        &mut self,
        kept: &Kept,
        seed: u64,
        watch: &mut Watch,
    ) -> Result<(), LevelError> {
        match self.fit(kept, seed, watch) {
            Err(LevelError::Failed(Failure::GaveUp { .. }) | LevelError::Unmet { .. })
                if !kept.is_all_anew() && !watch.has_cut_short() =>
            {
                let mut anew = kept.clone();
                anew.free_round(kept.holds.size().positions(), 0);
                self.fit(&anew, seed, watch)
            }
            result => result,
        }
    }

    fn take_over(&mut self, mut other: Self) -> Result<(), LevelError> {
        if let Some((arranging, arrangement)) =
            self.base.clone().blueprint.arranging.as_ref().zip(other.arrangement.take())
        {
            self.adopt(arranging, arrangement, ATTEMPTS)?;
        }
        self.loose_states = other.states().map(<[State]>::to_vec);
        self.report = other.report;
        Ok(())
    }

    fn fit(&mut self, kept: &Kept, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        let base = self.base.clone();
        let Some(arranging) = &base.blueprint.arranging else {
            return self.fill(kept, seed, watch);
        };
        let (layout, ground) =
            (&arranging.layout, PlanGround::new(&base.blueprint.plan, arranging.legend.first_item));
        let (existing, found) = existing(arranging, kept, seed, &ground);
        let mut result = Err(LevelError::NoFit);
        for attempt in 0..ATTEMPTS {
            let arrangement = match layout.arrange_round(existing.clone(), attempt, &ground) {
                Ok(arrangement) => arrangement,
                Err(crowded) => {
                    result = Err(arranging.blame(crowded));
                    continue;
                }
            };
            let lacks = |all: &[Placement], copy: &Placement| {
                all.iter().all(|own| (own.prefab, own.corner) != (copy.prefab, copy.corner))
            };
            let gone = found.iter().filter(|copy| lacks(&arrangement.prefabs, copy));
            let moved = gone.chain(arrangement.prefabs.iter().filter(|copy| lacks(&found, copy)));
            let new_ways = arrangement.ways.iter().filter(|course| !existing.ways.contains(course));
            let mut kept = kept.clone();
            kept.free_round(moved.flat_map(|&copy| layout.places(copy)), MARGIN);
            kept.free_round(
                new_ways.flat_map(|course| &course.sites).map(|&site| layout.cells.size.pos(site)),
                MARGIN,
            );
            let has_choice = arrangement != existing;
            self.adopt(arranging, arrangement, attempt)?;
            result = self.fill(&kept, seed, watch);
            if result.is_ok() || !has_choice || watch.has_cut_short() {
                break;
            }
        }
        result
    }

    fn fill(&mut self, kept: &Kept, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        if kept.is_all_anew() {
            return self.make_planned(seed, watch);
        }
        let shared = self.shared.clone();
        let (blueprint, layer) = (&shared.blueprint, shared.blueprint.plan.layer());
        shared.blank_while(|| watch.advances(0.0))?.ok_or(Failure::Cancelled)?;
        let has_free = (0..layer.sites()).any(|site| kept.is_free(site));
        if has_free || !fits(self.decide(|site| kept.at(site, Hold::Kept), watch))? {
            let rework = wishes(blueprint, kept);
            let solver = self.whole_level()?.solver_mut();
            solver.start(seed);
            solver.start_rework(&rework, seed);
            solver.suspend_mendables();
            watch.finish(solver, 0.0).map_err(|failure| self.note(failure))?;
            if let Some(resembling) = blueprint.searching().filter(|_| has_free) {
                let is_open = &|cell: usize| layer.sites_of(cell).all(|site| kept.is_free(site));
                let scope = Scope::Region { is_open, has_ends: [true; 2] };
                resembling
                    .improve(scope, self.whole_level()?, seed, &mut |done| watch.advances(done));
            }
            let solver = self.whole_level()?.solver_mut();
            solver.start_mending(seed);
            watch.finish(solver, 1.0).map_err(|failure| self.note(failure))?;
            if has_free {
                self.join_regions(seed, watch)?;
            }
        }
        let is_met = self.states().is_some_and(|states| blueprint.is_met_by(states));
        if is_met { Ok(()) } else { self.meet_requirement(seed, watch, 1.0) }
    }
}

/// The prefabs and ways of `kept` that may stay, and all the prefabs that it has.
fn existing(
    arranging: &Arranging,
    kept: &Kept,
    seed: u64,
    ground: &PlanGround,
) -> (Arrangement, Vec<Placement>) {
    let layout = &arranging.layout;
    let items: Vec<(Pos, Tile)> =
        kept.cells.iter().filter_map(|(pos, &cell)| Some((pos, cell?[1]))).collect();
    let mut found =
        layout.find(&kept.cells.map(|cell| cell.map_or(Tile::MAX, |[tile, _]| tile)), &items);
    let hold = |&copy: &Placement| layout.places(copy).map(|pos| kept.holds[pos]).max();
    found.sort_by_key(|copy| Reverse(hold(copy)));
    let held = found.partition_point(|copy| hold(copy) > Some(Hold::Free));
    let (zones, is_all_anew) = (layout.zones(seed), kept.is_all_anew());
    // A way stays while the land round it is made anew, unless that is to be a lake.
    let tiles = Grid::from_fn(kept.cells.size(), |pos| {
        let is_solid = zones
            .as_ref()
            .and_then(|zones| zones.get(pos))
            .is_some_and(|zone| layout.solid_zones.contains(zone));
        let is_gone = kept.holds[pos] == Hold::Free && (is_all_anew || is_solid);
        kept.cells[pos].filter(|_| !is_gone).map(|[tile, _]| tile)
    });
    (layout.trace_ways(layout.keep_prefabs(&found[..held], seed, ground), seed, &tiles), found)
}

/// Each cell wishes to be as it was, the most firmly held first. Failing that, it wishes for its tile alone.
fn wishes(blueprint: &Blueprint, kept: &Kept) -> Rework {
    let (layer, items) = (blueprint.plan.layer(), blueprint.items.as_ref());
    let known = |cell: usize| {
        layer.sites_of(cell).filter_map(|site| Some((site, kept.at(site, Hold::Kept)?)))
    };
    let mut cells: Vec<usize> =
        (0..layer.cells().cells()).filter(|&cell| known(cell).next().is_some()).collect();
    cells.sort_by_cached_key(|&cell| {
        Reverse(known(cell).map(|(site, _)| kept.holds.cells()[site]).max())
    });
    let mut rework = Rework::new();
    rework.recovery(Recovery::Repair).budget(Rework::usual_budget(8 * layer.sites()));
    for items in items.map(Some).into_iter().chain([None]) {
        for &cell in &cells {
            let known: Vec<_> = known(cell).collect();
            let shows = |&state: &State| {
                known.iter().all(|&(site, [tile, item])| {
                    layer.tile(site, state) == tile
                        && items.is_none_or(|items| items.tile(site, state) == item)
                })
            };
            rework.wish(cell, (0..blueprint.plan.model().rules().states() as State).filter(shows));
        }
    }
    rework
}
