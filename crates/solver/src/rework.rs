use crate::{Recovery, State};

/// Without a budget of its own, a rework has this many contradictions, and one for every few cells.
const BASE_BUDGET: u64 = 20;
const CELLS_A_CONTRADICTION: usize = 8;

/// A region of a finished level to solve again, with any wishes for its cells.
///
/// Keep one and [`clear`](Rework::clear) it, and then reworking allocates nothing.
///
/// ```
/// # use wavesmith_grid::{Direction, Size, Wrap};
/// # use wavesmith_solver::{Rework, Ruleset, Solver, Topology};
/// # let (grass, tree) = (0, 1);
/// # let mut rules = Ruleset::builder(2);
/// # for side in Direction::ALL { rules.allow(grass, side, grass).allow(grass, side, tree); }
/// # let topology = Topology::grid(Size::new(8, 8), Wrap::NONE)?;
/// let mut solver = Solver::builder(&rules.build()?, &topology).build()?;
/// let before = solver.solve(1)?.to_vec();
///
/// // Solve the top two rows again, with a tree in the corner.
/// let after = solver.rework(Rework::new().open(0..16).pin(0, [tree]), 2)?;
/// assert!(after[0] == tree && after[16..] == before[16..]);
///
/// solver.undo();
/// assert_eq!(solver.level(), Some(&before[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Rework {
    /// With repeats.
    pub(crate) cells: Vec<u32>,
    /// A cell's alternatives follow one another here, and in `wishes`.
    pub(crate) pins: Vec<(u32, State)>,
    pub(crate) wishes: Vec<(u32, State)>,
    pub(crate) bans: Vec<State>,
    pub(crate) budget: Option<u64>,
    pub(crate) recovery: Option<Recovery>,
    pub(crate) opens_twins: bool,
    pub(crate) is_far_sighted: bool,
    pub(crate) is_bounded: bool,
    /// For the searches of a solve itself: domains of more states are not revised.
    pub(crate) widest_revised: Option<usize>,
    pub(crate) lag: Option<usize>,
}

impl Rework {
    /// A rework of no cells yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forgets the cells, pins, bans and wishes, and keeps the other settings.
    pub fn clear(&mut self) -> &mut Self {
        self.cells.clear();
        self.pins.clear();
        self.wishes.clear();
        self.bans.clear();
        self
    }

    /// Lets these `cells` change.
    pub fn open(&mut self, cells: impl IntoIterator<Item = usize>) -> &mut Self {
        self.cells.extend(cells.into_iter().map(narrowed));
        self
    }

    /// Opens `cell`, which must take one of `states`, or else the rework fails.
    pub fn pin(&mut self, cell: usize, states: impl IntoIterator<Item = State>) -> &mut Self {
        // No domain has this state. It keeps two pins on one cell apart, so that both must hold.
        let end = [State::MAX];
        self.pins.extend(states.into_iter().chain(end).map(|state| (narrowed(cell), state)));
        self.open([cell])
    }

    /// No open cell may take one of these `states`.
    pub fn ban(&mut self, states: impl IntoIterator<Item = State>) -> &mut Self {
        self.bans.extend(states);
        self
    }

    /// Opens `cell`, which takes one of `states` if it still can when its turn comes. Wishes are
    /// granted in the order that they were made, before any other choice.
    pub fn wish(&mut self, cell: usize, states: impl IntoIterator<Item = State>) -> &mut Self {
        self.wishes.extend(states.into_iter().map(|state| (narrowed(cell), state)));
        self.open([cell])
    }

    /// Decides each cell whose wish is not granted once so many more states have been wished for, and not only
    /// after all of them. If the wishes are made along a front, that leaves no hole behind it to be filled exactly.
    pub fn fill_behind(&mut self, lag: impl Into<Option<usize>>) -> &mut Self {
        self.lag = lag.into();
        self
    }

    /// Gives up after this many contradictions. The default is 20, and one for every 8 cells; with
    /// no finished level, it is the solver's own.
    ///
    /// The budget also limits how far outside the region a constraint looks. So with a small one,
    /// `Connected` refuses to rely on a long way round.
    pub fn budget(&mut self, contradictions: impl Into<Option<u64>>) -> &mut Self {
        self.budget = contradictions.into();
        self
    }

    /// Sets whether constraints may look at the whole level, whatever the budget. That allows a change that makes a
    /// long way round, but the cost then no longer follows the region.
    pub fn far_sighted(&mut self, is_far_sighted: bool) -> &mut Self {
        self.is_far_sighted = is_far_sighted;
        self
    }

    /// Sets whether cells that still have many states are left unpropagated, unless a constraint watches them. With
    /// hundreds of states that is quicker, but a rework that is impossible may then give up without proving it.
    pub fn hasty(&mut self, is_bounded: bool) -> &mut Self {
        self.is_bounded = is_bounded;
        self
    }

    /// Sets how it goes on after a contradiction, if not as the solver does.
    pub fn recovery(&mut self, recovery: Recovery) -> &mut Self {
        self.recovery = Some(recovery);
        self
    }

    /// Sets whether the cells that a constraint ties to the open ones, such as their mirror images,
    /// are opened too. By default they are not, and hold their twins as they are.
    pub fn open_twins(&mut self, opens_twins: bool) -> &mut Self {
        self.opens_twins = opens_twins;
        self
    }

    /// The budget of a rework of so many `cells` that is given none.
    pub const fn usual_budget(cells: usize) -> u64 {
        BASE_BUDGET + (cells / CELLS_A_CONTRADICTION) as u64
    }
}

/// A cell too large for this is in no level, and is refused like any other that is not.
fn narrowed(cell: usize) -> u32 {
    u32::try_from(cell).unwrap_or(u32::MAX)
}
