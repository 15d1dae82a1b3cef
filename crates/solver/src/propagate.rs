//! Propagation: revise each changed cell, by narrowing its neighbours to what it still supports.
//!
//! Invariant: when the queue is empty, each state has support in every neighbour that is not too wide, and
//! every cell is filed under its present rank, or an estimate of it.
//!
//! Hot functions take `const W`: the words in a domain, or 0 for the path that suits any number.

#![allow(unsafe_code)]

use std::sync::Arc;

use fearless_simd::Simd;

use crate::{
    Ruleset, State, Topology,
    agenda::{Agenda, HotAgenda},
    bits,
    links::Links,
    memo::{Memo, Slot},
    order::Ranker,
    support::{
        ByteTable, ByteView, LEAST_RECALLED_WORDS, Recent, SiblingTable, SiblingView,
        SparseScratch, SparseTable,
    },
    unchecked::row,
    vector::{Kernel, dispatch},
    wave::{Emptied, HotWave, Progress, Wave},
};

/// The widths that each kind of table serves. A wider one would outgrow the processor's caches.
const MOST_BYTE_WORDS: usize = 8;
const SIBLING_WORDS: [usize; 2] = [4, 16];
/// Reading so many states takes about as long as a usual revision of a wide domain.
const STATES_A_REVISION: usize = 128;

/// A table for each four sides: one for squares, and two for hexagons and cubes.
type BySides<T> = Arc<[T]>;

#[derive(Clone, Debug)]
enum Supports {
    Word(BySides<ByteTable>, Memo),
    Bytes(BySides<ByteTable>, Recent),
    Siblings(BySides<SiblingTable>, Vec<Recent>),
    Sparse(Arc<SparseTable>, SparseScratch),
}

#[derive(Clone, Debug)]
pub(crate) struct Propagator {
    topology: Topology,
    supports: Supports,
    /// The `W` to call hot functions with.
    pub(crate) width: usize,
    pub(crate) agenda: Agenda,
}

impl Propagator {
    pub(crate) fn new(rules: &Ruleset, topology: Topology, ranker: Ranker) -> Self {
        let words = bits::words_for(rules.states());
        let is_regular = matches!(topology.links(), Links::Regular { .. });
        let firsts = (0..topology.links().most()).step_by(4);
        let bytes = || firsts.clone().map(|first| ByteTable::new(rules, first)).collect();
        let suits_siblings = || {
            (SIBLING_WORDS[0]..=SIBLING_WORDS[1]).contains(&words) && rules.has_exclusive_faces()
        };
        let (width, supports) = match words {
            1 if is_regular => (1, Supports::Word(bytes(), Memo::new())),
            _ if is_regular && suits_siblings() => {
                let tables = firsts.clone().map(|first| SiblingTable::new(rules, first));
                let recent = firsts.map(|_| SiblingTable::recent(words));
                (words, Supports::Siblings(tables.collect(), recent.collect()))
            }
            ..=MOST_BYTE_WORDS if is_regular => {
                let slot_words = if words < LEAST_RECALLED_WORDS { 0 } else { 5 * words };
                (words, Supports::Bytes(bytes(), Recent::new(slot_words)))
            }
            _ => {
                let table = SparseTable::new(rules, topology.relations());
                let scratch = table.scratch(words);
                (0, Supports::Sparse(Arc::new(table), scratch))
            }
        };
        Self { agenda: Agenda::new(ranker, topology.cells()), topology, supports, width }
    }

    pub(crate) fn topology(&self) -> &Topology {
        &self.topology
    }

    /// Revises queued cells until none is left, one is found empty, or the wave's work has come to `until`.
    pub(crate) fn propagate(&mut self, wave: &mut Wave, until: u64) -> Result<Progress, Emptied> {
        loop {
            let progress = dispatch(self.width, Propagate { propagator: self, wave, until })?;
            // A pass is also interrupted by a full trail.
            if progress == Progress::Settled || !wave.reserve(self.entries_a_choice()) {
                return Ok(progress);
            }
        }
    }

    /// The most entries that a choice or a revision puts on the trail by itself.
    pub(crate) fn entries_a_choice(&self) -> usize {
        1 + self.topology.links().most()
    }

    /// Whether its passes over `wave` are *lean*: on four sides, in order of rank, unbounded,
    /// and from an empty trail.
    pub(crate) fn is_lean(&self, wave: &Wave) -> bool {
        self.topology.links().most() == 4
            && self.agenda.sweep.is_none()
            && wave.widest_revised.is_none()
            && wave.trail().is_empty()
    }

    /// The cell to observe next.
    pub(crate) fn next_cell(&mut self, wave: &mut Wave) -> Option<usize> {
        match self.agenda.estimates() {
            true => dispatch(self.width, NextCell { agenda: &mut self.agenda, wave }),
            false => self.agenda.hot().next(&wave.hot::<0>()),
        }
    }

    /// As [`Propagator::propagate`], for a wave on another square grid, whose cells are not filed.
    pub(crate) fn propagate_on(
        &mut self,
        grid: &Topology,
        wave: &mut Wave,
        until: u64,
    ) -> Result<Progress, Emptied> {
        let own = std::mem::replace(&mut self.topology, grid.clone());
        let sweep = self.agenda.sweep.replace(0);
        let result = self.propagate(wave, until);
        self.agenda.sweep = sweep;
        self.topology = own;
        result
    }

    /// Borrows everything that a hot loop needs, so that it is looked up and checked only once.
    #[inline(always)]
    pub(crate) fn pass<'a, const W: usize, S: Simd>(
        &'a mut self,
        wave: &'a mut Wave,
        simd: S,
    ) -> Pass<'a, W, S> {
        assert!(wave.cells() == self.topology.cells());
        let links = self.topology.links();
        let neighbours = match links {
            Links::Regular { neighbours, .. } => neighbours.as_slice(),
            Links::Listed { .. } if W == 0 => &[],
            Links::Listed { .. } => unreachable!("listed links have the path for any width"),
        };
        let tables = match &mut self.supports {
            Supports::Word(tables, memo) if W == 1 => {
                Tables::Word([tables[0].view(), tables[tables.len() - 1].view()], memo)
            }
            Supports::Bytes(tables, recent) if (2..=MOST_BYTE_WORDS).contains(&W) => {
                Tables::Bytes([tables[0].view(), tables[tables.len() - 1].view()], recent)
            }
            Supports::Siblings(tables, recent) if W >= SIBLING_WORDS[0] => {
                Tables::Siblings([tables[0].view(), tables[tables.len() - 1].view()], recent)
            }
            Supports::Sparse(table, scratch) if W == 0 => Tables::Sparse(table, scratch, links),
            _ => unreachable!("`W` is the propagator's width"),
        };
        let sides = links.most();
        Pass { wave: wave.hot(), agenda: self.agenda.hot(), neighbours, sides, tables, simd }
    }
}

struct Propagate<'a> {
    propagator: &'a mut Propagator,
    wave: &'a mut Wave,
    until: u64,
}

impl Kernel for Propagate<'_> {
    type Output = Result<Progress, Emptied>;

    #[inline(always)]
    fn run<const W: usize>(self, simd: impl Simd) -> Self::Output {
        let mut pass = self.propagator.pass::<W, _>(self.wave, simd);
        let first = pass.wave.resume();
        pass.revise_queue(first, pass.wave.revised(), self.until)
    }
}

/// A kernel, since cells that were filed by an estimate have to be ranked.
struct NextCell<'a> {
    agenda: &'a mut Agenda,
    wave: &'a mut Wave,
}

impl Kernel for NextCell<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<const W: usize>(self, _: impl Simd) -> Self::Output {
        self.agenda.hot().next(&self.wave.hot::<W>())
    }
}

/// The second table is for a fifth and a sixth side.
enum Tables<'a, const W: usize> {
    Word([ByteView<'a, 1>; 2], &'a mut Memo),
    Bytes([ByteView<'a, W>; 2], &'a mut Recent),
    Siblings([SiblingView<'a, W>; 2], &'a mut [Recent]),
    Sparse(&'a SparseTable, &'a mut SparseScratch, &'a Links),
}

/// Invariant: there are links for exactly the wave's cells, and none has more than `sides`. Unless `W` is 0,
/// each has just that many, 4 or 6, in `neighbours`.
pub(crate) struct Pass<'a, const W: usize, S> {
    pub(crate) wave: HotWave<'a, W>,
    agenda: HotAgenda<'a>,
    neighbours: &'a [u32],
    sides: usize,
    tables: Tables<'a, W>,
    simd: S,
}

impl<const W: usize, S: Simd> Pass<'_, W, S> {
    /// Lets the compiler leave out the code for passes that are not [lean](Propagator::is_lean).
    #[inline(always)]
    pub(crate) fn assert_lean(&self) {
        assert!(self.sides == 4 && !self.agenda.sweeps() && self.wave.widest_revised().is_none());
        assert!(self.wave.has_empty_trail());
    }

    #[inline(always)]
    pub(crate) fn next_cell(&mut self) -> Option<usize> {
        self.agenda.next(&self.wave)
    }

    #[inline(always)]
    pub(crate) fn has_room_to_choose(&self) -> bool {
        self.wave.has_room(1 + self.sides)
    }

    /// Leaves `cell` only `state`, and propagates that. The queue must be empty, the tables of bytes,
    /// and there must be room.
    #[inline(always)]
    pub(crate) fn choose(
        &mut self,
        cell: usize,
        state: State,
        until: u64,
    ) -> Result<Progress, Emptied> {
        let neighbours = &self.neighbours[cell * self.sides..][..self.sides];
        assert!(self.has_room_to_choose());
        let wave = &mut self.wave;
        let first = wave.revised();
        let supports = |table: usize| match &self.tables {
            Tables::Word(tables, _) => tables[table].of_state(state).as_flattened(),
            Tables::Bytes(tables, _) => tables[table].of_state(state).as_flattened(),
            Tables::Siblings(..) | Tables::Sparse(..) => {
                unreachable!("wide domains are only queued")
            }
        };
        // SAFETY: there are links for exactly the wave's cells, and room for all of them.
        unsafe {
            wave.assign(cell, state);
            if W == 1 {
                self.agenda.decided(cell);
            }
            narrow::<W, 4>(wave, neighbours, supports(0));
            if self.sides > 4 {
                narrow::<W, 2>(wave, &neighbours[4..], supports(1));
            }
        }
        self.revise_queue(first, first, until)
    }

    /// The propagation began at the entry `first`, and its work is counted up to `counted`.
    #[inline(always)]
    fn revise_queue(
        &mut self,
        first: usize,
        counted: usize,
        until: u64,
    ) -> Result<Progress, Emptied> {
        let allowed = usize::try_from(until.saturating_sub(self.wave.work())).unwrap_or(usize::MAX);
        let result = self.revise_up_to(counted.saturating_add(allowed));
        self.wave.count_work(counted);
        result?;
        if self.wave.interrupt(first) {
            return Ok(Progress::Interrupted);
        }
        // Wider domains take long to rank, so each is ranked once, in a loop whose turns overlap.
        if W != 1 {
            let (cells, wave) = self.wave.changed_since(first);
            self.agenda.update_all(cells, wave, self.simd);
        }
        Ok(Progress::Settled)
    }

    #[inline(always)]
    fn revise_up_to(&mut self, mut end: usize) -> Result<(), Emptied> {
        let Self { wave, agenda, neighbours, sides, tables, simd } = self;
        let sides = *sides;
        while let Some(revision) = wave.pop(sides, end)? {
            let cell = revision.cell;
            let domain = wave.revised_domain(revision);
            let mut before =
                if W == 0 || W >= SIBLING_WORDS[0] { wave.before(revision) } else { None };
            if let Some(widest) = wave.widest_revised() {
                if bits::count(domain) > widest {
                    if W == 1 {
                        match tables {
                            Tables::Word(tables, memo) if !agenda.ranks_wide_alike() => {
                                let rank = recall(memo, tables, agenda.ranker, domain, *simd).rank;
                                agenda.update_ranked(cell, rank);
                            }
                            _ => agenda.update(cell, domain),
                        }
                    }
                    continue;
                }
                // The neighbours may not have been fitted to a wide one.
                before = before.filter(|before| bits::count(before) <= widest);
            }
            // SAFETY: a queued cell is a real one, so it has links; `pop` saw room for all of them.
            unsafe {
                let neighbours = if W == 0 { &[] } else { row(neighbours, cell, sides) };
                match tables {
                    Tables::Word(tables, memo) => {
                        let slot = recall(memo, tables, agenda.ranker, domain, *simd);
                        narrow::<W, 4>(wave, neighbours, &slot.supports);
                        if sides > 4 {
                            narrow::<W, 2>(wave, &neighbours[4..], &slot.supports[4..]);
                        }
                        agenda.update_ranked(cell, slot.rank);
                    }
                    Tables::Bytes(tables, recent) => {
                        if sides > 4 {
                            let more = tables[1].of_domain(domain, *simd);
                            narrow::<W, 2>(wave, &neighbours[4..], more.as_flattened());
                        }
                        let domain = wave.revised_domain(revision);
                        if W < LEAST_RECALLED_WORDS {
                            let supports = tables[0].of_domain(domain, *simd);
                            narrow::<W, 4>(wave, neighbours, supports.as_flattened());
                        } else {
                            let supports = recent.get(
                                [domain],
                                4 * W,
                                #[inline(always)]
                                |slot| {
                                    slot.copy_from_slice(
                                        tables[0].of_domain(domain, *simd).as_flattened(),
                                    )
                                },
                            );
                            narrow::<W, 4>(wave, neighbours, supports);
                        }
                    }
                    Tables::Siblings(tables, recent) => {
                        let has_before = before.is_some();
                        for table in (0..sides.div_ceil(4)).rev() {
                            let before = wave.before(revision).filter(|_| has_before);
                            let supports = tables[table].of_domain(
                                wave.revised_domain(revision),
                                before,
                                &mut recent[table],
                                *simd,
                            );
                            if table == 0 {
                                narrow::<W, 4>(wave, neighbours, supports.as_flattened());
                            } else {
                                narrow::<W, 2>(wave, &neighbours[4..], supports.as_flattened());
                            }
                        }
                    }
                    Tables::Sparse(table, scratch, links) => {
                        let (supports, read) = table.supports(domain, before, scratch);
                        // A long revision counts as several, so that an interruption still comes in time.
                        end = end.saturating_sub(read / STATES_A_REVISION);
                        for (next, relation) in links.of(cell) {
                            // Regular links have room for relations that are not in use.
                            let Some(support) = supports
                                .get(relation as usize * table.stride()..)
                                .and_then(|rest| rest.get(..wave.words()))
                            else {
                                continue;
                            };
                            if wave.excess(next as usize, support) != 0 {
                                wave.narrow(next as usize, support);
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// The supports and the rank of a `domain` of one word.
#[inline(always)]
fn recall<'a>(
    memo: &'a mut Memo,
    tables: &[ByteView<1>; 2],
    ranker: &Ranker,
    domain: &[u64],
    simd: impl Simd,
) -> &'a Slot {
    memo.get(
        domain[0],
        #[inline(always)]
        || {
            // Opaque, or its bytes are taken apart before it is known to be a miss.
            let domain = &[std::hint::black_box(domain[0])];
            let [[a], [b], [c], [d]] = tables[0].of_domain(domain, simd);
            let [[e], [f], ..] = tables[1].of_domain(domain, simd);
            Slot { domain: domain[0], supports: [a, b, c, d, e, f], rank: ranker.rank(domain) }
        },
    )
}

/// Narrows the first `SIDES` of `neighbours`.
///
/// # Safety
/// There must be so many, they must be cells or the spare one, and there must be room for their entries.
#[inline(always)]
unsafe fn narrow<const W: usize, const SIDES: usize>(
    wave: &mut HotWave<W>,
    neighbours: &[u32],
    supports: &[u64],
) {
    // SAFETY: the caller's promises.
    unsafe {
        let neighbours: [u32; SIDES] = std::array::from_fn(|side| row(neighbours, side, 1)[0]);
        if W > 1 {
            return wave.narrow_all(neighbours, supports);
        }
        for side in 0..SIDES {
            wave.narrow_word(neighbours[side] as usize, supports[side]);
        }
    }
}
