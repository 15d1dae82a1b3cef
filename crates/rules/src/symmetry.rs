use std::{fmt, str::FromStr};

use wavesmith_grid::Transform;

/// Which turns and mirrors leave a tile as it is, named after a letter with the same symmetry.
///
/// Orientation `k` below 4 is `k` quarter turns anticlockwise. Orientation `k + 4` of an `F` is
/// orientation `k` mirrored from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetry {
    /// The same every way round: 1 orientation.
    X,
    /// A straight line: 2 orientations.
    I,
    /// A diagonal, written `\`: 2 orientations.
    Diagonal,
    /// A corner, which at first joins north and east: 4 orientations.
    L,
    /// At first the same to the left as to the right: 4 orientations.
    T,
    /// No symmetry: 8 orientations.
    F,
}

impl Symmetry {
    const LETTERS: [(Self, &'static str); 6] = [
        (Self::X, "X"),
        (Self::I, "I"),
        (Self::Diagonal, "\\"),
        (Self::L, "L"),
        (Self::T, "T"),
        (Self::F, "F"),
    ];

    /// How many different ways the tile can lie.
    pub const fn orientations(self) -> usize {
        match self {
            Self::X => 1,
            Self::I | Self::Diagonal => 2,
            Self::L | Self::T => 4,
            Self::F => 8,
        }
    }

    /// The transform that takes any tile from orientation 0 to `orientation`.
    pub const fn placement(orientation: usize) -> Transform {
        let turned = Transform::turns(orientation);
        if orientation >= 4 { turned.mirrored() } else { turned }
    }

    /// The orientation of a tile in `orientation` after `transform`.
    pub const fn apply(self, orientation: usize, transform: Transform) -> usize {
        let whole = Self::placement(orientation).then(transform);
        let turns = whole.quarter_turns();
        let unreduced = match self {
            _ if !whole.is_mirrored() => turns,
            Self::X | Self::I => turns,
            Self::Diagonal | Self::L => turns ^ 1,
            Self::T => 4 - turns,
            Self::F => 4 + turns,
        };
        unreduced % self.orientations()
    }
}

impl fmt::Display for Symmetry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::LETTERS[*self as usize].1)
    }
}

/// The text names no [`Symmetry`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a symmetry class: use X, I, \\, L, T or F")]
pub struct ParseSymmetryError(String);

impl FromStr for Symmetry {
    type Err = ParseSymmetryError;

    fn from_str(text: &str) -> Result<Self, ParseSymmetryError> {
        let found = Self::LETTERS.iter().find(|(_, letter)| letter.eq_ignore_ascii_case(text));
        found.map(|&(symmetry, _)| symmetry).ok_or_else(|| ParseSymmetryError(text.to_owned()))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use wavesmith_grid::{Grid, Size};

    use super::*;

    /// A 3x3 picture of each class, in orientation 0.
    pub(crate) const PICTURES: [(&str, &str); 6] = [
        ("X", ".#.###.#."),
        ("I", "...###..."),
        ("\\", "#...#...#"),
        ("L", ".#..##..."),
        ("T", "...###.#."),
        ("F", "##..#..#."),
    ];

    #[test]
    fn orientations_move_as_pictures_of_each_class_do() {
        for (letter, pixels) in PICTURES {
            let symmetry: Symmetry = letter.parse().unwrap();
            assert_eq!(symmetry.to_string(), letter);
            let picture = Grid::from_vec(Size::new(3, 3), pixels.chars().collect()).unwrap();
            let lying = |orientation| picture.transformed(Symmetry::placement(orientation));
            for orientation in 0..symmetry.orientations() {
                assert!((0..orientation).all(|other| lying(other) != lying(orientation)));
                for transform in Transform::ALL {
                    let expected = lying(orientation).transformed(transform);
                    assert_eq!(lying(symmetry.apply(orientation, transform)), expected);
                }
            }
        }
    }
}
