//! A level's windows, counted, and what a change would gain.
//!
//! The squared Hellinger distance is 1 - Σ√(pq). So a window whose share of the samples is p, and of which
//! a block has n, is worth √p·√n: the first of a kind gains most, and each one after it less.
//!
//! Invariant: `windows` and `counts` agree with each other, and `log` leads back to the last `keep`.

use std::{hint::select_unpredictable, ops::Range};

use wavesmith_solver::State;

use crate::{
    atlas::{Atlas, COPY_SCALE, SCALES, part_scale, parts},
    kinds::{CUT_OFF, FIRST_KIND, Kinds, NOVEL, UNLAWFUL, Window},
    layout::{Blocks, Layout},
    links::Links,
    marks::Marks,
    preference::Preference,
    shifts::Shifts,
};

/// What a 2x2 window that the samples lack costs, besides being worth nothing.
const NOVELTY_COST: f32 = 0.2;
const COPY_COST: f32 = 0.85;
/// The most that the larger windows are thought to add, for each smaller one that has changed.
const HOPE: f32 = 0.15;

/// What a level may lose of its draft.
#[derive(Clone, Copy)]
pub(crate) struct Merits {
    pub(crate) likeness: f32,
    /// How many kinds it has. Where the samples are mostly ground, even a bare level has much likeness.
    pub(crate) kinds: usize,
}

pub(crate) struct Tally<'a> {
    atlas: &'a Atlas,
    /// By window, as the search [aims](crate::aim) at it.
    worth: &'a [f32],
    /// How far apart two blocks' entries are in that. It is 0 if they share them.
    worth_stride: usize,
    kinds: &'a Kinds,
    preference: Preference<'a>,
    blocks: &'a Blocks,
    shifts: Shifts<'a>,
    copy_cost: f32,
    strides: [Vec<[u32; 4]>; SCALES - 1],
    /// By cell: the window of each scale that starts there.
    windows: Vec<[Window; SCALES]>,
    /// By block, then window. Copies are not counted.
    counts: Vec<u32>,
    counted: usize,
    /// By count: what one more adds to its root, times the root of a block's area.
    increments: Vec<f32>,
    /// Each change as its cell, its scale and the old window.
    log: Vec<(u32, u8, Window)>,
    visited: Marks,
    /// Space for cells, each with its new window.
    found: Vec<(u32, Window)>,
    /// What a 2x2 window that breaks the rules costs, and by cell, how much more for one that starts there.
    pub(crate) unlawful_cost: f32,
    pub(crate) penalties: Vec<f32>,
    /// How many windows it has looked at.
    pub(crate) work: u64,
}

impl<'a> Tally<'a> {
    /// The tally of a level of which nothing is like the samples.
    pub(crate) fn new(
        atlas: &'a Atlas,
        worth: &'a [f32],
        kinds: &'a Kinds,
        preference: Preference<'a>,
        links: &Links,
        layout: &'a Layout,
        novelty: f32,
    ) -> Self {
        let blocks = &layout.blocks;
        let strides = atlas.strides.map(|stride| links.strides(stride));
        let cells = links.outside() as usize;
        let mut windows = vec![[NOVEL; SCALES]; cells];
        windows.push([CUT_OFF; SCALES]);
        for (scale, strides) in (1..).zip(&strides) {
            for cell in 0..cells {
                if parts(&windows, strides, cell as u32, scale).contains(&CUT_OFF) {
                    windows[cell][scale] = CUT_OFF;
                } else if scale == 1 {
                    windows[cell][scale] = UNLAWFUL;
                }
            }
        }
        let area = blocks.cells.iter().map(Vec::len).max().unwrap_or(0);
        let increment = |count: usize| {
            ((area as f64).sqrt() * (((count + 1) as f64).sqrt() - (count as f64).sqrt())) as f32
        };
        let counted = atlas.scales[COPY_SCALE].start as usize;
        Self {
            atlas,
            worth,
            worth_stride: if layout.zones.is_empty() { 0 } else { counted },
            kinds,
            preference,
            blocks,
            shifts: Shifts::new(atlas, layout, novelty),
            copy_cost: COPY_COST * novelty,
            strides,
            windows,
            counts: vec![0; blocks.cells.len() * counted],
            counted,
            increments: (0..=cells).map(increment).collect(),
            log: Vec::new(),
            visited: Marks::new(cells + 1),
            found: Vec::new(),
            unlawful_cost: 0.0,
            penalties: vec![0.0; cells],
            work: 0,
        }
    }

    #[inline]
    pub(crate) fn window(&self, cell: u32, scale: usize) -> Window {
        self.windows[cell as usize][scale]
    }

    /// Whether the 2x2 window that starts at `cell` breaks the rules.
    #[inline]
    pub(crate) fn is_seam(&self, cell: u32) -> bool {
        self.window(cell, 1) == UNLAWFUL
    }

    /// What one more of `window` would gain in `block`. It is about a half where there are enough.
    #[inline]
    pub(crate) fn want(&self, block: usize, window: Window) -> f32 {
        let count = self.counts[block * self.counted + window as usize];
        self.worth[block * self.worth_stride + window as usize] * self.increments[count as usize]
            - self.atlas.prices.get(window as usize).unwrap_or(&0.0)
    }

    /// One less the distance of its 2x2 windows from those that it aims at, as a mean over the cells' blocks.
    pub(crate) fn likeness(&self) -> f32 {
        let of_block = |(block, (cells, counts)): (usize, (&Vec<u32>, &[u32]))| {
            let windows = self.atlas.scales[1].clone().map(|window| window as usize);
            let terms = windows.map(|window| {
                self.worth[block * self.worth_stride + window] * (counts[window] as f32).sqrt()
            });
            terms.sum::<f32>() * (cells.len() as f32).sqrt()
        };
        let blocks = self.blocks.cells.iter().zip(self.counts.chunks(self.counted));
        blocks.enumerate().map(of_block).sum::<f32>()
            / self.blocks.cells.iter().map(Vec::len).sum::<usize>().max(1) as f32
    }

    pub(crate) fn merits(&self) -> Merits {
        let is_used = |&kind: &Window| {
            self.counts.chunks(self.counted).any(|counts| counts[kind as usize] > 0)
        };
        let kinds = self.atlas.scales[0].clone().filter(is_used).count();
        Merits { likeness: self.likeness(), kinds }
    }

    /// Gives cells other kinds, and returns the gain. It stops early, and returns `None`, once it is clear
    /// that this is less than `least`. Either way, `keep` or `revert` must follow.
    pub(crate) fn change(
        &mut self,
        changes: impl Iterator<Item = (u32, Window)>,
        least: f32,
    ) -> Option<f32> {
        let mut gain = 0.0;
        // By scale: where its changes begin in the log.
        let mut starts = [self.log.len(); SCALES];
        changes.for_each(|(cell, kind)| gain += self.set(cell, 0, kind));
        for scale in 1..SCALES {
            starts[scale] = self.log.len();
            let changed = starts[part_scale(scale)]..starts[part_scale(scale) + 1];
            self.look_up_round(changed.clone(), scale);
            let found = std::mem::take(&mut self.found);
            found.iter().for_each(|&(cell, window)| gain += self.set(cell, scale, window));
            self.found = found;
            // The larger windows weigh little, and seldom save a change that the small ones condemn.
            if scale < COPY_SCALE
                && gain + HOPE * changed.len() as f32 / (scale as f32) + 0.5 < least
            {
                return None;
            }
        }
        (gain >= least).then_some(gain)
    }

    /// Finds the windows of this `scale` that are no longer right, now that their parts in the log have `changed`.
    /// Each step is a loop of its own with no branch to mispredict, so that its reads overlap.
    #[inline]
    fn look_up_round(&mut self, changed: Range<usize>, scale: usize) {
        let strides = self.strides[scale - 1].as_slice();
        let windows = self.windows.as_slice();
        self.visited.clear();
        self.found.clear();
        self.found.resize(4 * changed.len(), (0, NOVEL));
        let found = self.found.as_mut_slice();
        let mut count = 0;
        for &(part, ..) in &self.log[changed] {
            let [_, left, _, up] = strides[part as usize];
            for cell in [part, left, up, strides[left as usize][3]] {
                found[count].0 = cell;
                count += usize::from(
                    (windows[cell as usize][scale] != CUT_OFF) & self.visited.insert(cell),
                );
            }
        }
        self.work += count as u64;
        let numbers = &self.atlas.numbers[scale - 1];
        for (cell, window) in &mut found[..count] {
            let parts = parts(windows, strides, *cell, scale);
            *window = numbers.get(parts);
            if scale == 1 {
                let is_unlawful = (*window == NOVEL) & is_unlawful(self.kinds, parts);
                *window = select_unpredictable(is_unlawful, UNLAWFUL, *window);
            }
        }
        let mut stale = 0;
        for place in 0..count {
            let (cell, window) = found[place];
            found[stale] = (cell, window);
            stale += usize::from(window != windows[cell as usize][scale]);
        }
        self.found.truncate(stale);
    }

    /// Has the leanings look for their triggers again. The solver's `level` is where they find items.
    pub(crate) fn follow_triggers(&mut self, links: &Links, level: &[State]) {
        for term in &mut self.preference.terms {
            term.follow(self.kinds, links, level, |cell| self.windows[cell as usize][0]);
        }
    }

    /// Gives cells other kinds for good.
    pub(crate) fn assign(&mut self, changes: impl Iterator<Item = (u32, Window)>) {
        self.change(changes, f32::NEG_INFINITY);
        self.keep();
    }

    pub(crate) fn keep(&mut self) {
        self.log.clear();
    }

    pub(crate) fn revert(&mut self) {
        while let Some((cell, scale, old)) = self.log.pop() {
            let new = std::mem::replace(&mut self.windows[cell as usize][usize::from(scale)], old);
            if scale == 1 {
                self.shifts.replace(cell, new, old);
            }
            if usize::from(scale) < COPY_SCALE {
                let counts = self.counts_at(cell);
                self.counts[counts + new as usize] -= u32::from(new >= FIRST_KIND);
                self.counts[counts + old as usize] += u32::from(old >= FIRST_KIND);
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, cell: u32, scale: usize, new: Window) -> f32 {
        let old = std::mem::replace(&mut self.windows[cell as usize][scale], new);
        if old == new {
            return 0.0;
        }
        self.log.push((cell, scale as u8, old));
        if scale == COPY_SCALE {
            return self.copy_cost
                * (self.atlas.worth[old as usize] - self.atlas.worth[new as usize]);
        }
        let first = self.blocks.of[cell as usize] as usize * self.worth_stride;
        let worth = |window: Window| self.worth[first + window as usize];
        let cost = |window: Window| match window {
            _ if scale != 1 => 0.0,
            UNLAWFUL => self.unlawful_cost + self.penalties[cell as usize],
            _ => NOVELTY_COST,
        };
        let counts = self.counts_at(cell);
        let mut gain = 0.0;
        if scale == 0 {
            gain += self.preference.worth(cell, new) - self.preference.worth(cell, old);
        } else if scale == 1 {
            gain += self.shifts.replace(cell, old, new);
        }
        if old < CUT_OFF {
            gain += cost(old);
        } else {
            self.counts[counts + old as usize] -= 1;
            gain -= worth(old) * self.increments[self.counts[counts + old as usize] as usize];
        }
        if new < CUT_OFF {
            gain -= cost(new);
        } else {
            gain += worth(new) * self.increments[self.counts[counts + new as usize] as usize];
            self.counts[counts + new as usize] += 1;
        }
        gain
    }

    #[inline]
    fn counts_at(&self, cell: u32) -> usize {
        self.blocks.of[cell as usize] as usize * self.counted
    }
}

#[inline]
fn is_unlawful(kinds: &Kinds, [first, across, down, _]: [Window; 4]) -> bool {
    !(kinds.may_meet(first, 0, across) & kinds.may_meet(first, 2, down))
}
