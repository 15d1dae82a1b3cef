//! Lays a sheet's tiles on its ground, in each way that they may lie.

use std::collections::HashMap;

use wavesmith_grid::{Direction, Grid, Pos, Transform};

use super::{Colour, Picture, SheetMatcher, repeats};
use crate::{Seams, Symmetry, Tiles};

const CLEAR: Colour = [0; 4];

/// One orientation of a tile.
pub(super) struct Piece {
    /// Where its tile is on the sheet, unless it is the sky.
    pub(super) source: Option<Pos>,
    /// Its place on the sheet, if it lies as it does there.
    pub(super) place: Option<Pos>,
    pub(super) art: Picture,
    /// The art with ground in place of its outline, for matching.
    pub(super) bare: Picture,
    pub(super) is_sprite: bool,
}

/// Which tiles are also used turned and mirrored.
#[derive(Clone, Copy)]
pub(super) enum Turning<'a> {
    /// In each way that gives another picture.
    All,
    /// Those at these places, in each way that gives other edges.
    Borders(&'a [Pos]),
}

/// The ground comes first. Repeats are left out.
pub(super) fn pieces(
    drawn: &[(Pos, Picture)],
    options: &SheetMatcher,
    turning: Turning,
) -> (Vec<Piece>, Tiles) {
    let is_sprite = |art: &Picture| art.cells().iter().any(|pixel| pixel[3] < 255);
    let tiles_itself = |art: &Picture| {
        Seams::new(std::slice::from_ref(art), options.tolerance)
            .is_ok_and(|seams| repeats(&seams, 0))
    };
    let is_plain = |art: &Picture| !is_sprite(art) && tiles_itself(art);
    let solids = || drawn.iter().filter(|(_, art)| !is_sprite(art));
    let is_side_view = options
        .is_side_view
        .unwrap_or(3 * solids().count() < drawn.len() && !is_plain(&drawn[0].1));
    let ground =
        solids().find(|(_, art)| is_plain(art)).or(solids().next()).filter(|_| !is_side_view);
    let sky = drawn[0].1.map(|_| CLEAR);
    let under = ground.map_or(&sky, |(_, art)| art);
    let outline = outline(drawn);

    let mut pieces = Vec::<Piece>::new();
    let mut classes = Vec::new();
    let first = ground.map_or((None, &sky), |(place, art)| (Some(*place), art));
    for (place, art) in
        [first].into_iter().chain(drawn.iter().map(|(place, art)| (Some(*place), art)))
    {
        let (class, upright) =
            match (place.filter(|place| !options.upright.contains(place)), turning) {
                (Some(_), Turning::All) => Symmetry::detect(art, 0),
                (Some(place), Turning::Borders(places)) if places.contains(&place) => {
                    let rim = |pos: Pos| if art.size().is_edge(pos) { art[pos] } else { CLEAR };
                    Symmetry::detect(&Grid::from_fn(art.size(), rim), 0)
                }
                _ => (Symmetry::X, Transform::IDENTITY),
            };
        let laid = |art: &Picture| Grid::from_fn(art.size(), |pos| over(art[pos], under[pos]));
        let as_drawn = laid(art);
        if pieces.iter().any(|piece| piece.art == as_drawn) {
            continue;
        }
        classes.push(class);
        for orientation in 0..class.orientations() {
            let transform = upright.then(Symmetry::placement(orientation));
            let turned = art.transformed(transform);
            pieces.push(Piece {
                source: place,
                place: place.filter(|_| transform == Transform::IDENTITY),
                bare: laid(
                    &turned.map(|&pixel| if outline.contains(&pixel) { CLEAR } else { pixel }),
                ),
                art: laid(&turned),
                is_sprite: is_sprite(art) && place.is_some(),
            });
        }
    }
    (pieces, Tiles::new(classes))
}

fn over(top: Colour, under: Colour) -> Colour {
    let mix = |channel: usize| {
        ((u32::from(top[channel]) * u32::from(top[3])
            + u32::from(under[channel]) * u32::from(255 - top[3]))
            / 255) as u8
    };
    if under[3] == 0 { top } else { [mix(0), mix(1), mix(2), 255] }
}

/// The colours that each have more than an eighth of the pixels that border on clear ones.
fn outline(drawn: &[(Pos, Picture)]) -> Vec<Colour> {
    let mut counts: HashMap<Colour, usize> = HashMap::new();
    for art in drawn.iter().map(|(_, art)| art) {
        let borders_on_clear = |pos: Pos| {
            Direction::ALL
                .into_iter()
                .filter_map(|side| art.size().step(pos, side, false.into()))
                .any(|next| art[next] == CLEAR)
        };
        art.iter()
            .filter(|&(pos, &pixel)| pixel != CLEAR && borders_on_clear(pos))
            .for_each(|(_, &pixel)| *counts.entry(pixel).or_default() += 1);
    }
    let all: usize = counts.values().sum();
    counts.into_iter().filter(|&(_, count)| 8 * count > all).map(|(colour, _)| colour).collect()
}
