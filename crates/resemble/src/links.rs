//! Each cell's neighbours as a table, the same for a sample and for a level.
//!
//! Nothing in the search has coordinates: a patch is carried from a sample to a level by taking the same
//! steps in both. So squares, hexagons and wrapped edges need no code of their own.

use wavesmith_solver::{Relation, Topology};

pub(crate) const MAX_SIDES: usize = 6;

/// A step off the edge leads to a spare last cell, and every step from there stays there.
#[derive(Clone, Debug)]
pub(crate) struct Links {
    /// By cell, then side. Sides 0 and 2 are the two axes of windows, and `side ^ 1` is the opposite one.
    next: Vec<[u32; MAX_SIDES]>,
    sides: usize,
}

impl Links {
    /// The cells of each of `topologies` in turn.
    pub(crate) fn new(topologies: &[Topology]) -> Self {
        let outside = topologies.iter().map(Topology::cells).sum::<usize>();
        let mut next = vec![[outside as u32; MAX_SIDES]; outside + 1];
        let mut sides = 4;
        let mut first = 0;
        for topology in topologies {
            for cell in 0..topology.cells() {
                for (neighbour, across) in topology.neighbours(cell) {
                    let Some(side) = (0..MAX_SIDES).find(|&side| relation(side) == across) else {
                        continue;
                    };
                    next[first + cell][side] = (first + neighbour) as u32;
                    sides = sides.max((side | 1) + 1);
                }
            }
            first += topology.cells();
        }
        Self { next, sides }
    }

    /// The spare cell, whose number is that of the real ones.
    pub(crate) fn outside(&self) -> u32 {
        self.next.len() as u32 - 1
    }

    pub(crate) fn sides(&self) -> usize {
        self.sides
    }

    #[inline]
    pub(crate) fn step(&self, cell: u32, side: usize) -> u32 {
        self.next[cell as usize][side]
    }

    #[inline]
    pub(crate) fn walk(&self, cell: u32, side: usize, steps: usize) -> u32 {
        (0..steps).fold(cell, |cell, _| self.step(cell, side))
    }

    /// Whether `cell` touches no other, as under a mask. It shows no tile then.
    #[inline]
    pub(crate) fn is_alone(&self, cell: u32) -> bool {
        self.next[cell as usize] == [self.outside(); MAX_SIDES]
    }

    /// A bit for each side on which `cell` has no neighbour.
    #[inline]
    pub(crate) fn open_sides(&self, cell: u32) -> u8 {
        (0..self.sides)
            .filter(|&side| self.step(cell, side) == self.outside())
            .fold(0, |sides, side| sides | 1 << side)
    }

    pub(crate) fn neighbours(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.next[cell as usize].into_iter().filter(|&next| next != self.outside())
    }

    /// By cell: where so many `steps` lead across each of the first four sides.
    pub(crate) fn strides(&self, steps: usize) -> Vec<[u32; 4]> {
        (0..=self.outside())
            .map(|cell| std::array::from_fn(|side| self.walk(cell, side, steps)))
            .collect()
    }
}

#[inline]
pub(crate) fn relation(side: usize) -> Relation {
    let forwards = Relation::new((side / 2) as u16);
    if side.is_multiple_of(2) { forwards } else { forwards.reversed() }
}
