//! A map that is plainly a side view gives levels that can be finished, though its recipe does not ask for that.

use wavesmith_formats::{InputError, Legend};
use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_rules::Footing;
use wavesmith_sideview::End;
use wavesmith_solver::Tile;

use super::Rules;
use crate::{
    Recipe,
    recipe::keys::{EditKind, ViewKey},
};

/// To mend a larger level can take a minute, which only a `playable` constraint is worth.
const MOST_CELLS: usize = 128 * 128;

impl Rules {
    /// Makes its levels `playable` by the usual movement, if it is a side view with a start, and the recipe leaves room for that.
    pub fn play_unasked(&mut self, recipe: &Recipe) -> Result<(), InputError> {
        let note = self.side_view_note();
        let Some(place) = self.notes.iter().position(|own| *own == note) else { return Ok(()) };
        let keys = &recipe.keys;
        let size = recipe.size().map_or(self.geometry.size(), |(size, _)| size);
        let is_edited = keys
            .edit
            .iter()
            .any(|edit| matches!(edit.kind.get_ref(), EditKind::Paint | EditKind::Reroll));
        let has_room = size.area() <= MOST_CELLS
            && !recipe.is_constrained()
            && !(is_edited
                || keys.level.at.is_given()
                || keys.level.wrap.is_given()
                || keys.level.mask.is_given());
        let view = self.side_view_by(&Legend::default(), false)?;
        // A goal that is a tile or an item may be wanted more than once.
        let has_ends = view.props[0].is_some() && matches!(view.course.goal, End::Placed(_));
        if has_room && has_ends && self.is_tile_grid() {
            let note = format!(
                "taken as a side view, unless --view top is given: {}",
                self.in_words(&view)
            );
            self.notes[place] = InputError::new(&self.files[0], note).to_string();
            self.side_view = Some(view);
        }
        Ok(())
    }

    pub(super) fn side_view_note(&self) -> String {
        let note =
            "taken as a side view; a `playable` constraint makes levels that its player can finish";
        self.files.first().map(|file| InputError::new(file, note).to_string()).unwrap_or_default()
    }

    /// A map is a side view if most of all that stands in it has ground under its feet and none over its head.
    pub(super) fn looks_like_side_view(&self, recipe: &Recipe) -> bool {
        let is_solid = |sample: &Grid<Tile>, pos: Pos, rows: isize| {
            let other = sample.size().offset(pos, (0, rows), Wrap::NONE);
            other.is_some_and(|other| !self.palette.is_walkable(sample[other]))
        };
        let standing = self.furnishing.props().filter(|prop| prop.footing == Footing::Stands);
        let standing =
            standing.filter_map(|prop| Some((prop, self.samples.get(prop.sample * self.turns)?)));
        let is_grounded: Vec<bool> = standing
            .map(|(prop, sample)| {
                let [top, bottom] = prop.bounds()[1];
                is_solid(sample, prop.cell, bottom + 1) && !is_solid(sample, prop.cell, top - 1)
            })
            .collect();
        let grounded = is_grounded.iter().filter(|&&is_grounded| is_grounded).count();
        grounded >= 4
            && 3 * grounded >= 2 * is_grounded.len()
            && recipe.keys.rules.view.get() != Some(ViewKey::Top)
    }
}
