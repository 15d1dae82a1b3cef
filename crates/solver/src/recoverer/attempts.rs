//! The kinds of attempt, as a table. The [schedule](super::schedule) says which comes when, and for how long.

use wavesmith_tuning::Heuristic;

use crate::engine::Bound;

/// What one attempt does. Only [`Recovery::Auto`](crate::Recovery::Auto) moves from one to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// [`Phase::Bounded`] with still less foresight, for thousands of states.
    Narrow,
    /// Repair that does not revise wide domains. That is much quicker, if the rules are easy.
    Bounded,
    Repair,
    Sweep,
    /// Repair on a plain level, which is then grown.
    Ground,
    /// The same with more room, and many short tries at what is left open. Where something large and rigid must
    /// stand, a try either succeeds at once or hardly ever.
    ShortTries,
    Backtrack,
    /// The only one of a plain solve that may be bounded. See [speculation](super::speculation).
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
    pub(crate) heuristic: Heuristic,
    pub(super) start: Start,
    /// Whether it observes row by row, whatever the order.
    pub(super) sweeps: bool,
    /// How its propagation is bounded, if it is.
    pub(crate) bound: Option<Bound>,
    pub(super) on_conflict: OnConflict,
}

impl Phase {
    /// The one that `heuristic` names, if it is an attempt of `auto`.
    pub(crate) fn named(heuristic: Heuristic) -> Option<Self> {
        use Phase::*;
        [Narrow, Bounded, Repair, Sweep, Ground, ShortTries, Backtrack]
            .into_iter()
            .find(|phase| phase.attempt().heuristic == heuristic)
    }


    #[rustfmt::skip]
    pub(crate) const fn attempt(self) -> Attempt {
        use {Heuristic as H, OnConflict::*, Start::*};
        let (heuristic, start, sweeps, bound, on_conflict) = match self {
            Self::Narrow      => (H::NarrowPropagation,  Open,   false, Some(Bound::Narrow),      Repair),
            Self::Bounded     => (H::BoundedPropagation, Open,   false, Some(Bound::Usual),       Repair),
            Self::Repair      => (H::Repair,             Open,   false, None,                     Repair),
            Self::Sweep       => (H::Sweep,              Open,   true,  None,                     Repair),
            Self::Ground      => (H::Ground,             Ground, false, None,                     Repair),
            Self::ShortTries  => (H::ShortTries,         Ground, false, None,                     Retry),
            Self::Backtrack   => (H::Backtrack,          Open,   false, None,                     Backtrack),
            Self::Speculative => (H::Speculation,        Open,   false, Some(Bound::Speculative), Repair),
        };
        Attempt { heuristic, start, sweeps, bound, on_conflict }
    }
}
