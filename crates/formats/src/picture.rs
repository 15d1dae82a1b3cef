//! Pictures in memory, and as PNG.

use image::{ExtendedColorType, ImageEncoder, codecs::png};
use wavesmith_grid::Grid;

/// Red, green, blue and alpha, not premultiplied.
pub type Colour = [u8; 4];

/// A picture is a grid of pixels.
pub type Picture = Grid<Colour>;

/// The bytes of a PNG file.
///
/// # Panics
/// If the picture has no pixels.
pub fn encode_png(picture: &Picture) -> Vec<u8> {
    let (size, mut bytes) = (picture.size(), Vec::new());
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
pub(crate) fn parse_colour(text: &str) -> Option<Colour> {
    let digits =
        text.strip_prefix('#').filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((value << 8 | 0xFF).to_be_bytes()),
        8 => Some(value.to_be_bytes()),
        _ => None,
    }
}
