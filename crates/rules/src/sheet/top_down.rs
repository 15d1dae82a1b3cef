//! The share that each tile of a sheet should have in a map seen from above.

use wavesmith_grid::{Direction, Pos};
use wavesmith_solver::State;

use super::{Colour, Picture, Sheet};

/// Plain ground should fill most of a map.
const GROUND: f64 = 40.0;
/// A fill is heavier than its borders, so that areas grow to some size.
const FILL: f64 = 6.0;
const GROUND_VARIANT: f64 = 1.0;
const BORDER: f64 = 0.5;
const PART_OF_A_THING: f64 = 0.2;
const LONE_THING: f64 = 0.05;

pub(super) fn weights(sheet: &Sheet) -> Vec<f64> {
    let weight = |tile: State| {
        let piece = sheet.piece(tile);

        match sheet.open_sides(tile) {
            _ if piece.source == sheet.piece(0).source => GROUND,
            4 if piece.is_sprite || piece.art != piece.bare => LONE_THING,
            4 => GROUND_VARIANT,
            _ if piece.is_sprite => PART_OF_A_THING,
            0 if sheet.is_exact() && is_on_earlier_fill(sheet, tile) => LONE_THING,
            0 if is_even(&piece.art) && sheet.repeats(tile) => FILL,
            _ => BORDER,
        }
    };
    let orientations = |tile: State| {
        sheet.pieces.iter().filter(|other| other.source == sheet.piece(tile).source).count()
    };
    sheet.tiles().map(|tile| weight(tile) / orientations(tile) as f64).collect()
}

/// Whether `tile` has the edges of an earlier one that fills an area, as a boat has those of the water.
fn is_on_earlier_fill(sheet: &Sheet, tile: State) -> bool {
    let is_under = |&fill: &State| {
        Direction::ALL.into_iter().all(|side| sheet.edges.are_same(tile, side, fill))
    };
    (0..tile).filter(is_under).any(|fill| sheet.repeats(fill) && is_even(&sheet.piece(fill).art))
}

/// Whether nearly all of it is about one colour, which a crossing of paths is not.
fn is_even(art: &Picture) -> bool {
    let middle = art[Pos::new(art.size().width / 2, art.size().height / 2)];
    let is_near =
        |pixel: &&Colour| (0..4).all(|channel| pixel[channel].abs_diff(middle[channel]) <= 48);
    art.cells().iter().filter(is_near).count() * 20 >= art.size().area() * 17
}
