use wavesmith_grid::Size;
use wavesmith_solver::SetupError;

/// No ruleset can be made from what was given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum LearnError {
    #[error("the sample is empty")]
    EmptySample,
    #[error("the {pattern} pattern is larger than the {size} sample")]
    PatternTooLarge { sample: usize, size: Size, pattern: Size },
    #[error("a pattern of {pattern} must have from 1 to {limit} cells")]
    PatternArea { pattern: Size, limit: usize },
    #[error("the level, {size}, is smaller than the {pattern} pattern")]
    LevelTooSmall { size: Size, pattern: Size },
    #[error("symmetry is from 1 to 8, not {symmetry}")]
    Symmetry { symmetry: usize },
    #[error("the samples have more than the limit of {limit} different patterns")]
    TooManyPatterns { limit: usize },
    #[error("the patterns at all places of the samples have more than the limit of {limit} cells")]
    TooManyWindows { limit: u64 },
    #[error("the rules allow more than the limit of {limit} pairs")]
    TooManyPairs { limit: usize },
    #[error(
        "the sockets are less symmetric than the tile's class; class T turns any tile, and F mirrors it too"
    )]
    LopsidedSockets { tile: usize },
    #[error("no {pattern} part of the samples is free of unknown cells")]
    AllUnknown { pattern: Size },
    #[error("a sheet's tiles must be squares of one size")]
    UnevenTiles,
    #[error(transparent)]
    Setup(#[from] SetupError),
}
