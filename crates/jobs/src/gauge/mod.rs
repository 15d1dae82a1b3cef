//! Measures how the levels of any recipe play.

mod quantity;
mod walker;

use std::{cell::LazyCell, path::Path, sync::Arc};

use wavesmith_draw::{Picture, check_pixels, draw_paths, scaled};
use wavesmith_formats::{InputError, read_level};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Geometry, Shape};
use wavesmith_metrics::{Floorplan, Likeness, Measure, Meter, platformer::Game};
use wavesmith_sideview::{Course, Fault, Play};
use wavesmith_solver::{State, Tile};

use crate::{Generated, Recipe, Rules};
use quantity::{OF_COURSES, OF_PLATFORMERS, OF_THE_PLAYER, OF_WALKS, Quantity};
use walker::Walker;

/// A route is drawn on tiles of at least so many pixels a side.
const LEAST_TILE: usize = 12;

/// Takes measures of levels of one size, by the names that `[fitness]` gives them. Its methods panic on a level
/// of another size, or of other tiles.
#[derive(Clone, Debug)]
pub struct Gauge {
    geometry: Geometry,
    quantities: Vec<(String, Quantity)>,
    /// If it is known what can be walked on.
    walker: Option<Walker>,
    likenesses: Vec<Likeness>,
    /// With each tile's character, if all have one.
    game: Option<(Game, Vec<char>)>,
    /// If the player of a side view moves in cells.
    course: Option<Arc<Course>>,
    void: Option<Tile>,
}

impl Gauge {
    /// A gauge with no measures yet, for levels of the recipe's `rules` on `geometry`.
    pub fn new(recipe: &Recipe, rules: &Rules, geometry: &Geometry) -> Result<Self, InputError> {
        let all = Grid::from_fn(Size::new(rules.first_item() as usize, 1), |pos| pos.x as Tile);
        let glyphs =
            rules.palette().characters(&all).ok().filter(|_| geometry.shape() == Shape::Square);
        let game = recipe.playable()?.map(|asked| asked.legend.game).unwrap_or_default();
        Ok(Self {
            geometry: geometry.clone(),
            quantities: Vec::new(),
            walker: Walker::new(recipe, rules, geometry)?,
            likenesses: likenesses(rules),
            game: glyphs.map(|glyphs| (game, glyphs.cells().to_vec())),
            course: rules.side_view().map(|view| view.course.clone()),
            void: rules.void,
        })
    }

    /// Reads a level of the recipe's `rules` from text, CSV, JSON or a Tiled map, with a gauge for it. That has
    /// all the measures of a walk that it can take, and those of the recipe's `[fitness]`.
    pub fn read(
        recipe: &Recipe,
        rules: &Rules,
        path: &Path,
    ) -> Result<(Self, Generated), InputError> {
        let file = read_level(recipe.files(), path)?;
        let (cells, mut items) = rules.palette().interpret(&file, path, |_| None)?;
        // In text an item hides its tile, which is taken to be the first that it may stand on.
        items.extend(
            cells
                .iter()
                .map(|(pos, tiles)| (pos, tiles[0]))
                .filter(|&(_, tile)| tile >= rules.first_item()),
        );
        let under = |item: Tile| {
            let model = rules.model();
            let mut states = 0..model.rules().states() as State;
            states
                .find(|&state| model.item(state) == Some((item - rules.first_item()) as usize))
                .map_or(0, |state| model.pattern(state).cells()[0])
        };
        let level = cells
            .map(|tiles| if tiles[0] < rules.first_item() { tiles[0] } else { under(tiles[0]) });
        if matches!(rules.geometry.shape(), Shape::Cube | Shape::Node) {
            return Err(InputError::new(path, "only a flat map can be measured from its file"));
        }
        let wrap = recipe.keys.level.wrap.read().map(|wrap| wrap.get_ref().0).unwrap_or_default();
        let geometry = rules.geometry.clone().resized(level.size()).wrapped(wrap);
        Ok((
            Self::with_usual_measures(recipe, rules, &geometry)?,
            Generated::of(level, items, file.seed),
        ))
    }

    pub(crate) fn with_usual_measures(
        recipe: &Recipe,
        rules: &Rules,
        geometry: &Geometry,
    ) -> Result<Self, InputError> {
        let mut gauge = Self::new(recipe, rules, geometry)?;
        OF_WALKS
            .into_iter()
            .chain(OF_THE_PLAYER)
            .chain(OF_COURSES.into_iter().filter(|_| rules.side_view().is_some()))
            .for_each(|measure| _ = gauge.add(measure.name(), rules));
        for (name, key) in recipe.keys.fitness.entries() {
            gauge.add(name, rules).map_err(|cause| recipe.error(Some(key), cause))?;
        }
        Ok(gauge)
    }

    /// Adds the measure called `name`, unless it has it, and returns its place. The error is the cause to give.
    pub fn add(&mut self, name: &str, rules: &Rules) -> Result<usize, String> {
        if let Some(place) = self.names().position(|known| known == name) {
            return Ok(place);
        }
        let quantity = Quantity::named(name, rules)?;
        let is_square = self.geometry.shape() == Shape::Square;
        if quantity.needs_walkable() && self.walker.is_none() {
            return Err(format!(
                "`{name}` needs to know which tiles can be walked on: name them with --walkable, or `walkable` under [level]"
            ));
        }
        if quantity.is_one_of(&OF_THE_PLAYER)
            && !(is_square && self.geometry.storage().area() <= Game::MAX_CELLS)
        {
            return Err(format!(
                "`{name}` needs a square grid of at most {} cells",
                Game::MAX_CELLS
            ));
        }
        let is_of_course = quantity.is_one_of(&OF_COURSES) && self.course.is_some();
        if quantity.is_one_of(&[Measure::RouteLength]) && !is_of_course {
            return Err(format!(
                "`{name}` needs a `playable` constraint whose jumps are given in cells"
            ));
        }
        if quantity.is_one_of(&OF_PLATFORMERS) && self.game.is_none() && !is_of_course {
            return Err(format!(
                "`{name}` needs a platformer level, whose tiles are each one character"
            ));
        }
        self.quantities.push((name.to_owned(), quantity));
        Ok(self.quantities.len() - 1)
    }

    /// Those of its measures, in their order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.quantities.iter().map(|(name, _)| name.as_str())
    }

    pub(crate) fn can_walk(&self) -> bool {
        self.walker.is_some()
    }

    /// The value of each measure. There is none for a path that does not exist, a player with nowhere to stand,
    /// or the jumps of a level that cannot be finished.
    pub fn readings(&mut self, made: &Generated) -> Vec<Option<f64>> {
        let Self { quantities, walker, likenesses, game, course, void, .. } = self;
        let play =
            LazyCell::new(|| course.as_ref().map(|course| course.play(&made.level, &made.items)));
        let needs = |is_needed: &dyn Fn(&Quantity) -> bool| {
            quantities.iter().any(|(_, quantity)| is_needed(quantity))
        };
        let mut walker = walker.as_mut().filter(|_| needs(&Quantity::needs_walkable));
        walker.iter_mut().for_each(|walker| walker.lay(&made.level));
        let felt = walker
            .as_mut()
            .filter(|_| needs(&|quantity| quantity.is_one_of(&OF_THE_PLAYER)))
            .and_then(|walker| walker.play(&made.level));
        let sites = LazyCell::new(|| {
            made.level.cells().iter().filter(|&&tile| Some(tile) != *void).count()
        });
        let reading = |(_, quantity): &(String, Quantity)| {
            let plan = walker.as_mut().map(|walker| &mut walker.plan);
            Some(match *quantity {
                Quantity::Share(ref tiles) => {
                    sites_with(made, tiles).len() as f64 / (*sites).max(1) as f64
                }
                Quantity::Path([ref from, ref to]) => {
                    (plan?.path(&sites_with(made, from), &sites_with(made, to))?.len() - 1) as f64
                }
                Quantity::Measure(Measure::LongestPath) => {
                    plan?.longest_path().len().saturating_sub(1) as f64
                }
                Quantity::Measure(Measure::DeadEnds) => plan?.dead_ends().len() as f64,
                Quantity::Measure(Measure::Loops) => plan?.loops() as f64,
                Quantity::Measure(Measure::Regions) => plan?.regions().len() as f64,
                Quantity::Measure(Measure::Resemblance) => {
                    1.0 - likenesses
                        .iter_mut()
                        .map(|likeness| likeness.distance(&made.level))
                        .sum::<f64>()
                        / likenesses.len() as f64
                }
                Quantity::Measure(measure) if OF_THE_PLAYER.contains(&measure) => {
                    felt?.readings().into_iter().find(|reading| reading.0 == measure)?.1
                }
                Quantity::Measure(Measure::RouteLength) => play.as_ref()?.length()? as f64,
                Quantity::Measure(Measure::Jumps) if let Some(play) = &*play => {
                    play.jumps()? as f64
                }
                Quantity::Measure(measure) => {
                    let (game, glyphs) = game.as_mut()?;
                    game.readings(&made.level.map(|&tile| glyphs[tile as usize]), &[measure])
                        .first()?
                        .1
                }
            })
        };
        quantities.iter().map(reading).collect()
    }

    /// Where one can walk in `made`, if it is known what can be walked on.
    pub fn floorplan(&mut self, made: &Generated) -> Option<&mut Floorplan> {
        let walker = self.walker.as_mut()?;
        walker.lay(&made.level);
        Some(&mut walker.plan)
    }

    /// The sites that its measures of a walk depend on most, and the more often, the more they do.
    pub(crate) fn focus(&mut self, made: &Generated) -> Vec<usize> {
        if let Some(course) = &self.course {
            return course
                .play(&made.level, &made.items)
                .route
                .into_iter()
                .map(|pos| made.level.size().index(pos))
                .collect();
        }
        let Some(walker) = &mut self.walker else { return Vec::new() };
        walker.lay(&made.level);
        let sites = |(_, quantity): &(String, Quantity)| match quantity {
            Quantity::Path([from, to]) => {
                walker.plan.path(&sites_with(made, from), &sites_with(made, to)).unwrap_or_default()
            }
            Quantity::Measure(Measure::DeadEnds) => walker.plan.dead_ends(),
            Quantity::Measure(Measure::LongestPath) => {
                let path = walker.plan.longest_path();
                let ends = path.first().into_iter().chain(path.last()).cycle().take(path.len() / 2);
                ends.chain(&path).copied().collect()
            }
            _ => Vec::new(),
        };
        self.quantities.iter().flat_map(sites).collect()
    }

    /// The `picture` of a square grid, with the paths that it measures in blue, and its dead ends ringed in red.
    pub fn explained(&mut self, made: &Generated, picture: &Picture) -> Option<Picture> {
        if let Some(course) = &self.course {
            return Some(draw_route(
                picture,
                made.level.size(),
                &course.play(&made.level, &made.items),
            ));
        }
        let walker = self.walker.as_mut().filter(|_| self.geometry.shape() == Shape::Square)?;
        walker.lay(&made.level);
        let plan = &mut walker.plan;
        let size = made.level.size();
        let places = |sites: Vec<usize>| -> Vec<Pos> {
            sites.into_iter().map(|site| size.pos(site)).collect()
        };
        let named = |(_, quantity): &(String, Quantity)| match quantity {
            Quantity::Path([from, to]) => plan.path(&sites_with(made, from), &sites_with(made, to)),
            _ => None,
        };
        let mut paths: Vec<Vec<usize>> = self.quantities.iter().filter_map(named).collect();
        paths.extend(paths.is_empty().then(|| plan.longest_path()));
        // A walk over an edge that wraps is drawn in parts.
        let is_step = |a: &Pos, b: &Pos| a.x.abs_diff(b.x) + a.y.abs_diff(b.y) == 1;
        let parts = |path: Vec<usize>| {
            places(path).chunk_by(is_step).map(<[Pos]>::to_vec).collect::<Vec<_>>()
        };
        let paths: Vec<Vec<Pos>> = paths.into_iter().flat_map(parts).collect();
        Some(draw_paths(&legible(picture, size), size, &paths, &places(plan.dead_ends())))
    }
}

/// The `picture` of a side view of so many `cells`, with the route of `play` in blue, and its fault ringed in red.
pub fn draw_route(picture: &Picture, cells: Size, play: &Play) -> Picture {
    // A jump is drawn as two straight lines.
    let hop = |ends: &[Pos]| {
        let is_far = ends[0].x.abs_diff(ends[1].x) > 1 && ends[1].y <= ends[0].y + 2;
        let top =
            Pos::new(ends[0].x.midpoint(ends[1].x), ends[0].y.min(ends[1].y).saturating_sub(1));
        [Some(ends[0]), is_far.then_some(top), Some(ends[1])].into_iter().flatten().collect()
    };
    let marked = Vec::from_iter(play.fault.and_then(Fault::place));
    draw_paths(
        &legible(picture, cells),
        cells,
        &Vec::from_iter(play.route.windows(2).map(hop)),
        &marked,
    )
}

fn legible(picture: &Picture, cells: Size) -> Picture {
    let scale = LEAST_TILE.div_ceil((picture.size().width / cells.width).max(1));
    scaled(picture, if check_pixels(picture.size().area(), scale).is_ok() { scale } else { 1 })
}

/// Where a tile is only a pixel of a pattern, 2x2 windows say little of how large a room is. So larger ones count too.
fn likenesses(rules: &Rules) -> Vec<Likeness> {
    let samples: Vec<Grid<Tile>> = rules.views().into_iter().map(|(tiles, _)| tiles).collect();
    let window = rules.model().window();
    let sides =
        [2].into_iter().chain(Some(window.width.min(window.height) + 1).filter(|&side| side > 3));
    let of_side = |side: usize| match samples.is_empty() {
        true => Likeness::of_weights(&rules.tile_weights()),
        false => Likeness::of_samples(&samples, side),
    };
    sides.map(|side| of_side(side).ignoring(rules.void)).collect()
}

pub(crate) fn sites_with(made: &Generated, tiles: &[Tile]) -> Vec<usize> {
    let items = made
        .items
        .iter()
        .filter(|(_, item)| tiles.contains(item))
        .map(|&(pos, _)| made.level.size().index(pos));
    (0..)
        .zip(made.level.cells())
        .filter(|(_, tile)| tiles.contains(tile))
        .map(|(site, _)| site)
        .chain(items)
        .collect()
}
