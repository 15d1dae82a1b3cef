use wavesmith_solver::SetupError;

/// No ruleset can be made from what was given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum LearnError {
    #[error("the sample is empty")]
    EmptySample,
    #[error(transparent)]
    Setup(#[from] SetupError),
}
