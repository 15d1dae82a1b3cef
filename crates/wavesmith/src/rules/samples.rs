//! Learns from samples as a recipe says.

use std::path::PathBuf;

use toml::Spanned;
use wavesmith_draw::parse_colour;
use wavesmith_formats::{InputError, Samples};
use wavesmith_grid::{Size, Wrap};
use wavesmith_metrics::platformer::Game;
use wavesmith_rules::{LearnError, Model, Overlapping};

use super::Rules;
use crate::{
    Recipe,
    recipe::keys::{ModelKey, value},
};

const DEFAULT_PATTERN: Size = Size::new(3, 3);
const NOISE_ADVICE: &str = "A blurred, scaled or JPEG-saved picture does that, and its patterns hardly fit \
    together. Try --merge-colours 32, which merges near colours";

pub(super) fn learn(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    if keys.subset.is_some() {
        return Err(recipe.error(keys.subset.as_ref(), "only a tileset has subsets"));
    }
    let mut samples = Samples::default();
    samples.merge_colours = value(&keys.merge_colours).unwrap_or(0);
    files.iter().try_for_each(|file| samples.read_from(recipe.files(), file))?;
    if let Some(playable) = recipe.playable()? {
        mark_ends(&playable.game, &mut samples);
    }
    let is_colourful =
        samples.palette.count() > 32 && parse_colour(samples.palette.name(0)).is_some();

    let model = learner(recipe, ModelKey::Overlapping)?.learn(&samples.levels).map_err(
        |error| match error {
            LearnError::PatternTooLarge { sample, .. } => InputError::new(&files[sample], error),
            LearnError::PatternArea { .. } => recipe.error(keys.pattern.as_ref(), error),
            LearnError::Symmetry { .. } => recipe.error(keys.symmetry.as_ref(), error),
            _ if is_colourful => InputError::new(&files[0], format!("{error}. {NOISE_ADVICE}")),
            _ => InputError::new(
                &files[0],
                format!("{error}; try a smaller --pattern or --symmetry"),
            ),
        },
    )?;
    let warnings = (is_colourful && is_nearly_all_unique(&model)).then(|| {
        let file = files[0].display();
        let colours = samples.palette.count();
        format!("{file}: it has {colours} colours, and nearly every pattern in it is unique. {NOISE_ADVICE}")
    });
    Ok(Rules {
        samples: samples.levels,
        warnings: warnings.into_iter().collect(),
        ..Rules::of(model, samples.palette, files)
    })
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

/// A warning for each key in the recipe that only samples have a use for.
pub(super) fn ignored_keys(recipe: &Recipe) -> impl Iterator<Item = String> {
    let keys = &recipe.keys.rules;
    let spans = [
        keys.model.as_ref().map(Spanned::span),
        keys.pattern.as_ref().map(Spanned::span),
        keys.symmetry.as_ref().map(Spanned::span),
        keys.wrap_input.as_ref().map(Spanned::span),
        keys.adjacency.as_ref().map(Spanned::span),
        keys.ground.as_ref().map(Spanned::span),
        keys.edges.as_ref().map(Spanned::span),
        keys.merge_colours.as_ref().map(Spanned::span),
    ];
    spans.into_iter().flatten().map(|span| {
        recipe
            .document
            .error(span, "this applies to samples, and is ignored for a tileset")
            .to_string()
    })
}

/// `usual` is the model if the recipe names neither one nor a pattern.
pub(super) fn learner(recipe: &Recipe, usual: ModelKey) -> Result<Overlapping, InputError> {
    let keys = &recipe.keys.rules;
    let pattern = recipe.flat_size(&keys.pattern)?;
    let mut learner = match (value(&keys.model).or(pattern.is_none().then_some(usual)), pattern) {
        (Some(ModelKey::Adjacent), None) | (_, Some(Size { width: 1, height: 1 })) => {
            Overlapping::adjacent()
        }
        (Some(ModelKey::Adjacent), Some(_)) => {
            return Err(
                recipe.error(keys.pattern.as_ref(), "the adjacent model has no pattern size")
            );
        }
        _ => Overlapping::new(pattern.unwrap_or(DEFAULT_PATTERN)),
    };
    if let Some(adjacency) = value(&keys.adjacency) {
        learner = learner.adjacency(adjacency.into());
    }
    Ok(learner
        .symmetry(value(&keys.symmetry).unwrap_or(1))
        .wrap(value(&keys.wrap_input).map_or(Wrap::NONE, |wrap| wrap.0))
        .ground(value(&keys.ground).unwrap_or(false))
        .edges(value(&keys.edges).unwrap_or(false)))
}

/// Noise leaves flat areas alone, so this counts patterns, not the places where they occur.
fn is_nearly_all_unique(model: &Model) -> bool {
    let weights = model.rules().weights();
    weights.iter().filter(|&&count| count == 1.0).count() * 10 >= weights.len() * 8
}
