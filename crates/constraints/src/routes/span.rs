//! Counts how many sets are independent, where two sets add up to what only one of them has.
//!
//! This is Gaussian elimination over GF(2), as in the standard algorithm for persistent homology. On a flat grid each ring
//! has a last step of its own, so nothing is eliminated and the time is linear.

/// Invariant: no two of its sets have the same greatest member.
pub(super) struct Span {
    /// By member: where in `members` the set is whose greatest it is.
    pivots: Vec<[u32; 2]>,
    members: Vec<u32>,
    rank: usize,
}

impl Span {
    /// For sets of numbers below `end`.
    pub(super) fn new(end: usize) -> Self {
        Self { pivots: vec![[0; 2]; end], members: Vec::new(), rank: 0 }
    }

    /// Adds the numbers that `set` has an odd number of times, and leaves it changed.
    pub(super) fn add(&mut self, set: &mut Vec<u32>) {
        loop {
            cancel_pairs(set);
            let Some(&greatest) = set.last() else { return };
            let [start, end] = self.pivots[greatest as usize].map(|place| place as usize);
            if start == end {
                let start = self.members.len();
                self.members.extend_from_slice(set);
                self.pivots[greatest as usize] = [start as u32, self.members.len() as u32];
                self.rank += 1;
                return;
            }
            set.extend_from_slice(&self.members[start..end]);
        }
    }

    pub(super) fn rank(&self) -> usize {
        self.rank
    }
}

fn cancel_pairs(set: &mut Vec<u32>) {
    set.sort_unstable();
    let mut kept = 0;
    for place in 0..set.len() {
        if kept > 0 && set[kept - 1] == set[place] {
            kept -= 1;
        } else {
            set[kept] = set[place];
            kept += 1;
        }
    }
    set.truncate(kept);
}
