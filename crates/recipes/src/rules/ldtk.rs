//! Rules from the levels of an LDtk project.

use std::{path::PathBuf, sync::Arc};

use wavesmith_formats::{InputError, ldtk::LdtkFile};
use wavesmith_grid::{Grid, Transform};
use wavesmith_level::Geometry;
use wavesmith_solver::Tile;

use super::{
    Medium, Rules, furnishing,
    learning::{Drawn, FEW_TILES, symmetry},
    walkable::{mark_solid, solid_note},
};
use crate::{Recipe, recipe::keys::ModelKey};

pub(super) fn read(recipe: &Recipe, inputs: &[PathBuf]) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let [path] = inputs else {
        return Err(recipe.error(
            &keys.from,
            "an LDtk project must be the only input; all its levels are samples",
        ));
    };
    let names = keys.levels.get().map_or_else(Vec::new, |names| names.as_slice().to_vec());
    let mut file = LdtkFile::read_from(recipe.files(), path, &names)?;
    mark_solid(recipe, &mut file.palette)?;
    let geometry = Geometry::squares(recipe.size_of_map(file.levels[0].size()));
    let turns = &Transform::ALL[..symmetry(recipe)?];
    if turns.len() > 1 && !file.project.can_turn() {
        return Err(recipe.error(
            &keys.symmetry,
            "only levels that are painted in IntGrid layers of one grid can be turned and flipped",
        ));
    }
    let (furnishing, own_props) = furnishing::learn(
        recipe,
        &file.levels,
        &file.palette,
        Some(file.project.grounds()),
        file.project.props(),
        file.levels.len(),
    );
    let placed = |level: Grid<Tile>| {
        let geometry = Geometry::squares(level.size());
        (level, geometry)
    };
    let levels = file
        .levels
        .iter()
        .flat_map(|level| turns.iter().map(|&turn| placed(level.transformed(turn))))
        .collect();
    let is_roomy = file.levels.iter().all(|level| level.size().width.min(level.size().height) >= 3);
    let usual = if is_roomy && file.palette.count() <= FEW_TILES {
        ModelKey::Overlapping
    } else {
        ModelKey::Adjacent
    };
    let drawn = Drawn {
        levels,
        palette: file.palette,
        files: file.files,
        are_maps: true,
        usual,
        is_one_file: true,
    };
    let mut rules = drawn.learn(recipe, |error| format!("{error}; try --model adjacent"))?;
    rules.warnings.splice(0..0, file.warnings);
    rules.notes.extend(solid_note(recipe, path, &file.project.solid_sources()));
    Ok(Rules {
        medium: Medium::Ldtk(Arc::new(file.project)),
        geometry,
        furnishing,
        own_props,
        ..rules
    })
}
