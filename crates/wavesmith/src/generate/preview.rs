//! Pictures of a solve that is under way.

use std::{collections::BTreeMap, path::Path};

use wavesmith_formats::{
    InputError, Picture,
    internal::{check_not_input, encode_gif, extension, scaled},
    write_file,
};
use wavesmith_grid::Pos;
use wavesmith_solver::Tile;

use super::{Generated, Generator};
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
        self.job.check_drawable().map_err(|cause| InputError::new("the preview", cause))?;
        self.solver.start(seed);
        self.solver.step(choices).map_err(|failure| self.job.explain(&failure, seed))?;
        Ok(self.job.enlarged(self.blended(hide_unknown)))
    }

    /// Writes a GIF of how `made` came about.
    pub fn save_animation(&mut self, made: &Generated, path: &Path) -> Result<(), Error> {
        let job = self.job;
        let tile = self.job.rules.palette().tile_size();
        check_not_input(path, &job.files)?;
        job.check_drawable().map_err(|cause| InputError::new(path, cause))?;
        let side = (job.size.width * tile.width).max(job.size.height * tile.height);
        let scale = if job.scale == 1 { (WATCHABLE / side).max(1) } else { job.scale };
        if extension(path) != "gif" || side * scale > MAX_FRAME_SIDE {
            let cause = format!(
                "an animation is a .gif of at most {MAX_FRAME_SIDE} pixels across; this one has {}",
                side * scale
            );
            return Err(InputError::new(path, cause).into());
        }
        self.solver.start(made.seed);
        let choices = made.stats.observations.div_ceil(FRAMES).max(1);
        let unfinished = std::iter::from_fn(|| {
            let frame = self.blended(false);
            matches!(self.solver.step(choices), Ok(None)).then_some((frame, FRAME_MILLISECONDS))
        });
        let frames = unfinished.chain([(job.draw(made), LAST_FRAME_MILLISECONDS)]);
        Ok(write_file(
            path,
            encode_gif(frames.map(|(frame, time)| (scaled(&frame, scale), time)))?,
        )?)
    }

    fn blended(&self, hide_unknown: bool) -> Picture {
        let job = self.job;
        let weights = self.solver.rules().weights();
        job.rules.palette().draw_blended(job.size, |pos: Pos| {
            let site = job.size.index(pos);
            let mut tiles = BTreeMap::<Tile, f32>::new();
            let mut states = 0;
            for state in self.solver.candidates(job.layer.cell(site)) {
                *tiles.entry(job.layer.tile(site, state)).or_default() +=
                    weights[state as usize].clamp(1e-9, 1e9) as f32;
                states += 1;
            }
            if hide_unknown && states > 1 && states == weights.len() {
                Vec::new()
            } else {
                tiles.into_iter().collect()
            }
        })
    }
}
