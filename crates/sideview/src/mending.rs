//! Reworks a level until its course can be finished, in the ways that cost the least likeness to its samples.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith_constraints::Layer;
use wavesmith_grid::{Grid, Pos, Size, Wrap};
use wavesmith_level::{Level, Requirement};
use wavesmith_metrics::Likeness;
use wavesmith_solver::{Improve, Judge, Recovery, Rework, Solver, State, Tile};

use crate::{
    Course, Play,
    building::{Need, Works, below},
};

/// The cells' worth of likeness that each unit of work less may cost at the first try, and its factor from one failure to the next.
const PRICE: f64 = 0.3;
const INFLATION: f64 = 1.15;
/// After so many failures a level that is no better is taken, and after twice as many any level, to get out of a rut.
const PATIENCE: usize = 60;
/// It gives up after so many tries with no new best, and one more for every few cells.
const MOST_TRIES: usize = 200;
const CELLS_A_TRY: usize = 16;
/// The widest ring round the works that is solved afresh, and round that, the widest that would rather stay as it is.
const MARGINS: [usize; 2] = [3, 6];
const CONTRADICTIONS: u64 = 12;

/// The requirement that a [`Course`] can be finished.
#[derive(Clone, Debug)]
pub struct Finishable {
    course: Arc<Course>,
    samples: Vec<Grid<Tile>>,
    /// Each place in those that is on a floor.
    footings: Vec<(usize, Pos)>,
    items: Option<Layer>,
}

impl Finishable {
    /// For levels that should stay like these `samples`, and whose `items` this layer shows.
    pub fn new(course: Arc<Course>, samples: Vec<Grid<Tile>>, items: Option<Layer>) -> Self {
        let mut footings = Vec::new();
        for (number, sample) in samples.iter().enumerate() {
            let matter =
                |x: usize, y: usize| sample.get(Pos::new(x, y)).map(|&tile| course.matter_of(tile));
            let is_footing = |&Pos { x, y }: &Pos| {
                matter(x, y)
                    .zip(matter(x, y + 1))
                    .is_some_and(|(own, under)| own.is_open() && under.is_floor())
            };
            footings.extend(sample.size().positions().filter(is_footing).map(|pos| (number, pos)));
        }
        Self { course, samples, footings, items }
    }

    fn play(&self, tiles: &Grid<Tile>, states: &[State]) -> Play {
        let items =
            self.items.iter().flat_map(|items| tiles.size().positions().zip(items.read(states)));
        self.course.play(tiles, &Vec::from_iter(items))
    }
}

impl Requirement for Finishable {
    fn holds(&self, tiles: &Grid<Tile>, items: &[(Pos, Tile)]) -> bool {
        self.course.play(tiles, items).is_won()
    }

    fn keeps_resemblance(&self) -> bool {
        true
    }

    fn meet(
        &self,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
    ) -> Result<(), String> {
        let (tiles, states) = level.tiles().zip(level.solver().level()).ok_or("no level")?;
        let play = self.play(&tiles, states);
        let mut likeness =
            (!self.samples.is_empty()).then(|| Likeness::of_samples(&self.samples, 2));
        let mut mending = Mending {
            of: self,
            layer: level.layer().clone(),
            size: tiles.size(),
            distance: likeness.as_mut().map_or(0.0, |likeness| likeness.distance(&tiles)),
            likeness,
            first: play.work,
            least: play.work,
            play,
            failures: 0,
            tries: 0,
            rng: Pcg64Mcg::seed_from_u64(seed),
        };
        // If it is stopped, a fault is left.
        let _ = level.solver_mut().improve(&mut mending, seed, keep_going);
        mending.play.fault.map_or(Ok(()), |fault| Err(fault.to_string()))
    }
}

struct Mending<'a> {
    of: &'a Finishable,
    layer: Layer,
    size: Size,
    likeness: Option<Likeness>,
    /// Of the level as it stands.
    distance: f64,
    play: Play,
    /// The work that was left at first, and the least so far.
    first: [u32; 2],
    least: [u32; 2],
    /// Since the last change, and since the last new best.
    failures: usize,
    tries: usize,
    rng: Pcg64Mcg,
}

impl Mending<'_> {
    /// The states that show a tile at `site` that `is_meant`.
    fn showing(
        &self,
        solver: &Solver,
        site: usize,
        is_meant: impl Fn(Tile) -> bool,
    ) -> impl Iterator<Item = State> {
        (0..solver.rules().states() as State)
            .filter(move |&state| is_meant(self.layer.tile(site, state)))
    }

    /// Wishes for what a sample has round one of its footings, round `landing`. Left to itself, the solver would seldom close a
    /// large shape, such as an island.
    fn wish_for_patch(
        &mut self,
        solver: &Solver,
        landing: Pos,
        radius: usize,
        rework: &mut Rework,
    ) {
        let (sample, centre) = self.of.footings[below(&mut self.rng, self.of.footings.len())];
        let (sample, far) = (&self.of.samples[sample], radius as isize);
        let mut offsets: Vec<(isize, isize)> =
            (-far..=far + 1).flat_map(|dy| (-far..=far).map(move |dx| (dx, dy))).collect();
        offsets.sort_by_key(|&(dx, dy)| 2 * dx.abs() + (2 * dy - 1).abs());
        for offset in offsets {
            let source = sample.size().offset(centre, offset, Wrap::NONE);
            if let Some((pos, source)) = self.size.offset(landing, offset, Wrap::NONE).zip(source) {
                let site = self.size.index(pos);
                rework.wish(
                    self.layer.cell(site),
                    self.showing(solver, site, |tile| tile == sample[source]),
                );
            }
        }
    }

    /// The cells round `sites`, each with its distance from them, up to `far`. The furthest are first.
    fn round(&self, sites: impl Iterator<Item = usize>, far: usize) -> Vec<(usize, usize)> {
        let reach = -(far as isize)..=far as isize;
        let mut cells = Vec::new();
        for pos in sites.map(|site| self.size.pos(site)) {
            for (dx, dy) in reach.clone().flat_map(|dy| reach.clone().map(move |dx| (dx, dy))) {
                let other = self.size.offset(pos, (dx, dy), Wrap::NONE);
                let distance = dx.unsigned_abs().max(dy.unsigned_abs());
                cells
                    .extend(other.map(|other| (self.layer.cell(self.size.index(other)), distance)));
            }
        }
        cells.sort_unstable();
        cells.dedup_by_key(|&mut (cell, _)| cell);
        cells.sort_by_key(|&(_, distance)| std::cmp::Reverse(distance));
        cells
    }
}

impl Improve for Mending<'_> {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        let Some(level) = solver.level().filter(|_| {
            !self.play.gaps.is_empty() && self.tries < MOST_TRIES + self.size.area() / CELLS_A_TRY
        }) else {
            return false;
        };
        (self.failures, self.tries) = (self.failures + 1, self.tries + 1);
        let course = &self.of.course;
        let gap = &self.play.gaps[below(&mut self.rng, self.play.gaps.len())];
        let has_ladders = course.matter.iter().any(|&matter| Need::Ladder.is_met_by(matter));
        let works = Works::plan(gap, course.player, self.size, has_ladders, &mut self.rng);
        rework.recovery(Recovery::Repair).open_twins(true).hasty(true).budget(CONTRADICTIONS);
        // With no pins it is a new draw of that place, which may also move an item that is out of reach.
        let is_pinned = self.rng.random_bool(0.85);
        for (&site, need) in works.needs.iter().filter(|_| is_pinned) {
            rework.pin(
                self.layer.cell(site),
                self.showing(solver, site, |tile| need.is_met_by(course.matter_of(tile))),
            );
        }
        let [free, wished] = MARGINS
            .map(|widest| below(&mut self.rng, 1 + widest.min(1 + self.failures * widest / 12)));
        if let Some(landing) =
            works.landing.filter(|_| !self.of.footings.is_empty() && self.rng.random_bool(0.5))
        {
            self.wish_for_patch(solver, landing, 1 + free, rework);
        }
        let free = if is_pinned { free } else { free + 1 };
        for (cell, distance) in self.round(works.needs.keys().copied(), free + wished + 1) {
            rework.open([cell]);
            if distance > free {
                rework.wish(cell, [level[cell]]);
            }
        }
        true
    }

    /// The share of the work that it has done, where that to reach the goal is the first half.
    fn progress(&self) -> f64 {
        let done = |part: usize| match self.first[0].saturating_add(self.first[1]) {
            0 => 0.0,
            first => 1.0 / (1.0 + f64::from(self.least[part]) / f64::from(first)),
        };
        if self.least[0] > 0 { done(0) / 2.0 } else { (1.0 + done(1)) / 2.0 }
    }
}

impl Judge for Mending<'_> {
    fn accepts(&mut self, solver: &Solver) -> bool {
        let Some(states) = solver.level().filter(|_| solver.changes().next().is_some()) else {
            return false;
        };
        let Some(tiles) = Grid::from_vec(self.size, self.layer.read(states)) else { return false };
        let play = self.of.play(&tiles, states);
        let distance = self.likeness.as_mut().map_or(0.0, |likeness| likeness.distance(&tiles));
        let part = usize::from(self.play.work[0] == 0 && play.work[0] == 0);
        let gain = f64::from(self.play.work[part]) - f64::from(play.work[part]);
        let loss = (distance - self.distance) * self.size.area() as f64;
        let price = (0..self.failures.min(2 * PATIENCE)).fold(PRICE, |price, _| price * INFLATION);
        let is_kept = match self.failures / PATIENCE {
            _ if play.gaps.is_empty() && !play.is_won() => false,
            _ if gain > 0.0 => loss <= price * gain,
            0 => false,
            1 => gain == 0.0,
            _ => true,
        };
        if is_kept {
            if play.work < self.least {
                (self.least, self.tries) = (play.work, 0);
            }
            (self.play, self.distance, self.failures) = (play, distance, 0);
        }
        is_kept
    }
}
