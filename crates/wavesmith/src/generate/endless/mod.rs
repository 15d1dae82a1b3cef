//! A recipe's endless world.

mod check;
mod painter;

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use wavesmith_formats::InputError;
use wavesmith_grid::Size;
use wavesmith_level::{Geometry, Level, Plan, Shape};
use wavesmith_rules::Model;
use wavesmith_solver::{Failure, Relation, State};
use wavesmith_tuning::Tuning;

use super::{
    GenerateJob, Generated, Held,
    plan::{with_floor, with_rims},
    resembling::Resembling,
    watch::Watch,
};
use crate::{
    Error, Recipe, Rules,
    constraints::{Extras, Stage},
    outputs::digest,
    rules::Medium,
};
use painter::Landscape;

/// A window is shared among threads in strips of at least so many columns.
const LEAST_STRIP: usize = 96;
/// If rules have no background, so much is solved to see whether they can fill anything large at all.
const TRIAL: Size = Size::new(48, 48);
const TRIAL_STEPS: usize = 500;
const FINGERPRINT: Size = Size::new(16, 16);

#[derive(Clone, Debug)]
pub(super) struct Endless {
    pub(super) at: [i64; 2],
    pub(super) model: Arc<Model>,
    is_side_view: bool,
    reach: usize,
    landscape: Arc<Landscape>,
    tuning: Tuning,
}

impl Endless {
    pub(super) fn new(
        recipe: &Recipe,
        rules: &Rules,
        at: [i64; 2],
        resembling: Option<&Resembling>,
        tuning: &Tuning,
    ) -> Result<Self, InputError> {
        let keys = &recipe.keys;
        let has_ground = rules.model().has_ground() && keys.rules.edges.get() != Some(true);
        let seems_so = has_ground
            || !rules.floor.is_empty()
            || resembling.is_some_and(|resembling| resembling.target.has_layers());
        let is_square = rules.geometry.shape() == Shape::Square;
        let is_side_view = match keys.level.endless.get().map(|axes| [axes.0.x, axes.0.y]) {
            None => seems_so && is_square,
            Some([true, true]) => false,
            Some([true, false]) if is_square => true,
            Some(_) => {
                return Err(recipe.error(
                    &keys.level.endless,
                    "write true, or for a side view of squares, \"x\"",
                ));
            }
        };
        let endless = Self {
            reach: check::reach(recipe, rules, is_side_view)?,
            model: rules.model().endless(is_side_view).into(),
            landscape: Landscape::new(recipe, rules, resembling)?,
            at,
            is_side_view,
            tuning: tuning.clone(),
        };
        if !is_side_view {
            keys.rules.edges.discard();
        }
        keys.solver.draws.discard();
        endless
            .check_place(&rules.geometry, at)
            .map_err(|cause| recipe.error(&keys.level.at, cause))?;
        Ok(endless)
    }

    /// The error is the cause to give.
    fn check_place(&self, geometry: &Geometry, at: [i64; 2]) -> Result<(), &'static str> {
        match geometry.stagger() {
            _ if self.is_side_view && at[1] != 0 => Err(
                "a side view is endless along x alone, so y is 0; `endless = true` under [level] makes it go on both ways",
            ),
            Some(stagger) if stagger.by_rows(at)[1] % 2 != 0 => {
                Err("a window of offset lines must start on an even one")
            }
            _ => Ok(()),
        }
    }

    /// The level of a block or of a background, whose sites up to `margin` from an open edge ask for nothing.
    pub(super) fn level(
        &self,
        recipe: &Recipe,
        rules: &Rules,
        geometry: Geometry,
        margin: usize,
    ) -> Result<Level, InputError> {
        let blame = |error| recipe.error(&recipe.keys.level.size, error);
        let size = geometry.size();
        let is_outer = |site: usize| {
            let [x, y, _] = geometry.coordinates(site);
            x.min(size.width - 1 - x) < margin
                || (!self.is_side_view && y.min(size.height - 1 - y) < margin)
        };
        let is_outer = (0..geometry.storage().area()).map(is_outer).collect();
        let plan = Plan::new(self.model.clone(), geometry).map_err(blame)?;
        let is_upright = |side: Relation| {
            rules.geometry.shape() == Shape::Cube
                && [side, side.reversed()].contains(&Relation::new(2))
        };
        let plan = match &rules.medium {
            Medium::Lattice(file) => with_rims(plan, file, is_upright).map_err(blame)?,
            _ if self.is_side_view && !rules.floor.is_empty() => with_floor(plan, rules),
            _ => plan,
        };
        let mut stage = Stage::new(recipe, rules, &plan);
        stage.is_outer = Some(is_outer);
        let plan = stage.apply(plan, &mut Extras::default())?;
        plan.configure(|builder| {
            recipe.keys.solver.apply(builder, !rules.floor.is_empty()).tuning(self.tuning.clone())
        })
        .build()
        .map_err(blame)
    }
}

/// The endless world of a job and a seed, with a bounded cache. Clone it for other threads.
///
/// ```
/// use wavesmith::prelude::*;
///
/// let recipe = "rules = { from = 'shore.txt', model = 'adjacent' }\nlevel = { at = [0, 0], size = 16 }";
/// let files = Files::in_memory([("recipe.toml", recipe), ("shore.txt", "....\n.~~.\n.~~.\n....\n")]);
/// let job = GenerateJob::new(&Recipe::read_from(&files, "recipe.toml")?)?;
/// let mut world = job.world(7)?;
/// while !world.prepare([-16, 1_000_000]) {
///     // Draw a frame here.
/// }
/// let chunk = world.window([-16, 1_000_000])?;
/// assert_eq!(chunk.level[Pos::new(8, 0)], world.window([-8, 1_000_000])?.level[Pos::new(0, 0)]);
/// # Ok::<(), wavesmith::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct World<'a> {
    job: Held<'a>,
    blocks: wavesmith_level::World,
    pub(super) seed: u64,
}

impl GenerateJob {
    /// The endless world of `seed`, whose windows have the recipe's size. The recipe must have a `level.at`.
    pub fn world(&self, seed: u64) -> Result<World<'_>, Error> {
        World::new(Held::Borrowed(self), seed)
    }

    /// The same, with a share in the job, so that it can be kept anywhere.
    pub fn shared_world(self: &Arc<Self>, seed: u64) -> Result<World<'static>, Error> {
        World::new(Held::Shared(self.clone()), seed)
    }

    fn blocks(&self, seed: u64) -> Result<wavesmith_level::World, Error> {
        let Self { recipe, rules, .. } = self;
        let endless = self.endless.as_ref().ok_or_else(|| {
            InputError::new(recipe.document.path(), "an endless world needs `at` under [level]")
        })?;
        let build =
            |geometry: Geometry, margin: usize| endless.level(recipe, rules, geometry, margin);
        let blank = self.blank_world.get_or_init(|| {
            wavesmith_level::World::new(self.geometry(), endless.is_side_view, endless.reach, build)
        });
        if let Some(blocks) = blank.clone()? {
            return Ok(blocks.painted(endless.landscape.clone()).seeded(seed));
        }
        let trial = Size::new(
            TRIAL.width,
            if endless.is_side_view { self.geometry().size().height } else { TRIAL.height },
        );
        let mut steps = 0..TRIAL_STEPS;
        let advice = if rules.samples().is_empty() {
            ""
        } else {
            "; try --wrap-input, or a smaller --pattern"
        };
        Err(
            match build(self.geometry().clone().resized(trial), endless.reach)?
                .solver_mut()
                .solve_while(0, || steps.next().is_some())
            {
                Err(Failure::Unsatisfiable { .. }) => Error::Unsatisfiable(format!(
                    "the rules cannot fill a plane, nor even {trial} of it{advice}"
                )),
                _ => Error::GaveUp(format!(
                    "looking for a background: the rules seem unable to fill a plane with anything that repeats{advice}"
                )),
            },
        )
    }
}

impl<'a> World<'a> {
    pub(super) fn new(job: Held<'a>, seed: u64) -> Result<Self, Error> {
        Ok(Self { blocks: job.blocks(seed)?, job, seed })
    }

    fn endless(&self) -> &Endless {
        self.job.endless.as_ref().expect("only such a job has blocks")
    }

    /// Keeps at most so many [`blocks`](wavesmith_level::World::capacity).
    #[must_use]
    pub fn capacity(self, blocks: usize) -> Self {
        Self { blocks: self.blocks.capacity(blocks), ..self }
    }

    /// How many blocks it holds.
    pub fn cached(&self) -> usize {
        self.blocks.cached()
    }

    /// Does a part of the work for the window `at` a place, and returns whether it is all done.
    pub fn prepare(&mut self, at: [i64; 2]) -> bool {
        self.blocks.prepare(at, self.job.geometry().size())
    }

    /// The window whose top left is `at` this place. It is the same whatever was asked for before.
    pub fn window(&mut self, at: [i64; 2]) -> Result<Generated, InputError> {
        self.check_window(at)?;
        let states = self.blocks.states(at, self.job.geometry().size());
        Ok(Generated { at: Some(at), ..self.job.read(&states, self.seed) })
    }

    /// Whether a window can start `at` this place.
    pub fn check_window(&self, at: [i64; 2]) -> Result<(), InputError> {
        let blame = |cause| InputError::new(format!("the window at {},{}", at[0], at[1]), cause);
        self.endless().check_place(self.job.geometry(), at).map_err(blame)
    }

    /// A digest that is the same for two worlds only if their windows fit together. It covers the recipe and its
    /// inputs, and a small window, since another version may make another world of those.
    pub fn fingerprint(&mut self) -> String {
        let recipe = &self.job.recipe;
        let inputs = self.job.files().iter().filter(|&file| file != recipe.document.path());
        let inputs: Vec<String> =
            inputs.filter_map(|file| Some(digest(&*recipe.files().bytes(file).ok()?))).collect();
        let window = self.blocks.states([0, 0], FINGERPRINT);
        digest(serde_json::json!([self.seed, recipe.of_world(), inputs, window]).to_string())
    }

    /// The states of the recipe's own window, unless `watch` stops it.
    pub(super) fn own_states(&mut self, threads: usize, watch: &mut Watch) -> Option<Vec<State>> {
        let Size { width, height } = self.job.geometry().size();
        let at = self.endless().at;
        let strips = if at[0].checked_add(width as i64).is_some() {
            threads.min(width / LEAST_STRIP).max(1)
        } else {
            1
        };
        let cut = |strip: usize| strip * width / strips;
        let is_stopped = AtomicBool::new(false);
        let strip = |blocks: &mut wavesmith_level::World,
                     strip: usize,
                     keep_going: &mut dyn FnMut(f64) -> bool| {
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
                let mut blocks = self.blocks.clone();
                scope.spawn(move || strip(&mut blocks, number, &mut |_| true))
            };
            let others: Vec<_> = (1..strips).map(spawn).collect();
            let first = strip(&mut self.blocks, 0, &mut |done| watch.advances(done));
            [first]
                .into_iter()
                .chain(others.into_iter().map(|thread| thread.join().ok()?))
                .collect()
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
}
