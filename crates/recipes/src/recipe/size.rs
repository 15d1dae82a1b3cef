//! The size of a level whose recipe gives none.

use wavesmith_grid::{Pos, Size};

use super::{DEFAULT_SIZE, LevelEdit, Recipe, values::pos};

impl Recipe {
    /// For a drawn map of the size of `sample`: that size, unless the recipe loads a level, or names a place that
    /// such a level would lack.
    pub(crate) fn size_of_map(&self, sample: Size) -> Size {
        let pins = self.keys.pin.get();
        let pins = pins
            .iter()
            .flat_map(|pins| pins.as_slice())
            .filter_map(|pin| pos(pin.split_once('=')?.0));
        let mut places: Vec<Pos> = pins.collect();
        for keys in &self.keys.constraint {
            let named = keys
                .at
                .iter()
                .map(|at| at.get_ref())
                .chain(keys.between.iter().flat_map(|ends| ends.get_ref()));
            places.extend(named.filter_map(|place| pos(&place.text())));
            let [x, y] = [&keys.x, &keys.y]
                .map(|key| key.as_ref().map_or(0, |limits| *limits.get_ref().range(0).start()));
            places.push(Pos::new(x, y));
        }
        for edit in self.edits().unwrap_or_default() {
            match edit {
                LevelEdit::Load(level) => return level.cells.size(),
                LevelEdit::Paint(_, painted) => places.extend(painted),
                LevelEdit::Reroll(corner, size, _)
                | LevelEdit::Lock(corner, size)
                | LevelEdit::Unlock(corner, size) => {
                    places.push(Pos::new(
                        (corner.x + size.width).saturating_sub(1),
                        (corner.y + size.height).saturating_sub(1),
                    ));
                }
            }
        }
        if places.into_iter().all(|place| sample.contains(place)) { sample } else { DEFAULT_SIZE }
    }
}
