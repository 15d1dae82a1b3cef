/// What one edge of a tile looks like, read clockwise round the tile.
///
/// Two edges that meet run in opposite directions, so a socket fits its own reverse. It is written
/// as labels between spaces (`grass road grass`), or as one digit or capital for each (`001`).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Socket(String);

/// Stands between labels. Unlike a space, it cannot be part of one.
const BETWEEN: &str = "\0";

impl Socket {
    /// The socket written as `text`.
    pub fn new(text: &str) -> Self {
        if text.chars().all(|c| c.is_ascii_digit() || c.is_ascii_uppercase()) {
            Self::of(text.split_inclusive(|_| true))
        } else {
            Self::of(text.split_whitespace())
        }
    }

    pub(crate) fn label(label: String) -> Self {
        Self(label)
    }

    /// Its labels, clockwise.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.0.split(BETWEEN)
    }

    /// The socket that fits this one, which is also this one in a mirror.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self::of(self.0.rsplit(BETWEEN))
    }

    fn of<'a>(labels: impl Iterator<Item = &'a str>) -> Self {
        Self(labels.collect::<Vec<&str>>().join(BETWEEN))
    }
}
