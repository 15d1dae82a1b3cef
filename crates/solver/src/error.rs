use crate::State;

/// A ruleset, topology or solver was described in a way that has no meaning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum SetupError {
    #[error("a ruleset needs at least one state")]
    NoStates,
    #[error("{states} states are more than the limit of {limit}")]
    TooManyStates { states: usize, limit: usize },
    #[error("a level needs at least one cell")]
    NoCells,
    #[error("{cells} cells are more than the limit of {limit}")]
    TooManyCells { cells: usize, limit: usize },
    #[error("{cells} cells with {states} states each need more than the limit of {limit} bytes")]
    WaveTooLarge { cells: usize, states: usize, limit: u64 },
    #[error("there is no state {state}: the ruleset has {states}")]
    UnknownState { state: State, states: usize },
    #[error("there is no cell {cell}: the level has {cells}")]
    UnknownCell { cell: usize, cells: usize },
    #[error("state {state} has weight {weight}: a weight is a finite number, 0 or more")]
    BadWeight { state: State, weight: f64 },
    #[error("a factor is from 0 to {limit}, not {factor}")]
    BadFactor { factor: f64, limit: f64 },
    #[error("offset {lines} wrap only with an even number of {lines}, not {count}")]
    OddLines { lines: &'static str, count: usize },
    #[error("{what} needs a square grid")]
    NeedsGrid { what: &'static str },
    #[error("{what} needs {expected} values, and has {found}")]
    WrongLength { what: &'static str, expected: usize, found: usize },
}

/// Why a solve ended without a level.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// It is proven that no level exists, whatever the seed.
    #[error("no level satisfies the rules and constraints")]
    #[non_exhaustive]
    Unsatisfiable {
        /// The cell that was left with no state before any choice was made, if it was that plain.
        cell: Option<usize>,
    },
    /// The budget ran out. A level may still exist.
    #[error("gave up after {contradictions} contradictions")]
    #[non_exhaustive]
    GaveUp {
        /// How many contradictions were met.
        contradictions: u64,
    },
    /// The caller stopped the solve.
    #[error("the solve was cancelled")]
    Cancelled,
}

impl Failure {
    /// For a search of the caller's own that has run out of tries.
    pub const fn gave_up(contradictions: u64) -> Self {
        Self::GaveUp { contradictions }
    }
}
