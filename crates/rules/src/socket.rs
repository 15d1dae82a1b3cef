/// What one edge of a tile looks like, read clockwise round the tile.
///
/// Two edges that meet run in opposite directions, so a socket fits its own reverse. It is written
/// as labels between spaces (`grass road grass`), or as one digit or capital for each (`001`).
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Socket(String);

/// Stands between labels. Unlike a space, it cannot be part of one.
const BETWEEN: &str = "\0";

impl Socket {
    /// Begins the labels of a socket inside a tile of several cells.
    pub const INNER: char = '\u{1}';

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

    /// The socket that fits this one.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self::of(self.0.rsplit(BETWEEN))
    }

    /// Whether it is inside a tile of several cells.
    pub fn is_inner(&self) -> bool {
        self.0.starts_with(Self::INNER)
    }

    /// This one in a mirror. An inner one is marked, or a cell would fit its own mirror image.
    pub(crate) fn mirrored(&self) -> Self {
        let mark = if self.is_inner() { "'" } else { "" };
        let labels: Vec<String> =
            self.0.rsplit(BETWEEN).map(|label| [label, mark].concat()).collect();
        Self(labels.join(BETWEEN))
    }

    fn of<'a>(labels: impl Iterator<Item = &'a str>) -> Self {
        Self(labels.collect::<Vec<&str>>().join(BETWEEN))
    }
}
