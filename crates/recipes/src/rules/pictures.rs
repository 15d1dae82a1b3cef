//! Pictures that are cut into tiles: sheets, and pictures of maps.

use std::path::{Path, PathBuf};

use wavesmith_draw::Picture;
use wavesmith_formats::{InputError, Samples, is_picture};
use wavesmith_level::Geometry;
use wavesmith_rules::Tiling;

use super::{
    Rules,
    learning::{Drawn, symmetry},
};
use crate::{
    Recipe,
    recipe::keys::{ModelKey, PictureKey},
};

/// A picture with fewer pixels, or with smaller tiles, is taken to be drawn pixel by pixel.
const LEAST_PIXELS: usize = 64 * 64;
const LEAST_TILE: usize = 8;

pub(super) fn is_wanted(recipe: &Recipe) -> bool {
    let keys = &recipe.keys.rules;
    let is_asked = keys.tile_size.is_given() || keys.picture.is_given() || keys.offset.is_given();
    is_asked && !is_of_pixels(recipe)
}

fn is_of_pixels(recipe: &Recipe) -> bool {
    recipe.keys.rules.picture.get() == Some(PictureKey::Pixels)
}

/// The grid of the first of `files`, if all are pictures and that one is plainly a map of tiles.
pub(super) fn plain_tiling(recipe: &Recipe, files: &[PathBuf]) -> Option<Tiling> {
    let may_be_cut = files.iter().all(|file| is_picture(file))
        && !is_of_pixels(recipe)
        && !recipe.keys.rules.merge_colours.is_given();
    let picture = may_be_cut.then(|| recipe.files().picture(&files[0]).ok())??;
    let tiling = (picture.size().area() >= LEAST_PIXELS).then(|| Tiling::find(&picture))?;
    tiling.filter(|tiling| tiling.side >= LEAST_TILE)
}

pub(super) fn read(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let kind = keys.picture.get().or(is_for_sheet(recipe).then_some(PictureKey::Sheet));
    if kind == Some(PictureKey::Map) && is_for_sheet(recipe) {
        let cause = "`margin`, `spacing`, `turn`, `upright`, `view`, `tolerance` and `similarity` are for a sheet, not a map";
        return Err(recipe.error(&keys.picture, cause));
    }
    if kind != Some(PictureKey::Sheet) {
        let first = recipe.files().picture(&files[0])?;
        let tiling = tiling(recipe, &files[0], &first)?;
        if kind.is_some() || keys.offset.is_given() || tiling.is_map(&first) {
            return read_maps(recipe, files, tiling);
        }
    }
    let side = side(recipe).ok_or_else(|| {
        let cause = "a sheet repeats nothing to find its tiles by; give --tile-size N";
        recipe.error(&keys.picture, cause)
    })?;
    match &files[..] {
        [sheet] => Rules::from_sheet(recipe, sheet, side),
        _ => Err(recipe.error(&keys.from, "a sheet must be the only input")),
    }
}

/// The first of `files` is cut along `first`.
pub(super) fn read_maps(
    recipe: &Recipe,
    files: Vec<PathBuf>,
    first: Tiling,
) -> Result<Rules, InputError> {
    let mut samples = Samples::default();
    let mut warnings = Vec::new();
    let mut notes = Vec::new();
    let mut first = Some(first);
    for file in &files {
        let picture = recipe.files().picture(file)?;
        let tiling = first.take().map_or_else(|| tiling(recipe, file, &picture), Ok)?;
        samples.add_map(file, &picture, tiling, symmetry(recipe)?)?;
        let Tiling { side: found, offset, .. } = tiling;
        let cells = tiling.cells(picture.size());
        let is_whole = cells.area() * found * found == picture.size().area();
        let cut = format!("it is cut into {cells} tiles of {found} pixels, from pixel {offset}");
        let cut = InputError::new(file, cut);
        if !tiling.is_map(&picture) {
            warnings.push(format!(
                "{cut}, but hardly any of them repeat; check --tile-size and --offset"
            ));
        } else if !is_wanted(recipe) {
            notes.push(format!("{cut}; --picture pixels takes each pixel for a tile"));
        } else if side(recipe) != Some(found) || !(is_whole || recipe.keys.rules.offset.is_given())
        {
            notes.push(cut.to_string());
        }
    }
    let geometry = Geometry::squares(recipe.size_of_map(samples.levels[0].size()));
    let drawn =
        Drawn { are_maps: true, usual: ModelKey::Adjacent, ..Drawn::as_they_are(samples, files) };
    let mut rules = drawn.learn(recipe, |error| error.to_string())?;
    rules.warnings.splice(0..0, warnings);
    Ok(Rules { notes, geometry, ..rules })
}

fn side(recipe: &Recipe) -> Option<usize> {
    Some(recipe.keys.rules.tile_size.get()?.0?.get().into())
}

/// Whether the recipe has a key that only a sheet has a use for.
fn is_for_sheet(recipe: &Recipe) -> bool {
    let keys = &recipe.keys.rules;
    let has_gaps =
        [&keys.margin, &keys.spacing].iter().any(|gap| gap.get().is_some_and(|gap| gap > 0));
    let turns = keys.turn.get() == Some(true) || keys.upright.entries().next().is_some();
    has_gaps
        || turns
        || keys.view.is_given()
        || keys.tolerance.is_given()
        || keys.similarity.is_given()
}

fn tiling(recipe: &Recipe, path: &Path, picture: &Picture) -> Result<Tiling, InputError> {
    let offset = recipe.keys.rules.offset.get().map(|offset| offset.0);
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
