//! Draws a level of hexagons.

use std::{f32::consts::FRAC_PI_3, sync::Arc};

use wavesmith_grid::{Grid, Pos};
use wavesmith_solver::Tile;

use crate::{
    Colour, Palette, Picture,
    canvas::{Canvas, shade},
};

const MAX_PIXELS_ACROSS: f32 = 4000.0;

#[derive(Clone, Debug)]
pub(crate) struct HexArt {
    /// By side, clockwise from east: a band from the middle to that side.
    pub(crate) spokes: [Option<Colour>; 6],
    /// Drawn instead, as wide as the hexagon, after `turn` sixths of a turn anticlockwise.
    pub(crate) image: Option<Arc<Picture>>,
    pub(crate) turn: usize,
}

pub(crate) fn draw(level: &Grid<Tile>, art: &[HexArt], palette: &Palette) -> Picture {
    let size = level.size();
    let natural = art
        .iter()
        .find_map(|art| art.image.as_ref())
        .map_or(28.0, |image| image.size().width as f32);
    let width = natural.min(MAX_PIXELS_ACROSS / size.width.max(size.height) as f32);
    let radius = width / 3f32.sqrt();
    let mut canvas = Canvas::new(
        width * (size.width as f32 + 0.5),
        radius * (1.5 * size.height as f32 + 0.5),
        [0; 4],
    );
    let around = |pos: Pos, distance: f32, sixths: f32| {
        let (x, y) = (
            width * (pos.x as f32 + 0.5 + (pos.y % 2) as f32 / 2.0),
            radius * (1.5 * pos.y as f32 + 1.0),
        );
        (
            x + distance * libm::cosf(sixths * FRAC_PI_3),
            y + distance * libm::sinf(sixths * FRAC_PI_3),
        )
    };
    for (pos, &tile) in level.iter() {
        match &art[tile as usize] {
            HexArt { image: Some(image), turn, .. } => {
                canvas.picture(image, around(pos, 0.0, 0.0), width, -60.0 * *turn as f32)
            }
            _ => {
                let corners: [_; 6] =
                    std::array::from_fn(|corner| around(pos, radius, corner as f32 + 0.5));
                canvas.polygon(&corners, palette.colour(tile), shade(palette.colour(tile), 0.9));
            }
        }
    }
    for (pos, art) in level
        .iter()
        .map(|(pos, &tile)| (pos, &art[tile as usize]))
        .filter(|(_, art)| art.image.is_none())
    {
        for (side, colour) in
            art.spokes.iter().enumerate().filter_map(|(side, colour)| Some((side, (*colour)?)))
        {
            canvas.line(
                &[around(pos, 0.0, 0.0), around(pos, width / 2.0, side as f32)],
                width / 5.0,
                colour,
            );
        }
    }
    canvas.finish()
}
