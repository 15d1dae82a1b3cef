//! The steps from a seed to a level.

use wavesmith_level::Level;
use wavesmith_solver::Stats;

use super::{GenerateJob, Generated, watch::Watch};
use crate::Error;

/// Makes a job's levels, one at a time.
#[derive(Clone, Debug)]
pub struct Generator<'a> {
    pub(super) job: &'a GenerateJob,
    pub(super) level: Level,
    /// Of the latest solve, without any reworks after it.
    stats: Stats,
}

impl<'a> Generator<'a> {
    pub(super) fn new(job: &'a GenerateJob) -> Self {
        Self { job, level: job.level.clone(), stats: Stats::default() }
    }

    /// The level for `seed`, unless the recipe's time-out passes first.
    pub fn generate(&mut self, seed: u64) -> Result<Generated, Error> {
        self.generate_reporting(seed, |_| {})
    }

    /// As [`Generator::generate`], and tells `report` now and then what share of the work is known to be done.
    pub fn generate_reporting(
        &mut self,
        seed: u64,
        mut report: impl FnMut(f64),
    ) -> Result<Generated, Error> {
        let mut keep_going = |done: f64| {
            report(done);
            true
        };
        self.make(seed, &mut Watch::new(Some(self.job.timeout), &mut keep_going))
    }

    /// The same level, with no time-out and no clock. `keep_going` is asked now and then, with the share
    /// of the work that is known to be done, and the job stops if it says no. If it already has a valid level by
    /// then, it returns that with a warning.
    pub fn generate_while(
        &mut self,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<Generated, Error> {
        self.make(seed, &mut Watch::new(None, &mut keep_going))
    }

    /// The latest level, to rework a part of it. [`Generator::current`] then gives the result.
    pub fn level(&mut self) -> &mut Level {
        &mut self.level
    }

    /// The latest level as it is now, if one is finished, to be saved under `seed`.
    pub fn current(&self, seed: u64) -> Option<Generated> {
        let job = self.job;
        let solution = self.level.solver().level()?;
        let items =
            job.size().positions().zip(job.items.iter().flat_map(|items| items.read(solution)));
        let items =
            items.filter(|&(_, item)| (item as usize) < job.rules.palette().count()).collect();
        Some(Generated {
            seed,
            level: self.level.tiles()?,
            items,
            stats: self.stats,
            warnings: Vec::new(),
        })
    }

    /// The work that the latest level took, also if it failed.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn make(&mut self, seed: u64, watch: &mut Watch) -> Result<Generated, Error> {
        let job = self.job;
        self.solve(seed, watch)?;
        let mut made = self.mend(seed, watch, 0.0)?;
        let resembling = job.resembling.as_ref().filter(|resembling| resembling.effort > 0.0);
        if let Some(resembling) = resembling {
            let is_done =
                resembling
                    .target
                    .improve(&mut self.level, resembling.effort, seed, |done| watch.allows(done));
            // If the new level cannot be made playable in time, the first one still is.
            let mended = self.mend(seed, watch, 1.0).ok();
            let is_cut_short = !is_done || mended.is_none();
            made = mended.unwrap_or(made);
            made.warnings.extend(is_cut_short.then(|| {
                format!(
                    "a level is valid, but its search to resemble the sample stopped {}",
                    watch.ending("")
                )
            }));
        }
        made.warnings.extend(job.rules.bareness(&made.level, resembling.is_some()));
        Ok(made)
    }

    fn solve(&mut self, seed: u64, watch: &mut Watch) -> Result<(), Error> {
        self.level.start(seed);
        let solved =
            match self.job.resembling.as_ref().filter(|resembling| resembling.draws_by_context) {
                Some(resembling) => {
                    resembling.target.finish_by_context(&mut self.level, || watch.allows(0.0))
                }
                None => self.level.finish_while(|| watch.allows(0.0)),
            };
        self.stats = self.level.solver().stats();
        solved.map_err(|failure| self.job.explain(&failure, seed, watch))
    }

    /// The finished level, made playable if the recipe asks for that.
    fn mend(&mut self, seed: u64, watch: &mut Watch, done: f64) -> Result<Generated, Error> {
        if let Some(playable) = &self.job.playable {
            playable.mend(&mut self.level, seed, || watch.allows(done)).map_err(|fault| {
                Error::GaveUp(format!(
                    "on seed {seed} {}",
                    watch.ending(&format!(", with {fault}"))
                ))
            })?;
        }
        Ok(self.current(seed).expect("it has been finished"))
    }
}
