//! Pictures in memory, and in files.

use std::{io::Cursor, path::Path};

use image::{
    Delay, ExtendedColorType, Frame, ImageEncoder, ImageReader, RgbaImage,
    codecs::{gif, jpeg, png},
};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{Document, InputError, file::read_bytes};

/// The most pixels in a picture that is read or drawn.
pub(crate) const MAX_PIXELS: usize = 1 << 28;

pub(crate) const EXTENSIONS: [&str; 5] = ["png", "jpg", "jpeg", "gif", "bmp"];

/// Red, green, blue and alpha, not premultiplied.
pub type Colour = [u8; 4];

/// A picture is a grid of pixels.
pub type Picture = Grid<Colour>;

/// The bytes of a PNG file.
///
/// # Panics
/// If the picture has no pixels.
pub fn encode_png(picture: &Picture) -> Vec<u8> {
    let size = picture.size();
    let mut bytes = Vec::new();
    png::PngEncoder::new_with_quality(
        &mut bytes,
        png::CompressionType::Default,
        png::FilterType::Adaptive,
    )
    .write_image(
        picture.cells().as_flattened(),
        size.width as u32,
        size.height as u32,
        ExtendedColorType::Rgba8,
    )
    .expect("a picture with pixels can be encoded to memory");
    bytes
}

/// Reads `#rrggbb` or `#rrggbbaa`.
pub fn parse_colour(text: &str) -> Option<Colour> {
    let digits =
        text.strip_prefix('#').filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((value << 8 | 0xFF).to_be_bytes()),
        8 => Some(value.to_be_bytes()),
        _ => None,
    }
}

/// The colour written at a place in a TOML file.
pub fn colour_at(document: &Document, text: &toml::Spanned<String>) -> Result<Colour, InputError> {
    parse_colour(text.get_ref())
        .ok_or_else(|| document.error(text.span(), "a colour is written \"#rrggbb\""))
}

/// The inverse of [`parse_colour`].
pub(crate) fn colour_name([r, g, b, a]: Colour) -> String {
    let alpha = if a == 255 { String::new() } else { format!("{a:02x}") };
    format!("#{r:02x}{g:02x}{b:02x}{alpha}")
}

/// Reads a PNG, JPEG, GIF or BMP of any depth. All fully transparent pixels become one colour.
pub fn read_picture(path: &Path) -> Result<Picture, InputError> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        InputError::new(path, format!("cannot read it as a picture: {cause}"))
    };
    let bytes = read_bytes(path)?;
    let reader = || {
        ImageReader::new(Cursor::new(&bytes))
            .with_guessed_format()
            .map_err(|error| unreadable(&error))
    };
    let (width, height) = reader()?.into_dimensions().map_err(|error| unreadable(&error))?;
    let size = Size::new(width as usize, height as usize);
    if !(1..=MAX_PIXELS / 4).contains(&size.area()) {
        return Err(InputError::new(
            path,
            format!("it is {size}, and must have from 1 to {} pixels", MAX_PIXELS / 4),
        ));
    }
    let image = reader()?.decode().map_err(|error| unreadable(&error))?.into_rgba8();
    let pixels = image.pixels().map(|pixel| if pixel[3] == 0 { [0; 4] } else { pixel.0 });
    Grid::from_vec(size, pixels.collect())
        .ok_or_else(|| unreadable(&"its size is not the one in its header"))
}

/// `picture` with each pixel as a square of `factor` by `factor`.
pub fn scaled(picture: &Picture, factor: usize) -> Picture {
    let size = Size::new(picture.size().width * factor, picture.size().height * factor);
    Grid::from_fn(size, |pos| picture[Pos::new(pos.x / factor, pos.y / factor)])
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

pub(crate) fn paste(onto: &mut Picture, picture: &Picture, corner: Pos) {
    for (y, row) in picture.rows().enumerate() {
        let start = onto.size().index(Pos::new(corner.x, corner.y + y));
        onto.cells_mut()[start..][..row.len()].copy_from_slice(row);
    }
}

/// The bytes of a looping GIF. Each frame comes with the milliseconds that it lasts.
pub fn encode_gif(frames: impl IntoIterator<Item = (Picture, u32)>) -> std::io::Result<Vec<u8>> {
    let frame = |(picture, milliseconds): (Picture, u32)| {
        let Size { width, height } = picture.size();
        let image = RgbaImage::from_fn(width as u32, height as u32, |x, y| {
            picture[Pos::new(x as usize, y as usize)].into()
        });
        Frame::from_parts(image, 0, 0, Delay::from_numer_denom_ms(milliseconds, 1))
    };
    let mut bytes = Vec::new();
    let mut encoder = gif::GifEncoder::new_with_speed(&mut bytes, 20);
    encoder
        .set_repeat(gif::Repeat::Infinite)
        .and_then(|()| encoder.encode_frames(frames.into_iter().map(frame)))
        .map_err(std::io::Error::other)?;
    drop(encoder);
    Ok(bytes)
}

/// From dark violet at 0 through teal to yellow at 1, evenly brighter all the way.
pub(crate) fn heat_colour(fraction: f64) -> Colour {
    const STOPS: [Colour; 4] =
        [[68, 20, 100, 255], [48, 104, 142, 255], [54, 184, 120, 255], [252, 230, 40, 255]];
    let along = fraction.clamp(0.0, 1.0) * 3.0;
    let stop = (along as usize).min(2);
    std::array::from_fn(|c| {
        (f64::from(STOPS[stop][c])
            + (along - stop as f64) * (f64::from(STOPS[stop + 1][c]) - f64::from(STOPS[stop][c])))
            as u8
    })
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

/// Machado et al.'s estimate of visual complexity: the error that JPEG at quality 75 makes, as a root
/// mean square, times the share of the size that it keeps. `None` if JPEG cannot hold the picture.
pub fn jpeg_complexity(picture: &Picture) -> Option<f64> {
    let size = picture.size();
    let mut bytes = Vec::new();
    let raw: Vec<u8> = picture.cells().iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
    jpeg::JpegEncoder::new_with_quality(&mut bytes, 75)
        .encode(&raw, size.width as u32, size.height as u32, ExtendedColorType::Rgb8)
        .ok()?;
    let back = image::load_from_memory(&bytes).ok()?.into_rgb8();
    let squares: f64 =
        raw.iter().zip(back.as_raw()).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
    Some((squares / raw.len() as f64).sqrt() * bytes.len() as f64 / raw.len() as f64)
}

/// Whether so many `pixels`, enlarged `scale` times, can be drawn. The error is the cause to give.
pub(crate) fn check_pixels(pixels: usize, scale: usize) -> Result<(), String> {
    match pixels.saturating_mul(scale.saturating_mul(scale)) {
        1..=MAX_PIXELS => Ok(()),
        pixels => Err(format!(
            "the picture would have {pixels} pixels, and the limit is {MAX_PIXELS}; .json and .csv have no such limit"
        )),
    }
}

/// Draws a disc that nearly fills the rectangle of `size` at `corner`.
pub(crate) fn draw_disc(picture: &mut Picture, corner: Pos, size: Size, colour: Colour) {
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

/// The part of `picture` of `size` at `corner`, if all of that is within it.
pub(crate) fn cropped(picture: &Picture, corner: Pos, size: Size) -> Option<Picture> {
    let fits = corner.x + size.width <= picture.size().width
        && corner.y + size.height <= picture.size().height;
    fits.then(|| Grid::from_fn(size, |pos| picture[Pos::new(corner.x + pos.x, corner.y + pos.y)]))
}

/// Pictures of one size in rows of `columns`, with no gaps.
pub(crate) fn packed(pictures: &[Picture], columns: usize) -> Picture {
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
pub(crate) fn mosaic(
    cells: Size,
    each: Size,
    mut draw: impl FnMut(&mut Picture, Pos, Pos),
) -> Picture {
    let mut picture =
        Grid::filled(Size::new(cells.width * each.width, cells.height * each.height), [0; 4]);
    for pos in cells.positions() {
        draw(&mut picture, pos, Pos::new(pos.x * each.width, pos.y * each.height));
    }
    picture
}
