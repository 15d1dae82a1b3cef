//! A recipe's `playable` requirement.

use wavesmith_formats::{InputError, Legend, read_legend};

use super::{
    Recipe,
    constraint_keys::{ConstraintKeys, Kind},
};

/// What a `playable` constraint asks for.
pub struct Requirement<'a> {
    /// Its table.
    pub keys: &'a ConstraintKeys,
    /// Its legend.
    pub legend: Legend,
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
        let legend = legend.map(|legend| read_legend(self.files(), &legend)).transpose()?;
        Ok(Some(Requirement { keys, legend: legend.unwrap_or_default() }))
    }
}
