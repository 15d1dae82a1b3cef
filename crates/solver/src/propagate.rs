//! Propagation: revise each changed cell, by narrowing its neighbours to what it still supports.
//!
//! Invariant: when the queue is empty, each state of each cell has support in every neighbour, and
//! every cell is filed under its present rank.
//!
//! Hot functions take `const W`: the words in a domain, or 0 for the path that suits any number.

#![allow(unsafe_code)]

use std::sync::Arc;

use fearless_simd::Simd;

use crate::{
    Ruleset, State, Topology,
    agenda::{Agenda, HotAgenda},
    bits,
    memo::{Memo, Slot},
    order::Ranker,
    support::{ByteTable, ByteView, FaceScratch, FaceTable},
    topology::Links,
    unchecked::at,
    vector::{Kernel, MAX_WIDTH, dispatch},
    wave::{Emptied, HotWave, Wave},
};

#[derive(Clone, Debug)]
enum Supports {
    Word(Arc<ByteTable>, Memo),
    Bytes(Arc<ByteTable>),
    /// For other topologies, and for domains whose byte table would outgrow the processor's caches.
    Faces(Arc<FaceTable>, FaceScratch),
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
        let is_square = matches!(topology.links(), Links::Square(_));
        let (width, supports) = match bits::words_for(rules.states()) {
            1 if is_square => (1, Supports::Word(Arc::new(ByteTable::new(rules)), Memo::new())),
            words @ ..=MAX_WIDTH if is_square => {
                (words, Supports::Bytes(Arc::new(ByteTable::new(rules))))
            }
            words => {
                let table = FaceTable::new(rules, topology.relations());
                let scratch = table.scratch(words);
                (0, Supports::Faces(Arc::new(table), scratch))
            }
        };
        Self { agenda: Agenda::new(ranker, topology.cells()), topology, supports, width }
    }

    pub(crate) fn topology(&self) -> &Topology {
        &self.topology
    }

    /// Revises queued cells until none is left or one is found empty.
    pub(crate) fn propagate(&mut self, wave: &mut Wave) -> Result<(), Emptied> {
        dispatch(self.width, Propagate(self, wave))
    }

    /// The same for a wave on another square grid. No cell may be filed yet.
    pub(crate) fn propagate_on(&mut self, grid: Topology, wave: &mut Wave) -> Result<(), Emptied> {
        let own = std::mem::replace(&mut self.topology, grid);
        let result = self.propagate(wave);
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
        let links = self.topology.links();
        let neighbours =
            if let Links::Square(neighbours) = links { neighbours.as_slice() } else { &[] };
        assert!(wave.cells() == if W == 0 { links.cells() } else { neighbours.len() });
        let tables = match &mut self.supports {
            Supports::Word(table, memo) if W == 1 => Tables::Word(table.view(), memo),
            Supports::Bytes(table) if W > 1 => Tables::Bytes(table.view()),
            Supports::Faces(table, scratch) if W == 0 => Tables::Faces(table, scratch, links),
            _ => unreachable!("`W` is the propagator's width"),
        };
        Pass { wave: wave.hot(), agenda: self.agenda.hot(), neighbours, tables, simd }
    }
}

struct Propagate<'a>(&'a mut Propagator, &'a mut Wave);

impl Kernel for Propagate<'_> {
    type Output = Result<(), Emptied>;

    #[inline(always)]
    fn run<const W: usize>(self, simd: impl Simd) -> Self::Output {
        self.0.pass::<W, _>(self.1, simd).propagate()
    }
}

enum Tables<'a, const W: usize> {
    Word(ByteView<'a, 1>, &'a mut Memo),
    Bytes(ByteView<'a, W>),
    Faces(&'a FaceTable, &'a mut FaceScratch, &'a Links),
}

/// Invariant: there are links for exactly the wave's cells; in `neighbours`, unless `W` is 0.
pub(crate) struct Pass<'a, const W: usize, S> {
    pub(crate) wave: HotWave<'a, W>,
    agenda: HotAgenda<'a>,
    neighbours: &'a [[u32; 4]],
    tables: Tables<'a, W>,
    simd: S,
}

impl<const W: usize, S: Simd> Pass<'_, W, S> {
    #[inline(always)]
    pub(crate) fn next_cell(&mut self) -> Option<usize> {
        self.agenda.next(&self.wave)
    }

    /// Leaves `cell` only `state`, and propagates that. The queue must be empty.
    #[inline(always)]
    pub(crate) fn choose(&mut self, cell: usize, state: State) -> Result<(), Emptied> {
        let neighbours = if W == 0 { [0; 4] } else { self.neighbours[cell] };
        let wave = &mut self.wave;
        let first = wave.revised();
        // SAFETY: there are links for exactly the wave's cells, and `assign` leaves room for four.
        unsafe {
            match &self.tables {
                Tables::Word(table, _) => {
                    wave.assign(cell, state, 4);
                    self.agenda.decided(cell);
                    narrow_four(wave, neighbours, table.of_state(state).as_flattened());
                }
                Tables::Bytes(table) => {
                    wave.assign(cell, state, 4);
                    narrow_four(wave, neighbours, table.of_state(state).as_flattened());
                }
                Tables::Faces(..) => wave.assign_queued(cell, state),
            }
        }
        self.revise_queue(first)
    }

    /// Revises queued cells until none is left or one is found empty.
    #[inline(always)]
    pub(crate) fn propagate(&mut self) -> Result<(), Emptied> {
        self.revise_queue(self.wave.revised())
    }

    #[inline(always)]
    fn revise_queue(&mut self, first: usize) -> Result<(), Emptied> {
        let result = self.revise_uncounted(first);
        self.wave.count_work(first);
        result
    }

    #[inline(always)]
    fn revise_uncounted(&mut self, first: usize) -> Result<(), Emptied> {
        let Self { wave, agenda, neighbours, tables, simd } = self;
        let most = if let Tables::Faces(_, _, links) = tables
            && W == 0
        {
            links.most()
        } else {
            4
        };
        while let Some(revision) = wave.pop(most)? {
            let cell = revision.cell;
            // SAFETY: a queued cell is a real one, so it has links; `pop` left room for all of them.
            unsafe {
                let neighbours = if W == 0 { [0; 4] } else { at(neighbours, cell) };
                let domain = wave.revised_domain(revision);
                match tables {
                    Tables::Word(table, memo) => {
                        let slot = memo.get(
                            domain[0],
                            #[inline(always)]
                            || Slot {
                                domain: domain[0],
                                supports: table.of_domain(domain, *simd),
                                rank: agenda.ranker.rank(domain),
                            },
                        );
                        agenda.update_ranked(cell, slot.rank);
                        narrow_four(wave, neighbours, slot.supports.as_flattened());
                    }
                    Tables::Bytes(table) => {
                        let supports = table.of_domain(domain, *simd);
                        narrow_four(wave, neighbours, supports.as_flattened());
                    }
                    Tables::Faces(table, scratch, links) => {
                        let mut before = wave.before(revision);
                        if let Some(widest) = wave.widest_revised() {
                            if bits::count(domain) > widest {
                                continue;
                            }
                            // The neighbours may not have been fitted to a wide one.
                            before = before.filter(|before| bits::count(before) <= widest);
                        }
                        let supports = table.supports(domain, before, scratch);
                        for (next, relation) in links.of(cell) {
                            let support =
                                &supports[relation as usize * wave.words()..][..wave.words()];
                            if wave.excess(next as usize, support) != 0 {
                                wave.narrow(next as usize, support);
                            }
                        }
                    }
                }
            }
        }
        // Wider domains take long to rank, so each is ranked once, in a loop whose turns overlap.
        if W != 1 {
            wave.for_each_changed(
                first,
                #[inline(always)]
                |cell, domain| agenda.update(cell, domain),
            );
        }
        Ok(())
    }
}

/// # Safety
/// `neighbours` must be cells or the spare one, and there must be room for four entries.
#[inline(always)]
unsafe fn narrow_four<const W: usize>(
    wave: &mut HotWave<W>,
    neighbours: [u32; 4],
    supports: &[u64],
) {
    // SAFETY: the caller's promises.
    unsafe {
        for side in 0..4 {
            let next = neighbours[side] as usize;
            let support = &supports[side * W..][..W];
            // With few states, few neighbours change, and a branch costs less than the writes.
            if W > 1 || wave.excess(next, support) != 0 {
                wave.narrow(next, support);
            }
        }
    }
}
