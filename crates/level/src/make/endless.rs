//! Levels that are windows of an endless world.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use wavesmith_grid::Size;
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, State};

use super::{Maker, Resembling, Watch};
use crate::{Geometry, Landscape, LevelError, Plan, World};

/// A window is shared among threads in strips of at least so many columns.
const LEAST_STRIP: usize = 96;
/// If rules have no background, so much is solved to see whether they can fill anything large at all.
const TRIAL: Size = Size::new(48, 48);
const TRIAL_STEPS: usize = 500;

/// Blocks grow with the square of this.
const MOST_REACH: usize = 32;

type LayOut = dyn Fn(Geometry, usize) -> Result<Plan, LevelError> + Send + Sync;

/// An endless world, whatever its seed.
#[derive(Clone)]
pub struct Endless {
    /// The top left of the window that [`Maker::make`] gives.
    pub at: [i64; 2],
    /// Whether it goes on along x alone.
    pub is_side_view: bool,
    /// How far its constraints look.
    pub reach: usize,
    /// What its places look like.
    pub landscape: Arc<Landscape>,
    /// Lays an [endless](wavesmith_rules::Model::endless) model and the constraints on any geometry. They must ask
    /// nothing for the cells that are within the given distance of an open edge.
    pub lay_out: Arc<LayOut>,
}

impl Endless {
    /// Whether a world of `model` had better go on along x alone, since its samples have a ground or layers.
    pub fn seems_side_view(model: &Model, resembling: Option<&Resembling>) -> bool {
        model.has_ground()
            || resembling.is_some_and(|resembling| resembling.resemblance.has_layers())
    }

    /// Whether a world can have constraints that look so far.
    pub fn check_reach(reach: usize) -> Result<usize, LevelError> {
        (reach <= MOST_REACH).then_some(reach).ok_or(LevelError::TooFar { limit: MOST_REACH })
    }
}

impl fmt::Debug for Endless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Endless").field("at", &self.at).finish_non_exhaustive()
    }
}

impl Maker {
    /// The world of `seed`, if its levels are windows of one.
    pub fn world(&self, seed: u64) -> Result<World, LevelError> {
        let endless = self.blueprint().endless.as_ref().ok_or(LevelError::Finite)?;
        Ok(self.shared.world.get_or_init(|| self.find_world(endless)).clone()?.seeded(seed))
    }

    fn find_world(&self, endless: &Endless) -> Result<World, LevelError> {
        let shape = self.plan().geometry();
        let build = |geometry: Geometry, margin: usize| {
            (endless.lay_out)(geometry, margin)?
                .configure(|builder| builder.tuning(self.tuning().clone()))
                .build()
        };
        if let Some(world) = World::new(shape, endless.is_side_view, endless.reach, build)? {
            return Ok(world.painted(endless.landscape.clone()));
        }
        let size = Size::new(
            TRIAL.width,
            if endless.is_side_view { shape.size().height } else { TRIAL.height },
        );
        let mut steps = 0..TRIAL_STEPS;
        let mut trial = build(shape.clone().resized(size), endless.reach)?;
        Err(match trial.solver_mut().solve_while(0, || steps.next().is_some()) {
            Err(Failure::Unsatisfiable { .. }) => LevelError::NoPlane { size },
            _ => LevelError::NoBackground,
        })
    }

    pub(super) fn make_window(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        let at = self.blueprint().endless.as_ref().ok_or(LevelError::Finite)?.at;
        let size = self.plan().geometry().size();
        let world = self.world.take().map_or_else(|| self.world(seed), Ok)?;
        let states = window(self.world.insert(world.seeded(seed)), at, size, self.threads, watch);
        self.loose_states = Some(states.ok_or(Failure::Cancelled)?);
        Ok(())
    }
}

/// The states of a window, unless `watch` stops it.
fn window(
    world: &mut World,
    at: [i64; 2],
    Size { width, height }: Size,
    threads: usize,
    watch: &mut Watch,
) -> Option<Vec<State>> {
    let strips = if at[0].checked_add(width as i64).is_some() {
        threads.min(width / LEAST_STRIP).max(1)
    } else {
        1
    };
    let cut = |strip: usize| strip * width / strips;
    let is_stopped = AtomicBool::new(false);
    let strip = |blocks: &mut World, strip: usize, keep_going: &mut dyn FnMut(f64) -> bool| {
        let x = at[0] + cut(strip) as i64;
        let states = blocks.states_while(
            [x, at[1]],
            Size::new(cut(strip + 1) - cut(strip), height),
            |done| keep_going(done) && !is_stopped.load(Ordering::Relaxed),
        );
        is_stopped.fetch_or(states.is_none(), Ordering::Relaxed);
        states
    };
    let parts: Option<Vec<Vec<State>>> = std::thread::scope(|scope| {
        let spawn = |number: usize| {
            let mut blocks = world.clone();
            scope.spawn(move || strip(&mut blocks, number, &mut |_| true))
        };
        let others: Vec<_> = (1..strips).map(spawn).collect();
        let first = strip(world, 0, &mut |done| watch.advances(done));
        [first].into_iter().chain(others.into_iter().map(|thread| thread.join().ok()?)).collect()
    });
    let parts = parts?;
    let rows = parts[0].len() / cut(1);
    let row = |row: usize| {
        parts
            .iter()
            .flat_map(move |part| &part[row * part.len() / rows..(row + 1) * part.len() / rows])
    };
    Some((0..rows).flat_map(row).copied().collect())
}
