//! Bounded propagation: domains that still have many states are not revised.
//!
//! Most of propagation goes to shaving a few states off cells that are far from any decided one, and with
//! easy rules that foresight averts nothing. Leaving it out is sound, since every cell is revised by the time
//! that it is decided. With hard rules it brings contradictions, which are the recoverer's to deal with.

use fearless_simd::Simd;

use super::Engine;
use crate::{
    bits,
    links::Links,
    vector::{Kernel, dispatch},
    wave::Wave,
};

/// A domain is revised once it has one in so many of the states that an open cell has, or only a few.
const USUAL_PARTS: usize = 5;
const SPECULATIVE_PARTS: usize = 8;
const FEW: usize = 6;
/// A wish is granted unless propagation has ruled it out, so a rework needs more foresight.
const FEW_IN_A_REWORK: usize = 40;
/// Most of the work on thousands of states goes to shaving a few off domains that have hundreds.
pub(crate) const WIDEST_REVISED: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Usual,
    /// It revises at most [`WIDEST_REVISED`] states.
    Narrow,
    /// Choices stay on the trail, to be checked later. So a mistake costs little.
    Speculative,
    /// For a rework that asks for it.
    Rework,
}

impl Engine {
    /// Whatever steers a solve, or is judged by its domains, deserves the whole of them.
    pub(crate) fn may_bound(&self) -> bool {
        !self.is_watched()
            && !self.region.is_active()
            && !self.drawer.has_boosts()
            && matches!(self.topology().links(), Links::Regular { .. })
            && bits::count(self.open_domain()) > 2 * FEW
    }

    /// Whether there are so many states that it is worth a first try with domains of at most [`WIDEST_REVISED`].
    pub(crate) fn may_bound_narrowly(&self) -> bool {
        2 * bits::count(self.open_domain()) > 3 * USUAL_PARTS * WIDEST_REVISED
    }

    pub(crate) fn set_bound(&mut self, bound: Bound) {
        self.bound = Some(bound);
        let (open, widest) = (self.open_domain(), self.widest_revised(bound));
        // Cells that have been touched come just before those that have not, so the decided part stays compact.
        // A speculation keeps to the true order.
        let rank = self.propagator.agenda.rank(open).saturating_sub(1);
        self.propagator.agenda.wide = Some((widest, rank)).filter(|_| bound != Bound::Speculative);
        self.wave.widest_revised = Some(widest);
    }

    pub(crate) fn is_speculating(&self) -> bool {
        self.bound == Some(Bound::Speculative)
    }

    /// Enqueues the cells on the trail that a speculation has passed over.
    pub(crate) fn enqueue_unrevised(&mut self) {
        let widest = self.widest_revised(Bound::Speculative);
        dispatch(self.propagator.width, EnqueueWide { wave: &mut self.wave, widest });
    }

    fn widest_revised(&self, bound: Bound) -> usize {
        let open = bits::count(self.open_domain());
        match bound {
            Bound::Usual => (open / USUAL_PARTS).max(FEW),
            Bound::Rework => (open / USUAL_PARTS).max(FEW_IN_A_REWORK),
            Bound::Narrow => WIDEST_REVISED,
            Bound::Speculative => (open / SPECULATIVE_PARTS).max(FEW),
        }
    }

    pub(crate) fn lift_bound(&mut self) {
        self.bound = None;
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

/// A kernel, since counting bits is slow without the processor's instruction for it.
struct EnqueueWide<'a> {
    wave: &'a mut Wave,
    widest: usize,
}

impl Kernel for EnqueueWide<'_> {
    type Output = ();

    #[inline(always)]
    fn run<const W: usize>(self, _: impl Simd) {
        let words = if W == 0 { self.wave.words() } else { W };
        for entry in 0..self.wave.trail().len() {
            let cell = self.wave.trail()[entry] as usize;
            if bits::count(&self.wave.domains()[cell * words..][..words]) > self.widest {
                self.wave.enqueue(cell);
            }
        }
    }
}
