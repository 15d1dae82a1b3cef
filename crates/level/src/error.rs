use wavesmith_grid::{Pos, Size};
use wavesmith_rules::LearnError;
use wavesmith_solver::{Failure, SetupError};

/// Why there is no level.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum LevelError {
    /// `join` counts the neighbours in the order that they were given.
    #[error("a side that wraps cannot be joined to a neighbour")]
    JoinWraps { join: usize },
    #[error("it is {neighbour}, so its edge does not match that of a level of {level}")]
    JoinMismatch { join: usize, neighbour: Size, level: Size },
    #[error("the sample has no {value}")]
    UnknownValue { value: String },
    #[error("{at} is outside a level of {size}")]
    Outside { at: Pos, size: Size },
    /// It is proven that no level has all of `constraints`. With none, the rules alone allow no level.
    #[error("no level is possible under the rules{}", listed(.constraints))]
    Clash { constraints: Vec<String> },
    #[error("stopped with {fault}")]
    Unmet { fault: String },
    #[error("{what}: no place was found for it")]
    NoRoom { what: String },
    #[error("none of {attempts} arrangements of its prefabs and ways could be filled")]
    Unarranged { attempts: usize },
    #[error("the pin at {},{} does not fit the world round it", .at[0], .at[1])]
    PinLost { at: [i64; 2] },
    #[error("there is no level yet")]
    NoLevel,
    #[error("it does not fit the rules, the constraints and any locks")]
    NoFit,
    #[error("{what} has no meaning in an endless world")]
    Endless { what: String },
    #[error(
        "in an endless world a constraint looks at most {limit} cells far, and a companion half of that"
    )]
    TooFar { limit: usize },
    #[error("its levels are not windows of an endless world")]
    Finite,
    /// It is proven.
    #[error("the rules cannot fill a plane, nor even {size} of it")]
    NoPlane { size: Size },
    #[error("the rules seem unable to fill a plane with anything that repeats")]
    NoBackground,
    #[error("needs about {:.1} GB of memory, which is over the limit of what this program can get", *.bytes as f64 / 1e9)]
    OutOfMemory { bytes: usize },
    #[error(transparent)]
    Failed(#[from] Failure),
    #[error(transparent)]
    Learn(#[from] LearnError),
    #[error(transparent)]
    Setup(#[from] SetupError),
}

fn listed(constraints: &[String]) -> String {
    constraints.iter().map(|constraint| format!(" and {constraint}")).collect()
}
