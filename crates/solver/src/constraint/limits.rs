use std::sync::Arc;

use super::{Contradiction, Domains};

/// Sets of states, each with the cells that may take no other. A set has a bit for each state, in
/// [so many words](super::words_for).
#[derive(Clone, Debug, Default)]
pub struct Limits(pub Vec<(StateSet, Arc<[u32]>)>);

type StateSet = Box<[u64]>;

impl Limits {
    /// Narrows the cells, and fails at the first that has no state left.
    pub fn apply(&self, domains: &mut Domains) -> Result<(), Contradiction> {
        for (allowed, cells) in &self.0 {
            for cell in cells.iter().map(|&cell| cell as usize) {
                domains.keep(cell, allowed);
                if domains.candidates(cell).next().is_none() {
                    return Err(Contradiction::at(cell));
                }
            }
        }
        Ok(())
    }
}
