//! The windows of a recipe's world.

use std::sync::Arc;

use wavesmith_formats::InputError;
use wavesmith_grid::Size;

use super::check;
use crate::{Error, GenerateJob, Generated, generate::Held, outputs::digest};

const FINGERPRINT: Size = Size::new(16, 16);

/// The endless world of a job and a seed, with a bounded cache. Clone it for other threads.
///
/// ```
/// use wavesmith_grid::Pos;
/// use wavesmith_jobs::{Files, GenerateJob, Recipe};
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
/// # Ok::<(), wavesmith_jobs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct World<'a> {
    job: Held<'a>,
    blocks: wavesmith_level::World,
    seed: u64,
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
}

impl<'a> World<'a> {
    fn new(job: Held<'a>, seed: u64) -> Result<Self, Error> {
        let blocks = job.maker.world(seed).map_err(|error| job.setup_error(error))?;
        Ok(Self { blocks, job, seed })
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
        let is_side_view = self
            .job
            .maker
            .blueprint()
            .endless
            .as_ref()
            .is_some_and(|endless| !endless.plan.geometry().wrap().y);
        check::place(self.job.geometry(), is_side_view, at).map_err(blame)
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
}
