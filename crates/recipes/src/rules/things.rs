//! A drawn map's things and their names, and the pairs that it does not have but that show no seam.

use std::sync::Arc;

use wavesmith_formats::InputError;
use wavesmith_rules::{LearnError, Stacks, Thing, Things};
use wavesmith_solver::Tile;

use super::{Medium, Rules};
use crate::{
    Recipe,
    recipe::{keys::AdjacencyKey, values::pos},
};

/// What the thing of this `number` is called unless the recipe names it.
pub(super) fn name(number: usize) -> String {
    format!("thing{}", number + 1)
}

impl Rules {
    pub(super) fn find_things(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        if !self.is_tile_grid() || self.usual_effort == 0.0 || self.samples.is_empty() {
            return Ok(());
        }
        let stacks = match &self.medium {
            Medium::Tiled(tiles) => tiles.stacks(),
            _ => Stacks::flat(self.palette.count()),
        };
        let things = Things::find(&self.samples, &stacks);
        if self.model.window().area() == 1 {
            self.widen(recipe, &stacks, &things)
                .map_err(|error| InputError::new(&self.files[0], error))?;
        }
        for (number, thing) in things.all().iter().enumerate() {
            self.palette.add_alias(&name(number), &thing.anchors);
        }
        for (name, meant) in recipe.keys.rules.things.entries() {
            if self.palette.select(name).is_ok() {
                return Err(recipe.error(Some(meant), format!("the name `{name}` is taken")));
            }
            for text in meant.get_ref().as_slice() {
                let thing =
                    self.thing(&things, text).map_err(|cause| recipe.error(Some(meant), cause))?;
                self.palette.add_alias(name, &thing.anchors);
            }
        }
        Arc::make_mut(&mut self.model).set_things(things);
        Ok(())
    }

    /// The error is the cause to give.
    fn thing<'a>(&self, things: &'a Things, text: &str) -> Result<&'a Thing, String> {
        let tile = pos(text).and_then(|pos| self.samples[0].get(pos));
        let is_meant = |(number, thing): &(usize, &Thing)| {
            name(*number) == text || tile.is_some_and(|tile| thing.tiles.contains(tile))
        };
        let found = things.all().iter().enumerate().find(is_meant).map(|(_, thing)| thing);
        found.ok_or_else(|| format!("`{text}` is no thing, nor a place X,Y of one in the first sample; `wavesmith rules` lists them"))
    }

    fn widen(
        &mut self,
        recipe: &Recipe,
        stacks: &Stacks,
        things: &Things,
    ) -> Result<(), LearnError> {
        let (is_tiled, has_rows) = match &self.medium {
            Medium::Tiled(tiles) => (true, tiles.is_orthogonal()),
            medium => (false, matches!(medium, Medium::Plain) && self.palette.has_art()),
        };
        let asked = recipe.keys.rules.adjacency.get_if(is_tiled || has_rows);
        if asked == Some(AdjacencyKey::Seen) || !is_tiled && asked != Some(AdjacencyKey::Pixels) {
            return Ok(());
        }
        let model = Arc::make_mut(&mut self.model);
        if is_tiled {
            model.allow_by_layer(&self.samples, stacks, things)?;
        }
        if has_rows && self.palette.has_art() {
            model.allow_by_pixels(&self.samples, &self.palette.arts(), stacks, things)?;
        }
        let doorsteps = self.furnishing.doorsteps(&self.samples);
        let blocks = |door: Tile, side, other: Tile| {
            !self.palette.is_walkable(other) && doorsteps.contains(&(door, side))
        };
        if doorsteps.is_empty() {
            return Ok(());
        }
        model.forbid(|first, side, second| {
            blocks(first, side, second) || blocks(second, side.opposite(), first)
        })
    }
}
