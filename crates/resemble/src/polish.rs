//! Small reworks of a valid level. Each is tried on the tally first, since that costs a hundredth as much.

use wavesmith_tuning::Heuristic;

use crate::{Stopped, patch::Pair, search::Search};

const ROUNDS: usize = 4;
/// At the start. It falls to 0.
const TEMPERATURE: f32 = 0.3;
/// The share of the work that goes to grafts.
const GRAFTING: f64 = 0.4;
const GRAFT_RADIUS: usize = 3;
/// The cells of a graft: of most, and of one in ten.
const GRAFT_LIMITS: [usize; 2] = [60, 300];
const REGROWTH_RADIUS: usize = 12;
const MARGIN: usize = 7;
/// How many patches are tried on the tally for one that the solver gets.
const CANDIDATES: usize = 8;
const CONTRADICTIONS: u64 = 8;

impl Search<'_> {
    pub(crate) fn polish(&mut self, share: f64) -> Result<(), Stopped> {
        let share = share / ROUNDS as f64;
        // Either move gets the other's work, if that is off.
        let grafting = match [Heuristic::Grafts, Heuristic::Regrowth].map(|kind| self.uses(kind)) {
            [true, true] => GRAFTING,
            [true, false] => 1.0,
            [false, true] => 0.0,
            [false, false] => return Ok(()),
        };
        // The solver will mend a seam, so it is no reason to pass a patch over.
        self.tally.unlawful_cost = -0.1;
        for round in (0..ROUNDS).rev() {
            let temperature = TEMPERATURE * round as f32 / ROUNDS as f32;
            for block in 0..self.stage.layout.kept_blocks {
                self.spend(block, share * (1.0 - grafting), |search| search.regrow(temperature))?;
                self.spend(block, share * grafting, |search| search.graft(temperature))?;
            }
        }
        Ok(())
    }

    /// Pastes a patch that has no seam. The solver has only to check the constraints, and to place items.
    fn graft(&mut self, temperature: f32) -> Result<(), Stopped> {
        let kinds = self.stage.kinds;
        let radius = self.chooser.below(GRAFT_RADIUS + 1).min(self.chooser.below(GRAFT_RADIUS + 1));
        let distance = radius + 1 + self.chooser.below(3);
        let Some(middle) = self.chooser.pair(&self.tally, &self.patch, distance) else {
            return Ok(());
        };
        self.patch.cut(middle, self.chooser.reach(radius));
        let limit = GRAFT_LIMITS[usize::from(self.chooser.chance(0.1))];
        if !self.patch.close(kinds, &self.tally, limit, &mut self.work) {
            return Ok(());
        }
        let least = self.threshold(temperature);
        if self.promise(least).is_none_or(|gain| gain == 0.0) {
            return Ok(());
        }
        self.rework.clear();
        for (cell, kind) in
            self.patch.changes().filter(|&(cell, kind)| kind != self.tally.window(cell, 0))
        {
            self.rework.pin(cell as usize, kinds.states(kind));
        }
        self.solve(least)
    }

    /// Wishes for a patch, and lets the solver join it to its surroundings within a margin.
    fn regrow(&mut self, temperature: f32) -> Result<(), Stopped> {
        let kinds = self.stage.kinds;
        let Some((middle, reach)) = self.most_promising() else { return Ok(()) };
        self.patch.cut(middle, reach);
        self.region.start(self.patch.changes().map(|(cell, _)| cell));
        self.region.spread(self.solver.topology(), 1 + self.chooser.below(MARGIN));
        self.rework.clear();
        let margin = self.region.cells[self.patch.len()..]
            .iter()
            .rev()
            .filter(|&&cell| self.stage.layout.is_open(cell));
        let as_they_are = margin.map(|&cell| (cell, self.tally.window(cell, 0)));
        for (cell, kind) in self.patch.changes().chain(as_they_are) {
            self.rework.wish(cell as usize, kinds.states(kind));
        }
        let least = self.threshold(temperature);
        self.solve(least)
    }

    fn most_promising(&mut self) -> Option<(Pair, [usize; 4])> {
        let radius = 1 + self.chooser.below(REGROWTH_RADIUS);
        let mut best = None;
        let mut least = -1.0;
        for _ in 0..CANDIDATES {
            let Some(middle) = self.chooser.fitting_pair(&self.tally, &self.patch, radius, 2)
            else {
                continue;
            };
            let reach = self.chooser.reach(radius);
            self.patch.cut(middle, reach);
            if let Some(gain) = self.promise(least) {
                least = gain;
                best = Some((middle, reach));
            }
        }
        best
    }

    /// What the patch would gain, if that is `least` or more.
    fn promise(&mut self, least: f32) -> Option<f32> {
        self.work += self.patch.len() as u64 / 2;

        let gain = self.tally.change(self.patch.changes(), least);
        self.tally.revert();
        gain
    }

    fn solve(&mut self, least: f32) -> Result<(), Stopped> {
        self.rework.budget(CONTRADICTIONS);
        self.attempt(|_| true, |_| least).map(drop)
    }
}
