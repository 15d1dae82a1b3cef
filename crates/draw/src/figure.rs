//! Numbered pictures of any sizes on one page.

use wavesmith_grid::{Grid, Pos, Size};

use crate::{Colour, Picture, paste, scaled};

const GAP: usize = 6;
const PAPER: Colour = [128, 128, 136, 255];
/// Each has five rows of three pixels, one row in each octal digit.
const DIGITS: [u16; 10] =
    [0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71122, 0o75757, 0o75717];

/// `number` in white on black.
pub fn numeral(number: usize) -> Picture {
    let digits: Vec<u16> =
        number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect();
    let small = Grid::from_fn(Size::new(4 * digits.len() + 1, 7), |Pos { x, y }| {
        let is_ink = x % 4 > 0
            && (1..=5).contains(&y)
            && digits[x / 4] >> (3 * (5 - y) + 3 - x % 4) & 1 == 1;
        if is_ink { [255; 4] } else { [0, 0, 0, 255] }
    });
    scaled(&small, 2)
}

/// `pictures` in rows that are about so many pixels in `width`. With a width of 0 they are in one column.
pub fn flowed(pictures: &[Picture], width: usize) -> Picture {
    let mut corners = Vec::new();
    let mut next = Pos::default();
    let mut size = Size::default();
    for picture in pictures {
        if next.x > 0 && next.x + picture.size().width > width {
            next = Pos::new(0, size.height);
        }
        corners.push(next);
        next.x += picture.size().width + GAP;
        size = Size::new(
            size.width.max(next.x),
            size.height.max(next.y + picture.size().height + GAP),
        );
    }
    let mut page = Grid::filled(size, PAPER);
    pictures.iter().zip(corners).for_each(|(picture, corner)| paste(&mut page, picture, corner));
    page
}
