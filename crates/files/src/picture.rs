//! Pictures in files.

use std::{collections::HashSet, io::Cursor, path::Path};

use image::{
    ColorType, Delay, DynamicImage, ExtendedColorType, Frame, ImageDecoder, ImageError,
    ImageReader, RgbaImage,
    codecs::{gif, jpeg},
};
use wavesmith_draw::{Colour, MAX_PIXELS, Picture};
use wavesmith_grid::{Grid, Pos, Size};

use crate::{Files, InputError, extension};

/// Whether `path` is named as a picture is.
pub fn is_picture(path: &Path) -> bool {
    ["png", "jpg", "jpeg", "gif", "bmp"].contains(&extension(path).as_str())
}

impl Files {
    /// Reads a PNG, JPEG, GIF or BMP of any depth. All fully transparent pixels become one colour.
    pub fn picture(&self, path: &Path) -> Result<Picture, InputError> {
        let image = self.decoded(path)?.into_rgba8();
        let size = Size::new(image.width() as usize, image.height() as usize);
        let mut pixels: Vec<Colour> =
            bytemuck::allocation::cast_slice_box(image.into_raw().into_boxed_slice()).into_vec();
        pixels.iter_mut().for_each(|pixel| *pixel = visible(*pixel));
        Ok(Grid::from_vec(size, pixels).expect("a picture has a pixel at each place"))
    }

    /// The values of a picture of 16 bits, if some that differ would be one colour in 8.
    pub fn deep_picture(&self, path: &Path) -> Result<Option<Grid<[u16; 4]>>, InputError> {
        let (size, colours) = self.picture_header(path)?;
        if colours.bytes_per_pixel() == colours.channel_count() {
            return Ok(None);
        }
        let image = self.decoded(path)?;
        let [deep, shallow] = [
            image.to_rgba16().pixels().map(|pixel| visible(pixel.0)).collect::<Vec<[u16; 4]>>(),
            image.to_rgba8().pixels().map(|pixel| visible(pixel.0).map(u16::from)).collect(),
        ];
        let count = |values: &[[u16; 4]]| values.iter().collect::<HashSet<_>>().len();
        Ok((count(&deep) > count(&shallow)).then(|| Grid::from_vec(size, deep)).flatten())
    }

    /// Its size and its kind of colours, without decoding it.
    pub fn picture_header(&self, path: &Path) -> Result<(Size, ColorType), InputError> {
        let bytes = self.bytes(path)?;
        let decoder = reader(&bytes).and_then(ImageReader::into_decoder);
        let decoder = decoder.map_err(|error| unreadable(path, &error))?;
        let (width, height) = decoder.dimensions();
        let size = Size::new(width as usize, height as usize);
        if !(1..=MAX_PIXELS / 4).contains(&size.area()) {
            let cause = format!("it is {size}, and must have from 1 to {} pixels", MAX_PIXELS / 4);
            return Err(InputError::new(path, cause));
        }
        Ok((size, decoder.color_type()))
    }

    fn decoded(&self, path: &Path) -> Result<DynamicImage, InputError> {
        self.picture_header(path)?;
        reader(&self.bytes(path)?)
            .and_then(ImageReader::decode)
            .map_err(|error| unreadable(path, &error))
    }
}

fn reader(bytes: &[u8]) -> Result<ImageReader<Cursor<&[u8]>>, ImageError> {
    Ok(ImageReader::new(Cursor::new(bytes)).with_guessed_format()?)
}

fn unreadable(path: &Path, error: &ImageError) -> InputError {
    InputError::new(path, format!("cannot read it as a picture: {error}"))
}

fn visible<T: Copy + Default + PartialEq>(pixel: [T; 4]) -> [T; 4] {
    if pixel[3] == T::default() { [T::default(); 4] } else { pixel }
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
