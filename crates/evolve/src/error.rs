/// A search was described in a way that has no meaning.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum SearchError {
    #[error("a search needs a solver on a square grid")]
    NotAGrid,
    #[error("`{option}` must be {expected}")]
    BadOption { option: &'static str, expected: &'static str },
    #[error("this needs a square grid of at most {limit} cells")]
    Unplayable { limit: usize },
    #[error("no tile is `{glyph}`, and there is no floor to put one on")]
    NoEnd { glyph: char },
}

pub(crate) fn require(
    holds: bool,
    option: &'static str,
    expected: &'static str,
) -> Result<(), SearchError> {
    if holds { Ok(()) } else { Err(SearchError::BadOption { option, expected }) }
}
