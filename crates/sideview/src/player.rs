//! The player's body, and its arcs through the air.

use wavesmith_grid::Size;

/// A platformer's player, in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Player {
    /// Its place is that of its bottom left cell.
    pub body: Size,
    /// The highest wall that it can get on.
    pub jump_height: usize,
    /// The longest gap that it can cross, to a ledge of the same height.
    pub jump_length: usize,
    /// Whether a jump may leave the top of the level. Nothing can be stood on there.
    pub has_open_top: bool,
}

impl Default for Player {
    fn default() -> Self {
        Self { body: Size::new(1, 1), jump_height: 3, jump_length: 4, has_open_top: false }
    }
}

/// For each cell that the player may steer across in the air, in turn: how many rows it is then above where it took off. Between
/// those it rises or falls straight, and after the last it only falls.
pub(crate) type Arc = Vec<isize>;

impl Player {
    /// The greatest height or length of a jump, and the greatest side of a body.
    pub const MOST: usize = 16;

    /// How many columns a whole jump takes it across. A wide body starts over the edge, and lands so.
    pub(crate) fn stride(&self) -> usize {
        (self.jump_length + 2).saturating_sub(self.body.width).max(1)
    }

    /// First the fall from a ledge, and then a jump of each height.
    pub(crate) fn arcs(&self) -> Vec<Arc> {
        let whole = self.jump(self.jump_height.max(1));
        let top = self.jump_height.max(1) as isize;
        let descent = whole[self.stride() / 2 + 1..].iter().map(|rise| (rise - top).min(-1));
        let fall = [0].into_iter().chain(descent).collect();
        [fall].into_iter().chain((1..=self.jump_height).map(|height| self.jump(height))).collect()
    }

    /// Arcs that go further than any parabola, since it may steer in every row as well. None has more than `most` columns.
    pub(crate) fn generous_arcs(&self, most: usize) -> Vec<Arc> {
        let arc = |height: isize| {
            let hover = std::iter::repeat_n(height, if height > 0 { self.stride() - 1 } else { 0 });
            (0..=height).chain(hover).chain((isize::MIN..height).rev()).take(most).collect()
        };
        (0..=self.jump_height as isize).map(arc).collect()
    }

    /// A parabola. The time in the air, and so the length, grows with the root of the height.
    fn jump(&self, height: usize) -> Arc {
        let columns = (self.stride().pow(2) * height / self.jump_height.max(1)).isqrt().max(1);
        let rise = |column: usize| {
            let from_top = (2 * column + 1).abs_diff(columns);
            let rise = height as isize - (height * from_top.pow(2) / columns.pow(2)) as isize;
            match column {
                _ if column == columns / 2 => height as isize,
                _ if column < columns => rise,
                _ => rise.min(-1),
            }
        };
        (0..columns + columns.div_ceil(2)).map(rise).collect()
    }
}
