//! Every cell's domain, and the trail of changes to them.
//!
//! A *domain* is the set of states that a cell may still take. Before a domain shrinks, its old value
//! is written to the *trail*, so taking a choice back is only copying entries back in reverse.
//!
//! The trail is also the queue, as in a SAT solver. A cell that has shrunk must be *revised*: its
//! neighbours lose whatever it no longer supports. Those are exactly the cells with a new entry, so
//! one index, `head`, divides the entries that have been revised from those that wait. A cell that
//! shrinks again while it waits needs no second entry, since the first has its oldest value.
//!
//! Invariant: a cell has one waiting entry if it is marked as queued, and none otherwise.

mod hot;

use crate::{State, bits};
pub(crate) use hot::HotWave;

const QUEUED: u8 = 1;
/// The neighbours may not fit even the domain in the cell's entry, because some cell has widened.
const UNSETTLED: u8 = 2;

const SPARE_ENTRIES: usize = 1024;
/// Revising so many words of domains takes about a millisecond.
const WORDS_A_SLICE: u64 = 30_000;

/// Whether a propagation that met no contradiction got to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Settled,
    /// Its time was up, or the trail was full. The next one takes it up where it stopped.
    Interrupted,
}

/// The cell that has no state left.
pub(crate) struct Emptied(pub(crate) usize);

#[derive(Debug)]
pub(crate) struct Wave {
    words: usize,
    /// One domain a cell, then an empty one for the spare cell, which therefore never changes.
    domains: Vec<u64>,
    marks: Vec<u8>,
    trail_cells: Vec<u32>,
    trail_domains: Vec<u64>,
    ends: Ends,
    /// The first entry of a propagation that was interrupted.
    interrupted: Option<usize>,
    /// Scratch space for a list of cells.
    distinct: Vec<u32>,
    /// Whether entries are still wanted once they have been revised.
    pub(crate) keeps_trail: bool,
    /// How many cells have been revised, or looked at by a constraint. Unlike time, it is the same everywhere.
    pub(crate) work: u64,
    /// If set, a domain of more states is not revised. That loses only foresight,
    /// since every cell is revised by the time that it is decided.
    pub(crate) widest_revised: Option<usize>,
}

/// Where the queue starts and the trail ends. Hot loops hold a copy, so that it stays in registers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ends {
    head: usize,
    len: usize,
}

impl Clone for Wave {
    /// The trail's room can be several times the wave, so only its entries are copied.
    fn clone(&self) -> Self {
        let used = self.ends.len * self.words;
        let mut trail_domains = vec![0; self.trail_domains.len()];
        trail_domains[..used].copy_from_slice(&self.trail_domains[..used]);
        Self {
            domains: self.domains.clone(),
            marks: self.marks.clone(),
            trail_cells: self.trail_cells.clone(),
            trail_domains,
            distinct: self.distinct.clone(),
            ..*self
        }
    }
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
            interrupted: None,
            distinct: vec![0; cells + 1],
            keeps_trail: false,
            work: 0,
            widest_revised: None,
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

    /// The work that may be done between two chances to stop.
    pub(crate) fn slice(&self) -> u64 {
        (WORDS_A_SLICE / (self.words as u64 + 2)).max(1)
    }

    /// Has it `propagate`d for good, a slice at a time, while `keep_going` agrees.
    pub(crate) fn settle(
        &mut self,
        keep_going: &mut dyn FnMut() -> bool,
        mut propagate: impl FnMut(&mut Self, u64) -> Result<Progress, Emptied>,
    ) -> Result<Progress, Emptied> {
        while propagate(self, self.work + self.slice())? == Progress::Interrupted {
            if !keep_going() {
                return Ok(Progress::Interrupted);
            }
        }
        self.forget_trail();
        Ok(Progress::Settled)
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

    /// For a change that is neither revised nor undone.
    #[inline(always)]
    pub(crate) fn domain_mut(&mut self, cell: usize) -> &mut [u64] {
        &mut self.domains[cell * self.words..][..self.words]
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

    /// The first entry of the propagation that was interrupted, if one was.
    pub(crate) fn interrupted(&self) -> Option<usize> {
        self.interrupted
    }

    /// Makes all changes permanent. The queue must be empty.
    #[inline(always)]
    pub(crate) fn forget_trail(&mut self) {
        self.ends = Ends::default();
    }

    /// Goes back to `checkpoint`, and shows each cell and its domain as it is restored.
    #[inline(always)]
    pub(crate) fn undo<const W: usize>(
        &mut self,
        checkpoint: usize,
        mut restored: impl FnMut(usize, &[u64]),
    ) {
        self.drop_queue();
        let words = if W == 0 { self.words } else { W };
        for entry in (checkpoint..self.ends.len).rev() {
            let cell = self.trail_cells[entry] as usize;
            let saved = &self.trail_domains[entry * words..][..words];
            self.domains[cell * words..][..words].copy_from_slice(saved);
            restored(cell, saved);
        }
        self.ends = Ends { head: checkpoint, len: checkpoint };
    }

    /// The wave for a hot loop, in which a domain has `W` words, or any number if `W` is 0.
    #[inline(always)]
    pub(crate) fn hot<const W: usize>(&mut self) -> HotWave<'_, W> {
        HotWave::new(self)
    }

    /// Makes sure of room for so many more `entries` on the trail, and says whether it was short of that.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, entries: usize) -> bool {
        let is_short = self.ends.len + entries > self.trail_cells.len();
        if is_short {
            self.make_room(entries);
        }
        is_short
    }

    fn push(&mut self, cell: usize) {
        self.reserve(1);
        let entry = self.ends.len;
        let words = self.words;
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
        self.interrupted = None;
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
