//! Pictures in files.

use std::{io::Cursor, path::Path};

use image::{
    Delay, ExtendedColorType, Frame, ImageEncoder, ImageReader, RgbaImage,
    codecs::{gif, jpeg, png},
};
use wavesmith_draw::MAX_PIXELS;
use wavesmith_grid::{Grid, Pos, Size};

use crate::{Files, InputError, extension};

/// Whether `path` is named as a picture is.
pub fn is_picture(path: &Path) -> bool {
    ["png", "jpg", "jpeg", "gif", "bmp"].contains(&extension(path).as_str())
}

/// Red, green, blue and alpha, not premultiplied.
pub type Colour = wavesmith_draw::Colour;

/// A picture is a grid of pixels.
pub type Picture = wavesmith_draw::Picture;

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

/// As [`Files::picture`], from the disk.
pub fn read_picture(path: &Path) -> Result<Picture, InputError> {
    Files::on_disk().picture(path)
}

impl Files {
    /// Reads a PNG, JPEG, GIF or BMP of any depth. All fully transparent pixels become one colour.
    pub fn picture(&self, path: &Path) -> Result<Picture, InputError> {
        let unreadable = |cause: &dyn std::fmt::Display| {
            InputError::new(path, format!("cannot read it as a picture: {cause}"))
        };
        let bytes = self.bytes(path)?;
        let reader = || {
            ImageReader::new(Cursor::new(&bytes[..]))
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
