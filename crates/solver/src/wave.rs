//! Every cell's domain, the queue of cells to revise, and the trail that undoes changes.
//!
//! Invariant: when the queue is empty, each state in each domain has support in every neighbour.
//! Any change queues its cell, and revising a cell narrows all its neighbours.
//!
//! Whether a neighbour changes is close to a coin toss, so narrowing has no branch on it: it always
//! writes to the queue and the trail, and moves their ends on only if something changed.
//!
//! Hot functions take `const W`: the words in a domain, or 0 to read that number at run time.

use crate::{State, bits, memo::Memo, topology::Links};

const QUEUED: u8 = 1;
/// The cell has a trail entry since the wave last settled.
const SAVED: u8 = 2;

/// The cell that has no state left.
pub(crate) struct Emptied(pub(crate) usize);

#[derive(Clone, Debug)]
pub(crate) struct Wave {
    words: usize,
    /// One domain a cell, then an empty one for the spare cell, which therefore never changes.
    domains: Vec<u64>,
    ranks: Vec<u8>,
    marks: Vec<u8>,
    /// A ring whose length is a power of two.
    queue: Vec<u32>,
    head: usize,
    tail: usize,
    trail_cells: Vec<u32>,
    trail_domains: Vec<u64>,
    trail_len: usize,
    /// The trail's length when the wave last settled.
    settled: usize,
    memo: Memo,
}

impl Wave {
    /// A wave in which anything may stand anywhere, with every cell still to revise.
    pub(crate) fn new(cells: usize, states: usize, memo: Memo) -> Self {
        let words = bits::words_for(states);
        let mut domains = bits::from_states(words, 0..states as State).repeat(cells + 1);
        domains[cells * words..].fill(0);
        let mut wave = Self {
            words,
            domains,
            ranks: vec![0; cells],
            marks: vec![0; cells + 1],
            queue: vec![0; (cells + 1).next_power_of_two()],
            head: 0,
            tail: 0,
            trail_cells: vec![0; cells + 1],
            trail_domains: vec![0; (cells + 1) * words],
            trail_len: 0,
            settled: 0,
            memo,
        };
        (0..cells).for_each(|cell| wave.enqueue(cell));
        wave
    }

    #[inline(always)]
    pub(crate) fn words<const W: usize>(&self) -> usize {
        if W == 0 { self.words } else { W }
    }

    #[inline(always)]
    pub(crate) fn domain<const W: usize>(&self, cell: usize) -> &[u64] {
        let words = self.words::<W>();
        &self.domains[cell * words..][..words]
    }

    pub(crate) fn domains(&self) -> &[u64] {
        &self.domains
    }

    /// Each cell's rank as of its last revision.
    #[inline(always)]
    pub(crate) fn ranks(&self) -> &[u8] {
        &self.ranks
    }

    /// Starts over from domains that have already been propagated.
    pub(crate) fn reset(&mut self, domains: &[u64], ranks: &[u8]) {
        self.abandon();
        self.domains.copy_from_slice(domains);
        self.ranks.copy_from_slice(ranks);
        self.forget_trail();
    }

    /// Has `cell` revised at the next propagation.
    #[inline(always)]
    pub(crate) fn enqueue(&mut self, cell: usize) {
        let end = self.tail & (self.queue.len() - 1);
        self.queue[end] = cell as u32;
        self.tail += usize::from(self.marks[cell] & QUEUED == 0);
        self.marks[cell] |= QUEUED;
    }

    /// Replaces each word of a cell's domain with `change(index, word)`.
    #[inline(always)]
    pub(crate) fn change<const W: usize>(
        &mut self,
        cell: usize,
        change: impl Fn(usize, u64) -> u64,
    ) {
        self.editor::<W>().0.change(cell, change);
    }

    #[inline(always)]
    pub(crate) fn assign<const W: usize>(&mut self, cell: usize, state: State) {
        self.change::<W>(cell, |index, word| word & bit_in_word(state, index));
    }

    pub(crate) fn ban(&mut self, cell: usize, state: State) {
        self.change::<0>(cell, |index, word| word & !bit_in_word(state, index));
    }

    /// Revises queued cells until none is left, or one is found empty.
    #[inline(always)]
    pub(crate) fn propagate<const W: usize>(&mut self, links: &Links) -> Result<(), Emptied> {
        let (mut editor, ranks, memo) = self.editor::<W>();
        let words = editor.words;
        let Links::Square(neighbours) = links;
        while let Some(cell) = editor.pop() {
            let domain = &editor.domains[cell * words..][..words];
            if bits::is_empty(domain) {
                return Err(Emptied(cell));
            }
            let (rank, supports) = memo.get(domain, 4);
            ranks[cell] = rank;
            for (relation, next) in neighbours[cell].into_iter().enumerate() {
                let support = &supports[relation * words..][..words];
                editor.change(next as usize, |index, word| word & support[index]);
            }
        }
        Ok(())
    }

    /// Accepts the changes since the wave last settled, and shows each changed cell and its rank.
    #[inline(always)]
    pub(crate) fn settle(&mut self, mut changed: impl FnMut(usize, u8)) {
        for &cell in &self.trail_cells[self.settled..self.trail_len] {
            self.marks[cell as usize] = 0;
            changed(cell as usize, self.ranks[cell as usize]);
        }
        self.settled = self.trail_len;
    }

    /// A point on the trail to undo to. The wave must have settled.
    pub(crate) fn checkpoint(&self) -> usize {
        self.trail_len
    }

    /// Makes all settled changes permanent.
    #[inline(always)]
    pub(crate) fn forget_trail(&mut self) {
        (self.trail_len, self.settled) = (0, 0);
    }

    /// Makes room for every cell to change once more. Only a trail that is kept ever grows.
    pub(crate) fn reserve_trail(&mut self) {
        let needed = self.trail_len + self.marks.len();
        if self.trail_cells.len() < needed {
            self.trail_cells.resize(needed + needed / 2, 0);
            self.trail_domains.resize(self.trail_cells.len() * self.words, 0);
        }
    }

    /// Goes back to `checkpoint`, and shows each cell whose settled change is undone.
    pub(crate) fn undo(&mut self, checkpoint: usize, mut changed: impl FnMut(usize, u8)) {
        self.abandon();
        let (words, relations) = (self.words, self.memo.relations());
        for entry in (checkpoint..self.trail_len).rev() {
            let cell = self.trail_cells[entry] as usize;
            let saved = &self.trail_domains[entry * words..][..words];
            self.domains[cell * words..][..words].copy_from_slice(saved);
            self.ranks[cell] = self.memo.get(saved, relations).0;
            if entry < self.settled {
                changed(cell, self.ranks[cell]);
            }
        }
        (self.trail_len, self.settled) = (checkpoint, checkpoint);
    }

    /// Drops the queue and the marks of a propagation that did not finish.
    fn abandon(&mut self) {
        for place in self.head..self.tail {
            self.marks[self.queue[place & (self.queue.len() - 1)] as usize] = 0;
        }
        (self.head, self.tail) = (0, 0);
        for &cell in &self.trail_cells[self.settled..self.trail_len] {
            self.marks[cell as usize] = 0;
        }
    }

    #[inline(always)]
    fn editor<const W: usize>(&mut self) -> (Editor<'_>, &mut [u8], &mut Memo) {
        let editor = Editor {
            words: self.words::<W>(),
            domains: &mut self.domains,
            marks: &mut self.marks,
            queue: &mut self.queue,
            trail_cells: &mut self.trail_cells,
            trail_domains: &mut self.trail_domains,
            head: self.head,
            tail: self.tail,
            trail_len: self.trail_len,
            ends: [&mut self.head, &mut self.tail, &mut self.trail_len],
        };
        (editor, &mut self.ranks, &mut self.memo)
    }
}

#[inline(always)]
fn bit_in_word(state: State, index: usize) -> u64 {
    u64::from(state as usize / 64 == index) << (state % 64)
}

/// The wave's buffers as plain slices and its counters by value, so that they stay in registers.
struct Editor<'a> {
    words: usize,
    domains: &'a mut [u64],
    marks: &'a mut [u8],
    queue: &'a mut [u32],
    trail_cells: &'a mut [u32],
    trail_domains: &'a mut [u64],
    head: usize,
    tail: usize,
    trail_len: usize,
    ends: [&'a mut usize; 3],
}

impl Editor<'_> {
    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        if self.head == self.tail {
            return None;
        }
        let cell = self.queue[self.head & (self.queue.len() - 1)] as usize;
        self.head += 1;
        self.marks[cell] &= !QUEUED;
        Some(cell)
    }

    #[inline(always)]
    fn change(&mut self, cell: usize, change: impl Fn(usize, u64) -> u64) {
        let words = self.words;
        let domain = &mut self.domains[cell * words..][..words];
        let saved = &mut self.trail_domains[self.trail_len * words..][..words];
        let mut differs = 0;
        for index in 0..words {
            let old = domain[index];
            let new = change(index, old);
            (saved[index], domain[index]) = (old, new);
            differs |= old ^ new;
        }
        let marks = self.marks[cell];
        let gained = (u8::from(differs != 0) * (QUEUED | SAVED)) & !marks;
        self.marks[cell] = marks | gained;
        self.queue[self.tail & (self.queue.len() - 1)] = cell as u32;
        self.tail += usize::from(gained & QUEUED);
        self.trail_cells[self.trail_len] = cell as u32;
        self.trail_len += usize::from(gained / SAVED);
    }
}

impl Drop for Editor<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        let [head, tail, trail_len] = &mut self.ends;
        (**head, **tail, **trail_len) = (self.head, self.tail, self.trail_len);
    }
}
