//! A recipe's `playable` requirement.

use std::path::PathBuf;

use wavesmith_formats::{InputError, read_legend};
use wavesmith_metrics::platformer::Game;

use super::{
    Recipe,
    constraint_keys::{ConstraintKeys, Kind},
};

pub(crate) struct Requirement<'a> {
    pub(crate) keys: &'a ConstraintKeys,
    pub(crate) game: Game,
    pub(crate) legend: Option<PathBuf>,
}

impl Recipe {
    pub(crate) fn playable(&self) -> Result<Option<Requirement<'_>>, InputError> {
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
