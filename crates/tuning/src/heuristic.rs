//! The list of heuristics. Each comment says what a run does with it on.

use strum::{Display, EnumCount, EnumString, VariantArray};

/// Something that makes levels sooner or better. A level is valid whichever are on. It is written in snake case.
#[derive(Clone, Copy, Debug, Display, EnumCount, EnumString, PartialEq, Eq, VariantArray)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Heuristic {
    /// With thousands of states, the first attempt revises only domains of at most a hundred.
    NarrowPropagation,
    /// The first attempt does not revise domains that still have many states.
    BoundedPropagation,
    /// A plain solve does the same, and checks its choices afterwards.
    Speculation,
    /// An attempt reopens the cells round a contradiction.
    Repair,
    /// An attempt does the same, and observes row by row.
    Sweep,
    /// An attempt lays a plain level, which is then modified in blocks.
    Ground,
    /// The same, with many short tries at what cannot be plain.
    ShortTries,
    /// An attempt takes its choices back in turn, which can prove that there is no level. It stays on if repair is off.
    Backtrack,
    /// Where constraints have kept a modified level blank, what stands on its ground is widened.
    Spreading,
    /// A choice that forces a line far across the level is drawn again.
    StripeGuard,
    /// Constraints lay a route before the ground is laid round it.
    RouteFirst,
    /// Plain blocks like one in which constraints left no choice are skipped.
    SkipBarren,
    /// Constraints refuse choices that are lawful but poor, such as one that walls off most of the level.
    Vetoes,
    /// Routes are first mended toward ones that are interesting, and not only lawful.
    SoftRoutes,
    /// A rework tries many wishes at once, and propagates them together.
    WishBatches,
    /// A large level is made in blocks.
    Blocks,
    /// A level that is to resemble its samples is first made without the constraints that must see all of it.
    Relaxation,
    /// The blocks of a large level start from a small one that wraps, repeated.
    PeriodicStart,
    /// A draft that was realised badly is made again.
    RivalDrafts,
    /// A draft's last seams are pushed along until they cancel out.
    Healing,
    /// A draft is also realised from each side, and not only from its surest cells.
    Fronts,
    /// A valid level gets small patches that have no seam.
    Grafts,
    /// A valid level gets patches that the solver joins to their surroundings.
    Regrowth,
    /// The search ends once a polish has gained next to nothing.
    EarlyEnd,
    /// A tile costs more on an edge of the level that it is never on in the samples.
    EdgeCost,
    /// The edge of a level cuts no thing, such as a house, unless that of a sample does.
    WholeThings,
    /// A tile of a side view costs more outside the heights at which it belongs.
    Strata,
    /// A tile costs more for being as the periodic start had it.
    StaleCost,
    /// What the samples have only running off their edges is pulled toward the middle.
    Fringe,
    /// A part of a side view aims at the part of the samples that is as high up.
    Bands,
    /// A small level aims at a few places in the samples, which its seed picks.
    Foci,
}

impl Heuristic {
    /// Every heuristic: first the solver's, then those of large levels, and then those of resemblance.
    pub const ALL: &[Self] = Self::VARIANTS;
}
