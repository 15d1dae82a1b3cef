//! Rules from Tiled's maps, or from a Wang set.

use std::{path::PathBuf, sync::Arc};

use wavesmith_formats::{
    InputError, extension,
    tiled::{TiledFile, TiledTiles},
};
use wavesmith_grid::Grid;
use wavesmith_rules::Model;
use wavesmith_solver::{State, Tile};

use super::{
    Medium, Rules, furnishing,
    learning::{Drawn, symmetry},
    prefabs,
    walkable::{mark_solid, solid_note},
};
use crate::{
    Recipe,
    recipe::{DEFAULT_SIZE, keys::ModelKey},
};

pub(super) fn read(recipe: &Recipe, inputs: &[PathBuf]) -> Result<Rules, InputError> {
    let subset = recipe.keys.rules.subset.get();
    let prefabs = if inputs.iter().any(|path| ["tsx", "tsj"].contains(&extension(path).as_str())) {
        Vec::new()
    } else {
        prefabs::tiled_files(recipe)?
    };
    let mut file = TiledFile::read_from(
        recipe.files(),
        &[inputs, &prefabs].concat(),
        symmetry(recipe)?,
        subset.as_deref(),
    )?;
    if let Some(names) = recipe.keys.level.solid.get().filter(|_| file.rules.is_none()) {
        file.take_as_solid(Some(names.as_slice()));
        mark_solid(recipe, &mut file.palette)?;
    }
    if file.rules.is_none() && recipe.keys.rules.objects.get() == Some(false) {
        file.tiles.leave_out_rectangles();
    }
    let size = file.levels.first().map_or(DEFAULT_SIZE, |sample| recipe.size_of_map(sample.size()));
    let geometries: Vec<_> = (0..file.levels.len()).map(|level| file.geometry(level)).collect();
    let mut rules = match file.rules {
        Some(rules) => {
            recipe.keys.rules.symmetry.discard();
            Rules::of(Model::tiled(rules), file.palette, file.files)
        }
        None => {
            let upright: Vec<Grid<Tile>> =
                file.levels.iter().step_by(symmetry(recipe)?).cloned().collect();
            let (furnishing, own_props) = furnishing::learn(
                recipe,
                &upright,
                &file.palette,
                None,
                file.tiles.props(),
                inputs.len(),
            );
            let levels = file
                .levels
                .into_iter()
                .zip(geometries)
                .take(inputs.len() * symmetry(recipe)?)
                .collect();
            let drawn = Drawn {
                levels,
                palette: file.palette,
                files: file.files,
                are_maps: true,
                usual: ModelKey::Adjacent,
                is_one_file: false,
            };
            let mut rules = drawn.learn(recipe, |error| error.to_string())?;
            let weights = weights(&file.tiles, &rules);
            Arc::make_mut(&mut rules.model)
                .set_weights(&weights)
                .map_err(|error| InputError::new(&inputs[0], error))?;
            Rules {
                furnishing,
                own_props,
                prefab_maps: upright.into_iter().enumerate().skip(inputs.len()).collect(),
                ..rules
            }
        }
    };
    rules.warnings.splice(0..0, file.warnings);
    rules.notes.extend(solid_note(recipe, &inputs[0], &file.tiles.solid_sources()));
    let backdrop: Vec<String> =
        file.tiles.backdrop_layers().map(|name| format!("`{name}`")).collect();
    if !backdrop.is_empty() {
        let note = format!(
            "taken as a painted backdrop, which every level has as it is: {}",
            backdrop.join(", ")
        );
        rules.notes.push(InputError::new(&inputs[0], note).to_string());
    }
    Ok(Rules {
        geometry: file.tiles.geometry(size),
        medium: Medium::Tiled(Arc::new(file.tiles)),
        ..rules
    })
}

/// A map that was painted at random already shows its tiles' probabilities, so one below 1 is a cap:
/// that share of the commonest tile's count. One above 1 is a factor.
fn weights(tiles: &TiledTiles, rules: &Rules) -> Vec<f64> {
    let model = rules.model();
    let mut counts = vec![0.0; rules.palette.count()];
    rules.samples.iter().flat_map(Grid::cells).for_each(|&tile| counts[tile as usize] += 1.0);
    let most = counts.iter().copied().fold(0.0, f64::max);
    let factor = |(tile, count): (Tile, &f64)| match tiles.probability(tile) {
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
