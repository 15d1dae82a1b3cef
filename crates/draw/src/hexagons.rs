//! Draws a level of hexagons.

use std::{f32::consts::FRAC_PI_3, sync::Arc};

use wavesmith_grid::{Grid, Pos, Size};

use crate::{Colour, Picture, canvas::Canvas, colour::shade};

const MAX_PIXELS_ACROSS: f32 = 4000.0;

/// What one tile of hexagons looks like.
#[derive(Clone, Debug)]
pub struct HexArt {
    spokes: [Option<Colour>; 6],
    image: Option<Arc<Picture>>,
    turn: usize,
}

impl HexArt {
    /// By side, clockwise from east, `spokes` has a band from the middle to that side. An `image` is
    /// drawn instead, as wide as the hexagon, after `turn` sixths of a turn anticlockwise.
    pub fn new(spokes: [Option<Colour>; 6], image: Option<Arc<Picture>>, turn: usize) -> Self {
        Self { spokes, image, turn }
    }
}

/// The middle of the hexagon at `pos` in the picture of a level of `size`, as shares of that's width and height.
pub fn middle_of_hexagon(pos: Pos, size: Size) -> [f32; 2] {
    let ([x, y], [width, height]) = (middle(pos), extent(size));
    [x / width, y / height]
}

/// Across in widths of a hexagon, and down in its radii.
fn middle(pos: Pos) -> [f32; 2] {
    [pos.x as f32 + 0.5 + (pos.y % 2) as f32 / 2.0, 1.5 * pos.y as f32 + 1.0]
}

fn extent(size: Size) -> [f32; 2] {
    [size.width as f32 + 0.5, 1.5 * size.height as f32 + 0.5]
}

/// A picture of `level`, whose odd rows lie half a cell to the east. `art` and `colour` are by tile.
pub fn draw_hexagons(level: &Grid<u32>, art: &[HexArt], colour: impl Fn(u32) -> Colour) -> Picture {
    let size = level.size();
    let natural = art
        .iter()
        .find_map(|art| art.image.as_ref())
        .map_or(28.0, |image| image.size().width as f32);
    let width = natural.min(MAX_PIXELS_ACROSS / size.width.max(size.height) as f32);
    let radius = width / 3f32.sqrt();
    let [across, down] = extent(size);
    let mut canvas = Canvas::new(width * across, radius * down, [0; 4]);
    let around = |pos: Pos, distance: f32, sixths: f32| {
        let [across, down] = middle(pos);
        let (x, y) = (width * across, radius * down);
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
                canvas.polygon(&corners, colour(tile), shade(colour(tile), 0.9));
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
