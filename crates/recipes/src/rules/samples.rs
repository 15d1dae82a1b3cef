//! Samples as text, tables, and pictures whose pixels are the tiles.

use std::path::PathBuf;

use wavesmith_draw::parse_colour;
use wavesmith_formats::{InputError, Samples, extension, is_picture};
use wavesmith_metrics::platformer::Game;
use wavesmith_rules::{LearnError, Model};

use super::{
    Rules,
    learning::{Drawn, FEW_TILES},
};
use crate::{
    Recipe,
    recipe::{Requirement, keys::ModelKey},
};

const NOISE_ADVICE: &str = "A blurred, scaled or JPEG-saved picture does that, and its patterns hardly fit \
    together. Try --merge-colours 32, which merges near colours";

pub(super) fn learn(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let mut samples = Samples::default();
    let has_picture = files.iter().any(|file| is_picture(file));
    samples.merge_colours = keys.merge_colours.get_if(has_picture).unwrap_or(0);
    files.iter().try_for_each(|file| samples.read_from(recipe.files(), file))?;
    if let Some(Requirement { legend, .. }) = recipe.playable()? {
        let is_item = |glyph: char| {
            recipe
                .keys
                .item
                .iter()
                .any(|item| item.glyph.or(item.name.get_ref().chars().next()) == Some(glyph))
        };
        let has_names = legend
            .ends
            .iter()
            .flatten()
            .any(|name| name.get_ref().parse().ok().is_none_or(is_item));
        if !has_names {
            mark_ends(&legend.game, &mut samples);
        }
    }
    let colours = samples.palette.count();
    let is_colourful = colours > 32 && parse_colour(samples.palette.name(0)).is_some();
    let first = files[0].clone();
    let too_rich = |error: LearnError| match is_colourful {
        true => format!("{error}. {NOISE_ADVICE}"),
        false => format!("{error}; try a smaller --pattern or --symmetry"),
    };
    let is_table = |file: &PathBuf| matches!(extension(file).as_str(), "csv" | "tsv" | "json");
    let asks_for_patterns =
        keys.model.is_given() || keys.pattern.is_given() || keys.adjacency.is_given();
    let is_map = colours > FEW_TILES && files.iter().all(is_table) && !asks_for_patterns;
    let usual = if is_map { ModelKey::Adjacent } else { ModelKey::Overlapping };
    let misgivings = std::mem::take(&mut samples.warnings);
    let mut rules =
        Drawn { usual, ..Drawn::as_they_are(samples, files) }.learn(recipe, too_rich)?;
    rules.warnings.splice(0..0, misgivings);
    let about_it = |cause: String| InputError::new(&first, cause).to_string();
    if is_map {
        rules.notes.push(about_it(format!(
            "it has {colours} different tiles, and so is learned as a drawn map; --pattern 3 learns patterns"
        )));
    } else if is_colourful && is_nearly_all_unique(rules.model()) {
        rules.warnings.push(about_it(format!(
            "it has {colours} colours, and nearly every pattern in it is unique. {NOISE_ADVICE}"
        )));
    }
    Ok(rules)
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
