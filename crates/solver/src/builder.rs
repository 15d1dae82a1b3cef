use wavesmith_tuning::Tuning;

use crate::{
    Failure, Order, Recovery, Ruleset, SetupError, Solver, State, Topology, bits,
    constraint::{Constraint, Contradiction, Limits, Quota, Reach},
    draw::{Balance, Drawer},
    engine::{Engine, Stripes},
    opening,
    order::Ranker,
    picker::Picker,
    propagate::Propagator,
    recoverer::Recoverer,
    wave::Progress,
};

/// A solver holds three copies of the wave: the start, the present and the trail.
const MAX_WAVE_BYTES: u64 = 1 << 31;

const SLICES_AFTER_A_PLAIN_CLASH: usize = 20;

/// Sets up a [`Solver`]. The first mistake is reported by [`SolverBuilder::build`].
#[derive(Clone, Debug)]
#[must_use]
pub struct SolverBuilder {
    rules: Ruleset,
    topology: Topology,
    order: Order,
    recovery: Recovery,
    budget: Option<u64>,
    tuning: Tuning,
    constraints: Vec<Box<dyn Constraint>>,
    groups: Option<Vec<usize>>,
    limits: Limits,
    /// The first mistake in those.
    error: Option<SetupError>,
}

impl Solver {
    /// Starts to set up a solver.
    pub fn builder(rules: &Ruleset, topology: &Topology) -> SolverBuilder {
        SolverBuilder {
            rules: rules.clone(),
            topology: topology.clone(),
            order: Order::default(),
            recovery: Recovery::default(),
            budget: None,
            tuning: Tuning::default(),
            constraints: Vec::new(),
            groups: None,
            limits: Limits::default(),
            error: None,
        }
    }
}

impl SolverBuilder {
    /// Sets which cell is observed next.
    pub fn order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    /// Sets how a solve goes on after a contradiction.
    pub fn recovery(mut self, recovery: Recovery) -> Self {
        self.recovery = recovery;
        self
    }

    /// Gives up after this many contradictions. The default is a million, and ten for each cell.
    pub fn budget(mut self, contradictions: u64) -> Self {
        self.budget = Some(contradictions);
        self
    }

    /// Lowers its budget to this, if that is more.
    pub fn budget_at_most(self, contradictions: u64) -> Self {
        let budget = self.budget.unwrap_or(u64::MAX).min(contradictions);
        self.budget(budget)
    }

    /// Sets which heuristics are on, here and in whatever reworks its levels.
    pub fn tuning(mut self, tuning: Tuning) -> Self {
        self.tuning = tuning;
        self
    }

    /// Lets each of `cells` take only one of `states`.
    pub fn restrict(
        mut self,
        cells: impl IntoIterator<Item = usize>,
        states: impl IntoIterator<Item = State>,
    ) -> Self {
        let (all_cells, all_states) = (self.topology.cells(), self.rules.states());
        let cells = cells.into_iter().inspect(|&cell| {
            if cell >= all_cells {
                self.error.get_or_insert(SetupError::UnknownCell { cell, cells: all_cells });
            }
        });
        let cells = cells.map(|cell| cell as u32).collect();
        let mut allowed = vec![0; bits::words_for(all_states)];
        for state in states {
            match (state as usize) < all_states {
                true => bits::insert(&mut allowed, state),
                false => {
                    _ = self
                        .error
                        .get_or_insert(SetupError::UnknownState { state, states: all_states })
                }
            }
        }
        self.limits.0.push((allowed.into(), cells));
        self
    }

    /// Frees from the rules each pair of neighbouring cells for which `is_exempt` holds.
    pub fn exempt(mut self, is_exempt: impl Fn(usize, usize) -> bool) -> Self {
        self.topology = self.topology.cut(is_exempt);
        self
    }

    /// Adds a constraint. Its layers must be laid on this solver's topology and ruleset, or else
    /// building or solving may panic.
    pub fn constraint(mut self, constraint: impl Into<Box<dyn Constraint>>) -> Self {
        self.constraints.push(constraint.into());
        self
    }

    /// The constraints that have been added.
    pub fn constraints(&self) -> &[Box<dyn Constraint>] {
        &self.constraints
    }

    /// The reach of what it restricts, and then of each constraint.
    pub fn reaches(&self) -> impl Iterator<Item = Reach<'_>> {
        let constraints = self.constraints.iter().map(|constraint| constraint.reach());
        [Reach::Cell(&self.limits)].into_iter().chain(constraints)
    }

    /// Whether its settings mean the same in a part of a level as in the whole. A recovery that is named does not, nor does
    /// a balance, nor an order that looks at every cell.
    pub fn has_local_settings(&self) -> bool {
        self.recovery == Recovery::Auto
            && self.groups.is_none()
            && !matches!(self.order, Order::Original | Order::BottomUp)
    }

    /// Its cells.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// Its rules and settings on other cells, with no constraints or restrictions.
    pub fn bare(&self, topology: &Topology) -> Self {
        let Self { order, recovery, budget, .. } = *self;
        let (tuning, groups, error) =
            (self.tuning.clone(), self.groups.clone(), self.error.clone());
        Self {
            order,
            recovery,
            budget,
            tuning,
            groups,
            error,
            ..Solver::builder(&self.rules, topology)
        }
    }

    /// The same with only the constraints that are `kept`.
    pub fn retaining(mut self, is_kept: impl Fn(&dyn Constraint) -> bool) -> Self {
        self.constraints.retain(|constraint| is_kept(constraint.as_ref()));
        self
    }

    /// For a setup that has been proven unsatisfiable: a small set of its constraints that already
    /// is, by their places in the order they were added. It is empty if the rules alone are.
    ///
    /// Each smaller set gets `budget` contradictions to be proven in, while `keep_going` agrees.
    pub fn clash(&self, budget: u64, mut keep_going: impl FnMut() -> bool) -> Vec<usize> {
        let mut is_impossible = |kept: &[usize], slices: usize| {
            let constraints = kept.iter().map(|&place| self.constraints[place].clone()).collect();
            let trial =
                Self { constraints, ..self.clone() }.recovery(Recovery::Backtrack).budget(budget);
            let Ok(Some(mut solver)) = trial.build_while(&mut keep_going) else { return false };
            if slices == 0 {
                return solver.is_plainly_impossible();
            }
            let mut slices = 1..slices;
            let solved = solver.solve_while(0, || slices.next().is_some() && keep_going());
            matches!(solved, Err(Failure::Unsatisfiable { .. }))
        };
        let all: Vec<usize> = (0..self.constraints.len()).collect();
        if !is_impossible(&all, 0) {
            return narrowed(all, |kept| is_impossible(kept, usize::MAX));
        }
        // To tell that a set is possible takes a whole level's search. A plain clash is found without any, and then
        // a short one may still spare some of it.
        let plain = narrowed(all, |kept| is_impossible(kept, 0));
        narrowed(plain, |kept| is_impossible(kept, SLICES_AFTER_A_PLAIN_CLASH))
    }

    /// Lowers the weights of a group of states while it has been drawn more than its share of the
    /// weights. `groups` gives each state's group.
    pub fn balance(mut self, groups: impl IntoIterator<Item = usize>) -> Self {
        self.groups = Some(groups.into_iter().collect());
        self
    }

    /// Checks the setup and propagates it, once for all the solves to come.
    ///
    /// A setup that has a meaning but no solution builds; solving it reports that.
    pub fn build(self) -> Result<Solver, SetupError> {
        self.build_while(|| true).map(|solver| solver.expect("it was never told to stop"))
    }

    /// As [`SolverBuilder::build`], which can take seconds for a large level of many states. It asks `keep_going`
    /// once the setup has been checked, and then now and then. There is no solver if that says no.
    pub fn build_while(
        self,
        mut keep_going: impl FnMut() -> bool,
    ) -> Result<Option<Solver>, SetupError> {
        self.check()?;
        Ok(keep_going().then(|| self.open(&mut keep_going)).flatten())
    }

    fn open(self, keep_going: &mut dyn FnMut() -> bool) -> Option<Solver> {
        let cells = self.topology.cells();
        let states = self.rules.states();
        let weights = normalised(self.rules.weights());
        let picker = Picker::new(self.order, &weights, cells);
        let stripes = Stripes::new(&self.rules, &self.topology);
        let mut propagator =
            Propagator::new(&self.rules, self.topology, Ranker::new(self.order, &weights));
        let mut wave = opening::wave(&self.rules, &mut propagator, keep_going)?;
        for (allowed, cells) in &self.limits.0 {
            cells
                .iter()
                .for_each(|&cell| wave.change(cell as usize, |index, word| word & allowed[index]));
        }
        let balance = self.groups.map(|groups| Balance::new(&groups, &weights)).unwrap_or_default();
        let drawer = Drawer::new(weights, balance);
        let mut engine = Engine::new(propagator, wave, drawer, picker, stripes, self.tuning);
        let quotas: Vec<Quota> =
            self.constraints.iter().flat_map(|constraint| constraint.quotas()).collect();
        let contradiction = match engine.open(self.constraints, keep_going) {
            Ok(Progress::Interrupted) => return None,
            result => {
                result.err().or_else(|| Quota::clash(&quotas, states).then(Contradiction::default))
            }
        };
        let budget = self.budget.unwrap_or(1_000_000 + 10 * cells as u64);
        let recoverer = Recoverer::new(&self.rules, self.recovery, self.order, budget, cells);
        Some(Solver::assemble(self.rules, engine, recoverer, contradiction))
    }

    fn check(&self) -> Result<(), SetupError> {
        let cells = self.topology.cells();
        let states = self.rules.states();
        if cells as u64 * bits::words_for(states) as u64 * 8 > MAX_WAVE_BYTES {
            return Err(SetupError::WaveTooLarge { cells, states, limit: MAX_WAVE_BYTES });
        }
        if let Some(found) = self.groups.as_ref().map(Vec::len).filter(|&found| found != states) {
            return Err(SetupError::WrongLength { what: "balance", expected: states, found });
        }
        self.error.clone().map_or(Ok(()), Err)
    }
}

/// Drops from `kept` whatever it `is_impossible` without. Dropping large stretches first finds two culprits among a
/// thousand pins in a few trials.
fn narrowed(mut kept: Vec<usize>, mut is_impossible: impl FnMut(&[usize]) -> bool) -> Vec<usize> {
    let mut stretch = kept.len();
    while stretch > 0 {
        let mut start = 0;
        while start < kept.len() {
            let without = [&kept[..start], &kept[kept.len().min(start + stretch)..]].concat();
            if is_impossible(&without) { kept = without } else { start += stretch }
        }
        stretch /= 2;
    }
    kept
}

/// Scales the heaviest weight to 1, so that no sum of weights overflows.
fn normalised(weights: &[f64]) -> Vec<f64> {
    let heaviest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    weights.iter().map(|weight| weight / heaviest).collect()
}
