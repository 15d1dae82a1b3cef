//! A recipe's `playable` requirement.

use std::path::PathBuf;

use wavesmith_formats::{InputError, read_legend};
use wavesmith_metrics::platformer::Game;

use super::{
    Recipe,
    constraint_keys::{ConstraintKeys, Kind},
};

/// What a `playable` constraint asks for.
pub struct Requirement<'a> {
    /// Its table.
    pub keys: &'a ConstraintKeys,
    /// The game that its legend describes.
    pub game: Game,
    /// The file of that, unless it is the built-in one.
    pub legend: Option<PathBuf>,
}

impl Recipe {
    /// Its `playable` constraint, if it has one.
    pub fn playable(&self) -> Result<Option<Requirement<'_>>, InputError> {
        let mut all =
            self.keys.constraint.iter().filter(|keys| *keys.kind.get_ref() == Kind::Playable);
        let Some(keys) = all.next() else { return Ok(None) };
        if let Some(second) = all.next() {
            return Err(self.error(Some(&second.kind), "a recipe has one `playable` at most"));
        }
        let legend =
            keys.from.as_ref().map(|name| self.document.existing_file(name)).transpose()?;
        let game = legend.as_ref().map(|legend| read_legend(self.files(), legend));
        Ok(Some(Requirement { keys, game: game.transpose()?.unwrap_or_default(), legend }))
    }
}
