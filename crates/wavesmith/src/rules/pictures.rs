//! Pictures that are cut into tiles: sheets, and pictures of maps.

use std::path::{Path, PathBuf};

use wavesmith_formats::{InputError, Picture, Samples};
use wavesmith_rules::Tiling;

use super::{
    Rules,
    learning::{Drawn, symmetry},
};
use crate::{
    Recipe,
    recipe::keys::{ModelKey, PictureKey, value},
};

pub(super) fn is_wanted(recipe: &Recipe) -> bool {
    let keys = &recipe.keys.rules;
    keys.tile_size.is_some() || keys.picture.is_some() || keys.offset.is_some()
}

pub(super) fn read(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let first = recipe.files().picture(&files[0])?;
    if !is_map(recipe, &files[0], &first)? {
        let side = side(recipe).ok_or_else(|| {
            recipe.error(
                keys.picture.as_ref(),
                "a sheet repeats nothing to find its tiles by; give --tile-size N",
            )
        })?;
        return match &files[..] {
            [sheet] => Rules::from_sheet(recipe, sheet, side),
            _ => Err(recipe.error(keys.from.as_ref(), "a sheet must be the only input")),
        };
    }
    if is_for_sheet(recipe) {
        let cause = "`margin`, `spacing`, `turn`, `upright`, `view`, `tolerance` and `similarity` are for a sheet, not a map";
        return Err(recipe.error(keys.picture.as_ref(), cause));
    }
    let mut samples = Samples::default();
    let mut warnings = Vec::new();
    for file in &files {
        let picture = recipe.files().picture(file)?;
        let tiling = tiling(recipe, file, &picture)?;
        samples.add_map(file, &picture, tiling, symmetry(recipe)?)?;
        warnings.extend(
            remark(recipe, &picture, tiling)
                .map(|remark| InputError::new(file, remark).to_string()),
        );
    }
    let drawn =
        Drawn { are_maps: true, usual: ModelKey::Adjacent, ..Drawn::as_they_are(samples, files) };
    let mut rules = drawn.learn(recipe, |error| error.to_string())?;
    rules.warnings.splice(0..0, warnings);
    Ok(rules)
}

fn side(recipe: &Recipe) -> Option<usize> {
    Some(value(&recipe.keys.rules.tile_size)?.0?.get().into())
}

fn is_for_sheet(recipe: &Recipe) -> bool {
    let keys = &recipe.keys.rules;
    let has_gaps = keys.margin > 0 || keys.spacing > 0;
    let turns = keys.turn || !keys.upright.is_empty();
    has_gaps
        || turns
        || keys.view.is_some()
        || keys.tolerance.is_some()
        || keys.similarity.is_some()
}

fn is_map(recipe: &Recipe, path: &Path, picture: &Picture) -> Result<bool, InputError> {
    let keys = &recipe.keys.rules;
    Ok(match value(&keys.picture) {
        Some(kind) => kind == PictureKey::Map,
        None if is_for_sheet(recipe) => false,
        None => keys.offset.is_some() || tiling(recipe, path, picture)?.is_map(picture),
    })
}

fn tiling(recipe: &Recipe, path: &Path, picture: &Picture) -> Result<Tiling, InputError> {
    let offset = value(&recipe.keys.rules.offset).map(|offset| offset.0);
    let found = match (side(recipe), offset) {
        (Some(side), Some(offset)) => Some(Tiling::new(side, offset)),
        (Some(side), None) => Some(Tiling::with_side(picture, side)),
        (None, _) => Tiling::find(picture)
            .map(|found| Tiling::new(found.side, offset.unwrap_or(found.offset))),
    };
    let cause = "no grid of repeated tiles is found in it. If it is a sheet, give --tile-size N; \
        if it was saved as JPEG or scaled smoothly, no two of its tiles are alike any more";
    found.ok_or_else(|| InputError::new(path, cause))
}

/// What to say if the cut is not simply the one that was asked for, or is of no use.
fn remark(recipe: &Recipe, picture: &Picture, tiling: Tiling) -> Option<String> {
    let Tiling { side: found, offset, .. } = tiling;
    let cells = tiling.cells(picture.size());
    let is_whole = cells.area() * found * found == picture.size().area();
    let cut = format!("it is cut into {cells} tiles of {found} pixels, from pixel {offset}");
    if !tiling.is_map(picture) {
        return Some(format!(
            "{cut}, but hardly any of them repeat; check --tile-size and --offset"
        ));
    }
    (side(recipe) != Some(found) || (!is_whole && recipe.keys.rules.offset.is_none()))
        .then_some(cut)
}
