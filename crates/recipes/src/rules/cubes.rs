//! Learns from samples of cubes.

use std::{path::PathBuf, sync::Arc};

use wavesmith_formats::{CubeSamples, InputError};
use wavesmith_grid::{Grid, Size, Transform, Wrap};
use wavesmith_level::Geometry;
use wavesmith_rules::Model;
use wavesmith_solver::Tile;

use super::{Medium, Rules, Views, learning::symmetry};
use crate::{
    Recipe,
    recipe::keys::{ModelKey, SizeKey},
};

const MAX_BLOCK_SIDE: usize = 64;
const DEFAULT_PATTERN: [usize; 3] = [2; 3];
/// A level is as deep as its sample, and by default has about so many cells, within these sides.
const DEFAULT_CELLS: usize = 16_000;
const DEFAULT_SIDES: [usize; 2] = [16, 40];

pub(super) fn is_wanted(recipe: &Recipe, inputs: &[PathBuf]) -> bool {
    inputs.iter().any(|path| CubeSamples::is_one(recipe.files(), path))
}

pub(super) fn read(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let flat_only = [
        keys.area.span(),
        keys.unknown.span(),
        keys.edges.span(),
        keys.adjacency.span(),
        keys.subset.span(),
        keys.picture.span(),
        keys.offset.span(),
        keys.merge_colours.span(),
    ];
    if let Some(span) = flat_only.into_iter().flatten().next() {
        return Err(recipe.document.error(span, "this does not apply to samples of cubes"));
    }
    let side =
        keys.tile_size.get().map_or(Some(1), |size| size.0.map(|side| usize::from(side.get())));
    let side = side.filter(|&side| side <= MAX_BLOCK_SIDE).ok_or_else(|| {
        recipe.error(
            &keys.tile_size,
            format!("a block has from 1 to {MAX_BLOCK_SIDE} voxels each way"),
        )
    })?;
    let turns = match keys.turn.get_if(!keys.symmetry.is_given()).unwrap_or(false) {
        true => &Transform::ROTATIONS[..],
        false => &Transform::ALL[..symmetry(recipe)?],
    };
    let samples = CubeSamples::read_from(recipe.files(), &files, side, turns)?;
    let wrap = keys.wrap_input.get().map_or(Wrap::NONE, |wrap| wrap.0);
    let views: Vec<(Grid<Tile>, Geometry)> =
        samples.levels.iter().map(|floors| stacked(floors, wrap)).collect();
    let pattern = pattern(recipe)?;
    let model = match pattern {
        Some(extent) => Model::of_volumes(&samples.levels, extent, wrap).map_err(Into::into),
        None => by_neighbours(samples.palette.count(), &views),
    };
    let model = model.map_err(|error| InputError::new(&files[0], error))?;
    let depth = samples.levels.iter().map(Vec::len).max().unwrap_or(1);
    let width = (DEFAULT_CELLS / depth).isqrt().clamp(DEFAULT_SIDES[0], DEFAULT_SIDES[1]);
    let palette = samples.palette.clone();
    Ok(Rules {
        geometry: Geometry::cubes(Size::new(width, width), depth),
        medium: Medium::Lattice(Arc::new(samples.into_tileset(model.rules().clone()))),
        samples: views.iter().map(|(tiles, _)| tiles.clone()).collect(),
        // Patterns keep the shapes themselves, so resemblance then aims only at their shares.
        views: Views::Listed(if pattern.is_none() { views } else { Vec::new() }),
        usual_effort: pattern.is_none().into(),
        ..Rules::of(model, palette, files)
    })
}

/// `None` for the adjacent model.
fn pattern(recipe: &Recipe) -> Result<Option<[usize; 3]>, InputError> {
    let keys = &recipe.keys.rules;
    let extent = keys.pattern.get().map(|SizeKey(floor, depth)| {
        [floor.width, floor.height, depth.map_or(floor.width, |depth| depth.get().into())]
    });
    match (keys.model.get(), extent) {
        (_, Some([1, 1, 1])) | (None | Some(ModelKey::Adjacent), None) => Ok(None),
        (Some(ModelKey::Adjacent), _) => {
            Err(recipe.error(&keys.pattern, "the adjacent model has no pattern size"))
        }
        (_, Some(extent)) if extent.iter().any(|&side| side < 2) => {
            Err(recipe.error(&keys.pattern, "a pattern of cubes is at least 2 each way"))
        }
        _ => Ok(extent.or(Some(DEFAULT_PATTERN))),
    }
}

fn stacked(floors: &[Grid<Tile>], wrap: Wrap) -> (Grid<Tile>, Geometry) {
    let size = floors[0].size();
    let geometry = Geometry::cubes(size, floors.len()).wrapped(wrap);
    let tiles = Grid::from_fn(geometry.storage(), |pos| {
        floors[pos.y / size.height].cells()[pos.y % size.height * size.width + pos.x]
    });
    (tiles, geometry)
}

/// The top floor may also lie on itself, so that a level can be higher than its sample.
fn by_neighbours(
    tiles: usize,
    views: &[(Grid<Tile>, Geometry)],
) -> Result<Model, Box<dyn std::error::Error>> {
    let mut samples = Vec::new();
    let mut counts = vec![0.0; tiles];
    for (level, geometry) in views {
        let cells = level.cells();
        let raised =
            Geometry::cubes(geometry.size(), geometry.depth() + 1).wrapped(geometry.wrap());
        let top = &cells[cells.len() - geometry.size().area()..];
        let is_sky = top.iter().all(|&tile| tile == top[0]);
        let (geometry, more) = if is_sky { (&raised, top) } else { (geometry, &[][..]) };
        samples.push((geometry.topology()?, [cells, more].concat()));
        cells.iter().for_each(|&tile| counts[tile as usize] += 1.0);
    }
    let mut model = Model::of_neighbours(tiles, &samples)?;
    model.set_weights(&counts)?;
    Ok(model)
}
