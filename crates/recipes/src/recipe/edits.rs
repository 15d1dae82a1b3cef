//! A recipe's `[[edit]]` tables.

use std::path::PathBuf;

use toml::Spanned;
use wavesmith_formats::{InputError, LevelFile};
use wavesmith_grid::{Pos, Size};

use super::{
    Recipe,
    keys::{AreaKey, EditKeys, EditKind, value},
    values::pos,
};

/// A change to a finished level, which obeys every rule and constraint before and after.
#[derive(Clone, Debug, PartialEq, Eq)]

pub enum LevelEdit {
    /// Puts the tile of this name at these places, and changes as little round them as it can.
    Paint(String, Vec<Pos>),
    /// Makes the rectangle at this corner again, from this seed.
    Reroll(Pos, Size, u64),
    /// Keeps a rectangle as it is in later edits.
    Lock(Pos, Size),
    /// Lets it change again.
    Unlock(Pos, Size),
    /// Takes this level in place of the whole of the present one.
    Load(LevelFile),
}

impl Recipe {
    /// Its `[[edit]]` tables, which are carried out on each level that it makes.
    pub fn edits(&self) -> Result<Vec<LevelEdit>, InputError> {
        self.keys.edit.iter().map(|keys| self.edit(keys)).collect()
    }

    /// The files that they load.
    pub fn edit_files(&self) -> impl Iterator<Item = PathBuf> {
        let names = self.keys.edit.iter().filter_map(|keys| keys.from.as_ref());
        names.map(|name| self.document.resolve(name.span(), name.get_ref()))
    }

    fn edit(&self, keys: &EditKeys) -> Result<LevelEdit, InputError> {
        let kind = *keys.kind.get_ref();
        let given = [
            ("tile", keys.tile.is_some()),
            ("at", keys.at.is_some()),
            ("area", keys.area.is_some()),
            ("seed", keys.seed.is_some()),
            ("from", keys.from.is_some()),
        ];
        let wanted: &[&str] = match kind {
            EditKind::Paint => &["tile", "at"],
            EditKind::Reroll => &["area", "seed"],
            EditKind::Lock | EditKind::Unlock => &["area"],
            EditKind::Load => &["from"],
        };
        if given.iter().any(|(key, is_given)| wanted.contains(key) != *is_given) {
            return Err(self.error(
                Some(&keys.kind),
                format!("this edit has `{}`, and no other key", wanted.join("` and `")),
            ));
        }
        let AreaKey(corner, size) =
            value(&keys.area).unwrap_or(AreaKey(Pos::default(), Size::default()));
        Ok(match (kind, &keys.from) {
            (_, Some(name)) => LevelEdit::Load(LevelFile::read_from(
                self.files(),
                &self.document.existing_file(name)?,
            )?),
            (EditKind::Reroll, _) => {
                LevelEdit::Reroll(corner, size, value(&keys.seed).unwrap_or_default())
            }
            (EditKind::Lock, _) => LevelEdit::Lock(corner, size),
            (EditKind::Unlock, _) => LevelEdit::Unlock(corner, size),
            _ => {
                let places: Option<Vec<Pos>> = keys
                    .at
                    .iter()
                    .map(Spanned::get_ref)
                    .flat_map(|text| text.split_whitespace())
                    .map(pos)
                    .collect();
                let places = places.ok_or_else(|| {
                    self.error(keys.at.as_ref(), "write X,Y for each place, with spaces between")
                })?;
                LevelEdit::Paint(value(&keys.tile).unwrap_or_default(), places)
            }
        })
    }
}
