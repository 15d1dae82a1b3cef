//! All that is asked of a maker's levels, and what its clones prepare once between them.

use std::{
    fmt::Debug,
    sync::{Arc, OnceLock},
};

use wavesmith_blocks::Blocks;
use wavesmith_constraints::Layer;
use wavesmith_grid::{Grid, Pos};
use wavesmith_resemble::{Guide, Walking};
use wavesmith_solver::{Solver, State, Tile};
use wavesmith_tuning::Tuning;

use super::{Endless, blocks, relaxed};
use crate::{Arranging, Level, LevelError, Plan, Resemblance, World, memory};

/// A solver is built with its maker if its wave has at most so many words, and takes at most so many slices of work.
const QUICK_WORDS: usize = 1 << 20;
const QUICK_SLICES: usize = 100;

/// All that is asked of a [`Maker`](super::Maker)'s levels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Blueprint {
    /// Their sites, rules and constraints.
    pub plan: Plan,
    /// How states show the items that stand on tiles, if the model has any.
    pub items: Option<Layer>,
    /// Without it, they are plain WFC's.
    pub resembling: Option<Resembling>,
    /// How well they should be walkable. It takes a search to resemble the samples.
    pub walking: Option<Walking>,
    /// What a constraint of the plan holds in one region, if one does. A large level is joined so before that is applied.
    pub connected: Option<Walking>,
    /// What they must have that no constraint can say.
    pub requirement: Option<Arc<dyn Requirement>>,
    /// If they are windows of an endless world. The plan then gives only their sites.
    pub endless: Option<Endless>,
    /// Where their zones, prefabs and ways go.
    pub arranging: Option<Arranging>,
    /// Which heuristics are on.
    pub tuning: Tuning,
}

/// How levels are made to look like their samples.
#[derive(Clone, Debug)]
pub struct Resembling {
    /// What they should look like.
    pub resemblance: Resemblance,
    /// Of the search after the first solve. The usual is 1, and with 0 there is none.
    pub effort: f64,
    /// Whether the solver draws by the neighbours that tiles have in the samples.
    pub draws_by_context: bool,
}

/// What can be judged only of a finished level, such as that a player can get through it.
pub trait Requirement: Debug + Send + Sync {
    /// Whether a level of these `tiles` and `items` has it.
    fn holds(&self, tiles: &Grid<Tile>, items: &[(Pos, Tile)]) -> bool;

    /// Whether a level is as like its samples after [`Requirement::meet`] as before. Then that is left until last.
    fn keeps_resemblance(&self) -> bool {
        false
    }

    /// Reworks a finished `level` until it has it. `keep_going` is told how far that has got, from 0 to 1. If it
    /// says no, the error is what is still wrong.
    fn meet(
        &self,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
    ) -> Result<(), String>;
}

impl Blueprint {
    /// For plain levels of `plan`.
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            items: None,
            resembling: None,
            walking: None,
            connected: None,
            requirement: None,
            endless: None,
            arranging: None,
            tuning: Tuning::default(),
        }
    }

    /// Its resembling, if that has a search.
    pub fn searching(&self) -> Option<&Resembling> {
        self.resembling.as_ref().filter(|resembling| resembling.effort > 0.0)
    }

    /// Whether it has a requirement that is met only after the search to resemble the samples.
    pub fn meets_requirement_last(&self) -> bool {
        self.searching().is_some()
            && self.requirement.as_ref().is_some_and(|asked| asked.keeps_resemblance())
    }

    /// Whether the level of these `states` has its requirement, if it has one.
    pub(super) fn is_met_by(&self, states: &[State]) -> bool {
        let Some(requirement) = &self.requirement else { return true };
        let size = self.plan.geometry().storage();
        let items = Vec::from_iter(
            self.items.iter().flat_map(|items| size.positions().zip(items.read(states))),
        );
        Grid::from_vec(size, self.plan.layer().read(states))
            .is_some_and(|tiles| requirement.holds(&tiles, &items))
    }

    /// What steers the draws of a first solve on the cells of `solver`, if anything does.
    pub(super) fn guide(&self, solver: &Solver) -> Option<Guide> {
        self.resembling
            .as_ref()
            .filter(|resembling| resembling.draws_by_context)?
            .resemblance
            .guide(solver)
    }
}

#[derive(Debug)]
pub(super) struct Shared {
    pub(super) blueprint: Blueprint,
    pub(super) blocks: Option<Blocks>,
    /// Of the [level that comes first](super::relaxed), if one does.
    pub(super) relaxed: Option<Arc<Self>>,
    /// Before any solve. If it is made in blocks, or it takes long to build, that waits until it is needed.
    blank: OnceLock<Level>,
    /// Before it has a seed.
    pub(super) world: OnceLock<Result<World, LevelError>>,
    /// The constraints that leave no level, once they have been narrowed down.
    pub(super) clash: OnceLock<Vec<String>>,
}

impl Shared {
    pub(super) fn new(blueprint: Blueprint) -> Result<Self, LevelError> {
        let plan = blueprint.plan.configure(|builder| builder.tuning(blueprint.tuning.clone()));
        let blueprint = Blueprint { plan, ..blueprint };
        let blocks = blocks::of(&blueprint);
        let relaxed = relaxed::of(&blueprint).map(Self::new).transpose()?.map(Arc::new);
        let shared = Self {
            blueprint,
            blocks,
            relaxed,
            blank: OnceLock::new(),
            world: OnceLock::new(),
            clash: OnceLock::new(),
        };
        if shared.blocks.is_none() && shared.blueprint.endless.is_none() {
            // Any mistake in the setup shows here, even if the rest is left for later.
            let plan = &shared.blueprint.plan;
            let words =
                plan.geometry().storage().area() * plan.model().rules().states().div_ceil(64);
            let mut slices = 0..if words <= QUICK_WORDS && shared.blueprint.arranging.is_none() {
                QUICK_SLICES
            } else {
                0
            };
            shared.blank_while(|| slices.next().is_some())?;
        }
        Ok(shared)
    }

    /// Threads that need it at the same time each build one, since a thread that waited could not be stopped.
    pub(super) fn blank_while(
        &self,
        keep_going: impl FnMut() -> bool,
    ) -> Result<Option<&Level>, LevelError> {
        if let Some(level) = self.blank.get() {
            return Ok(Some(level));
        }
        let plan = &self.blueprint.plan;
        memory::check(plan.layer().cells().cells(), memory::of_solved_cell(plan.model()))?;
        Ok(plan.build_while(keep_going)?.map(|level| self.blank.get_or_init(|| level)))
    }
}
