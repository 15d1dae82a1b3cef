//! Haste: domains that still have many states are not revised.
//!
//! Most of propagation goes to shaving a few states off cells that are far from any decided one, and with
//! easy rules that foresight averts nothing. Leaving it out is sound, since every cell is revised by the time
//! that it is decided. With hard rules it brings contradictions, and the recoverer then starts over with less haste.

use super::Engine;
use crate::{bits, links::Links};

/// A domain is revised once it has one in so many of the states that an open cell has, or only a few.
const PARTS: usize = 5;
const FEW: usize = 6;
/// Most of the work on thousands of states goes to shaving a few off domains that have hundreds.
pub(crate) const WIDEST_REVISED: usize = 100;

impl Engine {
    /// Whatever steers a solve, or is judged by its domains, deserves the whole of them.
    pub(crate) fn may_hurry(&self) -> bool {
        !self.is_watched()
            && !self.region.is_active()
            && self.drawer.boosts.is_empty()
            && matches!(self.topology().links(), Links::Regular { .. })
            && bits::count(self.open_domain()) > 2 * FEW
    }

    /// Whether there are so many states that it is worth a first try with domains of at most [`WIDEST_REVISED`].
    pub(crate) fn may_rush(&self) -> bool {
        2 * bits::count(self.open_domain()) > 3 * PARTS * WIDEST_REVISED
    }

    pub(super) fn hurry(&mut self, rushes: bool) {
        let open = self.open_domain();
        let widest = if rushes { WIDEST_REVISED } else { (bits::count(open) / PARTS).max(FEW) };
        // Cells that have been touched come just before those that have not, so the decided part stays compact.
        let rank = self.propagator.agenda.rank(open).saturating_sub(1);
        self.propagator.agenda.wide = Some((widest, rank));
        self.wave.widest_revised = Some(widest);
    }

    pub(super) fn is_hurrying(&self) -> bool {
        self.propagator.agenda.wide.is_some()
    }

    pub(crate) fn stop_hurrying(&mut self) {
        self.propagator.agenda.wide = None;
        self.wave.widest_revised = None;
    }

    /// What a cell starts with that is far from any edge.
    fn open_domain(&self) -> &[u64] {
        let grid = self.topology().as_grid();
        let middle = grid.map(|(size, _)| size.height / 2 * size.width + size.width / 2);
        self.starting_domain(middle.unwrap_or(self.wave.cells() / 2))
    }
}
