//! Levels that are windows of an endless world.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use wavesmith_blocks::{MOST_REACH, WorldError};
use wavesmith_grid::{Size, Wrap};
use wavesmith_rules::Model;
use wavesmith_solver::{
    Failure, State,
    constraint::{Constraint, Reach},
};

use super::{Maker, Resembling, Watch};
use crate::{Geometry, Landscape, LevelError, Plan, World};

/// A window is shared among threads in strips of at least so many columns.
const LEAST_STRIP: usize = 96;
/// A world's plan has this side, which is enough to tell a share of its sites finely.
const SIDE: usize = 32;

/// An endless world, whatever its seed.
#[derive(Clone, Debug)]
pub struct Endless {
    /// The top left of the window that [`Maker::make`] gives.
    pub at: [i64; 2],
    /// What every part of it obeys: an [endless](wavesmith_rules::Model::endless) model on [`Endless::geometry`], with
    /// constraints that pass [`Endless::check`].
    pub plan: Plan,
    /// What its places look like.
    pub landscape: Arc<Landscape>,
}

impl Endless {
    /// Whether a world of `model` had better go on along x alone, since its samples have a ground or layers.
    pub fn seems_side_view(model: &Model, resembling: Option<&Resembling>) -> bool {
        model.has_ground()
            || resembling.is_some_and(|resembling| resembling.resemblance.has_layers())
    }

    /// The sites of the plan of a world whose windows have those of `window`. A `side_view` goes on along x alone.
    pub fn geometry(window: &Geometry, side_view: bool) -> Geometry {
        let size = Size::new(SIDE, if side_view { window.size().height } else { SIDE });
        window.clone().resized(size).wrapped(Wrap { x: true, y: !side_view })
    }

    /// `world` under `seed`, if it has all its pins then.
    fn seeded(&self, world: World, seed: u64) -> Result<World, LevelError> {
        let mut world = world.seeded(seed);
        let lost = self
            .landscape
            .pins
            .iter()
            .find(|(at, states)| !states.contains(&world.states(*at, Size::new(1, 1))[0]));
        lost.map_or(Ok(world), |&(at, _)| Err(LevelError::PinLost { at }))
    }

    /// Refuses a `constraint` that speaks of a place, or looks too far. The error calls it `what`.
    pub fn check(constraint: &dyn Constraint, what: &str) -> Result<(), LevelError> {
        match constraint.reach() {
            Reach::Near(local) if local.distance() <= MOST_REACH => Ok(()),
            Reach::Near(_) => Err(LevelError::TooFar { limit: MOST_REACH }),
            Reach::Cell(_) | Reach::Level => Err(LevelError::Endless { what: what.to_owned() }),
        }
    }
}

impl Maker {
    /// The world of `seed`, if its levels are windows of one.
    pub fn world(&self, seed: u64) -> Result<World, LevelError> {
        let endless = self.blueprint().endless.as_ref().ok_or(LevelError::Finite)?;
        let world = self.shared.world.get_or_init(|| self.find_world(endless)).clone()?;
        endless.seeded(world, seed)
    }

    fn find_world(&self, Endless { plan, landscape, .. }: &Endless) -> Result<World, LevelError> {
        let builder = plan.builder.clone().tuning(self.tuning().clone());
        World::new(&builder, landscape.clone()).map_err(|error| match error {
            WorldError::Finite(None) => LevelError::Finite,
            WorldError::Finite(Some(place)) => {
                LevelError::Endless { what: plan.labels(vec![place]).concat() }
            }
            WorldError::NoPlane(size) => LevelError::NoPlane { size },
            WorldError::NoBackground => LevelError::NoBackground,
        })
    }

    pub(super) fn make_window(&mut self, seed: u64, watch: &mut Watch) -> Result<(), LevelError> {
        let shared = self.shared.clone();
        let endless = shared.blueprint.endless.as_ref().ok_or(LevelError::Finite)?;
        let size = self.plan().geometry().size();
        let world = self.world.take().map_or_else(|| self.world(seed), Ok)?;
        let states = window(
            self.world.insert(endless.seeded(world, seed)?),
            endless.at,
            size,
            self.threads,
            watch,
        );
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
