use crate::{Direction, Pos, Size};

/// One of a square's eight symmetries: some quarter turns anticlockwise, then perhaps a mirror
/// from left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Transform {
    turns: u8,
    mirrored: bool,
}

impl Transform {
    /// Leaves everything where it is.
    pub const IDENTITY: Self = Self::turns(0);

    /// The four rotations.
    pub const ROTATIONS: [Self; 4] =
        [Self::turns(0), Self::turns(1), Self::turns(2), Self::turns(3)];

    /// All eight, in the original WFC's order: each rotation, then its mirror image.
    pub const ALL: [Self; 8] = {
        let [a, b, c, d] = Self::ROTATIONS;
        [a, a.mirrored(), b, b.mirrored(), c, c.mirrored(), d, d.mirrored()]
    };

    /// `count` quarter turns anticlockwise.
    pub const fn turns(count: usize) -> Self {
        Self { turns: (count % 4) as u8, mirrored: false }
    }

    /// This transform, then a mirror from left to right.
    pub const fn mirrored(self) -> Self {
        Self { turns: self.turns, mirrored: !self.mirrored }
    }

    /// The quarter turns that come before the mirror.
    pub const fn quarter_turns(self) -> usize {
        self.turns as usize
    }

    /// Whether it ends with a mirror.
    pub const fn is_mirrored(self) -> bool {
        self.mirrored
    }

    /// This transform, then `next`.
    pub const fn then(self, next: Self) -> Self {
        // Seen in a mirror, a turn runs the other way.
        let added = if self.mirrored { 4 - next.turns } else { next.turns };
        Self { turns: (self.turns + added) % 4, mirrored: self.mirrored != next.mirrored }
    }

    /// The transform that undoes this one.
    pub const fn inverse(self) -> Self {
        if self.mirrored { self } else { Self::turns(4 - self.turns as usize) }
    }

    /// Where a side ends up.
    pub const fn direction(self, direction: Direction) -> Direction {
        match Direction::ALL[(direction as usize + 4 - self.turns as usize) % 4] {
            side @ (Direction::East | Direction::West) if self.mirrored => side.opposite(),
            side => side,
        }
    }

    /// The size of a grid afterwards.
    pub const fn size(self, size: Size) -> Size {
        if self.turns % 2 == 1 { Size::new(size.height, size.width) } else { size }
    }

    /// Where the cell at `pos` of a grid of `size` ends up.
    pub const fn pos(self, pos: Pos, size: Size) -> Pos {
        let (from_right, from_bottom) = (size.width - 1 - pos.x, size.height - 1 - pos.y);
        let (x, y) = match self.turns {
            0 => (pos.x, pos.y),
            1 => (pos.y, from_right),
            2 => (from_right, from_bottom),
            _ => (from_bottom, pos.x),
        };
        Pos::new(if self.mirrored { self.size(size).width - 1 - x } else { x }, y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grid, Wrap};

    #[test]
    fn composing_equals_applying_in_turn() {
        let grid = Grid::from_fn(Size::new(3, 2), |pos| pos);
        for a in Transform::ALL {
            assert_eq!(grid.transformed(a).transformed(a.inverse()), grid);
            for b in Transform::ALL {
                assert_eq!(grid.transformed(a).transformed(b), grid.transformed(a.then(b)));
            }
        }
    }

    #[test]
    fn neighbours_stay_neighbours() {
        let size = Size::new(4, 3);
        let centre = Pos::new(1, 1);
        for t in Transform::ALL {
            for side in Direction::ALL {
                let moved = t.pos(size.step(centre, side, Wrap::NONE).unwrap(), size);
                let stepped = t.size(size).step(t.pos(centre, size), t.direction(side), Wrap::NONE);
                assert_eq!(Some(moved), stepped);
            }
        }
    }

    #[test]
    fn a_turn_is_anticlockwise() {
        assert_eq!(Transform::turns(1).direction(Direction::East), Direction::North);
    }
}
