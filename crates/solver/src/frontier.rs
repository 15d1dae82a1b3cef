//! The cells, filed by rank, so that the most urgent is found without a scan.
//!
//! Invariant: a cell is in one ring or linked to itself, and a rank's bit in `occupied` is set
//! if its ring holds a cell. The bit of an empty ring is cleared only when a search meets it, since
//! cells are moved far more often than one is looked for. Each ring runs through a head node of its
//! own, so moving a cell needs no branch and no allocation. Every link is the index of a node.

#![allow(unsafe_code)]

use std::ops::Range;

use crate::{
    order::DECIDED,
    unchecked::{at, at_mut},
};

const RANKS: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Node {
    previous: u32,
    next: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier {
    /// The heads by rank, then the cells.
    nodes: Vec<Node>,
    occupied: [u64; RANKS / 64],
}

impl Frontier {
    /// A frontier in which no cell is filed yet.
    pub(crate) fn new(cells: usize) -> Self {
        let alone = |node: usize| Node { previous: node as u32, next: node as u32 };
        Self { nodes: (0..RANKS + cells).map(alone).collect(), occupied: [0; RANKS / 64] }
    }

    /// Puts `cells`, which are in no ring and at least one, at the back of the ring for `rank`.
    pub(crate) fn file_new(&mut self, cells: Range<usize>, rank: u8) {
        let first = RANKS + cells.start;
        let last = RANKS + cells.end - 1;
        let head = usize::from(rank);
        for (node, index) in self.nodes[first..=last].iter_mut().zip(first as u32..) {
            *node = Node { previous: index - 1, next: index + 1 };
        }
        let before = std::mem::replace(&mut self.nodes[head].previous, last as u32);
        self.nodes[before as usize].next = first as u32;
        self.nodes[first].previous = before;
        self.nodes[last].next = head as u32;
        self.occupied[head / 64] |= 1 << (head % 64);
    }

    /// Takes every cell out of its ring.
    pub(crate) fn clear(&mut self) {
        (0..)
            .zip(&mut self.nodes)
            .for_each(|(index, node)| *node = Node { previous: index, next: index });
        self.occupied.fill(0);
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.occupied = other.occupied;
    }

    #[inline(always)]
    pub(crate) fn hot(&mut self) -> HotFrontier<'_> {
        HotFrontier { nodes: &mut self.nodes, occupied: &mut self.occupied }
    }
}

/// A [`Frontier`], borrowed for a hot loop.
pub(crate) struct HotFrontier<'a> {
    nodes: &'a mut [Node],
    occupied: &'a mut [u64; RANKS / 64],
}

impl HotFrontier<'_> {
    /// Takes `cell` out of its ring.
    #[inline(always)]
    pub(crate) fn remove(&mut self, cell: usize) {
        let node = RANKS + cell;
        self.unlink(node);
        self.nodes[node] = Node { previous: node as u32, next: node as u32 };
    }

    /// Moves `cell` to the back of the ring for `rank`.
    #[inline(always)]
    pub(crate) fn file(&mut self, cell: usize, rank: u8) {
        let node = RANKS + cell;
        let head = usize::from(rank);
        self.unlink(node);
        let nodes = &mut *self.nodes;
        // SAFETY: every rank has a head, `unlink` has checked `node`, and `last` is a link.
        unsafe {
            let last = at(nodes, head).previous;
            *at_mut(nodes, node) = Node { previous: last, next: head as u32 };
            at_mut(nodes, last as usize).next = node as u32;
            at_mut(nodes, head).previous = node as u32;
        }
        self.occupied[head / 64] |= 1 << (head % 64);
    }

    #[inline(always)]
    fn unlink(&mut self, node: usize) {
        let nodes = &mut *self.nodes;
        let Node { previous, next } = nodes[node];
        // SAFETY: both are links.
        unsafe {
            at_mut(nodes, previous as usize).next = next;
            at_mut(nodes, next as usize).previous = previous;
        }
    }

    /// The undecided cell of lowest rank that has waited longest, and that rank.
    #[inline(always)]
    pub(crate) fn first(&mut self) -> Option<(usize, u8)> {
        loop {
            let index = self.occupied.iter().position(|&word| word != 0)?;
            let rank = index * 64 + self.occupied[index].trailing_zeros() as usize;
            if rank == usize::from(DECIDED) {
                return None;
            }
            // SAFETY: every rank has a head.
            let next = unsafe { at(self.nodes, rank).next as usize };
            if let Some(cell) = next.checked_sub(RANKS) {
                return Some((cell, rank as u8));
            }
            self.occupied[index] &= self.occupied[index] - 1;
        }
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
            let mut frontier = Frontier::new(6);
            frontier.file_new(0..2, 7);
            frontier.file_new(2..6, 7);
            let mut frontier = frontier.hot();
            let mut model: Vec<(u8, usize)> = (0..6).map(|cell| (7, cell)).collect();
            for (time, (cell, rank)) in moves.into_iter().enumerate() {
                frontier.file(cell, rank);
                model[cell] = (rank, 6 + time);
                let expected = (0..6).filter(|&c| model[c].0 != DECIDED).min_by_key(|&c| model[c]);
                prop_assert_eq!(frontier.first().map(|(cell, _)| cell), expected);
            }
        }
    }
}
