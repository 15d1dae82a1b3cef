/// What one edge of a tile looks like, read clockwise round the tile.
///
/// Two edges that meet run in opposite directions, so a socket fits its own reverse. It is written
/// as labels between spaces (`grass road grass`), or as one digit or capital for each (`001`).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Socket(Vec<String>);

impl Socket {
    /// The socket written as `text`.
    pub fn new(text: &str) -> Self {
        if text.chars().all(|c| c.is_ascii_digit() || c.is_ascii_uppercase()) {
            Self(text.chars().map(String::from).collect())
        } else {
            Self(text.split_whitespace().map(String::from).collect())
        }
    }

    pub(crate) fn label(label: String) -> Self {
        Self(vec![label])
    }

    /// The socket that fits this one, which is also this one in a mirror.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().cloned().collect())
    }
}
