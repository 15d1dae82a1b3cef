use wavesmith_tuning::Tuning;

use crate::{State, bits, wave::Wave};

/// A constraint cannot hold, given the choices made so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Contradiction {
    pub(crate) cell: Option<usize>,
    /// It refuses something that may be lawful, and so proves nothing.
    pub(crate) is_veto: bool,
}

impl Contradiction {
    /// Trouble at `cell`, round which a repair should start over. The default has no place.
    pub fn at(cell: usize) -> Self {
        Self { cell: Some(cell), is_veto: false }
    }

    /// The same trouble, if it `is_veto`: a refusal of something that may be lawful, which proves nothing.
    #[must_use]
    pub fn veto(self, is_veto: bool) -> Self {
        Self { is_veto, ..self }
    }
}

/// The wave, as a constraint sees it. Its methods panic on a cell that it does not have.
pub struct Domains<'a> {
    pub(crate) wave: &'a mut Wave,
    /// In a rework: the only cells that may be undecided.
    pub region: Option<&'a [u32]>,
    /// How many sites a constraint may explore before it vetoes what it cannot vouch for.
    pub horizon: usize,
    /// Whether the search can afford to skip levels that would be lawful but poor.
    pub takes_vetoes: bool,
    /// Whether a [mendable](super::Mendable) constraint lets its faults pass, since they will be mended later.
    pub is_lenient: bool,
    /// Whether the level was mended until it had no soft faults, so that a rework may veto new ones.
    pub has_soft_faults: bool,
    /// Which heuristics are on.
    pub tuning: &'a Tuning,
}

impl Domains<'_> {
    /// The number of cells.
    #[inline]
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

    /// Leaves `cell` only the states in a `set`, which has a bit for each.
    #[inline]
    pub fn keep(&mut self, cell: usize, set: &[u64]) {
        self.wave.change(cell, |index, word| word & set[index]);
    }

    /// Takes the states in such a `set` from `cell`.
    #[inline]
    pub fn remove(&mut self, cell: usize, set: &[u64]) {
        self.wave.change(cell, |index, word| word & !set[index]);
    }

    /// Leaves `cell` only this `state`.
    #[inline]
    pub fn assign(&mut self, cell: usize, state: State) {
        self.wave.assign(cell, state);
    }

    /// Counts as much `work` as revising so many cells is, so that steps stay short and turns fair.
    pub fn spend(&mut self, work: u64) {
        self.wave.work += work;
    }

    /// The states that `cell` may still take, as a set.
    #[inline]
    pub fn words(&self, cell: usize) -> &[u64] {
        assert!(cell < self.cells(), "there is no cell {cell}");
        self.wave.domain(cell)
    }
}
