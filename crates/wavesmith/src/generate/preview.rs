//! Pictures of a solve that is under way.

use std::{
    collections::{BTreeMap, HashMap},
    path::Path,
};

use wavesmith_draw::{Picture, blended, mosaic, paste, scaled};
use wavesmith_formats::{InputError, check_not_input, encode_gif, extension, write_file};
use wavesmith_solver::Tile;

use super::{Generated, Generator, watch::Watch};
use crate::{Error, rules::Medium};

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
        self.level.start(seed);
        self.level.solver_mut().step(choices).map_err(|failure| {
            self.job.explain(&failure, seed, &mut Watch::new(Some(self.job.timeout), &mut |_| true))
        })?;
        Ok(self.job.enlarged(self.blended(hide_unknown)))
    }

    /// Writes a GIF of how `made` came about.
    pub fn save_animation(&mut self, made: &Generated, path: &Path) -> Result<(), Error> {
        let job = self.job;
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
        self.level.start(made.seed);
        let choices = made.stats.observations.div_ceil(FRAMES).max(1);
        let unfinished = std::iter::from_fn(|| {
            let frame = self.blended(false);
            matches!(self.level.solver_mut().step(choices), Ok(None))
                .then_some((frame, FRAME_MILLISECONDS))
        });
        let frames = unfinished.chain([(job.draw_tiles(made), LAST_FRAME_MILLISECONDS)]);
        Ok(write_file(
            path,
            encode_gif(frames.map(|(frame, time)| (scaled(&frame, scale), time)))?,
        )?)
    }

    fn check_drawable(&self) -> Result<(), String> {
        let job = self.job;
        match &job.rules.medium {
            Medium::Plain => {}
            Medium::Tiled(tiles) if tiles.is_orthogonal() => {}
            _ => {
                return Err(
                    "only a square grid seen from the front can be drawn while it is being solved"
                        .to_owned(),
                );
            }
        }
        job.rules.palette().check_drawable(job.size(), job.scale)
    }

    /// Each site is the mean of the tiles that it may still show, by their weights.
    fn blended(&self, hide_unknown: bool) -> Picture {
        let size = self.job.size();
        let each = self.job.rules.palette().tile_size();
        let arts = self.job.rules.palette().arts();
        let mut blends: HashMap<Vec<(Tile, u32)>, Picture> = HashMap::new();
        mosaic(size, each, |picture, pos, corner| {
            let tiles = self.possible_tiles(size.index(pos), hide_unknown);
            let key = tiles.iter().map(|(&tile, weight)| (tile, weight.to_bits())).collect();
            let blend = blends.entry(key).or_insert_with(|| {
                let parts = tiles.iter().map(|(&tile, &weight)| (&arts[tile as usize], weight));
                blended(&parts.collect::<Vec<_>>(), each)
            });
            paste(picture, blend, corner);
        })
    }

    fn possible_tiles(&self, site: usize, hide_unknown: bool) -> BTreeMap<Tile, f32> {
        let solver = self.level.solver();
        let layer = self.level.layer();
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
