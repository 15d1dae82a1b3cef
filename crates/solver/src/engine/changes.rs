//! Takes changes back, and shows them to whatever watches the wave.
//!
//! One change can reach every cell, as a ground does. So both go a slice at a time, and can be interrupted between slices.

use fearless_simd::Simd;

use super::{Engine, domains};
use crate::{
    agenda::Agenda,
    vector::{Kernel, dispatch},
    wave::{Progress, Wave},
};

/// Each full slice counts as so much work. Less is not worth counting.
const SLICE: usize = 2048;

/// The cells that the constraints and the picker have yet to notice.
#[derive(Clone, Debug, Default)]
pub(super) struct Unnoticed {
    /// Those from the `first` on wait, and each is there once.
    cells: Vec<u32>,
    first: usize,
    /// By cell, as far as any has been listed.
    waits: Vec<bool>,
}

impl Unnoticed {
    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(super) fn extend(&mut self, cells: impl IntoIterator<Item = u32>) {
        let waits = &mut self.waits;
        self.cells.extend(cells.into_iter().filter(|&cell| {
            if waits.len() <= cell as usize {
                waits.resize(cell as usize + 1, false);
            }
            !std::mem::replace(&mut waits[cell as usize], true)
        }));
    }

    pub(super) fn clear(&mut self) {
        self.pass(self.cells.len() - self.first);
        self.cells.clear();
        self.first = 0;
    }

    /// The next so many `cells` no longer wait.
    fn pass(&mut self, cells: usize) {
        self.cells[self.first..][..cells]
            .iter()
            .for_each(|&cell| self.waits[cell as usize] = false);
        self.first += cells;
    }
}

impl Engine {
    pub(crate) fn undo(&mut self, checkpoint: usize) {
        self.undo_unnoticed(checkpoint);
        self.notice_changes();
    }

    /// Undoes the whole trail, unless the work comes to `interruption` first.
    pub(crate) fn undo_all_until(&mut self, interruption: u64) -> Progress {
        while let Some(checkpoint) = self.wave.trail().len().checked_sub(SLICE) {
            self.undo_unnoticed(checkpoint);
            if self.count_slice(interruption) == Progress::Interrupted {
                return Progress::Interrupted;
            }
        }
        self.undo_unnoticed(0);
        self.notice_until(interruption)
    }

    fn undo_unnoticed(&mut self, checkpoint: usize) {
        self.note_changes(checkpoint);
        let Self { wave, propagator, .. } = self;
        dispatch(propagator.width, Undo { wave, agenda: &mut propagator.agenda, checkpoint });
    }

    /// Leaves the trail's cells from the entry `first` on to be noticed.
    pub(super) fn note_changes(&mut self, first: usize) {
        if self.is_watched() {
            self.unnoticed.extend(self.wave.trail()[first..].iter().copied());
        }
    }

    pub(super) fn notice_changes(&mut self) {
        self.notice_until(u64::MAX);
    }

    pub(super) fn notice_until(&mut self, interruption: u64) -> Progress {
        while !self.unnoticed.is_empty() {
            let rest = &self.unnoticed.cells[self.unnoticed.first..];
            let cells = &rest[..rest.len().min(SLICE)];
            let domains = domains!(self, false);
            for constraint in &mut self.constraints {
                cells.iter().for_each(|&cell| constraint.notice(&domains, cell as usize));
            }
            if let Some(picker) = &mut self.picker {
                cells.iter().for_each(|&cell| picker.notice(&self.wave, cell as usize));
            }
            if rest.len() <= SLICE {
                self.unnoticed.clear();
                break;
            }
            self.unnoticed.pass(SLICE);
            if self.count_slice(interruption) == Progress::Interrupted {
                return Progress::Interrupted;
            }
        }
        Progress::Settled
    }

    fn count_slice(&mut self, interruption: u64) -> Progress {
        self.wave.work += SLICE as u64;
        if self.wave.work < interruption { Progress::Settled } else { Progress::Interrupted }
    }
}

struct Undo<'a> {
    wave: &'a mut Wave,
    agenda: &'a mut Agenda,
    checkpoint: usize,
}

impl Kernel for Undo<'_> {
    type Output = ();

    #[inline(always)]
    fn run<const W: usize>(self, _: impl Simd) {
        let mut agenda = self.agenda.hot();
        self.wave.undo::<W>(
            self.checkpoint,
            #[inline(always)]
            |cell, domain| agenda.update(cell, domain),
        );
    }
}
