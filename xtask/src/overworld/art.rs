//! Paints the overworld's tiles. Edge pixels depend only on what lies at that edge, so tiles that
//! belong together match exactly.

use wavesmith_draw::{Colour, Picture};
use wavesmith_grid::{Grid, Pos, Size};

pub(super) const SIDE: usize = 16;

pub(super) const fn rgb(value: u32) -> Colour {
    (value << 8 | 0xFF).to_be_bytes()
}

#[derive(Clone, Copy)]
pub(super) struct Terrain {
    pub(super) fill: Colour,
    pub(super) speck: Colour,
    /// The band round it where it meets the terrain under it.
    pub(super) rim: Colour,
}

/// From 0 to 1, with the outermost pixels exactly on the edges.
fn unit(pos: Pos) -> (f32, f32) {
    (pos.x as f32 / (SIDE - 1) as f32, pos.y as f32 / (SIDE - 1) as f32)
}

fn textured(terrain: Terrain, pos: Pos, salt: usize) -> Colour {
    let noise = (pos.x * 73 + pos.y * 151 + salt * 37).wrapping_mul(2_654_435_761) >> 9;
    if noise.is_multiple_of(17) && !Size::new(SIDE, SIDE).is_edge(pos) {
        terrain.speck
    } else {
        terrain.fill
    }
}

/// `top` over `under` at those corners that are set: north-east, south-east, south-west, north-west.
pub(super) fn corners(under: Terrain, top: Terrain, corners: [u8; 4], salt: usize) -> Picture {
    let [ne, se, sw, nw] = corners.map(f32::from);
    Grid::from_fn(Size::new(SIDE, SIDE), |pos| {
        let (x, y) = unit(pos);
        // Fuller in the middle, which rounds a corner off; and nothing at the edges.
        let swell = 2.2 * x * (1.0 - x) * y * (1.0 - y) * (2.0 - ne - se - sw - nw).signum();
        let cover = (1.0 - y) * (nw + (ne - nw) * x)
            + y * (sw + (se - sw) * x)
            + if ne + se + sw + nw == 2.0 { 0.0 } else { swell.clamp(-0.14, 0.14) };
        match cover {
            0.57.. => textured(top, pos, salt),
            0.36.. => top.rim,
            _ => textured(under, pos, salt),
        }
    })
}

/// Lays a band from the middle to each of `sides`, given by their first letters.
pub(super) fn band(mut tile: Picture, sides: &str, kind: Terrain) -> Picture {
    for pos in tile.size().positions() {
        let (x, y) = (pos.x as f32 - 7.5, pos.y as f32 - 7.5);
        let distance = |side: char| {
            let (along, across) =
                [(x, y), (y, x), (-x, y), (-y, x)]["eswn".find(side).unwrap_or(0)];
            across.hypot(along.min(0.0))
        };
        match sides.chars().map(distance).fold(f32::MAX, f32::min) {
            ..3.0 => tile[pos] = textured(kind, pos, 1),
            ..4.0 => tile[pos] = kind.rim,
            _ => {}
        }
    }
    tile
}

/// Stamps a sprite in the middle. Its rows stand between spaces, and its digits pick from `colours`.
pub(super) fn stamp(mut tile: Picture, sprite: &str, colours: &[u32]) -> Picture {
    let rows: Vec<&str> = sprite.split_whitespace().collect();
    for (y, row) in rows.iter().enumerate() {
        for (x, digit) in
            row.chars().enumerate().filter_map(|(x, glyph)| Some((x, glyph.to_digit(10)?)))
        {
            tile[Pos::new((SIDE - row.len()) / 2 + x, (SIDE - rows.len()) / 2 + y)] =
                rgb(colours[digit as usize]);
        }
    }
    tile
}

pub(super) const TREE: &str = "...0000... .00111100. .01221110. 0112211110 0111111100 0111111100 .01111000. ..000000.. ....33.... ....33.... ...3333...";
pub(super) const PINE: &str = "....00.... ...0210... ...0110... ..021100.. ..011100.. .02111000. .01111000. 0211110000 0000000000 ....33.... ....33....";
pub(super) const HOUSE: &str = "..00000000.. .0111111110. 011111111110 011111111110 000000000000 .2222222222. .2442223322. .2442223322. .2222223322. .0000000000.";
pub(super) const TOWER: &str =
    "0.0..0.0 00000000 01111110 01144110 01144110 01111110 01111110 01133110 01133110 00000000";
pub(super) const FLOWERS: &str =
    ".0........ 010....0.. .0....010. .......0.. .......... ...0...... ..010..... ...0......";
pub(super) const ROCK: &str = "..0000.. .022110. 02211110 01111110 01111100 .000000.";
pub(super) const PEAK: &str = ".....00..... ....0220.... ...022220... ...021210... ..01111100.. .0111111000. 011111110000 000000000000";
pub(super) const BUSH: &str = ".00000. 0121110 0111210 0121110 .00000.";
pub(super) const CACTUS: &str = "...0... ..010.. 0.010.. 0.010.0 0001000 ..010.. ..010..";
pub(super) const BOAT: &str =
    "....2..... ....22.... ....222... ....2222.. ....0..... 0000000000 .01111110. ..000000..";
pub(super) const PLANKS: &str = "000000000000 121212121212 121212121212 121212121212 121212121212 121212121212 121212121212 000000000000";
