//! The states that each cell of a large level is limited to, without a domain for each.

use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(crate) struct Limits {
    cells: usize,
    /// By cell, unless none is limited: the number of its set. Set 0 has every state.
    set_of: Vec<u32>,
    sets: Vec<Vec<u64>>,
}

impl Limits {
    pub(crate) fn new(cells: usize, words: usize) -> Self {
        Self { cells, set_of: Vec::new(), sets: vec![vec![u64::MAX; words]] }
    }

    /// Limits each of these cells to a set of states, besides any limit that it has.
    pub(crate) fn add<'a>(&mut self, limits: impl Iterator<Item = (usize, &'a [u64])>) {
        let mut narrowed: FxHashMap<(u32, &[u64]), u32> = FxHashMap::default();
        for (cell, allowed) in limits {
            if self.set_of.is_empty() {
                self.set_of = vec![0; self.cells];
            }
            let set = self.set_of[cell];
            self.set_of[cell] = *narrowed.entry((set, allowed)).or_insert_with(|| {
                let both = self.sets[set as usize].iter().zip(allowed).map(|(a, b)| a & b);
                self.sets.push(both.collect());
                self.sets.len() as u32 - 1
            });
        }
    }

    /// The states that at least one of these `cells` may take, if there are cells and all are limited.
    pub(super) fn of_any(&self, mut cells: impl Iterator<Item = usize>) -> Option<Vec<u64>> {
        let mut any = self.of(cells.next()?)?.to_vec();
        for cell in cells {
            any.iter_mut().zip(self.of(cell)?).for_each(|(any, allowed)| *any |= allowed);
        }
        Some(any)
    }

    #[inline]
    pub(super) fn of(&self, cell: usize) -> Option<&[u64]> {
        self.set_of.get(cell).filter(|&&set| set > 0).map(|&set| &self.sets[set as usize][..])
    }
}
