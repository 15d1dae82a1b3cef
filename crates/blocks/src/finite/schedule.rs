//! Which block of a level is made next.
//!
//! Invariant: a block is handed out only when every block that overlaps it, and comes before it in the order, is
//! done. Blocks that do not overlap cannot tell which came first, so the level is the same on any number of threads.

use std::collections::BTreeSet;

use wavesmith_grid::{Grid, Pos, Size};

use super::cover::Cover;

pub(super) struct Schedule {
    /// Across and down: the blocks that each overlaps.
    overlaps: [Vec<Vec<usize>>; 2],
    pub(super) order: Vec<Pos>,
    ranks: Grid<usize>,
    /// By rank: how many blocks it still waits for.
    awaited: Vec<usize>,
    /// Ranks.
    ready: BTreeSet<usize>,
    done: usize,
}

impl Schedule {
    pub(super) fn new(covers: [Cover; 2]) -> Self {
        let [across, down] = covers;
        let blocks = Size::new(across.blocks, down.blocks);
        let mut order: Vec<Pos> = blocks.positions().collect();
        // Blocks of one front do not touch. Taken row by row, the last row would be left to one thread.
        order.sort_by_key(|block| across.stage(block.x) + 2 * down.stage(block.y));
        let mut ranks = Grid::filled(blocks, 0);
        order.iter().enumerate().for_each(|(rank, &block)| ranks[block] = rank);
        let overlaps =
            covers.map(|cover| (0..cover.blocks).map(|block| cover.overlapping(block)).collect());
        let earlier = |&block: &Pos| {
            overlapping(&overlaps, block).filter(|&by| ranks[by] < ranks[block]).count()
        };
        let awaited: Vec<usize> = order.iter().map(earlier).collect();
        let ready = (0..order.len()).filter(|&rank| awaited[rank] == 0).collect();
        Self { overlaps, order, ranks, awaited, ready, done: 0 }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.done == self.order.len()
    }

    /// Of all blocks, how many are done.
    pub(super) fn share(&self) -> f64 {
        self.done as f64 / self.order.len() as f64
    }

    /// A block whose turn it is, if there is one now.
    pub(super) fn claim(&mut self) -> Option<Pos> {
        self.ready.pop_first().map(|rank| self.order[rank])
    }

    pub(super) fn hand_in(&mut self, block: Pos) {
        self.done += 1;
        let ranks = overlapping(&self.overlaps, block).map(|other| self.ranks[other]);
        for later in ranks.filter(|&rank| rank > self.ranks[block]) {
            self.awaited[later] -= 1;
            if self.awaited[later] == 0 {
                self.ready.insert(later);
            }
        }
    }
}

fn overlapping([across, down]: &[Vec<Vec<usize>>; 2], block: Pos) -> impl Iterator<Item = Pos> {
    down[block.y].iter().flat_map(move |&y| across[block.x].iter().map(move |&x| Pos::new(x, y)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How long so many `threads` take, if each block takes one step.
    fn steps(covers: [Cover; 2], threads: usize) -> usize {
        let mut schedule = Schedule::new(covers);
        let meet = |a: Pos, b: Pos| {
            let spans = |block: Pos| [covers[0].seen(block.x), covers[1].seen(block.y)];
            spans(a).iter().zip(spans(b)).all(|(a, b)| a.start < b.end && b.start < a.end)
        };
        let mut steps = 0;
        while !schedule.is_finished() {
            let blocks: Vec<Pos> = (0..threads).filter_map(|_| schedule.claim()).collect();
            for &block in &blocks {
                assert_eq!(blocks.iter().filter(|&&other| meet(other, block)).count(), 1);
                schedule.hand_in(block);
            }
            assert!(!blocks.is_empty());
            steps += 1;
        }
        steps
    }

    #[test]
    fn threads_wait_only_at_the_corners_of_an_open_level() {
        for (blocks, wraps) in (4..12).flat_map(|blocks| [(blocks, false), (blocks, true)]) {
            let steps = steps([Cover::new(64 * blocks, wraps, 64, 0); 2], 2);
            assert!(
                steps <= (blocks * blocks + if wraps { 8 } else { 4 }).div_ceil(2),
                "{blocks} {steps}"
            );
        }
    }

    #[test]
    fn on_a_periodic_start_a_quarter_of_the_blocks_are_made_at_once() {
        let mut cover = Cover::new(512, false, 64, 0);
        cover.alternates = true;
        assert_eq!(steps([cover; 2], 16), 4);
    }

    #[test]
    fn blocks_that_reach_past_their_neighbours_are_kept_apart() {
        assert!(steps([Cover::new(100, false, 8, 0), Cover::new(170, false, 20, 0)], 4) < 13 * 9);
    }
}
