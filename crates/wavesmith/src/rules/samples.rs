//! Samples as text, tables, and pictures whose pixels are the tiles.

use std::path::{Path, PathBuf};

use wavesmith_draw::parse_colour;
use wavesmith_formats::{InputError, Samples, is_picture};
use wavesmith_metrics::platformer::Game;
use wavesmith_rules::{LearnError, Model, Tiling};

use super::{Rules, learning::Drawn};
use crate::{Recipe, recipe::keys::value};

/// A picture with fewer pixels is not looked at for tiles, and nor are smaller tiles worth a hint.
const LARGE_PICTURE: usize = 128 * 128;
const LEAST_TILE: usize = 8;
const NOISE_ADVICE: &str = "A blurred, scaled or JPEG-saved picture does that, and its patterns hardly fit \
    together. Try --merge-colours 32, which merges near colours";

pub(super) fn learn(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let hint = tile_hint(recipe, &files[0]);
    let with_hint = |error: InputError| match &hint {
        Some(hint) => error.with_advice(hint),
        None => error,
    };
    let mut samples = Samples::default();
    samples.merge_colours = value(&recipe.keys.rules.merge_colours).unwrap_or(0);
    files.iter().try_for_each(|file| samples.read_from(recipe.files(), file)).map_err(with_hint)?;
    if let Some(playable) = recipe.playable()? {
        mark_ends(&playable.game, &mut samples);
    }
    let colours = samples.palette.count();
    let is_colourful = colours > 32 && parse_colour(samples.palette.name(0)).is_some();
    let first = files[0].clone();
    let too_rich = |error: LearnError| match &hint {
        Some(hint) => format!("{error}. {hint}"),
        None if is_colourful => format!("{error}. {NOISE_ADVICE}"),
        None => format!("{error}; try a smaller --pattern or --symmetry"),
    };
    let misgivings = std::mem::take(&mut samples.warnings);
    let mut rules = Drawn::as_they_are(samples, files).learn(recipe, too_rich)?;
    rules.warnings.splice(0..0, misgivings);
    let warning = hint.or_else(|| {
        (is_colourful && is_nearly_all_unique(rules.model())).then(|| {
            format!(
                "it has {colours} colours, and nearly every pattern in it is unique. {NOISE_ADVICE}"
            )
        })
    });
    rules.warnings.extend(warning.map(|warning| InputError::new(first, warning).to_string()));
    Ok(rules)
}

/// What to say if the file at `path` is a large picture that is plainly made of tiles.
fn tile_hint(recipe: &Recipe, path: &Path) -> Option<String> {
    let picture = is_picture(path).then(|| recipe.files().picture(path).ok())??;
    let side = (picture.size().area() >= LARGE_PICTURE).then(|| Tiling::find(&picture))??.side;
    (side >= LEAST_TILE).then(|| format!("It seems to be a map of {side}-pixel tiles, but each pixel is taken for a tile; try --tile-size {side}"))
}

/// A playable level needs a start and a goal, and can only have what the samples have.
fn mark_ends(game: &Game, samples: &mut Samples) {
    for level in &mut samples.levels {
        let Ok(text) = samples.palette.characters(level) else { continue };
        for (pos, glyph) in game.missing_ends(&text) {
            level[pos] = samples.palette.intern(&glyph.to_string());
        }
    }
}

/// Noise leaves flat areas alone, so this counts patterns, not the places where they occur.
fn is_nearly_all_unique(model: &Model) -> bool {
    let weights = model.rules().weights();
    weights.iter().filter(|&&count| count == 1.0).count() * 10 >= weights.len() * 8
}
