//! A platformer's legend, and its levels.

use std::{ops::RangeInclusive, path::Path};

use serde::{Deserialize, de::IgnoredAny};
use toml::Spanned;
use wavesmith_files::{Document, Files, InputError};
use wavesmith_grid::Grid;
use wavesmith_metrics::platformer::Game;

use crate::Samples;

const FORMAT: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LegendKeys {
    #[serde(default, rename = "format")]
    _format: IgnoredAny,
    solid: String,
    #[serde(default)]
    one_way: String,
    #[serde(default)]
    from_below: String,
    #[serde(default)]
    enemies: String,
    #[serde(default)]
    rewards: String,
    start: Option<char>,
    goal: Option<char>,
    budget: Option<usize>,
    #[serde(default)]
    physics: PhysicsKeys,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct PhysicsKeys {
    width: Option<Spanned<f32>>,
    height: Option<Spanned<f32>>,
    walk: Option<Spanned<f32>>,
    run: Option<Spanned<f32>>,
    inertia_x: Option<Spanned<f32>>,
    inertia_y: Option<Spanned<f32>>,
    gravity: Option<Spanned<f32>>,
    jump: Option<Spanned<f32>>,
    jump_ticks: Option<u8>,
}

/// Reads a legend file. Its start, goal, budget and physics are by default those of [`Game::default`].
pub fn read_legend(files: &Files, path: &Path) -> Result<Game, InputError> {
    let document = Document::read_from(files, path)?;
    let mut game = Game::default();
    document.check_format(FORMAT)?;
    let keys: LegendKeys = document.parse()?;
    game.solid = keys.solid;
    game.one_way = keys.one_way;
    game.from_below = keys.from_below;
    game.enemies = keys.enemies;
    game.rewards = keys.rewards;
    game.start = keys.start.unwrap_or(game.start);
    game.goal = keys.goal.unwrap_or(game.goal);
    game.budget = keys.budget.unwrap_or(game.budget);
    let given = keys.physics;
    let physics = &mut game.physics;
    physics.jump_ticks = given.jump_ticks.unwrap_or(physics.jump_ticks);
    let numbers: [(_, _, RangeInclusive<f32>); 8] = [
        (given.width, &mut physics.width, 1.0..=15.0),
        (given.height, &mut physics.height, 1.0..=64.0),
        (given.walk, &mut physics.walk, 0.5..=16.0),
        (given.run, &mut physics.run, 0.5..=16.0),
        (given.inertia_x, &mut physics.inertia_x, 0.01..=0.99),
        (given.inertia_y, &mut physics.inertia_y, 0.01..=1.0),
        (given.gravity, &mut physics.gravity, 0.1..=16.0),
        (given.jump, &mut physics.jump, 0.0..=16.0),
    ];
    for (key, number, range) in numbers {
        let Some(key) = key else { continue };
        *number = *key.get_ref();
        if !range.contains(number) {
            return Err(document.error(
                key.span(),
                format!("this must be from {} to {}", range.start(), range.end()),
            ));
        }
    }
    Ok(game)
}

/// Reads a level from text, CSV or JSON. Each tile's name must be one character.
pub fn read_platformer_level(path: &Path) -> Result<Grid<char>, InputError> {
    let mut samples = Samples::default();
    samples.read(path)?;
    let level = &samples.levels[0];
    let most = Game::MAX_CELLS;
    if level.cells().len() > most {
        return Err(InputError::new(path, format!("a platformer level has at most {most} cells")));
    }
    samples.palette.characters(level).map_err(|cause| InputError::new(path, cause))
}
