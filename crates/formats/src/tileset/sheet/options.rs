use wavesmith_grid::{Pos, Size};
use wavesmith_rules::SheetMatcher;

/// How to cut a sheet up, and how to match its tiles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SheetOptions {
    /// The side of a tile, in pixels.
    pub tile_size: usize,
    /// The pixels round the whole sheet.
    pub margin: usize,
    /// The pixels between tiles.
    pub spacing: usize,
    /// Pixels match if no channel differs by more than this.
    pub tolerance: u8,
    /// The least share of a seam's pixels that must match.
    pub similarity: f32,
    /// Whether only edges that are the same meet. By default that is so if nearly every edge has such a match.
    pub is_exact: Option<bool>,
    /// Whether tiles are also used turned and mirrored, by the class that their pixels have. By default its borders
    /// are, if it holds too few turns of them to enclose anything.
    pub turns: Option<bool>,
    /// The columns and rows of tiles that must not turn even so.
    pub upright: Vec<Pos>,
    /// Whether its ground is the sky. By default it is on a sheet of mostly sprites.
    pub is_side_view: Option<bool>,
}

impl SheetOptions {
    /// For tiles of this size with no gaps.
    pub fn new(tile_size: usize) -> Self {
        let SheetMatcher { tolerance, similarity, is_exact, turns, upright, is_side_view, .. } =
            SheetMatcher::default();
        Self {
            tile_size,
            margin: 0,
            spacing: 0,
            tolerance,
            similarity,
            is_exact,
            turns,
            upright,
            is_side_view,
        }
    }

    pub(super) fn matcher(&self) -> SheetMatcher {
        let mut matcher = SheetMatcher::default();
        matcher.tolerance = self.tolerance;
        matcher.similarity = self.similarity;
        matcher.is_exact = self.is_exact;
        matcher.turns = self.turns;
        matcher.upright = self.upright.clone();
        matcher.is_side_view = self.is_side_view;
        matcher
    }

    fn tiles_along(&self, pixels: usize) -> Option<usize> {
        let room = pixels.checked_sub(2 * self.margin)? + self.spacing;
        let step = self.tile_size + self.spacing;
        (self.tile_size > 0 && room >= step && room.is_multiple_of(step)).then(|| room / step)
    }

    pub(super) fn grid(&self, sheet: Size) -> Option<Size> {
        Some(Size::new(self.tiles_along(sheet.width)?, self.tiles_along(sheet.height)?))
    }

    /// Other options that would fit, the nearest to these first.
    pub(super) fn suggestions(&self, sheet: Size) -> String {
        let all = (8..=256).flat_map(|tile_size| {
            (0..9).map(move |gaps| Self {
                margin: gaps / 3,
                spacing: gaps % 3,
                ..Self::new(tile_size)
            })
        });
        let mut fitting: Vec<Self> = all.filter(|other| other.grid(sheet).is_some()).collect();
        fitting.sort_by_key(|other| {
            (other.tile_size.abs_diff(self.tile_size), other.margin + other.spacing)
        });
        let flags = |other: &Self| {
            format!(
                "\n  --tile-size {} --margin {} --spacing {}",
                other.tile_size, other.margin, other.spacing
            )
        };
        fitting.iter().take(5).map(flags).collect()
    }
}
