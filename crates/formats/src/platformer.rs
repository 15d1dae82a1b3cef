//! A platformer's legend, and its levels.

use std::{
    ops::{Range, RangeInclusive},
    path::Path,
};

use serde::{Deserialize, de::IgnoredAny};
use toml::Spanned;
use wavesmith_files::{Document, Files, InputError};
use wavesmith_grid::Grid;
use wavesmith_metrics::platformer::Game;

use crate::Samples;

const FORMAT: u32 = 1;
/// The most cells of a jump or of a body's side, and the pixels of a cell.
const MOST_CELLS: usize = 16;
const CELL: f32 = 16.0;

/// Tiles, items or entities.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected characters in quotes, or a list of names")]
pub enum Marks {
    /// One name, or else a character for each.
    Text(String),
    /// A name for each.
    List(Vec<String>),
}

impl Marks {
    /// Unless it has a longer name.
    fn characters(&self) -> Option<String> {
        match self {
            Self::Text(text) => Some(text.clone()),
            Self::List(names) => names.iter().map(|name| name.parse::<char>().ok()).collect(),
        }
    }
}

/// What a game's tiles are to its player, and how that moves. The default is Mario's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Legend {
    /// As far as it is in characters and ticks.
    pub game: Game,
    /// Its file, unless it is the built-in one.
    pub document: Option<Document>,
    /// What is solid, one-way, climbed and deadly.
    pub matter: [Option<Spanned<Marks>>; 4],
    /// The start and the goal.
    pub ends: [Option<Spanned<String>>; 2],
    /// In cells.
    pub body: [usize; 2],
    /// Its height and its length, in cells.
    pub jump: [Option<usize>; 2],
    /// Whether it has a key that only a movement in cells can use.
    pub is_in_cells: bool,
    /// Where it has one that only a movement in ticks can use.
    pub in_ticks: Option<Range<usize>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LegendKeys {
    #[serde(default, rename = "format")]
    _format: IgnoredAny,
    solid: Option<Spanned<Marks>>,
    one_way: Option<Spanned<Marks>>,
    climb: Option<Spanned<Marks>>,
    deadly: Option<Spanned<Marks>>,
    from_below: Option<Spanned<Marks>>,
    enemies: Option<Spanned<Marks>>,
    rewards: Option<Spanned<Marks>>,
    start: Option<Spanned<String>>,
    goal: Option<Spanned<String>>,
    goal_column: Option<Spanned<bool>>,
    #[serde(default)]
    open_top: bool,
    budget: Option<Spanned<usize>>,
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
    jump_ticks: Option<Spanned<u8>>,
    body: Option<Spanned<[usize; 2]>>,
    jump_height: Option<Spanned<usize>>,
    jump_length: Option<Spanned<usize>>,
}

/// Reads a legend file. Its start, goal, budget and physics are by default those of [`Game::default`].
pub fn read_legend(files: &Files, path: &Path) -> Result<Legend, InputError> {
    let document = Document::read_from(files, path)?;
    document.check_format(FORMAT)?;
    let keys: LegendKeys = document.parse()?;
    let given = &keys.physics;
    let jump = [&given.jump_height, &given.jump_length];
    let body = given.body.iter().flat_map(|body| body.get_ref().map(|side| (side, 1, body.span())));
    for (cells, least, span) in
        jump.into_iter().flatten().map(|key| (*key.get_ref(), 0, key.span())).chain(body)
    {
        if !(least..=MOST_CELLS).contains(&cells) {
            return Err(
                document.error(span, format!("this must be from {least} to {MOST_CELLS} cells"))
            );
        }
    }
    let game = game(&document, &keys)?;
    let has_names = [&keys.solid, &keys.one_way]
        .into_iter()
        .flatten()
        .any(|marks| marks.get_ref().characters().is_none())
        || [&keys.start, &keys.goal]
            .into_iter()
            .flatten()
            .any(|name| name.get_ref().parse::<char>().is_err());
    let speeds =
        [&given.walk, &given.run, &given.inertia_x, &given.inertia_y, &given.gravity, &given.jump];
    let in_ticks = speeds
        .into_iter()
        .flatten()
        .map(Spanned::span)
        .chain(given.jump_ticks.as_ref().map(Spanned::span))
        .chain(keys.from_below.as_ref().map(Spanned::span))
        .chain(keys.goal_column.as_ref().map(Spanned::span))
        .chain(keys.budget.as_ref().map(Spanned::span))
        .next();
    let pixels = [game.physics.width, game.physics.height];
    Ok(Legend {
        body: given
            .body
            .as_ref()
            .map_or(pixels.map(|side| (side / CELL).ceil() as usize), |body| *body.get_ref()),
        jump: jump.map(|key| key.as_ref().map(|key| *key.get_ref())),
        is_in_cells: has_names
            || jump.iter().any(|key| key.is_some())
            || given.body.is_some()
            || keys.climb.is_some()
            || keys.deadly.is_some(),
        in_ticks,
        matter: [keys.solid, keys.one_way, keys.climb, keys.deadly],
        ends: [keys.start, keys.goal],
        game,
        document: Some(document),
    })
}

/// The part of a legend that is in characters and ticks.
fn game(document: &Document, keys: &LegendKeys) -> Result<Game, InputError> {
    let mut game = Game::default();
    let characters = |key: &Option<Spanned<Marks>>| {
        key.as_ref().and_then(|marks| marks.get_ref().characters()).unwrap_or_default()
    };
    [game.solid, game.one_way, game.from_below, game.enemies, game.rewards] =
        [&keys.solid, &keys.one_way, &keys.from_below, &keys.enemies, &keys.rewards]
            .map(characters);
    for (key, glyph) in [(&keys.start, &mut game.start), (&keys.goal, &mut game.goal)] {
        *glyph = key.as_ref().and_then(|name| name.get_ref().parse().ok()).unwrap_or(*glyph);
    }
    game.has_goal_column = keys.goal_column.as_ref().is_some_and(|key| *key.get_ref());
    game.has_open_top = keys.open_top;
    game.budget = keys.budget.as_ref().map_or(game.budget, |key| *key.get_ref());
    let (given, physics) = (&keys.physics, &mut game.physics);
    physics.jump_ticks = given.jump_ticks.as_ref().map_or(physics.jump_ticks, |key| *key.get_ref());
    let numbers: [(_, _, RangeInclusive<f32>); 8] = [
        (&given.width, &mut physics.width, 1.0..=15.0),
        (&given.height, &mut physics.height, 1.0..=64.0),
        (&given.walk, &mut physics.walk, 0.5..=16.0),
        (&given.run, &mut physics.run, 0.5..=16.0),
        (&given.inertia_x, &mut physics.inertia_x, 0.01..=0.99),
        (&given.inertia_y, &mut physics.inertia_y, 0.01..=1.0),
        (&given.gravity, &mut physics.gravity, 0.1..=16.0),
        (&given.jump, &mut physics.jump, 0.0..=16.0),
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

impl Legend {
    /// Whether its player moves in cells, in a level that `is_text` or not. If not, it moves in ticks.
    pub fn moves_in_cells(&self, is_text: bool) -> Result<bool, InputError> {
        let is_in_cells = self.is_in_cells || !is_text;
        let Some(document) = &self.document else { return Ok(is_in_cells) };
        match &self.in_ticks {
            Some(span) if is_in_cells => Err(document.error(
                span.clone(),
                "this is for a movement in ticks, which takes only levels and legends of single characters, with no `climb`, `deadly`, or size in cells; give `physics.jump_height` and `physics.jump_length` in its place",
            )),
            _ if !is_in_cells && self.matter[0].is_none() => Err(InputError::new(document.path(), "`solid` must say which characters block")),
            _ => Ok(is_in_cells),
        }
    }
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
