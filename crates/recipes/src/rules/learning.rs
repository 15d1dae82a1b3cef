//! Learns from samples as a recipe says, whatever kind of file they came from.

use std::{collections::HashMap, path::PathBuf};

use wavesmith_formats::{InputError, Palette, Samples};
use wavesmith_grid::{Grid, Pos, Size, Transform, Wrap};
use wavesmith_level::{Geometry, Shape};
use wavesmith_rules::{Adjacency, LearnError, Model, Overlapping};
use wavesmith_solver::{Solver, Tile};

use super::{Rules, Views};
use crate::{
    Recipe,
    recipe::{
        DEFAULT_SIZE,
        keys::{AdjacencyKey, AreaKey, ModelKey},
        values::pos,
    },
};

const DEFAULT_PATTERN: Size = Size::new(3, 3);
/// Rules that can fill a level this large are taken to fill any.
const TRIAL_SIDE: usize = 64;
/// In a sample of hexagons or diamonds, a cell that is not learned from.
const UNKNOWN: Tile = Tile::MAX;

/// So few tiles may nearly all touch, so pairs of them say nothing of shapes.
pub(super) const FEW_TILES: usize = 12;

/// Samples that have been read.
pub(super) struct Drawn {
    pub(super) levels: Vec<(Grid<Tile>, Geometry)>,
    pub(super) palette: Palette,
    /// The samples first.
    pub(super) files: Vec<PathBuf>,
    /// Whether they are maps of drawn tiles. Those come in every turn and flip already, with their tiles turned.
    pub(super) are_maps: bool,
    /// The model, unless the recipe says.
    pub(super) usual: ModelKey,
    /// Whether all samples are in the first file.
    pub(super) is_one_file: bool,
}

impl Drawn {
    pub(super) fn as_they_are(samples: Samples, files: Vec<PathBuf>) -> Self {
        let placed = |level: Grid<Tile>| {
            let geometry = Geometry::squares(level.size());
            (level, geometry)
        };
        Self {
            levels: samples.levels.into_iter().map(placed).collect(),
            palette: samples.palette,
            files,
            are_maps: false,
            usual: ModelKey::Overlapping,
            is_one_file: false,
        }
    }

    /// `too_rich` gives the cause if the samples pass a limit.
    pub(super) fn learn(
        mut self,
        recipe: &Recipe,
        too_rich: impl Fn(LearnError) -> String,
    ) -> Result<Rules, InputError> {
        let keys = &recipe.keys.rules;
        if keys.subset.is_given() {
            return Err(recipe.error(&keys.subset, "only a tileset has subsets"));
        }
        let turns = if self.are_maps { symmetry(recipe)? } else { 1 };
        let drawn = Some(self.levels[0].0.clone()).filter(|_| !recipe.keys.prefab.is_empty());
        self.crop(recipe, turns)?;
        self.retouch(recipe, turns)?;
        if keys.model.get() == Some(ModelKey::Rooms) {
            return self.learn_rooms(recipe);
        }
        let unknown = self.unknown(recipe)?;
        let explain = |error: LearnError| match error {
            LearnError::PatternTooLarge { sample, .. } => InputError::new(
                &self.files[if self.is_one_file { 0 } else { sample / turns }],
                error,
            ),
            LearnError::PatternArea { .. } => recipe.error(&keys.pattern, error),
            LearnError::Symmetry { .. } => recipe.error(&keys.symmetry, error),
            LearnError::AllUnknown { .. } => recipe.error(&keys.unknown, error),
            _ => InputError::new(&self.files[0], too_rich(error)),
        };
        let samples: Vec<Grid<Tile>> = self.levels.iter().map(|(level, _)| level.clone()).collect();
        let with_wrap = |wrap: Wrap| match self.levels[0].1.shape() {
            Shape::Square => {
                let learner = learner(recipe, self.are_maps, self.usual)?
                    .wrap(wrap)
                    .unknown(unknown.iter().copied());
                Ok((learner.learn(&samples).map_err(explain)?, Views::Turned(learner)))
            }
            _ => self.by_neighbours(recipe, wrap, &unknown),
        };
        let (mut model, mut views) =
            with_wrap(keys.wrap_input.get().map_or(Wrap::NONE, |wrap| wrap.0))?;
        let mut warnings = Vec::new();
        let is_drawn_map = self.are_maps || self.usual == ModelKey::Adjacent;
        if is_drawn_map && !keys.wrap_input.is_given() && self.runs_out(recipe, &model)? {
            (model, views) = with_wrap(Wrap::BOTH)?;
            let cause = "as it is drawn, it cannot go on past its edges, so it is learned as if it wrapped round";
            warnings.push(InputError::new(&self.files[0], cause).to_string());
        }
        Ok(Rules {
            geometry: self.levels[0].1.clone().resized(DEFAULT_SIZE),
            usual_effort: f64::from(self.are_maps || model.window().area() == 1),
            samples,
            views,
            warnings,
            drawn,
            turns,
            ..Rules::of(model, self.palette, self.files)
        })
    }

    /// Cuts squares down to the recipe's `area`. Offset lines would shift, so those are masked later.
    fn crop(&mut self, recipe: &Recipe, turns: usize) -> Result<(), InputError> {
        let key = &recipe.keys.rules.area;
        let Some(AreaKey(corner, size)) = key.get() else { return Ok(()) };
        for (place, (level, geometry)) in self.levels.iter_mut().enumerate() {
            let turn = Transform::ALL[place % turns];
            let upright = level.transformed(turn.inverse());
            let part = upright.cropped(corner, size).ok_or_else(|| {
                let file = self.files[if self.is_one_file { 0 } else { place / turns }].display();
                recipe.error(
                    key,
                    format!("it reaches outside {file}, which has {} cells", upright.size()),
                )
            })?;
            if geometry.shape() == Shape::Square {
                *level = part.transformed(turn);
                *geometry = Geometry::squares(level.size());
            }
        }
        Ok(())
    }

    /// Draws the recipe's `retouch` on the first sample, in each of its `turns`.
    fn retouch(&mut self, recipe: &Recipe, turns: usize) -> Result<(), InputError> {
        let key = &recipe.keys.rules.retouch;
        let Some(strokes) = key.get() else { return Ok(()) };
        let upright = self.levels[0].0.clone();
        let size = upright.size();
        let stroke = |text: &String| {
            let (place, name) = text.split_once('=').ok_or("write X,Y=TILE")?;
            let place = pos(place)
                .filter(|&place| size.contains(place))
                .ok_or(format!("`{place}` is not a place in a sample of {size}"))?;
            Ok((place, self.palette.select_one(name)?))
        };
        let strokes: Result<Vec<(Pos, Tile)>, String> =
            strokes.as_slice().iter().map(stroke).collect();
        let strokes = strokes.map_err(|cause| recipe.error(key, cause))?;
        for ((level, _), turn) in self.levels.iter_mut().zip(Transform::ALL).take(turns) {
            // A map's tiles turn with it.
            let turned: HashMap<Tile, Tile> =
                upright.iter().map(|(place, &tile)| (tile, level[turn.pos(place, size)])).collect();
            for &(place, tile) in &strokes {
                level[turn.pos(place, size)] = turned.get(&tile).copied().unwrap_or(tile);
            }
        }
        Ok(())
    }

    fn unknown(&self, recipe: &Recipe) -> Result<Vec<Tile>, InputError> {
        let key = &recipe.keys.rules.unknown;
        let names = key.read().into_iter().flat_map(|names| names.get_ref().as_slice());
        let tiles: Result<Vec<Vec<Tile>>, String> =
            names.map(|name| self.palette.select(name)).collect();
        Ok(tiles.map_err(|cause| recipe.error(key, cause))?.concat())
    }

    fn by_neighbours(
        &self,
        recipe: &Recipe,
        wrap: Wrap,
        unknown: &[Tile],
    ) -> Result<(Model, Views), InputError> {
        let keys = &recipe.keys.rules;
        let needs_squares = [
            keys.pattern.span(),
            keys.ground.span(),
            keys.edges.span(),
            keys.model.span().filter(|_| keys.model.get() != Some(ModelKey::Adjacent)),
        ];
        if let Some(span) = needs_squares.into_iter().flatten().next() {
            let cause = "this needs a square grid; a hexagonal or staggered map is learned by its neighbours";
            return Err(recipe.document.error(span, cause));
        }
        let is_in_area = |pos: Pos| keys.area.get().is_none_or(|area| area.contains(pos));
        let blame = |error: &dyn std::fmt::Display| InputError::new(&self.files[0], error);
        let mut views = Vec::new();
        let mut samples = Vec::new();
        for (level, geometry) in &self.levels {
            let known = |pos: Pos| {
                if is_in_area(pos) && !unknown.contains(&level[pos]) { level[pos] } else { UNKNOWN }
            };
            let level = Grid::from_fn(level.size(), known);
            let geometry = geometry.clone().wrapped(geometry.possible_wrap(wrap));
            samples.push((
                geometry.topology().map_err(|error| blame(&error))?,
                level.cells().to_vec(),
            ));
            views.push((level, geometry));
        }
        let model =
            Model::of_neighbours(self.palette.count(), &samples).map_err(|error| blame(&error))?;
        Ok((model, Views::Listed(views)))
    }

    /// Whether every way of going on ends at a map's edge before the level is full.
    fn runs_out(&self, recipe: &Recipe, model: &Model) -> Result<bool, InputError> {
        let size = recipe.flat_size(&recipe.keys.level.size)?.unwrap_or(DEFAULT_SIZE);
        // States that are no dead ends support each other on any grid, which spares a costly trial.
        let is_square = self.levels[0].1.shape() == Shape::Square;
        if is_square && model.dead_ends().len() < model.rules().states() {
            return Ok(false);
        }
        let trial = Size::new(size.width.min(TRIAL_SIDE), size.height.min(TRIAL_SIDE));
        let trial = self.levels[0].1.clone().resized(trial).topology();
        let solver =
            trial.ok().and_then(|trial| Solver::builder(model.rules(), &trial).build().ok());
        let fits = |(level, _): &(Grid<Tile>, _)| {
            level.size().width >= size.width && level.size().height >= size.height
        };
        // A sample with gaps is no proof that a level of its size can be filled.
        let is_proof = !recipe.keys.rules.unknown.is_given() && self.levels.iter().any(fits);
        Ok(!is_proof && solver.is_some_and(|mut solver| solver.step(0).is_err()))
    }
}

/// How many of a sample's turns and flips are learned.
pub(super) fn symmetry(recipe: &Recipe) -> Result<usize, InputError> {
    let key = &recipe.keys.rules.symmetry;
    let symmetry = Some(key.get().unwrap_or(1)).filter(|symmetry| (1..=8).contains(symmetry));
    symmetry.ok_or_else(|| recipe.error(key, "a symmetry is from 1 to 8"))
}

fn learner(recipe: &Recipe, of_maps: bool, usual: ModelKey) -> Result<Overlapping, InputError> {
    let keys = &recipe.keys.rules;
    let pattern = recipe.flat_size(&keys.pattern)?;
    let learner = match (keys.model.get().or(pattern.is_none().then_some(usual)), pattern) {
        (Some(ModelKey::Adjacent), None) | (_, Some(Size { width: 1, height: 1 })) => {
            Overlapping::adjacent()
        }
        (Some(ModelKey::Adjacent), Some(_)) => {
            return Err(recipe.error(&keys.pattern, "the adjacent model has no pattern size"));
        }
        _ => Overlapping::new(pattern.unwrap_or(DEFAULT_PATTERN)).adjacency(
            match keys.adjacency.get() {
                None | Some(AdjacencyKey::Overlap) => Adjacency::Overlap,
                Some(AdjacencyKey::Seen) => Adjacency::Seen,
                Some(AdjacencyKey::Pixels) => {
                    return Err(recipe.error(&keys.adjacency, "`pixels` needs the adjacent model"));
                }
            },
        ),
    };
    Ok(learner
        .symmetry(keys.symmetry.get().filter(|_| !of_maps).unwrap_or(1))
        .ground(keys.ground.get().unwrap_or(false))
        .edges(keys.edges.get().unwrap_or(false)))
}
