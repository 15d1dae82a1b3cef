//! The wave as the innermost loops use it: with the width of a domain known, and no bounds checks.

#![allow(unsafe_code)]

use super::{Emptied, Ends, QUEUED, UNSETTLED, Wave, bit_in_word};
use crate::{
    State, bits,
    unchecked::{at, at_mut, row, row_mut},
};

/// A cell taken from the queue.
#[derive(Clone, Copy)]
pub(crate) struct Revision {
    pub(crate) cell: usize,
    entry: usize,
    marks: u8,
}

/// It borrows each table apart, so that their addresses stay in registers. The trail therefore cannot grow:
/// whoever finds it full must drop this, and call [`Wave::reserve`].
pub(crate) struct HotWave<'a, const W: usize> {
    words: usize,
    domains: &'a mut [u64],
    marks: &'a mut [u8],
    trail_cells: &'a mut [u32],
    trail_domains: &'a mut [u64],
    distinct: &'a mut [u32],
    interrupted: &'a mut Option<usize>,
    widest_revised: Option<usize>,
    /// Copies that stay in registers, and where they go back to.
    ends: Ends,
    work: u64,
    homes: (&'a mut Ends, &'a mut u64),
}

impl<'a, const W: usize> HotWave<'a, W> {
    #[inline(always)]
    pub(super) fn new(wave: &'a mut Wave) -> Self {
        assert!(W == 0 || W == wave.words);
        Self {
            words: wave.words,
            domains: &mut wave.domains,
            marks: &mut wave.marks,
            trail_cells: &mut wave.trail_cells,
            trail_domains: &mut wave.trail_domains,
            distinct: &mut wave.distinct,
            interrupted: &mut wave.interrupted,
            widest_revised: wave.widest_revised,
            ends: wave.ends,
            work: wave.work,
            homes: (&mut wave.ends, &mut wave.work),
        }
    }

    #[inline(always)]
    pub(crate) fn words(&self) -> usize {
        if W == 0 { self.words } else { W }
    }

    #[inline(always)]
    pub(crate) fn domain(&self, cell: usize) -> &[u64] {
        assert!(cell < self.marks.len());
        // SAFETY: there is a domain for each mark.
        unsafe { row(self.domains, cell, self.words()) }
    }

    #[inline(always)]
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    #[inline(always)]
    pub(crate) fn widest_revised(&self) -> Option<usize> {
        self.widest_revised
    }

    /// Counts the entries from `first` on as work.
    #[inline(always)]
    pub(crate) fn count_work(&mut self, first: usize) {
        self.work += self.ends.head.saturating_sub(first) as u64;
    }

    /// Where the propagation that begins, or is taken up again, has its first entry.
    #[inline(always)]
    pub(crate) fn resume(&mut self) -> usize {
        self.interrupted.take().unwrap_or(self.ends.head)
    }

    /// Leaves the rest of the queue for later, if there is any, and says whether there is.
    #[inline(always)]
    pub(crate) fn interrupt(&mut self, first: usize) -> bool {
        let has_rest = self.ends.head < self.ends.len;
        if has_rest {
            *self.interrupted = Some(first);
        }
        has_rest
    }

    /// How many entries have been revised. When the queue is empty, this is a point to undo to.
    #[inline(always)]
    pub(crate) fn revised(&self) -> usize {
        self.ends.head
    }

    #[inline(always)]
    pub(crate) fn has_empty_trail(&self) -> bool {
        self.ends.head == 0 && self.ends.len == 0
    }

    #[inline(always)]
    pub(crate) fn forget_trail(&mut self) {
        self.ends = Ends::default();
    }

    #[inline(always)]
    pub(crate) fn cells(&self) -> usize {
        self.marks.len() - 1
    }

    #[inline(always)]
    pub(crate) fn revised_domain(&self, revision: Revision) -> &[u64] {
        // SAFETY: a revision is of a cell.
        unsafe { row(self.domains, revision.cell, self.words()) }
    }

    /// Whether so many more `entries` fit on the trail.
    #[inline(always)]
    pub(crate) fn has_room(&self, entries: usize) -> bool {
        self.ends.len + entries <= self.trail_cells.len()
    }

    /// Leaves `cell` only `state`, as a change that counts as revised. The queue must be empty.
    ///
    /// # Safety
    /// `cell` must be a cell, and there must be room for an entry.
    #[inline(always)]
    pub(crate) unsafe fn assign(&mut self, cell: usize, state: State) {
        let words = self.words();
        let entry = self.ends.len;
        // SAFETY: the caller's promises.
        unsafe {
            *at_mut(self.trail_cells, entry) = cell as u32;
            let saved = row_mut(self.trail_domains, entry, words);
            for (index, word) in row_mut(self.domains, cell, words).iter_mut().enumerate() {
                saved[index] = std::mem::replace(
                    word,
                    if W == 1 { 1 << (state % 64) } else { bit_in_word(state, index) },
                );
            }
        }
        self.ends = Ends { head: entry + 1, len: entry + 1 };
    }

    /// The next cell to revise before the entry `end`, if there is room on the trail for `neighbours` entries.
    #[inline(always)]
    pub(crate) fn pop(
        &mut self,
        neighbours: usize,
        end: usize,
    ) -> Result<Option<Revision>, Emptied> {
        if self.ends.head == self.ends.len || self.ends.head >= end || !self.has_room(neighbours) {
            return Ok(None);
        }
        let entry = self.ends.head;
        self.ends.head += 1;
        // SAFETY: the entry is on the trail, and holds a cell.
        unsafe {
            let cell = at(self.trail_cells, entry) as usize;
            let marks = std::mem::take(at_mut(self.marks, cell));
            if bits::is_empty(row(self.domains, cell, self.words())) {
                return Err(Emptied(cell));
            }
            Ok(Some(Revision { cell, entry, marks }))
        }
    }

    /// Lists once each cell with an entry from `first` on, beside itself. The queue must be empty.
    #[inline(always)]
    pub(crate) fn changed_since(&mut self, first: usize) -> (&[u32], &Self) {
        let marks = &mut *self.marks;
        let distinct = &mut *self.distinct;
        let mut count = 0;
        for &cell in &self.trail_cells[first..self.ends.len] {
            distinct[count] = cell;
            count += usize::from(std::mem::replace(&mut marks[cell as usize], QUEUED) == 0);
        }
        distinct[..count].iter().for_each(|&cell| marks[cell as usize] = 0);
        (&self.distinct[..count], self)
    }

    /// The domain that the cell's neighbours were last made to fit, if they still do.
    #[inline(always)]
    pub(crate) fn before(&self, revision: Revision) -> Option<&[u64]> {
        let saved = &self.trail_domains[revision.entry * self.words()..][..self.words()];
        (revision.marks & UNSETTLED == 0).then_some(saved)
    }

    /// The states of `cell` that are not in `support`, folded into one word.
    ///
    /// # Safety
    /// `cell` must be a cell, or the spare one.
    #[inline(always)]
    pub(crate) unsafe fn excess(&self, cell: usize, support: &[u64]) -> u64 {
        // SAFETY: the caller's promise.
        let domain = unsafe { row(self.domains, cell, self.words()) };
        domain.iter().zip(support).fold(0, |any, (word, allowed)| any | word & !allowed)
    }

    /// Removes from `cell` what is not in `support`.
    ///
    /// Whether that changes it is close to a coin toss, so there is no branch on it: the entry is
    /// always written, and the trail grows to include it only if it is wanted.
    ///
    /// # Safety
    /// `cell` must be a cell or the spare one, and there must be room for an entry.
    #[inline(always)]
    pub(crate) unsafe fn narrow(&mut self, cell: usize, support: &[u64]) {
        let words = self.words();
        let entry = self.ends.len;
        // SAFETY: the caller's promises.
        let (domain, marks, saved, saved_cell) = unsafe {
            (
                row_mut(self.domains, cell, words),
                at_mut(self.marks, cell),
                row_mut(self.trail_domains, entry, words),
                at_mut(self.trail_cells, entry),
            )
        };
        let differs = u8::from(narrow_words(domain, saved, &support[..words]));
        self.ends.len += usize::from(differs & !*marks);
        *marks |= differs * QUEUED;
        *saved_cell = cell as u32;
    }

    /// As [`HotWave::narrow`], where `W` is 1. With few states, few neighbours change, and a branch costs less
    /// than the writes.
    ///
    /// # Safety
    /// As there.
    #[inline(always)]
    pub(crate) unsafe fn narrow_word(&mut self, cell: usize, support: u64) {
        let entry = self.ends.len;
        // SAFETY: the caller's promises.
        unsafe {
            let before = at(self.domains, cell);
            if before & !support != 0 {
                let marks = at_mut(self.marks, cell);
                self.ends.len += usize::from(!*marks & QUEUED);
                *marks |= QUEUED;
                *at_mut(self.domains, cell) = before & support;
                *at_mut(self.trail_domains, entry) = before;
                *at_mut(self.trail_cells, entry) = cell as u32;
            }
        }
    }

    /// As [`HotWave::narrow`] for each of `cells` and its row of `supports`, where `W` is not 0. The entries are
    /// written last, since where each goes depends on the one before, and loads would have to wait for that.
    ///
    /// # Safety
    /// As there, for each of them.
    #[inline(always)]
    pub(crate) unsafe fn narrow_all<const SIDES: usize>(
        &mut self,
        cells: [u32; SIDES],
        supports: &[u64],
    ) {
        let (domains, marks) = (&mut *self.domains, &mut *self.marks);
        let (trail_cells, trail_domains) = (&mut *self.trail_cells, &mut *self.trail_domains);
        let mut saved = [[0; W]; SIDES];
        let mut is_wanted = [0; SIDES];
        // SAFETY: the caller's promises.
        unsafe {
            for side in 0..SIDES {
                let cell = cells[side] as usize;
                let support = &supports[side * W..][..W];
                let differs =
                    u8::from(narrow_words(row_mut(domains, cell, W), &mut saved[side], support));
                let marks = at_mut(marks, cell);
                is_wanted[side] = usize::from(differs & !*marks);
                *marks |= differs * QUEUED;
            }
            for side in 0..SIDES {
                *at_mut(trail_cells, self.ends.len) = cells[side];
                row_mut(trail_domains, self.ends.len, W).copy_from_slice(&saved[side]);
                self.ends.len += is_wanted[side];
            }
        }
    }
}

/// A function of its own, so that the compiler knows that the three slices do not overlap.
#[inline(always)]
fn narrow_words(domain: &mut [u64], saved: &mut [u64], support: &[u64]) -> bool {
    let mut lost = 0;
    for ((word, saved), allowed) in domain.iter_mut().zip(saved).zip(support) {
        *saved = *word;
        lost |= *word & !allowed;
        *word &= allowed;
    }
    lost != 0
}

impl<const W: usize> Drop for HotWave<'_, W> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.homes.0 = self.ends;
        *self.homes.1 = self.work;
    }
}
