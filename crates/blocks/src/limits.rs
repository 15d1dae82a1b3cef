//! The states that each cell of a large level is limited to, without a domain for each.

use rustc_hash::FxHashMap;
use wavesmith_solver::{
    SolverBuilder, State,
    constraint::{Limits, Reach},
};

/// The states that the setup of a level leaves each of its cells, before any propagation.
#[derive(Debug)]
pub struct LimitTable {
    cells: usize,
    /// By cell, unless none is limited: the number of its set. Set 0 stands for no limit.
    set_of: Vec<u32>,
    sets: Vec<Vec<u64>>,
}

impl LimitTable {
    /// Those of `builder`.
    pub fn new(builder: &SolverBuilder) -> Self {
        let mut table =
            Self { cells: builder.topology().cells(), set_of: Vec::new(), sets: vec![Vec::new()] };
        for reach in builder.reaches() {
            if let Reach::Cell(limits) = reach {
                table.add(limits);
            }
        }
        table
    }

    fn add(&mut self, limits: &Limits) {
        for (allowed, cells) in limits.0.iter().filter(|(_, cells)| !cells.is_empty()) {
            if self.set_of.is_empty() {
                // Its pages take no memory until they are written to.
                self.set_of = vec![0; self.cells];
            }
            let mut narrowed = FxHashMap::default();
            for &cell in cells.iter() {
                let set = self.set_of[cell as usize];
                self.set_of[cell as usize] = *narrowed.entry(set).or_insert_with(|| {
                    let mut both = allowed.to_vec();
                    both.iter_mut()
                        .zip(&self.sets[set as usize])
                        .for_each(|(both, old)| *both &= old);
                    self.sets.push(both);
                    self.sets.len() as u32 - 1
                });
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.set_of.is_empty()
    }

    #[inline]
    pub(crate) fn of(&self, cell: usize) -> Option<&[u64]> {
        self.set_of.get(cell).filter(|&&set| set > 0).map(|&set| &self.sets[set as usize][..])
    }

    /// The states that at least one of these `cells` may take, if there are cells and all are limited.
    pub(crate) fn of_any(&self, mut cells: impl Iterator<Item = usize>) -> Option<Vec<u64>> {
        let mut any = self.of(cells.next()?)?.to_vec();
        for cell in cells {
            any.iter_mut().zip(self.of(cell)?).for_each(|(any, allowed)| *any |= allowed);
        }
        Some(any)
    }

    /// Whether `cell` may take `state`.
    pub fn allows(&self, cell: usize, state: State) -> bool {
        self.of(cell).is_none_or(|allowed| allowed[state as usize / 64] >> (state % 64) & 1 == 1)
    }
}
