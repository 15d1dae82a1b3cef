//! Joins a level's walkable regions, by cutting through what parts them or by filling them in.
//!
//! Large regions get most of the tries. With each try at a region, a join may change more cells and cost more
//! likeness, so it is made where it shows least.

use std::collections::BinaryHeap;

use wavesmith_solver::State;

use crate::{Stopped, kinds::FIRST_KIND, search::Search, walk::Walk};

/// Its work, as a share of that of the search for likeness.
const WORK: f64 = 1.0;
/// For each region. A large one gets one more for each site.
const TRIES: usize = 24;
const MOST_TRIES: usize = 200;
/// The likeness that each fault less may cost at the first try, and its factor from one to the next.
const PRICE: f32 = 1.0;
const INFLATION: f32 = 1.2;
/// Less than this only makes a region smaller.
const LEAST_GAIN: f32 = 1.0;
/// A larger region is never filled in.
const MOST_FILLED: usize = 60;
/// In steps, and up to twice as many: what a crossing pays for a solid site that could be opened alone, and for another.
const WALL_COSTS: [usize; 2] = [3, 20];
/// For each site that the search for a crossing looks at.
const WORK_A_SITE: u64 = 4;
/// The widest ring round a join that is solved afresh, and round that, the widest that would rather stay as it is.
const MARGINS: [usize; 2] = [3, 7];
/// The regions get another round of tries if the last added this much to the reach.
const LEAST_PROGRESS: f64 = 0.02;
const CONTRADICTIONS: u64 = 8;

impl Search<'_> {
    pub(crate) fn join(&mut self, walk: &mut Walk, reach: f64) -> Result<(), Stopped> {
        self.count_level(0..self.stage.links.outside());
        let end = self.spent().saturating_add(self.share_of_work(WORK, walk.sites.cells()));
        // What has been joined may outgrow the largest region, which then needs its own turns.
        let mut before = f64::MIN;
        while walk.reach() > before + LEAST_PROGRESS {
            before = walk.reach();
            self.join_stranded(walk, reach, end)?;
        }
        Ok(())
    }

    /// Gives each region but the largest its tries, until the work is at an `end`.
    fn join_stranded(&mut self, walk: &mut Walk, reach: f64, end: u64) -> Result<(), Stopped> {
        let stranded = walk.stranded();
        let turn = |region: usize, tries: usize| {
            ((8 + stranded[region].len()) * 1024 / (1 + tries * tries), region, tries)
        };
        let mut turns: BinaryHeap<_> = (0..stranded.len()).map(|region| turn(region, 0)).collect();
        while let Some((_, region, tries)) =
            turns.pop().filter(|_| self.spent() < end && walk.reach() < reach)
        {
            self.ask()?;
            let sites = &stranded[region];
            let start = sites[self.chooser.below(sites.len())];
            if walk.is_stranded(start) && self.propose_join(walk, sites, start, tries) {
                self.try_join(walk, PRICE * libm::powf(INFLATION, tries as f32))?;
            }
            if tries < (TRIES + sites.len()).min(MOST_TRIES)
                && sites.iter().any(|&site| walk.is_stranded(site))
            {
                turns.push(turn(region, tries + 1));
            }
        }
        Ok(())
    }

    /// Makes the rework one that opens a way from `start`, or that closes all `sites` of its region.
    fn propose_join(&mut self, walk: &mut Walk, sites: &[u32], start: u32, tries: usize) -> bool {
        let opens = sites.len() > MOST_FILLED || self.chooser.chance(0.5);
        let crossing = opens.then(|| {
            let mut work = 0;
            let cost = |walk: &Walk, site: u32| {
                let cost = WALL_COSTS[usize::from(!self.opens_alone(walk, site))];
                cost + self.chooser.below(cost)
            };
            let crossing = walk.crossing(start, cost, &mut work);
            self.work += WORK_A_SITE * work;
            crossing
        });
        let Some(pinned) = crossing.unwrap_or_else(|| Some(sites.to_vec())) else { return false };
        let cell = |site: u32| walk.layer.cell(site as usize);
        let level = self.solver.level().unwrap_or_default();
        let carries_on = opens && self.chooser.chance(0.5);
        self.rework.clear().budget(CONTRADICTIONS);
        for &site in &pinned {
            let states = 0..self.solver.rules().states() as State;
            self.rework
                .pin(cell(site), states.filter(|&state| walk.opens(site as usize, state) == opens));
            self.rework.wish(cell(site), carries_on.then_some(level[cell(start)]));
        }
        let [free, wished] =
            MARGINS.map(|widest| self.chooser.below(1 + widest.min(tries * widest / 8)));
        self.region.start(pinned.into_iter().map(|site| cell(site) as u32));
        self.region.spread(self.solver.topology(), free);
        let free = self.region.cells.len();
        self.region.spread(self.solver.topology(), wished + tries.min(1));
        self.rework.open(self.region.cells[..free].iter().map(|&cell| cell as usize));
        // The furthest have the best right to stay as they are.
        for &cell in self.region.cells[free..].iter().rev() {
            self.rework.wish(cell as usize, [level[cell as usize]]);
        }
        true
    }

    /// Whether something that can be walked on fits at `site`, between its neighbours as they are.
    fn opens_alone(&self, walk: &Walk, site: u32) -> bool {
        let (kinds, links) = (self.stage.kinds, &self.stage.links);
        let cell = walk.layer.cell(site as usize) as u32;
        let neighbours =
            (0..links.sides()).map(|side| (side, self.tally.window(links.step(cell, side), 0)));
        let neighbours = neighbours.filter(|&(_, kind)| kind >= FIRST_KIND);
        let fewest =
            neighbours.clone().min_by_key(|&(side, kind)| kinds.beside(kind, side ^ 1).size_hint());
        fewest.into_iter().flat_map(|(side, kind)| kinds.beside(kind, side ^ 1)).any(|own| {
            walk.opens(site as usize, kinds.states(own).start)
                && neighbours.clone().all(|(side, kind)| kinds.may_meet(own, side, kind))
        })
    }

    fn try_join(&mut self, walk: &mut Walk, price: f32) -> Result<(), Stopped> {
        let mut change = None;
        let stage = self.stage;
        self.attempt(
            |_| true,
            |solver| {
                let level = solver.level().unwrap_or_default();
                let cuts_thing = |(cell, _): (usize, State)| {
                    stage.preference.cuts_thing(cell as u32, stage.kinds.of(level[cell]))
                };
                change = walk.judge(solver).filter(|change| {
                    change.gain >= LEAST_GAIN && !solver.changes().any(cuts_thing)
                });
                change.as_ref().map_or(f32::INFINITY, |change| -price * change.gain)
            },
        )?;

        change
            .filter(|_| self.solver.changes().next().is_some())
            .into_iter()
            .for_each(|change| walk.apply(change));
        Ok(())
    }
}
