//! Every cell's domain, and the trail of changes to them.
//!
//! The trail is also the queue, as in a SAT solver: an entry holds a cell and its domain before it
//! changed, and those from `head` on are still to be revised. Invariant: a cell has one such entry
//! if it is marked as queued, and none otherwise.

#![allow(unsafe_code)]

use crate::{
    State, bits,
    unchecked::{at, at_mut, row, row_mut},
};

const QUEUED: u8 = 1;
/// The neighbours may not fit even the domain in the cell's entry, because some cell has widened.
const UNSETTLED: u8 = 2;
const SPARE_ENTRIES: usize = 4096;

/// The cell that has no state left.
pub(crate) struct Emptied(pub(crate) usize);

#[derive(Clone, Debug)]
pub(crate) struct Wave {
    words: usize,
    /// One domain a cell, then an empty one for the spare cell, which therefore never changes.
    domains: Vec<u64>,
    marks: Vec<u8>,
    trail_cells: Vec<u32>,
    trail_domains: Vec<u64>,
    ends: Ends,
    /// Scratch space for a list of cells.
    distinct: Vec<u32>,
    /// Whether entries are still wanted once they have been revised.
    pub(crate) keeps_trail: bool,
}

/// Where the queue starts and the trail ends. Hot loops hold a copy, so that it stays in registers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ends {
    head: usize,
    len: usize,
}

/// A cell taken from the queue.
#[derive(Clone, Copy)]
pub(crate) struct Revision {
    pub(crate) cell: usize,
    entry: usize,
    marks: u8,
}

impl Wave {
    /// A wave in which anything may stand anywhere.
    pub(crate) fn new(cells: usize, states: usize) -> Self {
        let words = bits::words_for(states);
        let mut domains = bits::from_states(words, 0..states as State).repeat(cells + 1);
        domains[cells * words..].fill(0);
        let mut wave = Self {
            words,
            domains,
            marks: vec![0; cells + 1],
            trail_cells: Vec::new(),
            trail_domains: Vec::new(),
            ends: Ends::default(),
            distinct: vec![0; cells + 1],
            keeps_trail: false,
        };
        wave.resize_trail(cells + SPARE_ENTRIES.min(cells * states));

        wave
    }

    #[inline(always)]
    pub(crate) fn cells(&self) -> usize {
        self.marks.len() - 1
    }

    #[inline(always)]
    pub(crate) fn words(&self) -> usize {
        self.words
    }

    pub(crate) fn domains(&self) -> &[u64] {
        &self.domains
    }

    /// For changes that need no revision.
    pub(crate) fn domains_mut(&mut self) -> &mut [u64] {
        let end = self.cells() * self.words;
        &mut self.domains[..end]
    }

    #[inline(always)]
    pub(crate) fn domain(&self, cell: usize) -> &[u64] {
        &self.domains[cell * self.words..][..self.words]
    }

    /// Starts over from domains that have already been propagated.
    pub(crate) fn reset(&mut self, domains: &[u64]) {
        self.drop_queue();
        self.forget_trail();
        self.domains.copy_from_slice(domains);
    }

    /// Has all the neighbours of `cell` checked against it at the next propagation.
    pub(crate) fn enqueue(&mut self, cell: usize) {
        if self.marks[cell] == 0 {
            self.push(cell);
        }
        self.marks[cell] |= UNSETTLED;
    }

    /// Enqueues every cell of a wave that has not changed yet.
    pub(crate) fn enqueue_all(&mut self) {
        let cells = self.cells();
        self.marks[..cells].fill(QUEUED | UNSETTLED);
        self.trail_cells[..cells].iter_mut().zip(0..).for_each(|(entry, cell)| *entry = cell);
        self.trail_domains[..cells * self.words]
            .copy_from_slice(&self.domains[..cells * self.words]);
        self.ends.len = cells;
    }

    /// Replaces each word of a cell's domain with `change(index, word)`.
    #[inline]
    pub(crate) fn change(&mut self, cell: usize, change: impl Fn(usize, u64) -> u64) {
        let words = self.domain(cell).iter().enumerate();
        if words.fold(0, |differs, (index, &word)| differs | (word ^ change(index, word))) != 0 {
            if self.marks[cell] == 0 {
                self.push(cell);
            }
            for (index, word) in
                self.domains[cell * self.words..][..self.words].iter_mut().enumerate()
            {
                *word = change(index, *word);
            }
        }
    }

    pub(crate) fn assign(&mut self, cell: usize, state: State) {
        self.change(cell, |index, word| word & bit_in_word(state, index));
    }

    pub(crate) fn ban(&mut self, cell: usize, state: State) {
        self.change(cell, |index, word| word & !bit_in_word(state, index));
    }

    /// The cell of each entry.
    pub(crate) fn trail(&self) -> &[u32] {
        &self.trail_cells[..self.ends.len]
    }

    /// How many entries have been revised.
    pub(crate) fn revised(&self) -> usize {
        self.ends.head
    }

    /// Makes all changes permanent. The queue must be empty.
    #[inline(always)]
    pub(crate) fn forget_trail(&mut self) {
        self.ends = Ends::default();
    }

    /// Goes back to `checkpoint`, and shows each cell and its domain as it is restored.
    pub(crate) fn undo(&mut self, checkpoint: usize, mut restored: impl FnMut(usize, &[u64])) {
        self.drop_queue();
        for entry in (checkpoint..self.ends.len).rev() {
            let cell = self.trail_cells[entry] as usize;
            let saved = &self.trail_domains[entry * self.words..][..self.words];
            self.domains[cell * self.words..][..self.words].copy_from_slice(saved);
            restored(cell, saved);
        }
        self.ends = Ends { head: checkpoint, len: checkpoint };
    }

    /// The wave for a hot loop, in which a domain has `W` words, or any number if `W` is 0.
    #[inline(always)]
    pub(crate) fn hot<const W: usize>(&mut self) -> HotWave<'_, W> {
        assert!(W == 0 || W == self.words);
        HotWave { ends: self.ends, wave: self }
    }

    fn push(&mut self, cell: usize) {
        if self.ends.len == self.trail_cells.len() {
            self.make_room(1);
        }
        let (entry, words) = (self.ends.len, self.words);
        self.trail_cells[entry] = cell as u32;
        self.trail_domains[entry * words..][..words]
            .copy_from_slice(&self.domains[cell * words..][..words]);
        self.marks[cell] = QUEUED;
        self.ends.len += 1;
    }

    fn drop_queue(&mut self) {
        for &cell in &self.trail_cells[self.ends.head..self.ends.len] {
            self.marks[cell as usize] = 0;
        }
        self.ends.head = self.ends.len;
    }

    #[cold]
    fn make_room(&mut self, entries: usize) {
        let Ends { head, len } = self.ends;
        if !self.keeps_trail {
            self.trail_cells.copy_within(head..len, 0);
            self.trail_domains.copy_within(head * self.words..len * self.words, 0);
            self.ends = Ends { head: 0, len: len - head };
        }
        let wanted = self.ends.len + self.ends.len / 2 + entries;
        self.resize_trail(wanted.max(self.trail_cells.len()));
    }

    fn resize_trail(&mut self, entries: usize) {
        self.trail_domains.resize(entries * self.words, 0);
        self.trail_cells.resize(entries, 0);
    }
}

#[inline(always)]
fn bit_in_word(state: State, index: usize) -> u64 {
    u64::from(state as usize / 64 == index) << (state % 64)
}

pub(crate) struct HotWave<'a, const W: usize> {
    wave: &'a mut Wave,
    ends: Ends,
}

impl<const W: usize> HotWave<'_, W> {
    #[inline(always)]
    pub(crate) fn words(&self) -> usize {
        if W == 0 { self.wave.words } else { W }
    }

    #[inline(always)]
    pub(crate) fn domain(&self, cell: usize) -> &[u64] {
        assert!(cell < self.wave.marks.len());
        // SAFETY: there is a domain for each mark.
        unsafe { row(&self.wave.domains, cell, self.words()) }
    }

    /// How many entries have been revised. When the queue is empty, this is a point to undo to.
    #[inline(always)]
    pub(crate) fn revised(&self) -> usize {
        self.ends.head
    }

    #[inline(always)]
    pub(crate) fn forget_trail(&mut self) {
        self.ends = Ends::default();
    }

    #[inline(always)]
    pub(crate) fn cells(&self) -> usize {
        self.wave.cells()
    }

    #[inline(always)]
    pub(crate) fn revised_domain(&self, revision: Revision) -> &[u64] {
        // SAFETY: a revision is of a cell.
        unsafe { row(&self.wave.domains, revision.cell, self.words()) }
    }

    /// Leaves `cell` only `state`, and queues it.
    #[inline(always)]
    pub(crate) fn assign_queued(&mut self, cell: usize, state: State) {
        self.wave.ends = self.ends;
        self.wave.assign(cell, state);
        self.ends = self.wave.ends;
    }

    /// Makes sure of room for `entries` more on the trail.
    #[inline(always)]
    fn reserve(&mut self, entries: usize) {
        if self.ends.len + entries > self.wave.trail_cells.len() {
            self.wave.ends = self.ends;
            self.wave.make_room(entries);
            self.ends = self.wave.ends;
        }
    }

    /// Leaves `cell` only `state`, as a change that counts as revised, and makes room on the trail
    /// for `neighbours` more entries. The queue must be empty.
    ///
    /// # Safety
    /// `cell` must be a cell.
    #[inline(always)]
    pub(crate) unsafe fn assign(&mut self, cell: usize, state: State, neighbours: usize) {
        self.reserve(1 + neighbours);
        let (words, entry, wave) = (self.words(), self.ends.len, &mut *self.wave);
        // SAFETY: the caller's promise, and the room just made.
        unsafe {
            *at_mut(&mut wave.trail_cells, entry) = cell as u32;
            let saved = row_mut(&mut wave.trail_domains, entry, words);
            for (index, word) in row_mut(&mut wave.domains, cell, words).iter_mut().enumerate() {
                saved[index] = std::mem::replace(
                    word,
                    if W == 1 { 1 << (state % 64) } else { bit_in_word(state, index) },
                );
            }
        }
        self.ends = Ends { head: entry + 1, len: entry + 1 };
    }

    /// The next cell to revise, with room on the trail for `neighbours` entries.
    #[inline(always)]
    pub(crate) fn pop(&mut self, neighbours: usize) -> Result<Option<Revision>, Emptied> {
        if self.ends.head == self.ends.len {
            return Ok(None);
        }
        self.reserve(neighbours);
        let entry = self.ends.head;
        self.ends.head += 1;
        // SAFETY: the entry is on the trail, and holds a cell.
        unsafe {
            let cell = at(&self.wave.trail_cells, entry) as usize;
            let marks = std::mem::take(at_mut(&mut self.wave.marks, cell));
            if bits::is_empty(row(&self.wave.domains, cell, self.words())) {
                return Err(Emptied(cell));
            }
            Ok(Some(Revision { cell, entry, marks }))
        }
    }

    /// Shows once each cell with an entry from `first` on. The queue must be empty.
    #[inline(always)]
    pub(crate) fn for_each_changed(&mut self, first: usize, mut visit: impl FnMut(usize, &[u64])) {
        let (words, wave) = (self.words(), &mut *self.wave);
        let (marks, distinct) = (wave.marks.as_mut_slice(), wave.distinct.as_mut_slice());
        let mut count = 0;
        for &cell in &wave.trail_cells[first..self.ends.len] {
            distinct[count] = cell;
            count += usize::from(std::mem::replace(&mut marks[cell as usize], QUEUED) == 0);
        }
        for &cell in &distinct[..count] {
            marks[cell as usize] = 0;
            visit(cell as usize, &wave.domains[cell as usize * words..][..words]);
        }
    }

    /// The domain that the cell's neighbours were last made to fit, if they still do.
    #[inline(always)]
    pub(crate) fn before(&self, revision: Revision) -> Option<&[u64]> {
        let saved = &self.wave.trail_domains[revision.entry * self.words()..][..self.words()];
        (revision.marks & UNSETTLED == 0).then_some(saved)
    }

    /// The states of `cell` that are not in `support`, folded into one word.
    ///
    /// # Safety
    /// `cell` must be a cell, or the spare one.
    #[inline(always)]
    pub(crate) unsafe fn excess(&self, cell: usize, support: &[u64]) -> u64 {
        // SAFETY: the caller's promise.
        let domain = unsafe { row(&self.wave.domains, cell, self.words()) };
        domain.iter().zip(support).fold(0, |any, (word, allowed)| any | word & !allowed)
    }

    /// Removes from `cell` what is not in `support`.
    ///
    /// Whether that changes it is close to a coin toss, so there is no branch on it: the entry is
    /// always written, and the trail grows to include it only if it is wanted.
    ///
    /// # Safety
    /// `cell` must be a cell or the spare one, and room for an entry must have been reserved.
    #[inline(always)]
    pub(crate) unsafe fn narrow(&mut self, cell: usize, support: &[u64]) {
        let (words, entry, wave) = (self.words(), self.ends.len, &mut *self.wave);
        // SAFETY: the caller's promises.
        let (domain, marks, saved, saved_cell) = unsafe {
            (
                row_mut(&mut wave.domains, cell, words),
                at_mut(&mut wave.marks, cell),
                row_mut(&mut wave.trail_domains, entry, words),
                at_mut(&mut wave.trail_cells, entry),
            )
        };
        let differs = u8::from(narrow_words(domain, saved, &support[..words]));
        self.ends.len += usize::from(differs & !*marks);
        *marks |= differs * QUEUED;
        *saved_cell = cell as u32;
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
        self.wave.ends = self.ends;
    }
}
