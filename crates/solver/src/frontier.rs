//! The cells, filed by rank, so that the most urgent is found without a scan.
//!
//! Invariant: every cell is in exactly one ring, and a rank's bit in `occupied` is set exactly when
//! its ring holds a cell. Each ring runs through a head node of its own, so moving a cell needs no
//! branch and no allocation.

use crate::order::DECIDED;

const RANKS: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Node {
    previous: u32,
    next: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Frontier {
    /// The heads by rank, then the cells.
    nodes: Vec<Node>,
    occupied: [u64; RANKS / 64],
}

impl Frontier {
    pub(crate) fn new(ranks: &[u8]) -> Self {
        let alone = |node: usize| Node { previous: node as u32, next: node as u32 };
        let nodes = (0..RANKS + ranks.len()).map(alone).collect();
        let mut frontier = Self { nodes, occupied: [0; RANKS / 64] };
        for (cell, &rank) in ranks.iter().enumerate() {
            frontier.file(cell, rank);
        }
        frontier
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.nodes.copy_from_slice(&other.nodes);
        self.occupied = other.occupied;
    }

    /// Moves `cell` to the back of the ring for `rank`.
    #[inline(always)]
    pub(crate) fn file(&mut self, cell: usize, rank: u8) {
        let (nodes, node) = (self.nodes.as_mut_slice(), RANKS + cell);
        let Node { previous, next } = nodes[node];
        nodes[previous as usize].next = next;
        nodes[next as usize].previous = previous;
        // Only a head is left when both sides of the cell were the same node.
        let emptied = (previous == next) & (previous < RANKS as u32);
        self.occupied[previous as usize % RANKS / 64] &= !(u64::from(emptied) << (previous % 64));

        let head = usize::from(rank);
        let last = nodes[head].previous;
        nodes[node] = Node { previous: last, next: head as u32 };
        nodes[last as usize].next = node as u32;
        nodes[head].previous = node as u32;
        self.occupied[head / 64] |= 1 << (head % 64);
    }

    /// The undecided cell of lowest rank that has waited longest.
    #[inline(always)]
    pub(crate) fn first(&self) -> Option<usize> {
        let mut rank = usize::from(DECIDED);
        for (index, &word) in self.occupied.iter().enumerate().rev() {
            let lowest = index * 64 + word.trailing_zeros() as usize;
            rank = std::hint::select_unpredictable(word != 0, lowest, rank);
        }
        (rank != usize::from(DECIDED)).then(|| self.nodes[rank].next as usize - RANKS)
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn first_is_the_oldest_of_the_lowest_rank(
            moves in prop::collection::vec(
                (0..6usize, prop::sample::select(vec![0, 1, 63, 64, 200, 254, DECIDED])),
                0..60,
            ),
        ) {
            let mut frontier = Frontier::new(&[7; 6]);
            let mut model: Vec<(u8, usize)> = (0..6).map(|cell| (7, cell)).collect();
            for (time, (cell, rank)) in moves.into_iter().enumerate() {
                frontier.file(cell, rank);
                model[cell] = (rank, 6 + time);
                let expected = (0..6).filter(|&c| model[c].0 != DECIDED).min_by_key(|&c| model[c]);
                prop_assert_eq!(frontier.first(), expected);
            }
        }
    }
}
