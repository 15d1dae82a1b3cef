//! Cells of the level, each paired with the cell of a sample that it would take its kind from.

use std::iter::successors;

use crate::{
    atlas::Atlas,
    kinds::{CUT_OFF, Kinds, Window},
    links::Links,
    marks::Marks,
    tally::Tally,
};

const DOWN: usize = 5;
/// How far to either side a thing is prolonged.
const WIDEST: usize = 6;

/// A cell of the level, and one of the samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub(crate) cell: u32,
    pub(crate) source: u32,
}

pub(crate) struct Patch<'a> {
    atlas: &'a Atlas,
    links: &'a Links,
    /// By cell, the spare one included: whether no patch may change it.
    is_barred: Vec<bool>,
    pairs: Vec<Pair>,
    marks: Marks,
}

impl<'a> Patch<'a> {
    pub(crate) fn new(
        atlas: &'a Atlas,
        links: &'a Links,
        is_fixed: impl Fn(usize) -> bool,
    ) -> Self {
        let cells = links.outside() as usize;
        let is_barred = (0..cells)
            .map(|cell| is_fixed(cell) || links.is_alone(cell as u32))
            .chain([true])
            .collect();
        Self { atlas, links, is_barred, pairs: Vec::new(), marks: Marks::new(cells + 1) }
    }

    /// Whether a patch may have `pair`.
    #[inline]
    pub(crate) fn admits(&self, pair: Pair) -> bool {
        !self.is_barred[pair.cell as usize] && self.atlas.kind(pair.source) != CUT_OFF
    }

    /// Among cubes, the same with its source on the floor of its cell.
    #[inline]
    pub(crate) fn on_one_floor(&self, pair: Pair) -> Pair {
        if !self.atlas.has_floors {
            return pair;
        }
        let downwards = |links: &'a Links, cell: u32| {
            successors(Some(cell), move |&cell| {
                Some(links.step(cell, DOWN)).filter(|&next| next != links.outside())
            })
        };
        let floor = downwards(self.links, pair.cell).count() - 1;
        let ground = downwards(&self.atlas.links, pair.source).last().unwrap_or(pair.source);
        Pair { source: self.atlas.links.walk(ground, DOWN ^ 1, floor), ..pair }
    }

    pub(crate) fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Each cell with its new kind, the middle first.
    pub(crate) fn changes(&self) -> impl Iterator<Item = (u32, Window)> + '_ {
        self.pairs.iter().map(|pair| (pair.cell, self.atlas.kind(pair.source)))
    }

    /// Becomes the rectangle that reaches so far from `middle` on each side, as far as there is one.
    pub(crate) fn cut(&mut self, middle: Pair, reach: [usize; 4]) {
        self.clear();
        self.add(middle);
        // Among cubes it is whole columns, so that nothing is left floating.
        for sides in [[0, 1], [2, 3], [DOWN ^ 1, DOWN]]
            .into_iter()
            .take(2 + usize::from(self.atlas.has_floors))
        {
            for place in 0..self.pairs.len() {
                for side in sides {
                    let mut pair = self.pairs[place];
                    for _ in 0..reach.get(side).copied().unwrap_or(usize::MAX) {
                        pair = self.step(pair, side);
                        if !self.add(pair) {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// Becomes what has `end`, in its whole width, repeated across `side` for as far as there is ground.
    pub(crate) fn prolong(&mut self, kinds: &Kinds, tally: &Tally, end: u32, side: usize) {
        let Self { atlas, links, .. } = *self;
        let line = |first: u32, side: usize| {
            successors(Some(first), move |&cell| Some(links.step(cell, side)))
        };
        let repeatable = |cell: u32| {
            let kind = tally.window(cell, 0);
            let source = *atlas.sightings(kind).first()?;
            (atlas.is_thing(kind) && kinds.may_meet(kind, side, kind))
                .then_some(Pair { cell, source })
        };
        self.clear();
        for sideways in [side ^ 2, side ^ 3] {
            for Pair { cell, source } in line(end, sideways).take(WIDEST).map_while(repeatable) {
                for cell in line(cell, side).skip(1) {
                    if atlas.is_thing(tally.window(cell, 0)) || !self.add(Pair { cell, source }) {
                        break;
                    }
                }
            }
        }
    }

    /// Takes in each neighbour that could not stay beside it, until there is none. So a corner of a house
    /// brings the whole house, and clears away the whole of any tree in its way. It returns whether that
    /// ended before the patch had `limit` cells; if not, the patch is as it was.
    pub(crate) fn close(
        &mut self,
        kinds: &Kinds,
        tally: &Tally,
        limit: usize,
        work: &mut u64,
    ) -> bool {
        let before = self.pairs.len();
        let mut place = 0;
        while let Some(&pair) = self.pairs.get(place) {
            place += 1;
            let kind = self.atlas.kind(pair.source);
            if kind == tally.window(pair.cell, 0) {
                continue;
            }
            *work += 2;
            for side in 0..self.links.sides() {
                let cell = self.links.step(pair.cell, side);
                let old = tally.window(cell, 0);
                let can_stay =
                    self.marks.contains(cell) | (old == CUT_OFF) | kinds.may_meet(kind, side, old);
                if !can_stay && (self.pairs.len() >= limit || !self.add(self.step(pair, side))) {
                    self.pairs.drain(before..).for_each(|pair| self.marks.remove(pair.cell));
                    return false;
                }
            }
        }
        true
    }

    #[inline]
    pub(crate) fn step(&self, pair: Pair, side: usize) -> Pair {
        Pair {
            cell: self.links.step(pair.cell, side),
            source: self.atlas.links.step(pair.source, side),
        }
    }

    fn clear(&mut self) {
        self.pairs.clear();
        self.marks.clear();
    }

    #[inline]
    fn add(&mut self, pair: Pair) -> bool {
        let is_new = self.admits(pair) && self.marks.insert(pair.cell);
        if is_new {
            self.pairs.push(pair);
        }
        is_new
    }
}
