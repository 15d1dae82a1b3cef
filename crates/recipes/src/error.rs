use wavesmith_formats::InputError;

/// Why a job did not end in a result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the user supplied is at fault.
    #[error(transparent)]
    Input(#[from] InputError),
    /// It is proven that no level exists. The text says why, in the user's terms.
    #[error("no level is possible: {0}")]
    Unsatisfiable(String),
    /// The time or the budget ran out. A level may still exist.
    #[error("gave up {0}")]
    GaveUp(String),
    /// A file could not be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    /// What the `wavesmith` binary exits with: 2, 3 or 4 for the first three kinds, and else 1.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Unsatisfiable(_) => 3,
            Self::GaveUp(_) => 4,
            Self::Io(_) => 1,
        }
    }
}
