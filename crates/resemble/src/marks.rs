//! Sets of cells that cost only their own size.

use wavesmith_solver::Topology;

/// A set of cells that is emptied in no time.
#[derive(Clone, Debug)]
pub(crate) struct Marks {
    /// By cell: the last round in which it was inserted.
    rounds: Vec<u32>,
    round: u32,
}

impl Marks {
    pub(crate) fn new(cells: usize) -> Self {
        Self { rounds: vec![0; cells], round: 1 }
    }

    pub(crate) fn clear(&mut self) {
        self.round = self.round.checked_add(1).unwrap_or_else(|| {
            self.rounds.fill(0);
            1
        });
    }

    /// Returns whether `cell` is new.
    #[inline]
    pub(crate) fn insert(&mut self, cell: u32) -> bool {
        std::mem::replace(&mut self.rounds[cell as usize], self.round) != self.round
    }

    pub(crate) fn remove(&mut self, cell: u32) {
        self.rounds[cell as usize] = 0;
    }

    #[inline]
    pub(crate) fn contains(&self, cell: u32) -> bool {
        self.rounds[cell as usize] == self.round
    }
}

/// Cells in the order of their distance from the first ones.
#[derive(Clone, Debug)]
pub(crate) struct Flood {
    pub(crate) cells: Vec<u32>,
    marks: Marks,
    /// The cells before this one have had their neighbours added.
    spread: usize,
}

impl Flood {
    pub(crate) fn new(cells: usize) -> Self {
        Self { cells: Vec::new(), marks: Marks::new(cells), spread: 0 }
    }

    pub(crate) fn start(&mut self, first: impl IntoIterator<Item = u32>) {
        self.cells.clear();
        self.marks.clear();
        self.spread = 0;
        self.cells.extend(first.into_iter().filter(|&cell| self.marks.insert(cell)));
    }

    pub(crate) fn contains(&self, cell: u32) -> bool {
        self.marks.contains(cell)
    }

    /// Returns whether `cell` is new.
    pub(crate) fn add(&mut self, cell: u32) -> bool {
        let is_new = self.marks.insert(cell);
        self.cells.extend(is_new.then_some(cell));
        is_new
    }

    /// Adds the cells that are up to so many `steps` further.
    pub(crate) fn spread(&mut self, topology: &Topology, steps: usize) {
        for _ in 0..steps {
            self.step(|cell| topology.neighbours(cell as usize).map(|(next, _)| next as u32));
        }
    }

    /// Shows each cell that is fewer than `end` steps from those that it was started with, and how many.
    pub(crate) fn measure<I: Iterator<Item = u32>>(
        &mut self,
        end: usize,
        neighbours: impl Fn(u32) -> I,
        mut visit: impl FnMut(u32, usize),
    ) {
        for depth in 0..end {
            self.cells[self.spread..].iter().for_each(|&cell| visit(cell, depth));
            self.step(&neighbours);
        }
    }

    /// Adds the cells that are one step further, and says whether there were any.
    pub(crate) fn step<I: Iterator<Item = u32>>(&mut self, neighbours: impl Fn(u32) -> I) -> bool {
        for place in std::mem::replace(&mut self.spread, self.cells.len())..self.spread {
            self.cells
                .extend(neighbours(self.cells[place]).filter(|&next| self.marks.insert(next)));
        }
        self.spread < self.cells.len()
    }
}
