//! Has the solver make a valid level of a draft, by wishing for its cells in one order or another.
//!
//! Sure cells first is truest to the draft. But it leaves holes, which with rules such as rivers that never
//! end may have no filling, and the repairs then wipe out much of the draft. A straight front leaves none. Such rules
//! often have one easy direction, as rivers that only ever join are easily followed upstream. So unless the sure cells
//! give a level with ease, the fronts get short tries, and the one is kept that does best for the repairs that it needed.

use rustc_hash::FxHashMap;
use wavesmith_grid::Direction;
use wavesmith_solver::{Solver, Stats};
use wavesmith_tuning::Heuristic;

use crate::{
    Stopped,
    kinds::{FIRST_KIND, Window},
    layout::{Layout, place},
    patience::Patience,
    search::Search,
};

/// All tries together get the work of a search of [`LEAST_CELLS`], or this share of that of a larger one. Failing that, the
/// polishes do what they can.
const WORK: f64 = 0.15;
/// A try was easy if it took no more [repair](crate::patience) than this.
const EASY: f32 = 0.5;
/// Once so many fronts were easy, another seldom does better.
const EASY_FRONTS: usize = 2;
/// The repair at which a try is dropped: that of the sure cells, a short one, one that is all that is left, and one on a periodic start.
const SURE: f32 = 6.0;
const SHORT: f32 = 2.0;
const LONG: f32 = 20.0;
const ENCLOSED: f32 = 3.0;
/// A smaller level may reopen as many cells as one of so many.
const LEAST_CELLS: usize = 64 * 64;
/// Among more cells some hole is likely to have no filling, so sure cells first gets only a short try.
pub(crate) const MOST_SMALL_CELLS: usize = 128 * 128;
/// Cells this far from any seam are all as safe to wish for.
const SAFE_DEPTH: usize = 12;
/// With a front, one step away from a seam makes up for this many cells of distance.
const HEAD_START: f32 = 2.0;
/// Holes are filled so many lines behind a front.
const LAG: f32 = 5.0;
/// What each reopened cell counts against a front's level. One that fought the rules is cramped, and polishes badly.
const REPAIR_COST: f32 = 0.005;

#[derive(Clone, Copy)]
enum Order {
    SureFirst,
    /// Two fronts, which leave the anchor's column.
    FromColumn,
    From(Direction),
}

/// The open cells of a draft.
struct Draft {
    cells: Vec<u32>,
    /// Each drafted cell with its kind, and how far it is from a seam that breaks the rules.
    wishes: Vec<(u32, Window, usize)>,
    /// How many cells were reopened for the level that has been kept, if one has.
    reopened: Option<u64>,
    /// The solver's work at which the tries end.
    end: u64,
    /// The share of the cells that the latest try had decided, if it was dropped.
    progress: f32,
}

impl Search<'_> {
    pub(crate) fn realise(&mut self, cells: &[u32]) -> Result<(), Stopped> {
        let draft = &mut self.take_draft(cells);
        // A front has nowhere to go if all sides are decided.
        let Some([x, y]) = self.stage.layout.anchor else {
            // A periodic start is good enough to fall back on.
            let repair = if self.stage.layout.start.is_empty() { LONG } else { ENCLOSED };
            return self.wish(draft, Order::SureFirst, repair).map(drop);
        };
        let repair = if draft.cells.len() > MOST_SMALL_CELLS { SHORT } else { SURE };
        let mut is_realised = self.wish(draft, Order::SureFirst, repair)?;
        if is_realised && self.was_easy(draft) {
            return Ok(());
        }
        let has_fronts = self.uses(Heuristic::Fronts);
        // One that ends against a decided side leaves a long hole.
        let has_open_end = |side: &Direction| match side {
            Direction::East => x > 0.0,
            Direction::South => y > 0.0,
            Direction::West | Direction::North => true,
        };
        let fronts = Direction::ALL.into_iter().filter(has_open_end).map(Order::From);
        let mut easy_fronts = 0;
        let mut dropped = vec![(Order::SureFirst, draft.progress)];
        for order in [Order::FromColumn].into_iter().chain(fronts).filter(|_| has_fronts) {
            if self.wish(draft, order, SHORT)? {
                is_realised = true;
                easy_fronts += usize::from(self.was_easy(draft));
            } else {
                dropped.push((order, draft.progress));
            }
            if easy_fronts == EASY_FRONTS {
                break;
            }
        }
        // Those that got furthest go first.
        dropped.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (order, _) in dropped {
            is_realised = is_realised || self.wish(draft, order, LONG)?;
        }
        Ok(())
    }

    /// Of the latest try.
    fn was_easy(&self, draft: &Draft) -> bool {
        self.solver.stats().reopened as f32 <= EASY * draft.cells.len() as f32
    }

    /// Reads the draft off the tally, which then counts the solver's level again.
    fn take_draft(&mut self, cells: &[u32]) -> Draft {
        let cells: Vec<u32> =
            cells.iter().copied().filter(|&cell| self.stage.layout.is_open(cell)).collect();
        let wishes = self.wishes(&cells);
        self.count_level(cells.iter().copied());
        let small = if self.stage.layout.anchor.is_some() { LEAST_CELLS } else { cells.len() };
        let work = self.share_of_work(WORK, cells.len()).max(self.share_of_work(1.0, small));
        let end = if self.limits_realising { self.solver.work() + work } else { u64::MAX };
        Draft { cells, wishes, reopened: None, end, progress: 0.0 }
    }

    /// Returns whether the solver found a level within this `repair`. That is kept unless it is worse,
    /// with its repairs counted against it.
    fn wish(&mut self, draft: &mut Draft, order: Order, repair: f32) -> Result<bool, Stopped> {
        if self.solver.work() >= draft.end {
            self.has_run_out = true;
            return Ok(false);
        }
        let Layout { size, anchor, ref places, .. } = self.stage.layout;
        let side = (size.area() as f32).sqrt();
        let floors = places.len() / size.area();
        let cells = draft.cells.len().max(if anchor.is_some() { LEAST_CELLS } else { 0 });
        let anchor = anchor.unwrap_or([0.5; 2]);
        let is_front = !matches!(order, Order::SureFirst);
        let head_start = if is_front { HEAD_START } else { side };
        draft.wishes.sort_by_cached_key(|&(cell, _, depth)| {
            let [x, y] = place(size.pos(cell as usize % size.area()), size);
            let distance = match order {
                Order::SureFirst => (x - anchor[0]).abs().max((y - anchor[1]).abs()),
                Order::FromColumn => (x - anchor[0]).abs(),
                Order::From(Direction::North) => y,
                Order::From(Direction::South) => 1.0 - y,
                Order::From(Direction::West) => x,
                Order::From(Direction::East) => 1.0 - x,
            };
            ((distance * side - depth as f32 * head_start) as i64, cell)
        });
        self.rework.fill_behind(is_front.then_some((side * LAG) as usize * floors));
        self.rework
            .clear()
            .budget(draft.cells.len() as u64)
            .open(draft.cells.iter().map(|&cell| cell as usize));
        for &(cell, kind, _) in &draft.wishes {
            self.rework.wish(cell as usize, self.stage.kinds.states(kind));
        }
        let more_repair =
            |stats: Stats| draft.reopened.map_or(0.0, |kept| stats.reopened as f32 - kept as f32);
        let mut patience = Patience::new(cells, repair);
        let is_hopeful =
            |solver: &Solver| solver.work() < draft.end && patience.lasts(solver, &draft.cells);
        let is_found = self.attempt(is_hopeful, |solver| REPAIR_COST * more_repair(solver.stats()));
        if self.solver.changes().next().is_some() {
            draft.reopened = Some(self.solver.stats().reopened);
        }
        draft.progress = patience.progress;
        self.rework.fill_behind(None);
        is_found
    }

    fn wishes(&mut self, cells: &[u32]) -> Vec<(u32, Window, usize)> {
        let links = &self.stage.links;
        let seams = cells.iter().copied().filter(|&cell| self.tally.is_seam(cell));
        let with_neighbours =
            seams.flat_map(|cell| [cell, links.step(cell, 0), links.step(cell, 2)]);
        self.region.start(with_neighbours);
        let mut depths = FxHashMap::default();
        let topology = self.solver.topology();
        let neighbours =
            |cell: u32| topology.neighbours(cell as usize).map(|(next, _)| next as u32);
        self.region.measure(SAFE_DEPTH, neighbours, |cell, depth| _ = depths.insert(cell, depth));
        let wish = |&cell: &u32| {
            (cell, self.tally.window(cell, 0), depths.get(&cell).copied().unwrap_or(SAFE_DEPTH))
        };
        cells.iter().map(wish).filter(|&(_, kind, _)| kind >= FIRST_KIND).collect()
    }
}
