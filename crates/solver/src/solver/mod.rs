mod narrowing;
mod report;
mod reworking;
mod stages;

use std::ops::{Add, ControlFlow};

use wavesmith_tuning::Tuning;

use crate::{
    Failure, Recovery, Ruleset, State, Topology, bits,
    constraint::{Contradiction, Domains},
    engine::{Engine, Pause, Steer},
    recoverer::Recoverer,
};
use stages::Stage;

/// For every so many choices that a step may make, it may do a slice of work.
const OBSERVATIONS_A_SLICE: u64 = 256;

/// The work that the latest solve has taken so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Choices made, those taken back included.
    pub observations: u64,
    /// Choices taken back.
    pub contradictions: u64,
    /// Blocks reopened by local repair.
    pub repairs: u64,
    /// The cells of those blocks.
    pub reopened: u64,
    /// Attempts begun anew from the empty level.
    pub restarts: u64,
}

impl Add for Stats {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            observations: self.observations + other.observations,
            contradictions: self.contradictions + other.contradictions,
            repairs: self.repairs + other.repairs,
            reopened: self.reopened + other.reopened,
            restarts: self.restarts + other.restarts,
        }
    }
}

#[derive(Clone, Debug)]
enum Status {
    NotStarted,
    Running,
    /// A stage's try has failed before its first choice.
    Stumbled,
    Solved,
    Failed(Failure),
}

/// Makes levels from one ruleset on one topology.
///
/// It owns every buffer that a solve needs, so keep it and solve again. Clone it for other threads.
#[derive(Clone, Debug)]
pub struct Solver {
    rules: Ruleset,
    pub(crate) engine: Engine,
    pub(crate) recoverer: Recoverer,
    /// Set if the setup alone is contradictory.
    impossible: Option<Failure>,
    status: Status,
    solution: Vec<State>,
    /// Whether `solution` is a finished level. While it is being reworked, it is the old one.
    has_level: bool,
    /// The cells that the latest rework changed, each with its old state.
    changes: Vec<(u32, State)>,
    /// The search that is under way on the level of an attempt, if one is.
    stage: Option<Stage>,
    leaves_plain: bool,
    /// Of this solve, before the try that is under way.
    earlier: Stats,
}

impl Solver {
    pub(crate) fn assemble(
        rules: Ruleset,
        engine: Engine,
        recoverer: Recoverer,
        contradiction: Option<Contradiction>,
    ) -> Self {
        Self {
            solution: vec![0; engine.topology().cells()],
            rules,
            engine,
            recoverer,
            impossible: contradiction.map(|found| Failure::Unsatisfiable { cell: found.cell }),
            status: Status::NotStarted,
            has_level: false,
            changes: Vec::new(),
            stage: None,
            leaves_plain: false,
            earlier: Stats::default(),
        }
    }

    /// Makes the level for `seed`: one state for each cell.
    pub fn solve(&mut self, seed: u64) -> Result<&[State], Failure> {
        self.solve_while(seed, || true)
    }

    /// As [`Solver::solve`], but asks `keep_going` now and then, and is cancelled if it says no.
    pub fn solve_while(
        &mut self,
        seed: u64,
        keep_going: impl FnMut() -> bool,
    ) -> Result<&[State], Failure> {
        self.start(seed);
        self.finish_while(keep_going)
    }

    /// Carries out the solve or the rework that has been begun, and is cancelled if `keep_going` says no.
    pub fn finish_while(
        &mut self,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<&[State], Failure> {
        while self.step(OBSERVATIONS_A_SLICE)?.is_none() {
            if !keep_going() {
                return Err(Failure::Cancelled);
            }
        }
        Ok(&self.solution)
    }

    /// Shows every level once, by backtracking, until `visit` breaks off or there are no more. It
    /// fails only if the budget runs out.
    pub fn for_each_solution(
        &mut self,
        seed: u64,
        mut visit: impl FnMut(&[State]) -> ControlFlow<()>,
    ) -> Result<(), Failure> {
        let recovery = self.recoverer.replace(Recovery::Backtrack);
        self.start(seed);
        let result = loop {
            match self.step(u64::MAX) {
                Ok(Some(level)) if visit(level).is_continue() => {}
                Ok(_) | Err(Failure::Unsatisfiable { .. }) => break Ok(()),
                Err(failure) => break Err(failure),
            }
            // To go on, treat the last choice as if it had failed.
            let Some(choice) = self.engine.choices.pop() else { break Ok(()) };
            self.has_level = false;
            self.status = self
                .recoverer
                .recover(&mut self.engine, choice, choice.cell)
                .map_or_else(Status::Failed, |()| Status::Running);
        };
        self.recoverer.replace(recovery);
        result
    }

    /// Begins a solve for [`Solver::step`] to carry out, dropping any solve under way.
    pub fn start(&mut self, seed: u64) {
        self.status = self.impossible.clone().map_or(Status::Running, Status::Failed);
        self.has_level = false;
        self.changes.clear();
        self.drop_stage();
        self.engine.drawer.seed(seed);
        self.engine.blame.clear();
        self.recoverer.start(&mut self.engine);
    }

    /// Makes at most `observations` more choices, and returns the level once it is finished.
    ///
    /// It may make fewer, since one choice can reach far: it also returns after about a millisecond of work
    /// for every 256 that it was allowed. So a small step always fits in a game's frame.
    ///
    /// How a solve is cut into steps does not change its result. To cancel it, stop calling.
    /// Without a [`Solver::start`] before it, the seed is 0.
    ///
    /// ```
    /// # use wavesmith_grid::{Direction, Size, Wrap};
    /// # use wavesmith_solver::{Ruleset, Solver, Topology};
    /// # let mut rules = Ruleset::builder(2);
    /// # for side in Direction::ALL { rules.allow(0, side, 0).allow(0, side, 1); }
    /// # let topology = Topology::grid(Size::new(32, 32), Wrap::NONE)?;
    /// # let mut solver = Solver::builder(&rules.build()?, &topology).build()?;
    /// solver.start(7);
    /// let level = loop {
    ///     if let Some(level) = solver.step(100)? {
    ///         break level.to_vec();
    ///     }
    ///     // Draw a frame here; `solver.candidates(cell)` shows how far it has got.
    /// };
    /// assert_eq!(level, solver.solve(7)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn step(&mut self, observations: u64) -> Result<Option<&[State]>, Failure> {
        self.advance(observations, None)
    }

    /// As [`Solver::step`], but `steer` may change the weights of each draw. Returns whether it has finished.
    pub fn step_steered(
        &mut self,
        observations: u64,
        mut steer: impl FnMut(&Domains, usize, &[State], &mut [f64]),
    ) -> Result<bool, Failure> {
        Ok(self.advance(observations, Some(&mut steer))?.is_some())
    }

    fn advance(
        &mut self,
        observations: u64,
        mut steer: Option<&mut Steer>,
    ) -> Result<Option<&[State]>, Failure> {
        if matches!(self.status, Status::NotStarted) {
            self.start(0);
        }
        let last_observation = self.stats().observations.saturating_add(observations);
        let slice = self.engine.wave.slice();
        let work = observations.div_ceil(OBSERVATIONS_A_SLICE).max(1).saturating_mul(slice);
        let end = self.engine.wave.work.saturating_add(work);
        loop {
            match &self.status {
                Status::Solved => return Ok(Some(&self.solution)),
                Status::Failed(failure) => return Err(failure.clone()),
                // Block after block may need no choice, and so never pause by itself.
                _ if self.engine.wave.work >= end => return Ok(None),
                Status::Stumbled => {
                    self.fail(Failure::Cancelled);
                    continue;
                }
                Status::NotStarted | Status::Running => {}
            }
            let observations = last_observation.saturating_sub(self.earlier.observations);
            let pause = Pause { observations, work: end, interruption: end };
            match self.recoverer.advance(&mut self.engine, pause, steer.as_deref_mut()) {
                Ok(false) => return Ok(None),
                Ok(true) => {
                    let is_attempt = !self.has_level && !self.engine.region.is_active();
                    if self.engine.region.is_active() && self.has_level {
                        self.write_changes();
                    } else {
                        self.engine.write_solution(&mut self.solution);
                    }
                    self.has_level = true;
                    self.status = Status::Solved;
                    match self.stage.take() {
                        Some(stage) => self.end_try(stage, true),
                        None if is_attempt => self.start_stages(),
                        None => {}
                    }
                }
                Err(failure) => self.fail(failure),
            }
        }
    }

    /// The rules that it obeys.
    pub fn rules(&self) -> &Ruleset {
        &self.rules
    }

    /// The cells that it fills.
    pub fn topology(&self) -> &Topology {
        self.engine.topology()
    }

    /// Its heuristics, and their counts.
    pub fn tuning(&self) -> &Tuning {
        &self.engine.tuning
    }

    /// The work that the latest solve has taken so far.
    pub fn stats(&self) -> Stats {
        self.earlier + self.recoverer.stats(&self.engine)
    }

    /// Multiplies the weight of one state in each cell by `factor`, from the next solve on.
    ///
    /// `states` gives the boosted state of each cell in turn; cells past its end have none. With an
    /// infinite factor, that state wins whenever the rules still allow it. Boosts steer the draw,
    /// and never the order.
    ///
    /// # Panics
    /// If `factor` is negative or not a number.
    pub fn boost(&mut self, states: impl IntoIterator<Item = Option<State>>, factor: f64) {
        assert!(factor >= 0.0, "a boost factor is 0 or more, not {factor}");
        self.engine.drawer.boost(states.into_iter().take(self.solution.len()), factor);
    }

    /// The states that `cell` may still take. Before the first solve, those that propagation leaves.
    ///
    /// # Panics
    /// If there is no such cell.
    pub fn candidates(&self, cell: usize) -> impl Iterator<Item = State> + '_ {
        assert!(cell < self.solution.len(), "there is no cell {cell}");
        bits::iter(self.engine.wave.domain(cell))
    }
}
