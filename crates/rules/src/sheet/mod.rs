//! Makes a tileset of a bare tile sheet, by how the tiles' edges match.
//!
//! Sprites are drawn to stand on something, so each is first laid on the sheet's ground: its first
//! plain tile, or clear sky on a sheet of mostly sprites. Where art has an outline, an edge of
//! outline counts as the end of the thing, and so as ground.

mod edges;
mod matching;
mod pieces;
mod side_view;
mod top_down;

use wavesmith_grid::{Direction, Grid, Pos};
use wavesmith_solver::{Ruleset, State};

use crate::{LearnError, Seams, Tiles};
use edges::Edges;
use pieces::{Piece, Turning, pieces};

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

impl Default for SheetMatcher {
    fn default() -> Self {
        Self {
            tolerance: 40,
            similarity: 0.75,
            is_exact: None,
            turns: None,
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
    /// Whether its borders were turned unasked.
    pub has_turned: bool,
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
        let turning = if self.turns == Some(true) { Turning::All } else { Turning::Borders(&[]) };
        let upright = self.attempt(drawn, turning)?;
        if self.turns.is_some()
            || upright.is_side_view()
            || upright.borders * LEFT_OUT_A_BORDER >= upright.left_out.len()
        {
            return Ok(upright.sheet);
        }
        let turned = self.attempt(drawn, Turning::Borders(&upright.left_out))?;
        // Parts of a house may also enclose something once they are turned, but seldom with exact matches.
        let is_better =
            turned.borders > upright.borders && (upright.borders == 0 || turned.is_exact);
        Ok(if is_better {
            MatchedSheet { has_turned: true, ..turned.sheet }
        } else {
            upright.sheet
        })
    }

    fn attempt(&self, drawn: &[(Pos, Picture)], turning: Turning) -> Result<Attempt, LearnError> {
        let (pieces, tiles) = pieces(drawn, self, turning);
        let bare: Vec<Picture> = pieces.iter().map(|piece| piece.bare.clone()).collect();
        let sheet = Sheet {
            pieces: &pieces,
            seams: &Seams::new(&bare, self.tolerance)?,
            edges: &Edges::new(&pieces),
            options: self,
        };
        let (rules, floor) = matching::rules(&sheet)?;
        let is_kept = |tile: State| !rules.allowed(tile, Direction::East).is_empty();
        let borders =
            || sheet.tiles().filter(|&tile| !sheet.piece(tile).is_sprite && !sheet.repeats(tile));
        Ok(Attempt {
            borders: borders().filter(|&tile| is_kept(tile)).count(),
            left_out: borders()
                .filter(|&tile| !is_kept(tile))
                .filter_map(|tile| sheet.piece(tile).source)
                .collect(),
            is_exact: sheet.is_exact(),
            sheet: MatchedSheet {
                rules,
                tiles,
                arts: pieces.iter().map(|piece| (piece.source, piece.art.clone())).collect(),
                floor,
                has_turned: false,
            },
        })
    }
}

/// What one way of turning makes of a sheet. A *border* is a solid tile that cannot fill an area, such as a shore.
struct Attempt {
    sheet: MatchedSheet,
    /// How many can be placed.
    borders: usize,
    /// Where the others are.
    left_out: Vec<Pos>,
    is_exact: bool,
}

impl Attempt {
    fn is_side_view(&self) -> bool {
        self.sheet.arts[0].0.is_none()
    }
}

/// Turning is tried if more than so many borders are left out for each that is not.
const LEFT_OUT_A_BORDER: usize = 2;
/// An edge is ground if it matches the ground this well.
const GROUNDLIKE: f32 = 0.9;

/// A sheet's pieces, of which the first is the ground, and how they meet.
struct Sheet<'a> {
    pieces: &'a [Piece],
    seams: &'a Seams,
    edges: &'a Edges,
    options: &'a SheetMatcher,
}

impl Sheet<'_> {
    fn tiles(&self) -> std::ops::Range<State> {
        0..self.pieces.len() as State
    }

    fn piece(&self, tile: State) -> &Piece {
        &self.pieces[tile as usize]
    }

    fn is_exact(&self) -> bool {
        self.options.is_exact.unwrap_or(self.edges.are_shared)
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
