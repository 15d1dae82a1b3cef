//! Rules from Tiled's maps, or from a Wang set.

use std::{path::PathBuf, sync::Arc};

use wavesmith_formats::{InputError, tiled::TiledFile};
use wavesmith_grid::{Grid, Size, Wrap};
use wavesmith_level::Shape;
use wavesmith_rules::Model;
use wavesmith_solver::{Solver, State, Tile};

use super::{Medium, Rules, samples};
use crate::{
    Recipe,
    recipe::{
        DEFAULT_SIZE,
        keys::{ModelKey, value},
    },
};

/// Rules that can fill a level this large are taken to fill any.
const TRIAL_SIDE: usize = 64;

pub(super) fn read(recipe: &Recipe, inputs: &[PathBuf]) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let symmetry = value(&keys.symmetry).unwrap_or(1);
    if !(1..=8).contains(&symmetry) {
        return Err(recipe.error(keys.symmetry.as_ref(), "a symmetry is from 1 to 8"));
    }
    let mut file =
        TiledFile::read_from(recipe.files(), inputs, symmetry, value(&keys.subset).as_deref())?;
    let model = match file.rules.take() {
        Some(rules) => {
            file.warnings.extend(samples::ignored_keys(recipe));
            Model::tiled(rules)
        }
        None if keys.subset.is_some() => {
            return Err(recipe.error(keys.subset.as_ref(), "only a tileset has subsets"));
        }
        None => {
            let mut model =
                learn(recipe, &file, value(&keys.wrap_input).map_or(Wrap::NONE, |wrap| wrap.0))?;
            if keys.wrap_input.is_none() && runs_out(recipe, &file, &model)? {
                model = learn(recipe, &file, Wrap::BOTH)?;
                let cause = "as it is drawn, it cannot go on past its edges, so it is learned as if it wrapped round";
                file.warnings.push(InputError::new(&inputs[0], cause).to_string());
            }
            let weights = weights(&file, &model);
            model.set_weights(&weights).map_err(|error| InputError::new(&inputs[0], error))?;
            model
        }
    };
    Ok(Rules {
        samples: file.levels,
        warnings: file.warnings,
        geometry: file.tiles.geometry(DEFAULT_SIZE),
        medium: Medium::Tiled(Arc::new(file.tiles)),
        ..Rules::of(model, file.palette, file.files)
    })
}

fn learn(recipe: &Recipe, file: &TiledFile, wrap: Wrap) -> Result<Model, InputError> {
    let keys = &recipe.keys.rules;
    let blamed = &file.files[0];
    if file.geometry(0).shape() == Shape::Square {
        // The maps have been turned already, with their tiles.
        let learner = samples::learner(recipe, ModelKey::Adjacent)?.symmetry(1).wrap(wrap);
        return learner.learn(&file.levels).map_err(|error| InputError::new(blamed, error));
    }
    let needs_squares = [
        keys.pattern.as_ref().map(|key| key.span()),
        keys.ground.as_ref().map(|key| key.span()),
        keys.edges.as_ref().map(|key| key.span()),
        keys.model
            .as_ref()
            .filter(|key| *key.get_ref() != ModelKey::Adjacent)
            .map(|key| key.span()),
    ];
    if let Some(span) = needs_squares.into_iter().flatten().next() {
        return Err(recipe.document.error(
            span,
            "this needs a square grid; a hexagonal or staggered map is learned by its neighbours",
        ));
    }
    let sample = |(place, level): (usize, &Grid<Tile>)| {
        let geometry = file.geometry(place);
        let wrap = geometry.possible_wrap(wrap);
        let topology =
            geometry.wrapped(wrap).topology().map_err(|error| InputError::new(blamed, error))?;
        Ok((topology, level.cells().to_vec()))
    };
    let samples: Vec<_> =
        file.levels.iter().enumerate().map(sample).collect::<Result<_, InputError>>()?;
    Model::of_neighbours(file.palette.count(), &samples)
        .map_err(|error| InputError::new(blamed, error))
}

/// Whether every way of going on ends at a map's edge before the level is full.
fn runs_out(recipe: &Recipe, file: &TiledFile, model: &Model) -> Result<bool, InputError> {
    let size = recipe.flat_size(&recipe.keys.level.size)?.unwrap_or(DEFAULT_SIZE);
    let trial = file
        .tiles
        .geometry(Size::new(size.width.min(TRIAL_SIDE), size.height.min(TRIAL_SIDE)))
        .topology();
    let solver = trial.ok().and_then(|trial| Solver::builder(model.rules(), &trial).build().ok());
    let fits =
        |level: &Grid<Tile>| level.size().width >= size.width && level.size().height >= size.height;
    Ok(!file.levels.iter().any(fits) && solver.is_some_and(|mut solver| solver.step(0).is_err()))
}

/// A map that was painted at random already shows its tiles' probabilities, so one below 1 is a cap:
/// that share of the commonest tile's count. One above 1 is a factor.
fn weights(file: &TiledFile, model: &Model) -> Vec<f64> {
    let mut counts = vec![0.0; file.palette.count()];
    file.levels.iter().flat_map(Grid::cells).for_each(|&tile| counts[tile as usize] += 1.0);
    let most = counts.iter().copied().fold(0.0, f64::max);
    let factor = |(tile, count): (Tile, &f64)| match file.tiles.probability(tile) {
        probability @ ..1.0 => (probability * most / count).min(1.0),
        probability => probability,
    };
    let factors: Vec<f64> = (0..).zip(&counts).map(factor).collect();
    let weight = |(state, weight): (State, &f64)| {
        model
            .pattern(state)
            .cells()
            .iter()
            .fold(*weight, |weight, &tile| (weight * factors[tile as usize]).min(f64::MAX))
    };
    (0..).zip(model.rules().weights()).map(weight).collect()
}
