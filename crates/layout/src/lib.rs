//! Where a level's zones, prefabs and ways lie.
//!
//! A [`Layout`] is what a designer asks for: a village here, a boss room somewhere, a road between them. A seed makes an
//! [`Arrangement`] of it, in which all of that has a place. The key decision: places are picked before any cell is solved. To the
//! solver they are then only pins, which cost it nothing, and an arrangement that the rules cannot fill is dropped for the next.
//!
//! ```
//! use wavesmith_grid::{Direction, Shape, Size, Tessellation};
//! use wavesmith_layout::{End, Layout, Way};
//!
//! let mut layout = Layout::new(Tessellation::new(Shape::Square, Size::new(40, 20)));
//! layout.ways.push(Way::new(vec![1], vec![End::Side(Direction::West), End::Side(Direction::East)]));
//! let road = &layout.arrange(7, 0, &()).unwrap().ways[0];
//! assert!((0..40).all(|x| road.sites.iter().any(|site| site % 40 == x)));
//! ```

mod border;
mod existing;
mod noise;
mod placing;
mod prefab;
mod sketch;
mod survey;
mod way;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_blocks::mixed;
use wavesmith_grid::{Grid, Pos, Size, Tessellation, Transform};
use wavesmith_solver::Tile;

pub use border::border;
pub use noise::Noise;
pub use placing::Ground;
pub use prefab::{Placement, Prefab, Stamp};
pub use sketch::Sketch;
pub use way::{Course, End, Way};

/// What a designer asks of where things are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// The level's sites.
    pub cells: Tessellation,
    /// Where its zones go, if it has any.
    pub sketch: Option<Sketch>,
    /// The zones, such as a lake, that a way goes round, and that have no prefab unless it names them.
    pub solid_zones: Vec<u8>,
    /// They are placed in this order.
    pub prefabs: Vec<Prefab>,
    /// So are these, after the prefabs.
    pub ways: Vec<Way>,
    /// All that lay the level on itself, the identity first. Each prefab and each way has a twin under each.
    pub symmetries: Vec<Transform>,
}

/// A place for everything in a [`Layout`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrangement {
    /// The seed of its [zones' borders](Layout::zones).
    pub borders: u64,
    /// Each copy of a prefab, with its twins after it.
    pub prefabs: Vec<Placement>,
    /// One for each way.
    pub ways: Vec<Course>,
}

/// What a layout has no room for, by its place in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crowded {
    /// A copy of this prefab.
    Prefab(usize),
    /// This way.
    Way(usize),
}

impl Layout {
    /// With nothing asked yet.
    pub fn new(cells: Tessellation) -> Self {
        Self {
            cells,
            sketch: None,
            solid_zones: Vec::new(),
            prefabs: Vec::new(),
            ways: Vec::new(),
            symmetries: vec![Transform::IDENTITY],
        }
    }

    /// Whether another arrangement of one seed may succeed where one has failed.
    pub fn has_places(&self) -> bool {
        !(self.prefabs.is_empty() && self.ways.is_empty())
    }

    /// By place on a floor: its zone, with these `borders`.
    pub fn zones(&self, borders: u64) -> Option<Grid<u8>> {
        let (size, zones) =
            (self.cells.size, self.sketch.as_ref()?.drawn(self.cells.size, borders));
        // Where a sketch is symmetric, so are the borders.
        let is_symmetric = |transform: &&Transform| {
            self.sketch.as_ref().is_some_and(|sketch| sketch.is_kept_by(**transform))
        };
        let first_twin = |pos: Pos| {
            self.symmetries
                .iter()
                .filter(is_symmetric)
                .map(|twin| size.index(twin.pos(pos, size)))
                .min()
        };
        Some(Grid::from_fn(size, |pos| zones.cells()[first_twin(pos).unwrap_or(size.index(pos))]))
    }

    /// The arrangement of that `attempt` at a `seed`. Later ones leave more room round everything.
    pub fn arrange(
        &self,
        seed: u64,
        attempt: usize,
        ground: &dyn Ground,
    ) -> Result<Arrangement, Crowded> {
        self.arrange_round(Arrangement { borders: seed, ..Arrangement::default() }, attempt, ground)
    }

    /// The same, with all that `existing` has already.
    pub fn arrange_round(
        &self,
        existing: Arrangement,
        attempt: usize,
        ground: &dyn Ground,
    ) -> Result<Arrangement, Crowded> {
        let mut rng = Pcg64Mcg::seed_from_u64(mixed(existing.borders, attempt as u64));
        self.complete(existing, attempt, ground, &mut rng)
    }

    /// `arrangement` with one prefab moved, or with other borders. Its ways are laid again.
    pub fn vary(
        &self,
        arrangement: &Arrangement,
        seed: u64,
        ground: &dyn Ground,
    ) -> Result<Arrangement, Crowded> {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut varied = Arrangement { ways: Vec::new(), ..arrangement.clone() };
        let order = self.symmetries.len();
        let copies = varied.prefabs.len() / order;
        let moved = rng.random_range(0..(copies + usize::from(self.sketch.is_some())).max(1));
        if moved < copies {
            varied.prefabs.drain(moved * order..(moved + 1) * order);
        } else {
            varied.borders = rng.random();
        }
        let zones = self.zones(varied.borders);
        let kept = varied
            .prefabs
            .chunks(order)
            .filter(|twins| self.is_in_its_zone(twins[0], zones.as_ref()));
        varied.prefabs = kept.flatten().copied().collect();
        self.complete(varied, 0, ground, &mut rng)
    }

    /// The prefabs that a level of these `tiles` has, by their labels among its `items`.
    pub fn find(&self, tiles: &Grid<Tile>, items: &[(Pos, Tile)]) -> Vec<Placement> {
        Prefab::find_all(&self.prefabs, tiles, items)
    }

    /// The corner and the size of a `placement`.
    pub fn bounds(&self, placement: Placement) -> (Pos, Size) {
        (placement.corner, self.stamp(placement).cells.size())
    }

    /// What lies at a `placement`.
    pub fn stamp(&self, Placement { prefab, stamp, .. }: Placement) -> &Stamp {
        &self.prefabs[prefab].stamps[stamp]
    }

    fn complete(
        &self,
        mut arrangement: Arrangement,
        attempt: usize,
        ground: &dyn Ground,
        rng: &mut Pcg64Mcg,
    ) -> Result<Arrangement, Crowded> {
        let zones = self.zones(arrangement.borders);
        self.place_prefabs(&mut arrangement.prefabs, zones.as_ref(), attempt, ground, rng)?;
        arrangement.ways.resize_with(self.ways.len(), Course::default);
        for number in 0..self.ways.len() {
            if arrangement.ways[number].sites.is_empty() {
                let course = self.route(number, &arrangement, zones.as_ref(), attempt, ground, rng);
                arrangement.ways[number] = course.ok_or(Crowded::Way(number))?;
            }
        }
        Ok(arrangement)
    }
}
