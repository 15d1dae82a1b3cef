//! Makes a tileset of a bare tile sheet, by how the tiles' edges match.
//!
//! Sprites are drawn to stand on something, so each is first laid on the sheet's ground: its first
//! plain tile, or clear sky on a sheet of mostly sprites. Where art has an outline, an edge of
//! outline counts as the end of the thing, and so as ground.

mod matching;
mod pieces;
mod side_view;
mod top_down;

use wavesmith_grid::{Direction, Grid, Pos};
use wavesmith_solver::{Ruleset, State};

use crate::{LearnError, Seams, Tiles};
use pieces::{Piece, pieces};

type Colour = [u8; 4];
type Picture = Grid<Colour>;

/// Works out which tiles of a sheet may meet, from their pixels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SheetMatcher {
    /// Pixels match if no channel differs by more than this.
    pub tolerance: u8,
    /// The least share of a seam's pixels that must match.
    pub similarity: f32,
    /// Whether tiles are also used turned and mirrored, by the class that their pixels have.
    pub turns: bool,
    /// The columns and rows of tiles that must not turn even so.
    pub upright: Vec<Pos>,
    /// Whether its ground is the sky. By default it is on a sheet of mostly sprites.
    pub is_side_view: Option<bool>,
}

impl Default for SheetMatcher {
    fn default() -> Self {
        Self {
            tolerance: 40,
            similarity: 0.75,
            turns: false,
            upright: Vec::new(),
            is_side_view: None,
        }
    }
}

/// What was made of a sheet. Its first tile is the ground.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatchedSheet {
    /// Which states may meet. One that fits nowhere has weight 0 and no neighbours.
    pub rules: Ruleset,
    /// How the tiles turn.
    pub tiles: Tiles,
    /// By state: where its tile is on the sheet, unless it is a side view's sky, and its picture on
    /// the ground.
    pub arts: Vec<(Option<Pos>, Grid<[u8; 4]>)>,
    /// In a side view, the states of the bottom row.
    pub floor: Vec<State>,
}

impl SheetMatcher {
    /// Matches the `drawn` tiles: square pictures of one size, each with its column and row.
    pub fn learn(&self, drawn: &[(Pos, Grid<[u8; 4]>)]) -> Result<MatchedSheet, LearnError> {
        let size = drawn.first().ok_or(LearnError::EmptySample)?.1.size();
        if size.area() == 0
            || size.width != size.height
            || drawn.iter().any(|(_, art)| art.size() != size)
        {
            return Err(LearnError::UnevenTiles);
        }
        let (pieces, tiles) = pieces(drawn, self);
        let bare: Vec<Picture> = pieces.iter().map(|piece| piece.bare.clone()).collect();
        let seams = Seams::new(&bare, self.tolerance)?;
        let (rules, floor) =
            matching::rules(&Sheet { pieces: &pieces, seams: &seams, options: self })?;
        let arts = pieces.into_iter().map(|piece| (piece.source, piece.art)).collect();
        Ok(MatchedSheet { rules, tiles, arts, floor })
    }
}

/// An edge is ground if it matches the ground this well.
const GROUNDLIKE: f32 = 0.9;

/// A sheet's pieces, of which the first is the ground, and how they meet.
struct Sheet<'a> {
    pieces: &'a [Piece],
    seams: &'a Seams,
    options: &'a SheetMatcher,
}

impl Sheet<'_> {
    fn tiles(&self) -> std::ops::Range<State> {
        0..self.pieces.len() as State
    }

    fn piece(&self, tile: State) -> &Piece {
        &self.pieces[tile as usize]
    }

    /// Whether that `side` of `tile` is ground.
    fn is_open(&self, tile: State, side: Direction) -> bool {
        self.seams.similarity(tile, side, 0) >= GROUNDLIKE
    }

    fn open_sides(&self, tile: State) -> usize {
        Direction::ALL.into_iter().filter(|&side| self.is_open(tile, side)).count()
    }

    fn repeats(&self, tile: State) -> bool {
        repeats(self.seams, tile)
    }
}

/// Whether `tile` can fill an area by itself.
fn repeats(seams: &Seams, tile: State) -> bool {
    Direction::ALL.into_iter().all(|side| seams.similarity(tile, side, tile) >= GROUNDLIKE)
}
