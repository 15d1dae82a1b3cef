//! Pictures of a solve that is under way.

use std::{
    collections::{BTreeMap, HashMap},
    path::Path,
};

use wavesmith_draw::{Picture, blended, mosaic, paste, scaled};
use wavesmith_formats::{InputError, check_not_input, encode_gif, extension, write_file};
use wavesmith_solver::Tile;

use wavesmith_level::Level;
use wavesmith_solver::{Failure, Solver};

use super::{GenerateJob, Generated, Generator, watch::Watch};
use crate::Error;

const FRAMES: u64 = 60;
const FRAME_MILLISECONDS: u32 = 60;
const LAST_FRAME_MILLISECONDS: u32 = 2000;
/// A smaller animation is enlarged to about this many pixels across.
const WATCHABLE: usize = 384;
const MAX_FRAME_SIDE: usize = 4096;

impl Generator<'_> {
    /// A picture of the solve for `seed` after that many `choices`, with undecided cells blended.
    /// With `hide_unknown`, a cell that may still be anything is black.
    pub fn preview(
        &mut self,
        seed: u64,
        choices: u64,
        hide_unknown: bool,
    ) -> Result<Picture, Error> {
        self.check_drawable().map_err(|cause| InputError::new("the preview", cause))?;
        let job = self.job.clone();
        let level = self.whole_level()?;
        level.start(seed);
        step_to(level.solver_mut(), choices).map_err(|failure| {
            job.explain(&failure, seed, &mut Watch::new(Some(job.timeout), &mut |_| true))
        })?;
        Ok(job.enlarged(job.blended(level, hide_unknown)))
    }

    /// Writes a GIF of how `made` came about.
    pub fn save_animation(&mut self, made: &Generated, path: &Path) -> Result<(), Error> {
        let job = self.job.clone();
        let tile = self.job.rules.palette().tile_size();
        check_not_input(path, &job.files)?;
        self.check_drawable().map_err(|cause| InputError::new(path, cause))?;
        let side = (job.size().width * tile.width).max(job.size().height * tile.height);
        let scale = if job.scale == 1 { (WATCHABLE / side).max(1) } else { job.scale };
        if extension(path) != "gif" || side * scale > MAX_FRAME_SIDE {
            let cause = format!(
                "an animation is a .gif of at most {MAX_FRAME_SIDE} pixels across; this one has {}",
                side * scale
            );
            return Err(InputError::new(path, cause).into());
        }
        let level = self.whole_level()?;
        level.start(made.seed);
        let mut shown = 0;
        let choices = made.stats.observations.div_ceil(FRAMES).max(1);
        let unfinished = std::iter::from_fn(|| {
            let frame = job.blended(level, false);
            shown += choices;
            // A level that was made in pieces may be much harder to solve as a whole.
            (shown <= 2 * FRAMES * choices && step_to(level.solver_mut(), shown) == Ok(false))
                .then_some((frame, FRAME_MILLISECONDS))
        });
        let frames = unfinished.chain([(job.draw_tiles(made), LAST_FRAME_MILLISECONDS)]);
        Ok(write_file(
            path,
            encode_gif(frames.map(|(frame, time)| (scaled(&frame, scale), time)))?,
        )?)
    }

    fn check_drawable(&self) -> Result<(), String> {
        let job = self.job.clone();
        if !job.is_drawn_in_rows() {
            return Err(
                "only a square grid seen from the front can be drawn while it is being solved"
                    .to_owned(),
            );
        }
        job.rules.palette().check_drawable(job.size(), job.scale)
    }
}

/// Goes on until it has made so many `choices` in all, and returns whether it has finished.
fn step_to(solver: &mut Solver, choices: u64) -> Result<bool, Failure> {
    loop {
        let left = choices.saturating_sub(solver.stats().observations);
        let is_finished = solver.step(left)?.is_some();
        if is_finished || left == 0 {
            return Ok(is_finished);
        }
    }
}

impl GenerateJob {
    /// Each site is the mean of the tiles that it may still show, by their weights.
    fn blended(&self, level: &Level, hide_unknown: bool) -> Picture {
        let size = self.size();
        let each = self.rules.palette().tile_size();
        let arts = self.rules.palette().arts();
        let mut blends: HashMap<Vec<(Tile, u32)>, Picture> = HashMap::new();
        mosaic(size, each, |picture, pos, corner| {
            let tiles = Self::possible_tiles(level, size.index(pos), hide_unknown);
            let key = tiles.iter().map(|(&tile, weight)| (tile, weight.to_bits())).collect();
            let blend = blends.entry(key).or_insert_with(|| {
                let parts = tiles.iter().map(|(&tile, &weight)| (&arts[tile as usize], weight));
                blended(&parts.collect::<Vec<_>>(), each)
            });
            paste(picture, blend, corner);
        })
    }

    fn possible_tiles(level: &Level, site: usize, hide_unknown: bool) -> BTreeMap<Tile, f32> {
        let solver = level.solver();
        let layer = level.layer();
        let weights = solver.rules().weights();
        let mut tiles = BTreeMap::new();
        let mut states = 0;
        for state in solver.candidates(layer.cell(site)) {
            *tiles.entry(layer.tile(site, state)).or_default() +=
                weights[state as usize].clamp(1e-9, 1e9) as f32;
            states += 1;
        }
        if hide_unknown && states > 1 && states == weights.len() { BTreeMap::new() } else { tiles }
    }
}
