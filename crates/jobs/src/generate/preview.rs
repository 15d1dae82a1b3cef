//! Pictures of a solve that is under way.

use std::{
    collections::{BTreeMap, HashMap},
    ops::{Range, RangeInclusive},
    path::Path,
};

use wavesmith_draw::{Picture, blended, mosaic, paste, scaled};
use wavesmith_formats::{InputError, encode_gif, extension};
use wavesmith_grid::{Pos, Size};
use wavesmith_level::{Level, Watch, memory::of_solved_cell};
use wavesmith_solver::Tile;

use super::{GenerateJob, Generated, Generator, ending, memory};
use crate::{Error, Output};

/// A large animation has fewer frames, so that it has about so many pixels in all.
const FRAMES: RangeInclusive<usize> = 4..=60;
const PIXELS: usize = 1 << 25;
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
        let job = self.job.clone();
        job.check_previews().map_err(|cause| InputError::new("the preview", cause))?;
        self.maker.start(seed).map_err(|error| job.setup_error(error))?;
        let keep_going = &mut |_| true;
        let mut watch = Watch::new(Some(job.time_limit), keep_going);
        match self.maker.step_to(choices, &mut watch) {
            Ok(level) => Ok(job.enlarged(job.blended(level, hide_unknown))),
            Err(error) => Err(job.explain(error, seed, self.maker.report(), &watch)),
        }
    }

    /// Writes a GIF of how `made` came about: its first solve, or else its blocks in turn.
    /// It has a time-out of its own, at which it skips to the finished
    /// level, and gives up once that is written.
    pub fn save_animation(&mut self, made: &Generated, path: &Path) -> Result<(), Error> {
        let job = self.job.clone();
        let output = job.check_animation(path)?;
        let (frame, scale) = job.frame();
        let frames = (PIXELS / frame.area()).clamp(*FRAMES.start(), *FRAMES.end()) as u64;
        let keep_going = &mut |_| true;
        let mut watch = Watch::new(Some(job.time_limit), keep_going);
        let finished = job.draw_tiles(made);
        let choices = made.stats.observations.div_ceil(frames).max(1);
        let unfinished: Box<dyn Iterator<Item = Picture>> = if made.blocks.is_empty() {
            self.maker.start(made.seed).map_err(|error| job.setup_error(error))?;

            Box::new((0..frames).map_while(|frame| {
                let level = watch
                    .advances(0.0)
                    .then(|| self.maker.step_to(frame * choices, &mut watch).ok())??;
                level.solver().level().is_none().then(|| job.blended(level, false))
            }))
        } else {
            let shown = (0..made.blocks.len()).step_by(made.blocks.len().div_ceil(frames as usize));
            Box::new(shown.map(|blocks| job.only_blocks(&finished, &made.blocks[..blocks])))
        };
        let frames = unfinished
            .map(|frame| (frame, FRAME_MILLISECONDS))
            .chain([(finished.clone(), LAST_FRAME_MILLISECONDS)]);
        let bytes = encode_gif(frames.map(|(frame, time)| (scaled(&frame, scale), time)))?;
        job.rules.outputs().write(vec![(output, bytes)])?;
        match watch.has_cut_short() {
            true => Err(Error::GaveUp(format!(
                "on the animation {} {}",
                path.display(),
                ending(&watch, ", and left frames out")
            ))),
            false => Ok(()),
        }
    }
}

impl GenerateJob {
    /// Makes sure, before any work, that an [animation](Generator::save_animation) can be written to `path`.
    pub fn check_animation(&self, path: &Path) -> Result<Output, Error> {
        let output = Output::named(path);
        self.rules.outputs().check(&output, None)?;
        self.check_previews().map_err(|cause| InputError::new(path, cause))?;
        let (Size { width, height }, _) = self.frame();
        let side = width.max(height);
        if extension(path) != "gif" || side > MAX_FRAME_SIDE {
            let cause = format!(
                "an animation is a .gif of at most {MAX_FRAME_SIDE} pixels across; this one has {side}"
            );
            return Err(InputError::new(path, cause).into());
        }
        memory::check(
            &self.recipe,
            &self.rules,
            self.geometry(),
            of_solved_cell(self.rules.model()),
        )?;
        Ok(output)
    }

    /// The pixels of an animation, and how many times it is enlarged to have them.
    fn frame(&self) -> (Size, usize) {
        let tile = self.rules.palette().tile_size();
        let [width, height] = [self.size().width * tile.width, self.size().height * tile.height];
        let scale =
            if self.scale == 1 { (WATCHABLE / width.max(height)).max(1) } else { self.scale };
        (Size::new(width * scale, height * scale), scale)
    }

    fn check_previews(&self) -> Result<(), String> {
        if !self.is_drawn_in_rows() {
            return Err(
                "only a square grid seen from the front can be drawn while it is being solved"
                    .to_owned(),
            );
        }
        self.rules.palette().check_drawable(self.size(), self.scale)
    }

    /// What these `blocks` have of a `finished` picture. The rest is black.
    fn only_blocks(&self, finished: &Picture, blocks: &[[Range<usize>; 2]]) -> Picture {
        let each = self.rules.palette().tile_size();
        let mut picture = Picture::filled(finished.size(), [0, 0, 0, u8::MAX]);
        for [columns, rows] in blocks {
            let corner = Pos::new(columns.start * each.width, rows.start * each.height);
            let size = Size::new(columns.len() * each.width, rows.len() * each.height);
            finished
                .cropped(corner, size)
                .iter()
                .for_each(|part| paste(&mut picture, part, corner));
        }
        picture
    }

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
