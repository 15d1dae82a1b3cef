//! A recipe's edits: from the names of tiles to the maker, and from its errors to words.

use std::collections::BTreeMap;

use wavesmith_formats::{InputError, LevelFile, Palette};
use wavesmith_grid::{Grid, Pos};
use wavesmith_level::{LevelError, Miss, Watch};
use wavesmith_solver::Tile;

use super::{Generated, Generator, ending};
use crate::{Error, LevelEdit};

/// A message lists so many places.
const MOST_LISTED: usize = 12;

impl Generator<'_> {
    /// Changes the latest level, and returns it. If a paint or a reroll fails, the level is as it was.
    /// `keep_going` is as for [`Generator::generate_while`].
    pub fn edit(
        &mut self,
        edit: &LevelEdit,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        self.carry_out(
            edit,
            &|cause| InputError::new("the edit", cause),
            &mut Watch::new(None, &mut keep_going),
        )?;
        self.current(self.seed)
            .ok_or_else(|| InputError::new("the edit", "there is no level yet").into())
    }

    pub(super) fn carry_out(
        &mut self,
        edit: &LevelEdit,
        blame: &dyn Fn(String) -> InputError,
        watch: &mut Watch,
    ) -> Result<(), Error> {
        self.props = match edit {
            LevelEdit::Load(file) => file.props.as_ref().map(|props| self.job.numbered(props)),
            LevelEdit::Lock(..) | LevelEdit::Unlock(..) => self.props.take(),
            _ => None,
        };
        let (result, what) = match edit {
            LevelEdit::Load(file) => {
                self.seed = file.seed;
                let [tiles, items] = self.interpret(file).map_err(blame)?;
                let what = "that level breaks the rules or a constraint, or does not fit round what is locked";
                let placed: Vec<(Pos, Tile)> = items
                    .iter()
                    .map(|(pos, &item)| (pos, item))
                    .filter(|&(_, item)| item >= self.job.rules.first_label())
                    .collect();
                let arranged = self.maker.arrange_as(file.seed, &tiles, &placed);
                (arranged.and_then(|()| self.maker.load(&tiles, &items, watch)), what.to_owned())
            }
            &LevelEdit::Lock(corner, extent) => {
                (self.maker.lock(corner, extent, true), String::new())
            }
            &LevelEdit::Unlock(corner, extent) => {
                (self.maker.lock(corner, extent, false), String::new())
            }
            &LevelEdit::Reroll(corner, extent, seed) => (
                self.maker.reroll(corner, extent, seed, watch),
                format!("no other way was found to fill {extent} from {corner}"),
            ),
            LevelEdit::Paint(name, places) => {
                let tile = self.paintable(name).map_err(blame)?;
                let what = format!(
                    "`{name}` does not fit at {}, with the rules, the constraints and any locks",
                    listed(places)
                );
                (self.maker.paint(tile, places, watch), what)
            }
        };
        result.map_err(|error| match error {
            LevelError::Failed(_) => Error::GaveUp(format!("on an edit {}", ending(watch, ""))),
            LevelError::NoFit => Error::GaveUp(format!("on {}", blame(what))),
            LevelError::NoLevel | LevelError::Outside { .. } | LevelError::Endless { .. } => {
                blame(error.to_string()).into()
            }
            error => self.job.setup_error(error),
        })
    }

    fn paintable(&self, name: &str) -> Result<Tile, String> {
        let tile = self.job.rules.palette().select_one(name)?;
        if tile >= self.job.rules.first_item() {
            return Err(format!("`{name}` is an item; `pin` places one"));
        }
        Ok(tile)
    }

    /// Its tiles, and its items as the job's layer of them shows those.
    fn interpret(&self, file: &LevelFile) -> Result<[Grid<Tile>; 2], String> {
        if file.cells.size() != self.job.size() {
            return Err(format!(
                "its level is {}, and the recipe's is {}",
                file.cells.size(),
                self.job.size()
            ));
        }
        let (cells, items) = self
            .job
            .rules
            .palette()
            .interpret(file, "its level".as_ref(), |_| None)
            .map_err(|error| error.to_string())?;
        let mut shown = Grid::filled(cells.size(), self.job.rules.palette().count() as Tile);
        items.into_iter().for_each(|(pos, item)| shown[pos] = item);
        Ok([cells.map(|tiles| tiles[0]), shown])
    }
}

/// One for each tile and reason.
pub(super) fn warnings(misses: &[Miss], palette: &Palette) -> Vec<String> {
    let mut places: BTreeMap<(Tile, bool), Vec<Pos>> = BTreeMap::new();
    misses
        .iter()
        .for_each(|miss| places.entry((miss.tile, miss.is_locked)).or_default().push(miss.place));
    let warning = |((tile, is_locked), places): ((Tile, bool), Vec<Pos>)| {
        let why = if is_locked { "the level is locked" } else { "it does not fit" };
        format!("`{}` was not painted at {}, where {why}", palette.name(tile), listed(&places))
    };
    places.into_iter().map(warning).collect()
}

fn listed(places: &[Pos]) -> String {
    let named: Vec<String> = places.iter().take(MOST_LISTED).map(Pos::to_string).collect();
    match places.len().saturating_sub(MOST_LISTED) {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}
