//! Which piece of a quilt is made next.
//!
//! Invariant: a piece is handed out only when every piece that overlaps it, and comes before it in the order, is
//! done. Pieces that do not overlap cannot tell which came first, so the level is the same on any number of threads.
//! A piece that is stuck gets its second turn only when no other can have one, so the same pieces are done by then.

use std::collections::BTreeSet;

use wavesmith_grid::{Grid, Pos, Size};

use super::cuts::Cuts;

#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub(super) piece: Pos,
    /// Its place in the order.
    pub(super) rank: usize,
    pub(super) is_stuck: bool,
    /// Of all pieces, how many are done.
    pub(super) share: f64,
}

pub(super) struct Schedule {
    cuts: [Cuts; 2],
    order: Vec<Pos>,
    ranks: Grid<usize>,
    /// By rank: how many pieces it still waits for.
    awaited: Vec<usize>,
    /// Ranks.
    ready: BTreeSet<usize>,
    stuck: BTreeSet<usize>,
    busy: usize,
    done: usize,
}

impl Schedule {
    pub(super) fn new(cuts: [Cuts; 2]) -> Self {
        let [across, down] = cuts;
        let pieces = Size::new(across.pieces, down.pieces);
        let mut order: Vec<Pos> = pieces.positions().collect();
        // Pieces of one front do not touch. Taken row by row, the last row would be left to one thread.
        order.sort_by_key(|piece| across.stage(piece.x) + 2 * down.stage(piece.y));
        let mut ranks = Grid::filled(pieces, 0);
        order.iter().enumerate().for_each(|(rank, &piece)| ranks[piece] = rank);
        let earlier =
            |&piece: &Pos| overlapping(cuts, piece).filter(|&by| ranks[by] < ranks[piece]).count();
        let awaited: Vec<usize> = order.iter().map(earlier).collect();
        let ready = (0..order.len()).filter(|&rank| awaited[rank] == 0).collect();
        Self { cuts, order, ranks, awaited, ready, stuck: BTreeSet::new(), busy: 0, done: 0 }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.done == self.order.len()
    }

    /// A piece whose turn it is, if there is one now.
    pub(super) fn claim(&mut self) -> Option<Turn> {
        let is_stuck = self.ready.is_empty() && self.busy == 0;
        let rank = if is_stuck { self.stuck.pop_first() } else { self.ready.pop_first() }?;
        self.busy += 1;
        let share = self.done as f64 / self.order.len() as f64;
        Some(Turn { piece: self.order[rank], rank, is_stuck, share })
    }

    pub(super) fn hand_in(&mut self, turn: Turn) {
        self.busy -= 1;
        self.done += 1;
        let ranks = overlapping(self.cuts, turn.piece).map(|piece| self.ranks[piece]);
        for later in ranks.filter(|&rank| rank > turn.rank) {
            self.awaited[later] -= 1;
            if self.awaited[later] == 0 {
                self.ready.insert(later);
            }
        }
    }

    pub(super) fn set_aside(&mut self, turn: Turn) {
        self.busy -= 1;
        self.stuck.insert(turn.rank);
    }
}

fn overlapping([across, down]: [Cuts; 2], piece: Pos) -> impl Iterator<Item = Pos> {
    let columns = across.overlapping(piece.x);
    down.overlapping(piece.y).flat_map(move |y| columns.clone().map(move |x| Pos::new(x, y)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How long so many `threads` take, if each piece takes one step.
    fn steps(cuts: [Cuts; 2], threads: usize) -> usize {
        let mut schedule = Schedule::new(cuts);
        let meet = |a: Pos, b: Pos| {
            let spans = |piece: Pos| [cuts[0].span(piece.x), cuts[1].span(piece.y)];
            spans(a).iter().zip(spans(b)).all(|(a, b)| a.start < b.end && b.start < a.end)
        };
        let mut steps = 0;
        while !schedule.is_finished() {
            let turns: Vec<Turn> = (0..threads).filter_map(|_| schedule.claim()).collect();
            for turn in &turns {
                assert_eq!(turns.iter().filter(|other| meet(other.piece, turn.piece)).count(), 1);
                schedule.hand_in(*turn);
            }
            assert!(!turns.is_empty());
            steps += 1;
        }
        steps
    }

    #[test]
    fn threads_wait_only_at_the_corners_of_a_bare_level() {
        for pieces in 4..12 {
            let cuts = [Cuts::new(64 * pieces, 64); 2];
            assert_eq!(steps(cuts, 2), (pieces * pieces + 4).div_ceil(2));
        }
    }

    #[test]
    fn on_a_backing_a_quarter_of_the_pieces_are_made_at_once() {
        let cuts = Cuts::new(512, 64).backed();
        assert_eq!(steps([cuts; 2], 16), 4);
        assert_eq!(steps([cuts, Cuts::new(40, 64).backed()], 2), 4);
    }

    #[test]
    fn pieces_that_reach_past_their_neighbours_are_kept_apart() {
        let cuts = [Cuts::new(100, 8), Cuts::new(170, 20)];
        assert!(steps(cuts, 4) < 13 * 9 && steps(cuts.map(Cuts::backed), 4) < 13 * 9);
    }
}
