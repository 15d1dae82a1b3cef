//! Keeps track of which cell to observe next.

use std::sync::Arc;

use fearless_simd::Simd;

use crate::{
    bits,
    frontier::{Frontier, HotFrontier},
    order::{BATCH, MOST_RANKED_AT_ONCE, Ranker},
    wave::{HotWave, Wave},
};

#[derive(Clone, Debug)]
pub(crate) struct Agenda {
    ranker: Arc<Ranker>,
    pub(crate) frontier: Frontier,
    /// In a sweep, no cell before this one is undecided, and the frontier is not kept.
    pub(crate) sweep: Option<usize>,
    /// If set, domains of more than so many states all have this rank.
    pub(crate) wide: Option<(usize, u8)>,
}

impl Agenda {
    /// It starts in a sweep, so that nothing is filed before [`Agenda::file_all`].
    pub(crate) fn new(ranker: Ranker, cells: usize) -> Self {
        Self {
            ranker: Arc::new(ranker),
            frontier: Frontier::new(cells),
            sweep: Some(0),
            wide: None,
        }
    }

    pub(crate) fn rank(&self, domain: &[u64]) -> u8 {
        self.ranker.rank(domain)
    }

    /// Whether cells are filed by an estimate of their rank.
    pub(crate) fn estimates(&self) -> bool {
        self.ranker.estimates()
    }

    /// Ends any sweep, and files every cell in turn. None may be filed yet.
    pub(crate) fn file_all(&mut self, wave: &Wave) {
        self.sweep = None;
        let mut first = 0;
        let words = wave.words();
        // At the start, cell after cell has the same domain.
        let domains = wave.domains();
        let cells = wave.cells();
        while first < cells {
            let same = domains[first * words..]
                .iter()
                .zip(&domains[(first + 1) * words..cells * words])
                .take_while(|(a, b)| a == b)
                .count();
            let end = first + 1 + same / words;
            self.frontier.file_new(first..end, self.ranker.rank(wave.domain(first)));
            first = end;
        }
    }

    #[inline(always)]
    pub(crate) fn hot(&mut self) -> HotAgenda<'_> {
        let frontier = self.frontier.hot();
        let sweep = self.sweep.as_mut();
        HotAgenda { ranker: &self.ranker, frontier, sweep, wide: self.wide }
    }
}

/// An [`Agenda`], borrowed for a hot loop.
pub(crate) struct HotAgenda<'a> {
    pub(crate) ranker: &'a Ranker,
    frontier: HotFrontier<'a>,
    sweep: Option<&'a mut usize>,
    wide: Option<(usize, u8)>,
}

impl HotAgenda<'_> {
    #[inline(always)]
    pub(crate) fn sweeps(&self) -> bool {
        self.sweep.is_some()
    }

    #[inline(always)]
    pub(crate) fn ranks_wide_alike(&self) -> bool {
        self.wide.is_some()
    }

    /// Takes note of a cell's new domain.
    #[inline(always)]
    pub(crate) fn update(&mut self, cell: usize, domain: &[u64]) {
        match self.sweep.as_deref_mut() {
            Some(first) => *first = cell.min(*first),
            None => match self.wide {
                Some((most, rank)) if bits::count(domain) > most => self.frontier.file(cell, rank),
                _ => self.frontier.file(cell, self.ranker.estimate(domain)),
            },
        }
    }

    /// As [`HotAgenda::update`] for each of `cells` in turn.
    #[inline(always)]
    pub(crate) fn update_all<const W: usize>(
        &mut self,
        cells: &[u32],
        wave: &HotWave<W>,
        simd: impl Simd,
    ) {
        if self.sweep.is_some() || !self.ranker.ranks_batches() {
            for &cell in cells {
                self.update(cell as usize, wave.domain(cell as usize));
            }
            return;
        }
        for cells in cells.chunks(BATCH) {
            let ranks = match self.wide {
                None => self
                    .ranker
                    .rank_batch(cells.iter().map(|&cell| wave.domain(cell as usize)), simd),
                Some((most, wide)) => {
                    let mut narrow = [0; BATCH];
                    let mut count = 0;
                    for (place, &cell) in (0u8..).zip(cells) {
                        narrow[count % BATCH] = place;
                        count += usize::from(bits::count(wave.domain(cell as usize)) <= most);
                    }
                    let narrow = narrow[..count].iter().map(|&place| usize::from(place));
                    let domains = narrow.clone().map(|place| wave.domain(cells[place] as usize));
                    let mut ranks = [wide.into(); BATCH];
                    for (place, &rank) in narrow.zip(&self.ranker.rank_batch(domains, simd)) {
                        ranks[place % BATCH] = rank;
                    }
                    ranks
                }
            };
            for (&cell, &rank) in cells.iter().zip(&ranks) {
                self.frontier.file(cell as usize, rank as u8);
            }
        }
    }

    #[inline(always)]
    fn most_urgent<const W: usize>(&mut self, wave: &HotWave<W>) -> Option<usize> {
        loop {
            let (cell, filed) = self.frontier.first()?;
            if (1..=MOST_RANKED_AT_ONCE / 64).contains(&W) || !self.ranker.estimates() {
                return Some(cell);
            }
            if self.wide.is_some_and(|(most, _)| bits::count(wave.domain(cell)) > most) {
                return Some(cell);
            }
            match self.ranker.rank(wave.domain(cell)) {
                rank if rank <= filed => return Some(cell),
                rank => self.frontier.file(cell, rank),
            }
        }
    }

    /// As [`HotAgenda::update`], when the rank is known.
    #[inline(always)]
    pub(crate) fn update_ranked(&mut self, cell: usize, rank: u8) {
        match self.sweep.as_deref_mut() {
            Some(first) => *first = cell.min(*first),
            None => self.frontier.file(cell, rank),
        }
    }

    #[inline(always)]
    pub(crate) fn decided(&mut self, cell: usize) {
        if self.sweep.is_none() {
            self.frontier.remove(cell);
        }
    }

    #[inline(always)]
    pub(crate) fn next<const W: usize>(&mut self, wave: &HotWave<W>) -> Option<usize> {
        let Some(first) = self.sweep.as_deref_mut() else { return self.most_urgent(wave) };
        let cells = wave.cells();
        while *first < cells && bits::count(wave.domain(*first)) == 1 {
            *first += 1;
        }
        (*first < cells).then_some(*first)
    }
}
