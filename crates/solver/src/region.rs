//! The cells that a rework may change, and what is known about each of them.
//!
//! Invariant: `place_of` is `OUTSIDE` for every cell that is not listed, so forgetting a region
//! costs only its own size. All lists keep their capacity from one rework to the next.

use crate::{Rework, State, bits, wave::Wave};

const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    /// If not, the whole level is being solved.
    is_active: bool,
    /// In rising order, once they are sealed.
    cells: Vec<u32>,
    /// By cell. It is allocated for the first rework, so that plain solves do not pay for it.
    place_of: Vec<u32>,
    /// By place: the widest domain that the pins and the cells outside leave.
    openings: Vec<u64>,
    wishes: Vec<(u32, State)>,
    /// The wishes before this one are granted, or cannot be.
    next_wish: usize,
    /// If holes are filled behind the wishes: how far behind, the wishes whose cells are decided, and by place,
    /// a wish for that cell.
    lag: Option<usize>,
    filled: usize,
    wish_at: Vec<u32>,
}

impl Region {
    pub(crate) fn is_active(&self) -> bool {
        self.is_active
    }

    /// The cells, unless the whole level is being solved.
    pub(crate) fn cells(&self) -> Option<&[u32]> {
        self.is_active.then_some(&self.cells)
    }

    /// The cells, of which there are none while the whole level is being solved.
    pub(crate) fn listed(&self) -> impl Iterator<Item = usize> + '_ {
        self.cells.iter().map(|&cell| cell as usize)
    }

    /// Whether `cell` may change.
    #[inline]
    pub(crate) fn contains(&self, cell: usize) -> bool {
        !self.is_active || self.place_of[cell] != OUTSIDE
    }

    /// Goes back to solving the whole level.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if std::mem::take(&mut self.is_active) {
            self.cells.drain(..).for_each(|cell| self.place_of[cell as usize] = OUTSIDE);
            self.wishes.clear();
            self.lag = None;
        }
    }

    /// Starts over with the cells and the wishes of `rework`, in a level of so many `cells`.
    pub(crate) fn begin(&mut self, rework: &Rework, cells: usize) {
        self.clear();
        self.is_active = true;
        self.place_of.resize(cells, OUTSIDE);
        rework.cells.iter().for_each(|&cell| self.add(cell as usize));
        self.wishes.extend_from_slice(&rework.wishes);
        self.lag = rework.lag;
    }

    pub(crate) fn add(&mut self, cell: usize) {
        if std::mem::replace(&mut self.place_of[cell], 0) == OUTSIDE {
            self.cells.push(cell as u32);
        }
    }

    /// Adds the cell that `twin` gives for each that is listed so far.
    pub(crate) fn add_twins(&mut self, twin: impl Fn(usize) -> Option<usize>) {
        for place in 0..self.cells.len() {
            if let Some(twin) = twin(self.cells[place] as usize) {
                self.add(twin);
            }
        }
    }

    /// Numbers the cells. No more may be added.
    pub(crate) fn seal(&mut self) {
        self.cells.sort_unstable();
        (0..).zip(&self.cells).for_each(|(place, &cell)| self.place_of[cell as usize] = place);
        if self.lag.is_some() {
            self.wish_at.clear();
            self.wish_at.resize(self.cells.len(), u32::MAX);
            (0..).zip(&self.wishes).for_each(|(wish, &(cell, _))| {
                self.wish_at[self.place_of[cell as usize] as usize] = wish
            });
        }
    }

    /// Takes note that a repair has reopened `cell`.
    pub(crate) fn reopen(&mut self, cell: usize) {
        if self.lag.is_some() {
            self.filled = self.filled.min(self.wish_at[self.place_of[cell] as usize] as usize);
        }
    }

    pub(crate) fn save_openings(&mut self, wave: &Wave) {
        self.openings.clear();
        for &cell in &self.cells {
            self.openings.extend_from_slice(wave.domain(cell as usize));
        }
    }

    pub(crate) fn opening(&self, cell: usize, words: usize) -> &[u64] {
        &self.openings[self.place_of[cell] as usize * words..][..words]
    }

    /// The first undecided cell from `first` on.
    pub(crate) fn first_undecided(&self, wave: &Wave, first: usize) -> Option<usize> {
        let rest = &self.cells[self.cells.partition_point(|&cell| (cell as usize) < first)..];
        rest.iter().map(|&cell| cell as usize).find(|&cell| bits::count(wave.domain(cell)) > 1)
    }

    pub(crate) fn renew_wishes(&mut self) {
        self.next_wish = 0;
        self.filled = 0;
    }

    /// Whether a wish comes next, and no hole that is due to be filled.
    pub(crate) fn may_batch(&mut self, wave: &Wave) -> bool {
        self.next_wish < self.wishes.len() && self.hole(wave).is_none()
    }

    /// Narrows up to so many `cells` to what is next wished for them, and propagates nothing. Returns how many it has
    /// narrowed, and where their wishes end. `wished` is space for a domain.
    pub(crate) fn grant(
        &self,
        wave: &mut Wave,
        cells: usize,
        wished: &mut [u64],
    ) -> (usize, usize) {
        let last = self.lag.map_or(usize::MAX, |lag| self.next_wish.saturating_add(lag / 2));
        let (mut granted, mut end) = (0, self.next_wish);
        for wishes in self.wishes[end..].chunk_by(|a, b| a.0 == b.0) {
            let (cell, domain) = (wishes[0].0 as usize, wave.domain(wishes[0].0 as usize));
            let possible =
                wishes.iter().map(|wish| wish.1).filter(|&state| bits::contains(domain, state));
            bits::set_to(wished, possible);
            if !bits::is_empty(wished) && wished != domain {
                wave.change(cell, |index, _| wished[index]);
                granted += 1;
            }
            end += wishes.len();
            if granted == cells || end > last {
                break;
            }
        }
        (granted, end)
    }

    /// Takes note that the wishes before `end` are granted, or cannot be.
    pub(crate) fn pass_wishes(&mut self, end: usize) {
        self.next_wish = end;
    }

    /// The first undecided cell that the wishes have left too far behind.
    #[inline]
    fn hole(&mut self, wave: &Wave) -> Option<usize> {
        while self.filled.saturating_add(self.lag?) < self.next_wish {
            let behind = self.wishes[self.filled].0 as usize;
            if bits::count(wave.domain(behind)) > 1 {
                return Some(behind);
            }
            self.filled += 1;
        }
        None
    }

    /// The next undecided cell that may still have a state that was wished for it. Those states are
    /// put in `wished`. A hole that is due to be filled comes first, with all its states.
    #[inline]
    pub(crate) fn next_wish(&mut self, wave: &Wave, wished: &mut [u64]) -> Option<usize> {
        while let Some(&(cell, _)) = self.wishes.get(self.next_wish) {
            if let Some(hole) = self.hole(wave) {
                wished.copy_from_slice(wave.domain(hole));
                return Some(hole);
            }
            let domain = wave.domain(cell as usize);
            let for_cell = self.wishes[self.next_wish..].iter().take_while(|wish| wish.0 == cell);
            let mut possible =
                for_cell.clone().filter(|wish| bits::contains(domain, wish.1)).peekable();
            if possible.peek().is_some() && bits::count(domain) > 1 {
                wished.fill(0);
                possible.for_each(|&(_, state)| bits::insert(wished, state));
                return Some(cell as usize);
            }
            self.next_wish += for_cell.count();
        }
        None
    }
}
