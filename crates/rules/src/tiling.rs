//! Finds the tiles in a picture of a map.
//!
//! Cut along its true grid, a map has few different tiles. Cut anywhere else, it has one for each way
//! that two or four of them meet. So the grid is the one that describes the picture most briefly: each
//! different tile once, and then a number for each cell.

use rustc_hash::{FxHashMap, FxHashSet};
use wavesmith_grid::{Grid, Pos, Size};

type Picture = Grid<[u8; 4]>;

/// The sides of tiles that are looked for, in pixels before any enlargement.
const SIDES: std::ops::RangeInclusive<usize> = 4..=128;
/// A map has at least this many tiles each way.
const LEAST_CELLS: usize = 5;
/// The grid is judged by this much of the middle of a larger picture.
const EVIDENCE: usize = 1536;
/// What a new tile is reckoned to cost, and each pixel of it. Pixels are cheap, or else the quarters of
/// tiles would win.
const BITS_A_TILE: f64 = 64.0;
const BITS_A_PIXEL: f64 = 0.3;

/// A grid of square tiles on a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tiling {
    /// The side of a tile, in pixels.
    pub side: usize,
    /// The top left pixel of the first whole tile.
    pub offset: Pos,
}

impl Tiling {
    /// Tiles of this `side`, from `offset` on.
    pub fn new(side: usize, offset: Pos) -> Self {
        Self { side, offset }
    }

    /// The grid that `picture` is made on, if it is plainly made of tiles.
    pub fn find(picture: &Grid<[u8; 4]>) -> Option<Self> {
        let pixels = Pixels::new(picture);
        let (tiling, census) = SIDES
            .take_while(|side| side * LEAST_CELLS <= pixels.size.width.min(pixels.size.height))
            .map(|side| pixels.aligned(side))
            .min_by(|a, b| a.1.bits(a.0.side).total_cmp(&b.1.bits(b.0.side)))?;
        census.repeats().then(|| pixels.in_picture(tiling))
    }

    /// The grid of tiles of this `side` on `picture`. If the picture is enlarged by a factor that does not
    /// divide `side`, that is taken for the tiles' side before the enlargement.
    pub fn with_side(picture: &Grid<[u8; 4]>, side: usize) -> Self {
        let pixels = Pixels::new(picture);
        let shrunk = if side.is_multiple_of(pixels.scale) { side / pixels.scale } else { side };
        match (1..=pixels.size.width.min(pixels.size.height) / LEAST_CELLS).contains(&shrunk) {
            true => pixels.in_picture(pixels.aligned(shrunk).0),
            false => Self::new(side, Pos::default()),
        }
    }

    /// How many whole tiles a picture of `size` has each way. A ragged edge is left over.
    pub fn cells(&self, size: Size) -> Size {
        let along = |length: usize, offset: usize| {
            length.saturating_sub(offset).checked_div(self.side).unwrap_or(0)
        };
        Size::new(along(size.width, self.offset.x), along(size.height, self.offset.y))
    }

    /// The pixels of the tile at `cell`, if `picture` has all of them.
    pub fn tile(&self, picture: &Grid<[u8; 4]>, cell: Pos) -> Option<Grid<[u8; 4]>> {
        let corner =
            Pos::new(self.offset.x + cell.x * self.side, self.offset.y + cell.y * self.side);
        picture.cropped(corner, Size::new(self.side, self.side))
    }

    /// Whether `picture` repeats its tiles, as a map does and a sheet does not.
    pub fn is_map(&self, picture: &Grid<[u8; 4]>) -> bool {
        let mut counts: FxHashMap<Picture, usize> = FxHashMap::default();
        let tiles =
            self.cells(picture.size()).positions().filter_map(|cell| self.tile(picture, cell));
        tiles.for_each(|tile| *counts.entry(tile).or_default() += 1);
        Census(counts.into_values().collect()).repeats()
    }
}

/// How often each different tile occurs.
struct Census(Vec<usize>);

impl Census {
    /// For each pixel, so that a grid gains nothing by leaving a ragged edge out.
    fn bits(&self, side: usize) -> f64 {
        let cells = self.0.iter().sum::<usize>().max(1) as f64;
        let tiles = self.0.len() as f64;
        let area = (side * side) as f64;
        (tiles * (BITS_A_TILE + area * BITS_A_PIXEL)
            + cells * f64::from(self.0.len().max(2).ilog2()))
            / (cells * area)
    }

    /// The commonest tile has no say, since a sheet repeats its blank.
    fn repeats(&self) -> bool {
        let others = self.0.iter().sum::<usize>() - self.0.iter().max().unwrap_or(&0);
        others >= 16 && others >= 2 * self.0.len()
    }
}

/// The middle of a picture with any enlargement undone, ready to hash any square of it at once.
struct Pixels {
    size: Size,
    /// Where it starts in the picture, and how many pixels of that each of its own is across.
    corner: Pos,
    scale: usize,
    /// At each place: a polynomial hash of all that is above and to the left of it.
    sums: Grid<u64>,
}

const BASES: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93];

impl Pixels {
    fn new(picture: &Picture) -> Self {
        let whole = picture.size();
        let (scale, phase) = enlargement(picture);
        let span = |length: usize, phase: usize| {
            let length = length.saturating_sub(phase) / scale;
            (phase + length.saturating_sub(EVIDENCE) / 2 * scale, length.min(EVIDENCE))
        };
        let (left, width) = span(whole.width, phase.x);
        let (top, height) = span(whole.height, phase.y);
        let mut sums = Grid::filled(Size::new(width + 1, height + 1), 0u64);
        for y in 0..height {
            let mut row = 0u64;
            for x in 0..width {
                let pixel = u64::from(u32::from_le_bytes(
                    picture[Pos::new(left + x * scale, top + y * scale)],
                ));
                row = row
                    .wrapping_mul(BASES[0])
                    .wrapping_add(pixel.wrapping_mul(BASES[1]).rotate_left(29));
                sums[Pos::new(x + 1, y + 1)] =
                    sums[Pos::new(x + 1, y)].wrapping_mul(BASES[1]).wrapping_add(row);
            }
        }
        Self { size: Size::new(width, height), corner: Pos::new(left, top), scale, sums }
    }

    /// The best grid of tiles of this `side`. The offsets are nearly independent, and are found in turn.
    fn aligned(&self, side: usize) -> (Tiling, Census) {
        let mut offset = Pos::default();
        let unshifted = self.census(Tiling::new(side, offset));
        // Every offset is judged by the same number of cells.
        let whole = Tiling::new(side, Pos::new(side - 1, side - 1)).cells(self.size);
        let mut seen = FxHashSet::default();
        let mut different = |offset: &Pos| {
            seen.clear();
            seen.extend(self.hashes(Tiling::new(side, *offset), whole));
            seen.len()
        };
        for _ in 0..2 {
            offset.x =
                middle_of_least((0..side).map(|x| different(&Pos::new(x, offset.y))).collect());
            offset.y =
                middle_of_least((0..side).map(|y| different(&Pos::new(offset.x, y))).collect());
        }
        // A picture that starts on its grid is the common case, and is not given up for a little.
        if 10 * different(&offset) >= 9 * different(&Pos::default()) {
            return (Tiling::new(side, Pos::default()), unshifted);
        }
        (Tiling::new(side, offset), self.census(Tiling::new(side, offset)))
    }

    fn census(&self, tiling: Tiling) -> Census {
        let mut hashes: Vec<u64> = self.hashes(tiling, tiling.cells(self.size)).collect();
        hashes.sort_unstable();
        Census(hashes.chunk_by(|a, b| a == b).map(<[u64]>::len).collect())
    }

    /// One for each of so many `cells`.
    fn hashes(&self, Tiling { side, offset }: Tiling, cells: Size) -> impl Iterator<Item = u64> {
        let [across, down] = BASES.map(|base| base.wrapping_pow(side as u32));
        let hash = move |cell: Pos| {
            let (x, y) = (offset.x + cell.x * side, offset.y + cell.y * side);
            let band = |y: usize| {
                self.sums[Pos::new(x + side, y)]
                    .wrapping_sub(self.sums[Pos::new(x, y)].wrapping_mul(across))
            };
            band(y + side).wrapping_sub(band(y).wrapping_mul(down))
        };
        cells.positions().map(hash)
    }

    fn in_picture(&self, Tiling { side, offset }: Tiling) -> Tiling {
        let side = side * self.scale;
        let first = |corner: usize, offset: usize| (corner + offset * self.scale) % side;
        Tiling::new(side, Pos::new(first(self.corner.x, offset.x), first(self.corner.y, offset.y)))
    }
}

/// The middle of a run of the least of `counts`, which form a ring. Tiles with plain edges can be cut a
/// little to either side of their grid with no more different ones.
fn middle_of_least(counts: Vec<usize>) -> usize {
    let side = counts.len();
    let first = (0..side).min_by_key(|&place| counts[place]).unwrap_or(0);
    let run = |step: usize| {
        (1..side).take_while(|far| counts[(first + far * step) % side] == counts[first]).count()
    };
    let (after, before) = (run(1), run(side - 1));
    (first + side + (after + before) / 2 - before) % side
}

/// How many times `picture` is enlarged, and where its first whole enlarged pixel starts.
fn enlargement(picture: &Picture) -> (usize, Pos) {
    let size = picture.size();
    let rows: Vec<&[[u8; 4]]> = picture.rows().collect();
    let steps_across: Vec<usize> =
        (1..size.width).filter(|&x| rows.iter().any(|row| row[x] != row[x - 1])).collect();
    let steps_down: Vec<usize> = (1..size.height).filter(|&y| rows[y] != rows[y - 1]).collect();
    let gaps =
        || steps_across.windows(2).chain(steps_down.windows(2)).map(|pair| pair[1] - pair[0]);
    let scale = (1..=gaps().min().unwrap_or(1))
        .rfind(|&scale| gaps().all(|gap| gap % scale == 0))
        .unwrap_or(1);
    let phase = |steps: &[usize]| steps.first().map_or(0, |step| step % scale);
    (scale, Pos::new(phase(&steps_across), phase(&steps_down)))
}
