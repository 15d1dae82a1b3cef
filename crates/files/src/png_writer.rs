//! Writes PNG files, on any number of threads with the same bytes.
//!
//! Compression takes longer than making a level, so the picture is cut into *bands* of rows, which are compressed
//! apart. Each ends on a whole byte, and so they join into one stream, as in Mark Adler's `pigz`.

use std::{
    io::Write,
    sync::{Mutex, OnceLock},
};

use flate2::{Compression, write::DeflateEncoder};
use png::{BitDepth, ColorType, Encoder, chunk::IDAT};
use simd_adler32::Adler32;
use wavesmith_draw::{Colour, Picture};

const PIXELS_A_BAND: usize = 1 << 20;
/// The usual level takes up to twice as long, and makes most maps only a tenth smaller.
const COMPRESSION: Compression = Compression::new(3);
/// Deflate with a window of 32 kB, at a fast level.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x5e];
/// A level's picture repeats its tiles exactly, which a filter would only hide. But a row that is the same as
/// the one above becomes zeros, since that may be too far back to be copied.
const NO_FILTER: u8 = 0;
const UP_FILTER: u8 = 2;
const IN_MEMORY: &str = "a picture with pixels can be encoded to memory";

/// The bytes of a PNG file.
///
/// # Panics
/// If the picture has no pixels.
pub fn encode_png(picture: &Picture) -> Vec<u8> {
    encode_png_on(picture, 1)
}

/// As [`encode_png`], on up to so many `threads`, the caller's included. The bytes are the same on any number.
pub fn encode_png_on(picture: &Picture, threads: usize) -> Vec<u8> {
    let size = picture.size();
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, size.width as u32, size.height as u32);
    encoder.set_color(ColorType::Rgba);
    encoder.set_depth(BitDepth::Eight);
    let mut writer = encoder.write_header().expect(IN_MEMORY);
    writer.write_chunk(IDAT, &zlib_stream(picture, threads)).expect(IN_MEMORY);
    writer.finish().expect(IN_MEMORY);
    file
}

fn zlib_stream(picture: &Picture, threads: usize) -> Vec<u8> {
    let width = picture.size().width;
    let bands = picture.cells().chunks(width * PIXELS_A_BAND.div_ceil(width));
    let count = bands.len();
    let zeros = vec![Colour::default(); width];
    let compressed = vec![OnceLock::new(); count];
    let to_do = Mutex::new(bands.clone().enumerate());
    let work = || {
        for (number, band) in std::iter::from_fn(|| to_do.lock().ok()?.next()) {
            compressed[number]
                .get_or_init(|| deflate(scanlines(band, &zeros), number + 1 == count));
        }
    };
    let mut checksum = Adler32::new();
    std::thread::scope(|scope| {
        for _ in 1..threads.min(count) {
            // Where there are no threads to be had, the caller's does it all.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        bands.flat_map(|band| scanlines(band, &zeros)).for_each(|bytes| checksum.write(bytes));
        work();
    });
    let mut stream = ZLIB_HEADER.to_vec();
    stream.extend(compressed.iter().filter_map(OnceLock::get).flatten());
    stream.extend(checksum.finish().to_be_bytes());
    stream
}

fn deflate<'a>(mut parts: impl Iterator<Item = &'a [u8]>, is_last: bool) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), COMPRESSION);
    parts.try_for_each(|bytes| encoder.write_all(bytes)).expect(IN_MEMORY);
    if is_last { encoder.finish() } else { encoder.flush_finish() }.expect(IN_MEMORY)
}

/// Each row's filter, and then its bytes. `zeros` is as long as a row.
fn scanlines<'a>(band: &'a [Colour], zeros: &'a [Colour]) -> impl Iterator<Item = &'a [u8]> {
    let mut above = None;
    band.chunks(zeros.len()).flat_map(move |row| match above.replace(row) == Some(row) {
        true => [&[UP_FILTER], zeros.as_flattened()],
        false => [&[NO_FILTER], row.as_flattened()],
    })
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use wavesmith_grid::{Grid, Size};

    use super::*;

    #[test]
    fn bands_join_into_one_picture_on_any_threads() {
        for size in [Size::new(1, 1), Size::new(1500, 1501), Size::new(PIXELS_A_BAND + 1, 2)] {
            let picture = Grid::from_fn(size, |pos| [(pos.x / 9) as u8, (pos.y / 4) as u8, 7, 200]);
            let file = encode_png(&picture);
            assert!(file == encode_png_on(&picture, 3));
            let read = image::load_from_memory(&file).unwrap().into_rgba8();
            assert!(read.as_raw() == picture.cells().as_flattened());
            // Unlike the reader above, this one minds the checksum.
            let stream = zlib_stream(&picture, 2);
            let length = flate2::read::ZlibDecoder::new(&stream[..]).read_to_end(&mut Vec::new());
            assert_eq!(length.unwrap(), 4 * size.area() + size.height);
        }
    }
}
