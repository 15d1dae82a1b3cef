//! How well pictures of tiles meet, and how symmetric they are.

use wavesmith_grid::{Direction, Grid, Transform};
use wavesmith_solver::{Ruleset, State};

use crate::{LearnError, Symmetry};

/// The table grows with the square of this.
const MAX_TILES: usize = 4096;

type Pixel = [u8; 4];

/// No channel differs by more than `tolerance`. A clear pixel is like no other but a clear one.
fn is_like(a: Pixel, b: Pixel, tolerance: u8) -> bool {
    match (a[3], b[3]) {
        (0, 0) => true,
        (0, _) | (_, 0) => false,
        _ => (0..4).all(|channel| a[channel].abs_diff(b[channel]) <= tolerance),
    }
}

/// The pixels along one `side`, from the top or the left.
pub(crate) fn edge(picture: &Grid<Pixel>, side: Direction) -> Vec<Pixel> {
    let outermost =
        picture.iter().filter(|&(pos, _)| picture.size().step(pos, side, false.into()).is_none());
    outermost.map(|(_, &pixel)| pixel).collect()
}

/// For every pair of tiles, the share of pixels that match across the seam between them.
///
/// Its methods panic on a tile that it does not have.
#[derive(Clone, Debug)]
pub struct Seams {
    tiles: usize,
    /// By the first tile, then the second: when that lies to the east, and when to the south.
    similarities: Vec<[f32; 2]>,
}

impl Seams {
    /// Compares the edges of `pictures`, which are red, green, blue and alpha, and all of one size.
    pub fn new(pictures: &[Grid<[u8; 4]>], tolerance: u8) -> Result<Self, LearnError> {
        if pictures.len() > MAX_TILES {
            return Err(LearnError::TooManyPairs { limit: MAX_TILES * MAX_TILES });
        }
        let edges: Vec<[Vec<Pixel>; 4]> =
            pictures.iter().map(|picture| Direction::ALL.map(|side| edge(picture, side))).collect();
        let similarity = |ours: &[Pixel], theirs: &[Pixel]| {
            ours.iter().zip(theirs).filter(|&(&a, &b)| is_like(a, b, tolerance)).count() as f32
                / ours.len().max(1) as f32
        };
        let pairs = edges.iter().flat_map(|a| {
            edges.iter().map(move |b| [0, 1].map(|side| similarity(&a[side], &b[side + 2])))
        });
        Ok(Self { tiles: pictures.len(), similarities: pairs.collect() })
    }

    /// The number of tiles.
    pub fn tiles(&self) -> usize {
        self.tiles
    }

    /// From 0 to 1: how well `to` fits on that `side` of `from`.
    #[inline]
    pub fn similarity(&self, from: State, side: Direction, to: State) -> f32 {
        let (first, second) = if (side as usize) < 2 { (from, to) } else { (to, from) };
        self.similarities[first as usize * self.tiles..][..self.tiles][second as usize]
            [side as usize % 2]
    }

    /// Adds to each tile's entry in `fits` how well `to` fits on that `side` of it.
    #[doc(hidden)]
    pub fn add_fits(&self, fits: &mut [f32], side: Direction, to: State) {
        let (first, step) = if (side as usize) < 2 {
            (to as usize, self.tiles)
        } else {
            (to as usize * self.tiles, 1)
        };
        for (fit, pair) in fits.iter_mut().zip(self.similarities[first..].iter().step_by(step)) {
            *fit += pair[side as usize % 2];
        }
    }

    /// The similarity of each seam in `level`.
    pub fn of_level<'a>(&'a self, level: &'a Grid<State>) -> impl Iterator<Item = f32> + 'a {
        let cells = level.cells();
        let width = level.size().width;
        let across = level.rows().flat_map(|row| {
            row.windows(2).map(|pair| self.similarity(pair[0], Direction::East, pair[1]))
        });
        across.chain(
            cells
                .iter()
                .zip(&cells[width.min(cells.len())..])
                .map(|(&a, &b)| self.similarity(a, Direction::South, b)),
        )
    }

    /// The share of all of the seam pixels in `level` that match. It is 1 if there are none.
    pub fn mean(&self, level: &Grid<State>) -> f64 {
        let (sum, count) = self
            .of_level(level)
            .fold((0.0, 0.0), |(sum, count), seam| (sum + f64::from(seam), count + 1.0));
        if count > 0.0 { sum / count } else { 1.0 }
    }

    /// Tiles with these `weights`, which may meet wherever their similarity is at least `threshold`.
    pub fn rules(&self, threshold: f32, weights: &[f64]) -> Result<Ruleset, LearnError> {
        let mut rules = Ruleset::builder(self.tiles);
        for (from, &weight) in (0..self.tiles as State).zip(weights) {
            rules.weight(from, weight);
            for side in [Direction::East, Direction::South] {
                for to in (0..self.tiles as State)
                    .filter(|&to| self.similarity(from, side, to) >= threshold)
                {
                    rules.allow(from, side, to);
                }
            }
        }
        Ok(rules.build()?)
    }
}

impl Symmetry {
    /// The class that the pixels of `picture` have, and the turn that puts it in orientation 0.
    ///
    /// A picture with only a rotational symmetry, such as an S, is an `F`.
    pub fn detect(picture: &Grid<[u8; 4]>, tolerance: u8) -> (Self, Transform) {
        let is_kept_by = |transform: Transform| {
            let moved = picture.transformed(transform);
            moved.size() == picture.size()
                && moved
                    .cells()
                    .iter()
                    .zip(picture.cells())
                    .all(|(&a, &b)| is_like(a, b, tolerance))
        };
        // Mirrors: left to right, in the diagonal from the top right, top to bottom, in the other.
        match Transform::ROTATIONS.map(|turn| is_kept_by(turn.mirrored())) {
            [true, true, true, true] => (Self::X, Transform::IDENTITY),
            [true, _, true, _] => (Self::I, Transform::IDENTITY),
            [_, true, _, true] => (Self::Diagonal, Transform::IDENTITY),
            [true, ..] => (Self::T, Transform::IDENTITY),
            [_, _, true, _] => (Self::T, Transform::turns(1)),
            [_, true, ..] => (Self::L, Transform::IDENTITY),
            [.., true] => (Self::L, Transform::turns(1)),
            _ => (Self::F, Transform::IDENTITY),
        }
    }
}

#[cfg(test)]
mod tests {
    use wavesmith_grid::Size;

    use super::*;

    fn picture(pixels: &str) -> Grid<Pixel> {
        let pixel = |glyph| match glyph {
            '#' => [200, 0, 0, 255],
            '+' => [190, 0, 0, 255],
            '.' => [0, 0, 0, 255],
            _ => [0; 4],
        };
        Grid::from_vec(Size::new(3, 3), pixels.chars().map(pixel).collect()).unwrap()
    }

    #[test]
    fn each_class_is_found_whichever_way_its_picture_lies() {
        for (letter, pixels) in crate::symmetry::tests::PICTURES {
            for lying in Transform::ALL.map(|transform| picture(pixels).transformed(transform)) {
                let (class, upright) = Symmetry::detect(&lying, 0);
                assert_eq!(class.to_string(), letter);
                let placed = |orientation| {
                    lying.transformed(upright).transformed(Symmetry::placement(orientation))
                };
                assert!(
                    Transform::ALL.into_iter().all(|transform| placed(0).transformed(transform)
                        == placed(class.apply(0, transform)))
                );
            }
        }
    }

    #[test]
    fn near_colours_match_within_the_tolerance_and_clear_pixels_match_only_each_other() {
        let pictures = ["..#..#...", "+..+.....", "         "].map(picture);
        let east = |tolerance, a, b| {
            Seams::new(&pictures, tolerance).unwrap().similarity(a, Direction::East, b)
        };
        assert_eq!(
            [east(9, 0, 1), east(10, 0, 1), east(255, 1, 2), east(0, 2, 2)],
            [1.0 / 3.0, 1.0, 0.0, 1.0]
        );
    }
}
