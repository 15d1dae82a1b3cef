//! A switch and a counter for each heuristic of the solver and of resemblance.
//!
//! A heuristic asks [`Tuning::uses`] at the moment when it would act. So whatever can be turned off is also counted,
//! and a count of 0 means that turning it off would change nothing.
//!
//! ```
//! use wavesmith_tuning::{Heuristic, Tuning};
//!
//! let tuning = Tuning::counting().without(Heuristic::Sweep);
//! assert!(tuning.uses(Heuristic::Repair) && !tuning.uses(Heuristic::Sweep));
//! assert_eq!(tuning.counts(), [(Heuristic::Repair, 1)]);
//! ```

mod heuristic;

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use strum::EnumCount;

pub use heuristic::Heuristic;

/// Which heuristics are on, and how often each has acted. By default all are on, and none is counted.
#[derive(Clone, Debug, Default)]
pub struct Tuning {
    /// A bit for each that is off.
    off: u64,
    first: Option<Heuristic>,
    counts: Option<Arc<[AtomicU64; Heuristic::COUNT]>>,
}

impl Tuning {
    /// The default, with counters. Clones share them, on any thread.
    pub fn counting() -> Self {
        Self { counts: Some(Arc::new(std::array::from_fn(|_| 0.into()))), ..Self::default() }
    }

    /// Turns one off.
    #[must_use]
    pub fn without(self, heuristic: Heuristic) -> Self {
        Self { off: self.off | 1 << heuristic as u32, ..self }
    }

    /// Has the solver's `auto` recovery begin with this kind of attempt, wherever it can be made at all. That lets a
    /// test reach, on a tiny input, an attempt that only hard ones come to.
    #[must_use]
    pub fn starting_with(self, attempt: Heuristic) -> Self {
        Self { first: Some(attempt), ..self }
    }

    /// What [`Tuning::starting_with`] has set.
    pub fn first(&self) -> Option<Heuristic> {
        self.first
    }

    /// Whether `heuristic` is on.
    pub fn allows(&self, heuristic: Heuristic) -> bool {
        self.off >> heuristic as u32 & 1 == 0
    }

    /// The same, for a caller that then acts on it. That is counted.
    pub fn uses(&self, heuristic: Heuristic) -> bool {
        let is_on = self.allows(heuristic);
        if let Some(counts) = self.counts.as_ref().filter(|_| is_on) {
            counts[heuristic as usize].fetch_add(1, Relaxed);
        }
        is_on
    }

    /// The heuristics that have acted, each with how often.
    pub fn counts(&self) -> Vec<(Heuristic, u64)> {
        let counts =
            self.counts.iter().flat_map(|counts| counts.iter().map(|count| count.load(Relaxed)));
        Heuristic::ALL.iter().copied().zip(counts).filter(|&(_, count)| count > 0).collect()
    }
}
