//! The mirrors and turns of a whole level.

use crate::{Pos, Shape, Tessellation, Transform};

/// A way to lay a level on itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isometry {
    /// Swaps left and right.
    MirrorX,
    /// Swaps top and bottom.
    MirrorY,
    /// A turn about the middle, anticlockwise, by so many twelfths of a circle.
    Turn(usize),
}

impl Isometry {
    /// The same for squares, if they can turn so.
    pub fn transform(self) -> Option<Transform> {
        match self {
            Self::MirrorX => Some(Transform::IDENTITY.mirrored()),
            Self::MirrorY => Some(Transform::turns(2).mirrored()),
            Self::Turn(twelfths) => {
                twelfths.is_multiple_of(3).then(|| Transform::turns(twelfths / 3))
            }
        }
    }
}

impl Tessellation {
    /// Whether `isometry` lays its cells on cells. A quarter turn needs a square level, and a third or a sixth hexagons.
    pub fn has(&self, isometry: Isometry) -> bool {
        match (self.shape, isometry) {
            (Shape::Node, _) => false,
            (_, Isometry::MirrorX | Isometry::MirrorY | Isometry::Turn(6)) => true,
            (Shape::Hexagon, Isometry::Turn(twelfths)) => twelfths.is_multiple_of(2),
            (Shape::Diamond, _) => false,
            (_, Isometry::Turn(twelfths)) => {
                twelfths.is_multiple_of(3) && self.size.width == self.size.height
            }
        }
    }

    /// Where an `isometry` that it [has](Self::has) takes `cell`. With offset lines that may be outside.
    pub fn image(&self, cell: usize, isometry: Isometry) -> Option<usize> {
        let pos = self.pos(cell);
        let floor = cell - self.size.index(pos);
        let Some(stagger) = self.stagger else {
            return Some(floor + self.size.index(isometry.transform()?.pos(pos, self.size)));
        };
        // A step along a line counts 2, so that a cell of an offset line has an odd place.
        let [length, lines] =
            stagger.by_rows([self.size.width, self.size.height]).map(|side| side as isize);
        let place =
            |along: isize, line: isize| 2 * along + isize::from(stagger.is_offset(line as usize));
        let [along, line] = stagger.by_rows([pos.x, pos.y]).map(|at| at as isize);
        let middle = [place((length - 1) / 2, (lines - 1) / 2), (lines - 1) / 2];
        let [x, y] = [place(along, line), line];
        let across = if stagger.columns { Isometry::MirrorY } else { Isometry::MirrorX };
        let [x, y] = match isometry {
            _ if isometry == across => [2 * length - 2 - x, y],
            Isometry::MirrorX | Isometry::MirrorY => [x, 2 * middle[1] - y],
            Isometry::Turn(6) if lines % 2 == 0 => [2 * length - 1 - x, lines - 1 - y],
            Isometry::Turn(twelfths) => {
                let sixths = if stagger.columns { 6 - twelfths / 2 } else { twelfths / 2 };
                let from_middle = [x - middle[0], y - middle[1]];
                let [x, y] =
                    (0..sixths).fold(from_middle, |[x, y], _| [(x + 3 * y) / 2, (y - x) / 2]);
                [x + middle[0], y + middle[1]]
            }
        };
        let [x, y] = stagger.by_rows([usize::try_from(x).ok()? / 2, usize::try_from(y).ok()?]);
        self.size.contains(Pos::new(x, y)).then(|| self.size.index(Pos::new(x, y)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Size, Stagger};

    #[test]
    fn neighbours_stay_neighbours_and_no_two_hexagons_have_one_image() {
        let isometries = [
            Isometry::MirrorX,
            Isometry::MirrorY,
            Isometry::Turn(2),
            Isometry::Turn(4),
            Isometry::Turn(6),
        ];
        for (variant, isometry) in
            (0..16).flat_map(|variant| isometries.map(|isometry| (variant, isometry)))
        {
            let stagger = Some(Stagger { columns: variant & 1 == 1, even: variant & 2 == 2 });
            let cells = Tessellation {
                stagger,
                ..Tessellation::new(Shape::Hexagon, Size::new(7 + variant / 8, 7 + variant / 4 % 2))
            };
            let round =
                |cell: usize| (0..6).filter_map(move |side| cells.step(cells.pos(cell), 0, side));
            let mut images: Vec<usize> =
                (0..cells.cells()).filter_map(|cell| cells.image(cell, isometry)).collect();
            for cell in 0..cells.cells() {
                let Some(image) = cells.image(cell, isometry) else { continue };
                assert!(
                    round(cell)
                        .filter_map(|next| cells.image(next, isometry))
                        .all(|next| round(image).any(|own| own == next))
                );
            }
            images.sort_unstable();
            assert!(
                images.windows(2).all(|pair| pair[0] < pair[1])
                    && 3 * images.len() > 2 * cells.cells()
            );
        }
    }
}
