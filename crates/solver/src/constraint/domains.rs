use wavesmith_tuning::Tuning;

use crate::{State, bits, wave::Wave};

/// A constraint cannot hold, given the choices made so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contradiction {
    pub(crate) cell: Option<usize>,
    /// It is a matter of taste or of effort, and proves nothing.
    pub(crate) is_veto: bool,
}

impl Contradiction {
    /// Trouble at `cell`, round which a repair should start over. The default has no place.
    pub fn at(cell: usize) -> Self {
        Self { cell: Some(cell), is_veto: false }
    }

    pub(crate) fn veto(cell: usize) -> Self {
        Self { cell: Some(cell), is_veto: true }
    }
}

/// The wave, as a constraint sees it. Its methods panic on a cell that it does not have.
pub struct Domains<'a> {
    pub(crate) wave: &'a mut Wave,
    /// In a rework: the only cells that may be undecided.
    pub(crate) region: Option<&'a [u32]>,
    /// How many sites a constraint may explore before it vetoes what it cannot vouch for.
    pub(crate) horizon: usize,
    /// Whether the search can afford to skip levels that would be lawful but poor.
    pub(crate) takes_vetoes: bool,
    /// Whether routes that are wrong are let pass, to be mended later.
    pub(crate) is_lenient: bool,
    pub(crate) tuning: &'a Tuning,
}

impl Domains<'_> {
    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.wave.cells()
    }

    /// The states that `cell` may still take.
    pub fn candidates(&self, cell: usize) -> impl Iterator<Item = State> + '_ {
        bits::iter(self.words(cell))
    }

    /// The state of `cell`, if only one is left.
    pub fn decided(&self, cell: usize) -> Option<State> {
        let domain = self.words(cell);
        (bits::count(domain) == 1).then(|| bits::only(domain))
    }

    /// Removes from `cell` the states that `keep` refuses. If none is left, the solver finds that
    /// contradiction by itself.
    pub fn retain(&mut self, cell: usize, keep: impl Fn(State) -> bool) {
        assert!(cell < self.cells(), "there is no cell {cell}");
        self.wave.change(cell, |index, word| {
            bits::iter(&[word])
                .filter(|bit| keep(index as State * 64 + bit))
                .fold(0, |kept, bit| kept | 1 << bit)
        });
    }

    #[inline]
    pub(crate) fn words(&self, cell: usize) -> &[u64] {
        assert!(cell < self.cells(), "there is no cell {cell}");
        self.wave.domain(cell)
    }
}
