//! What gravity means for a sheet whose ground is the sky: earth rises from the floor, things stand
//! on it, and little floats.
//!
//! The weights are for a level that is built from its last cell back to its first. So a thing starts
//! at its bottom right, where it competes with the sky, and then grows west and north until it ends.

use wavesmith_grid::Direction::{self, East, North, South, West};
use wavesmith_solver::State;

use super::{Colour, Sheet};

/// Against 1 for the sky: what all things that stand weigh together, and all that float.
const STANDING: f64 = 0.55;
const STANDING_TALL: f64 = 0.04;
const FLOATING_PLATFORMS: f64 = 0.007;
const FLOATING_THINGS: f64 = 0.01;
/// Against 1 for going on: the weights of ending to the north, and to the west.
const EARTH_ENDS: [f64; 2] = [0.15, 0.25];
const THING_ENDS: [f64; 2] = [2.0, 0.9];

/// An inner corner starts an overhang or a crack.
const NOTCH: f64 = 0.002;
/// Parts that go on with a thing compete with the sky only at the level's edge, and should lose.
const GROWING: f64 = 0.001;

pub(super) struct SideView<'a> {
    sheet: &'a Sheet<'a>,
    /// The solid tiles that border on the commonest fill.
    earth: Vec<State>,
    stands: Vec<bool>,
    bears: Vec<bool>,
}

impl<'a> SideView<'a> {
    pub(super) fn new(sheet: &'a Sheet) -> Self {
        let art = |tile: State| &sheet.piece(tile).art;
        let is_solid = |tile: State| cover(art(tile).cells()) >= 0.9;
        let earth_of = |fill: State| -> Vec<State> {
            let borders = |tile: State, side: Direction| {
                sheet.seams.similarity(tile, side, fill) >= sheet.options.similarity
            };
            sheet
                .tiles()
                .filter(|&tile| {
                    is_solid(tile) && Direction::ALL.into_iter().any(|side| borders(tile, side))
                })
                .collect()
        };
        let fills = sheet
            .tiles()
            .filter(|&tile| is_solid(tile) && sheet.repeats(tile) && sheet.open_sides(tile) == 0);
        let earth = fills.map(earth_of).max_by_key(Vec::len).unwrap_or_default();
        let row = |tile: State, y: usize| art(tile).rows().nth(y).map_or(0.0, cover);
        let stands = |tile: State| {
            let touches = row(tile, art(tile).size().height - 1) > 0.0;
            let is_alone = [North, East, West].into_iter().all(|side| sheet.is_open(tile, side));
            touches
                && if is_solid(tile) {
                    sheet.is_open(tile, South) && (is_alone || !sheet.is_open(tile, North))
                } else {
                    is_alone
                }
        };
        let bears = |tile: State| {
            sheet.is_open(tile, North) && is_solid(tile) && row(tile, 0) >= 0.75 && !stands(tile)
        };
        let stands = sheet.tiles().map(stands).collect();
        let bears = sheet.tiles().map(bears).collect();
        Self { sheet, earth, stands, bears }
    }

    /// Whether `upper` can stand on `lower`, if it is a thing that stands.
    pub(super) fn stands_on(&self, upper: State, lower: State) -> Option<bool> {
        self.stands[upper as usize].then(|| self.bears[lower as usize])
    }

    /// The earth that goes on up and down, and to one side at least.
    pub(super) fn floor(&self) -> impl Iterator<Item = State> {
        let goes_on = |&tile: &State| {
            self.sheet.open_sides(tile) < 2
                && !self.sheet.is_open(tile, North)
                && self.sheet.seams.similarity(tile, South, tile) >= super::GROUNDLIKE
        };
        self.earth.iter().copied().filter(goes_on)
    }

    pub(super) fn weights(&self, is_kept: &[bool]) -> Vec<f64> {
        let sheet = self.sheet;
        let growth = |tile: State| -> f64 {
            let is_notched =
                sheet.open_sides(tile) == 0 && sheet.piece(tile).art != sheet.piece(tile).bare;
            let ends = if self.earth.contains(&tile) && !sheet.is_open(tile, South) {
                EARTH_ENDS
            } else {
                THING_ENDS
            };
            [North, West]
                .into_iter()
                .zip(ends)
                .filter(|&(side, _)| sheet.is_open(tile, side))
                .map(|(_, end)| end)
                .product::<f64>()
                * if is_notched { NOTCH } else { 1.0 }
                * GROWING
        };
        let mut weights: Vec<f64> = sheet.tiles().map(growth).collect();
        let [mut standing, mut tall, mut platforms, mut floating] = [const { Vec::new() }; 4];
        for tile in sheet.tiles().skip(1).filter(|&tile| {
            (self.stands[tile as usize] || sheet.is_open(tile, South)) && sheet.is_open(tile, East)
        }) {
            let index = tile as usize;
            let is_lettering = !self.stands[index]
                && sheet.is_open(tile, West)
                && is_colourless(sheet.piece(tile).bare.cells());
            match (self.stands[index], self.bears[index]) {
                _ if is_lettering || !is_kept[index] => weights[index] = 0.0,
                (true, _) if !sheet.is_open(tile, North) => tall.push(index),
                (true, _) => standing.push(index),
                (false, true) => platforms.push(index),
                (false, false) => floating.push(index),
            }
        }
        for (share, tiles) in [
            (STANDING, standing),
            (STANDING_TALL, tall),
            (FLOATING_PLATFORMS, platforms),
            (FLOATING_THINGS, floating),
        ] {
            tiles.iter().for_each(|&tile| weights[tile] = share / tiles.len() as f64);
        }
        weights[0] = 1.0;
        weights
    }
}

/// The share of `pixels` that are not clear.
fn cover(pixels: &[Colour]) -> f64 {
    pixels.iter().filter(|pixel| pixel[3] > 0).count() as f64 / pixels.len() as f64
}

fn is_colourless(pixels: &[Colour]) -> bool {
    pixels.iter().all(|&[r, g, b, _]| r.max(g).max(b) - r.min(g).min(b) < 48)
}
