//! Rules for a graph: so many colours, or named tiles and the pairs that may touch.

use std::{path::PathBuf, sync::Arc};

use wavesmith_draw::Colour;
use wavesmith_formats::{GraphFile, InputError, Palette, extension};
use wavesmith_level::Geometry;
use wavesmith_rules::Model;
use wavesmith_solver::{Relation, Ruleset, SetupError};

use super::{Medium, Rules};
use crate::Recipe;

const MAX_COLOURS: usize = 4096;
/// The first colours of a map, which are easy to tell apart.
const MAP_COLOURS: [Colour; 6] = [
    [238, 119, 102, 255],
    [102, 170, 221, 255],
    [238, 204, 102, 255],
    [136, 196, 136, 255],
    [187, 153, 204, 255],
    [200, 200, 200, 255],
];

pub(super) fn is_wanted(recipe: &Recipe, inputs: &[PathBuf]) -> bool {
    let keys = &recipe.keys.rules;
    keys.colours.is_given()
        || keys.tiles.is_given()
        || keys.voronoi.is_given()
        || inputs.iter().any(|path| matches!(extension(path).as_str(), "col" | "obj"))
}

pub(super) fn read(recipe: &Recipe, files: Vec<PathBuf>) -> Result<Rules, InputError> {
    let keys = &recipe.keys.rules;
    let graph = match (&files[..], keys.voronoi.get()) {
        ([file], None) => GraphFile::read_from(recipe.files(), file)?,
        ([], Some(regions @ 1..=4_000_000)) => {
            GraphFile::voronoi(regions, recipe.seed().unwrap_or(0))
        }
        ([], Some(_)) => {
            return Err(recipe.error(&keys.voronoi, "a Voronoi map has from 1 to 4000000 regions"));
        }
        _ => {
            return Err(recipe.error(&keys.from, "a graph is one file, or else `voronoi` regions"));
        }
    };
    let mut palette = Palette::default();
    let rules = match (keys.colours.get(), keys.tiles.read()) {
        (Some(colours @ 1..=MAX_COLOURS), None) => {
            for colour in 0..colours {
                let tile = palette.intern(&(colour + 1).to_string());
                palette.set_colour(
                    tile,
                    MAP_COLOURS.get(colour).copied().unwrap_or(palette.colour(tile)),
                );
            }
            Ruleset::colouring(colours).map_err(|error| recipe.error(&keys.colours, error))?
        }
        (Some(_), None) => {
            return Err(
                recipe.error(&keys.colours, format!("give from 1 to {MAX_COLOURS} colours"))
            );
        }
        (None, Some(_)) => declared(recipe, &mut palette)?,
        _ => {
            return Err(recipe.error(
                &keys.from,
                "a graph needs either --colours K, or a recipe with `tiles` and `pairs`",
            ));
        }
    };
    let topology = graph
        .topology(keys.directed.get().unwrap_or(false))
        .map_err(|error| recipe.error(&keys.from, error))?;
    Ok(Rules {
        geometry: Geometry::graph(topology),
        warnings: graph.warnings().to_vec(),
        medium: Medium::Graph(Arc::new(graph)),
        ..Rules::of(Model::tiled(rules), palette, files)
    })
}

fn declared(recipe: &Recipe, palette: &mut Palette) -> Result<Ruleset, InputError> {
    let keys = &recipe.keys.rules;
    let tiles = keys.tiles.get().unwrap_or_default();
    let mut rules = Ruleset::builder(tiles.len());
    for (name, &weight) in &tiles {
        rules.weight(palette.intern(name), weight);
    }
    for pair in keys.pairs.entries() {
        let [from, to] = pair.each_ref().map(|name| {
            palette.select(name.get_ref()).map_err(|cause| recipe.error(Some(name), cause))
        });
        let (from, to) = (from?[0], to?[0]);
        rules.allow(from, Relation::new(0), to);
        if keys.directed.get() != Some(true) {
            rules.allow(to, Relation::new(0), from);
        }
    }
    rules.build().map_err(|error| match error {
        SetupError::BadWeight { state, weight } => recipe.error(
            &keys.tiles,
            format!(
                "`{}` has weight {weight}: a weight is a finite number, 0 or more",
                palette.name(state)
            ),
        ),
        _ => recipe.error(&keys.tiles, error),
    })
}
