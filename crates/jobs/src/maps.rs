//! Measures top-down maps of a tileset, by their tiles and by their pictures.

use std::path::Path;

use wavesmith_draw::{Picture, draw_paths};
use wavesmith_formats::{InputError, jpeg_complexity};
use wavesmith_grid::{Grid, Pos};
use wavesmith_level::Shape;
use wavesmith_metrics::{
    Frequencies, Measure, Meter, distinct_colours, shortest_path, traversability,
};
use wavesmith_rules::Seams;
use wavesmith_solver::{State, Tile};

use crate::Rules;

/// The thesis's, for counting colours.
const COLOUR_TOLERANCE: u8 = 10;
/// The category of the tiles that paths must join.
const HOUSE: &str = "house";
const MAX_PATHS_DRAWN: usize = 200;
const MEASURES: [Measure; 8] = {
    use Measure::*;
    [Kl, Distinct, Seams, Holes, Houses, Traversability, Colours, Jpeg]
};

/// Measures maps made of the tiles of some [`Rules`]. Its methods panic on any other tile.
#[derive(Clone, Debug)]
pub struct MapMeter<'a> {
    rules: &'a Rules,
    /// By tile: the first of its family.
    families: Vec<Tile>,
}

impl<'a> MapMeter<'a> {
    /// The names that [`MapMeter::measure`] knows.
    pub const METRICS: &'static [&'static str] = &{
        let mut names = [""; MEASURES.len()];
        let mut place = 0;
        while place < names.len() {
            names[place] = MEASURES[place].name();
            place += 1;
        }
        names
    };

    /// A meter for maps of `rules`.
    pub fn new(rules: &'a Rules) -> Self {
        let palette = rules.palette();
        let mut first = 0;
        let family = |tile: Tile| {
            first = if palette.family(tile) == palette.family(first) { first } else { tile };
            first
        };
        Self { rules, families: (0..rules.first_item()).map(family).collect() }
    }

    /// Reads a map of these tiles from text, CSV, JSON or a Tiled map.
    pub fn read(&self, path: &Path) -> Result<Grid<State>, InputError> {
        if self.rules.geometry.shape() != Shape::Square {
            return Err(InputError::new(path, "only a map on a square grid can be measured"));
        }
        let level = wavesmith_formats::read_level_in(self.rules.palette(), path)?;
        match level.cells().iter().find(|&&tile| tile as usize >= self.families.len()) {
            Some(&item) => Err(InputError::new(
                path,
                format!(
                    "`{}` is an item, which hides its tile; use the .json",
                    self.rules.palette().name(item)
                ),
            )),
            None => Ok(level),
        }
    }

    /// One of [`MapMeter::METRICS`], or `None` if the name is unknown or the map too large to draw.
    pub fn measure(&self, metric: &str, map: &Grid<State>) -> Option<f64> {
        self.reading(Measure::named(metric)?, map)
    }

    fn reading(&self, measure: Measure, map: &Grid<State>) -> Option<f64> {
        let palette = self.rules.palette();
        let picture = || palette.check_drawable(map.size(), 1).ok().map(|()| palette.draw(map));
        let families = || map.cells().iter().map(|&tile| self.families[tile as usize]);
        Some(match measure {
            Measure::Kl => {
                let all = (0..)
                    .zip(&self.families)
                    .filter(|(tile, first)| tile == *first)
                    .map(|(tile, _)| (tile, 1.0));
                Frequencies::of_tiles(families().map(|family| (family, 1.0)))
                    .divergence_from(&Frequencies::of_tiles(all))
            }
            Measure::Distinct => {
                families().collect::<std::collections::BTreeSet<Tile>>().len() as f64
            }
            Measure::Seams => self.seams()?.mean(map),
            Measure::Holes => picture().map(|picture| {
                picture.cells().iter().filter(|pixel| pixel[3] < 255).count() as f64
                    / picture.size().area() as f64
            })?,
            Measure::Houses => self.houses(map).len() as f64,
            Measure::Traversability => traversability(&self.walkable(map), &self.houses(map)),
            Measure::Colours => distinct_colours(picture()?.cells(), COLOUR_TOLERANCE) as f64,
            Measure::Jpeg => jpeg_complexity(&picture()?)?,
            _ => return None,
        })
    }

    /// A picture with a path from each house to the nearest earlier one that it can reach. Houses
    /// that reach no other are ringed in red. The error is the cause to give.
    pub fn picture(&self, map: &Grid<State>) -> Result<Picture, String> {
        let palette = self.rules.palette();
        let walkable = self.walkable(map);
        let mut houses = self.houses(map);
        palette.check_drawable(map.size(), 1)?;
        houses.truncate(MAX_PATHS_DRAWN);
        let path_back = |house: usize| {
            let mut earlier = houses[..house].to_vec();
            earlier.sort_by_key(|other| {
                other.x.abs_diff(houses[house].x) + other.y.abs_diff(houses[house].y)
            });
            earlier.into_iter().find_map(|other| shortest_path(&walkable, houses[house], other))
        };
        let paths: Vec<Vec<Pos>> = (0..houses.len()).filter_map(path_back).collect();
        houses.retain(|house| paths.iter().all(|path| !path.contains(house)));
        Ok(draw_paths(&palette.draw(map), map.size(), &paths, &houses))
    }

    fn seams(&self) -> Option<&Seams> {
        self.rules.seams().ok()
    }

    fn houses(&self, map: &Grid<State>) -> Vec<Pos> {
        map.iter()
            .filter(|&(_, &tile)| self.rules.palette().category(tile) == HOUSE)
            .map(|(pos, _)| pos)
            .collect()
    }

    fn walkable(&self, map: &Grid<State>) -> Grid<bool> {
        map.map(|&tile| self.rules.palette().is_walkable(tile))
    }
}

impl Meter<Tile> for MapMeter<'_> {
    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn readings(&mut self, map: &Grid<State>, wanted: &[Measure]) -> Vec<(Measure, f64)> {
        wanted.iter().filter_map(|&measure| Some((measure, self.reading(measure, map)?))).collect()
    }
}
