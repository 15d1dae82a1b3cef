//! The kinds of attempt, as a table. The [schedule](super::schedule) says which comes when, and for how long.

use wavesmith_tuning::Heuristic;

use crate::engine::Haste;

/// What one attempt does. Only [`Recovery::Auto`](crate::Recovery::Auto) moves from one to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// [`Phase::Hasty`] with still less foresight, for thousands of states.
    Rushed,
    /// Repair that does not revise wide domains. That is much quicker, if the rules are easy.
    Hasty,
    Repair,
    Sweep,
    /// Repair on a plain level, which is then grown.
    Ground,
    /// The same with more room, and many short tries at what is left open. Where something large and rigid must
    /// stand, a try either succeeds at once or hardly ever.
    Tries,
    Backtrack,
    /// The only one of a plain solve that may hurry. See [speculation](super::speculation).
    Speculative,
}

/// What is done when a choice and its ban have both failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnConflict {
    /// Reopens the cells round it.
    Repair,
    /// Takes back the choice before, and now and then all of them.
    Retry,
    /// Takes back the choice before.
    Backtrack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Open,
    /// As much as can be is one plain state.
    Ground,
}

pub(crate) struct Attempt {
    pub(super) heuristic: Heuristic,
    pub(super) start: Start,
    /// Whether it observes row by row, whatever the order.
    pub(super) sweeps: bool,
    /// How its propagation is bounded, if it is.
    pub(crate) haste: Option<Haste>,
    pub(super) on_conflict: OnConflict,
}

impl Phase {
    #[rustfmt::skip]
    pub(crate) const fn attempt(self) -> Attempt {
        use {Heuristic as H, OnConflict::*, Start::*};
        let (heuristic, start, sweeps, haste, on_conflict) = match self {
            Self::Rushed      => (H::NarrowPropagation,  Open,   false, Some(Haste::Rushed),      Repair),
            Self::Hasty       => (H::BoundedPropagation, Open,   false, Some(Haste::Hasty),       Repair),
            Self::Repair      => (H::Repair,             Open,   false, None,                     Repair),
            Self::Sweep       => (H::Sweep,              Open,   true,  None,                     Repair),
            Self::Ground      => (H::Ground,             Ground, false, None,                     Repair),
            Self::Tries       => (H::ShortTries,         Ground, false, None,                     Retry),
            Self::Backtrack   => (H::Backtrack,          Open,   false, None,                     Backtrack),
            Self::Speculative => (H::Speculation,        Open,   false, Some(Haste::Speculative), Repair),
        };
        Attempt { heuristic, start, sweeps, haste, on_conflict }
    }
}
