//! Pictures as grids of pixels, and ways to put them together.

use wavesmith_grid::{Grid, Pos, Size};

use crate::Colour;

/// The most pixels in a picture that is read or drawn.
pub const MAX_PIXELS: usize = 1 << 28;

/// A picture is a grid of pixels.
pub type Picture = Grid<Colour>;

/// Whether so many `pixels`, enlarged `scale` times, can be drawn. The error is the cause to give.
pub fn check_pixels(pixels: usize, scale: usize) -> Result<(), String> {
    match pixels.saturating_mul(scale.saturating_mul(scale)) {
        1..=MAX_PIXELS => Ok(()),
        pixels => Err(format!(
            "the picture would have {pixels} pixels, and the limit is {MAX_PIXELS}; .json and .csv have no such limit"
        )),
    }
}

/// `picture` with each pixel as a square of `factor` by `factor`.
pub fn scaled(picture: &Picture, factor: usize) -> Picture {
    let size = Size::new(picture.size().width * factor, picture.size().height * factor);
    Grid::from_fn(size, |pos| picture[Pos::new(pos.x / factor, pos.y / factor)])
}

/// `picture` stretched or shrunk to `size`, with no smoothing.
///
/// # Panics
/// If it has no pixels, and `size` has.
pub fn resized(picture: &Picture, size: Size) -> Picture {
    let own = picture.size();
    Grid::from_fn(size, |pos| {
        picture[Pos::new(pos.x * own.width / size.width, pos.y * own.height / size.height)]
    })
}

/// Pictures of one size in rows, enlarged if they are tiny, with gaps between them.
pub fn contact_sheet(pictures: &[Picture]) -> Picture {
    const GAP: usize = 6;
    let each = pictures.first().map_or(Size::new(1, 1), Grid::size);
    let factor = (if pictures.len() > 2000 { 10 } else { 36 } / each.width.max(each.height)).max(1);
    let step = Size::new(each.width * factor + GAP, each.height * factor + GAP);
    let columns = (2 * pictures.len()).isqrt().max(1);
    let size =
        Size::new(columns * step.width + GAP, pictures.len().div_ceil(columns) * step.height + GAP);
    let mut sheet = Grid::filled(size, [128, 128, 136, 255]);
    for (index, picture) in pictures.iter().enumerate() {
        let corner =
            Pos::new(GAP + index % columns * step.width, GAP + index / columns * step.height);
        paste(&mut sheet, &scaled(picture, factor), corner);
    }
    sheet
}

/// Puts `picture` in place of the pixels of `onto` from `corner` on.
///
/// # Panics
/// If it does not fit.
pub fn paste(onto: &mut Picture, picture: &Picture, corner: Pos) {
    for (y, row) in picture.rows().enumerate() {
        let start = onto.size().index(Pos::new(corner.x, corner.y + y));
        onto.cells_mut()[start..][..row.len()].copy_from_slice(row);
    }
}

/// Two pictures with a gap between them, their tops level.
pub fn side_by_side(left: &Picture, right: &Picture) -> Picture {
    let start = left.size().width + 12;
    let mut both = Grid::filled(
        Size::new(start + right.size().width, left.size().height.max(right.size().height)),
        [0; 4],
    );
    paste(&mut both, left, Pos::new(0, 0));
    paste(&mut both, right, Pos::new(start, 0));
    both
}

/// Draws a disc that nearly fills the rectangle of `size` at `corner`.
pub fn draw_disc(picture: &mut Picture, corner: Pos, size: Size, colour: Colour) {
    let from_middle = |at: usize, length: usize| (2 * at + 1) as f32 / length as f32 - 1.0;
    for pixel in size.positions() {
        let pos = Pos::new(corner.x + pixel.x, corner.y + pixel.y);
        if from_middle(pixel.x, size.width).powi(2) + from_middle(pixel.y, size.height).powi(2)
            < 0.75
            && picture.size().contains(pos)
        {
            picture[pos] = colour;
        }
    }
}

/// Pictures of one size in rows of `columns`, with no gaps.
pub fn packed(pictures: &[Picture], columns: usize) -> Picture {
    let each = pictures.first().map_or(Size::new(1, 1), Grid::size);
    let rows = pictures.len().div_ceil(columns).max(1);
    let cells = Size::new(columns, rows);
    mosaic(cells, each, |sheet, pos, corner| {
        if let Some(picture) = pictures.get(cells.index(pos)) {
            paste(sheet, picture, corner);
        }
    })
}

/// A clear picture of so many `cells`, in which `draw` gets each cell with its top left pixel.
pub fn mosaic(cells: Size, each: Size, mut draw: impl FnMut(&mut Picture, Pos, Pos)) -> Picture {
    let mut picture =
        Grid::filled(Size::new(cells.width * each.width, cells.height * each.height), [0; 4]);
    for pos in cells.positions() {
        draw(&mut picture, pos, Pos::new(pos.x * each.width, pos.y * each.height));
    }
    picture
}

/// The mean of pictures of this `size`, by their weights. With none it is black.
pub fn blended(pictures: &[(&Picture, f32)], size: Size) -> Picture {
    let total: f32 = pictures.iter().map(|(_, weight)| weight).sum();
    let alpha = if pictures.is_empty() { 255.0 } else { 0.0 };
    let mut sums = Grid::filled(size, [0.0, 0.0, 0.0, alpha]);
    for &(picture, weight) in pictures {
        for (sum, pixel) in sums.cells_mut().iter_mut().zip(picture.cells()) {
            (0..4).for_each(|channel| sum[channel] += f32::from(pixel[channel]) * weight / total);
        }
    }
    sums.map(|sum| sum.map(|channel| channel.round() as u8))
}
