//! A level's rules and constraints, to be laid on any part of it.

use wavesmith_grid::{Pos, Size, Tessellation, Wrap};
use wavesmith_solver::{
    Failure, Part, Solver, SolverBuilder, State,
    constraint::{Constraint, Domains, Reach},
};

use crate::{
    limits::LimitTable,
    patch::{self, Area, UNSET},
};

/// How far a constraint may look, for a level to be made in blocks. They grow with the square of this.
pub const MOST_REACH: usize = 32;

/// Whether a level under `constraint` can be made in blocks.
pub fn is_local(constraint: &dyn Constraint) -> bool {
    distance(constraint).is_some()
}

/// How far `constraint` looks, unless that is too far.
fn distance(constraint: &dyn Constraint) -> Option<usize> {
    match constraint.reach() {
        Reach::Cell(_) => Some(0),
        Reach::Near(local) => Some(local.distance()).filter(|&distance| distance <= MOST_REACH),
        Reach::Level => None,
    }
}

#[derive(Debug)]
pub(crate) struct Setup {
    builder: SolverBuilder,
    pub(crate) cells: Tessellation,
    pub(crate) limits: LimitTable,
    /// How far its constraints look.
    pub(crate) reach: usize,
}

impl Setup {
    /// The error is the place of the first constraint that looks too far. For a graph it has none.
    pub(crate) fn new(builder: &SolverBuilder) -> Result<Self, Option<usize>> {
        let cells = builder.topology().tessellation().ok_or(None)?;
        let distances: Vec<usize> = builder
            .constraints()
            .iter()
            .enumerate()
            .map(|(place, constraint)| distance(constraint.as_ref()).ok_or(Some(place)))
            .collect::<Result<_, _>>()?;
        let limits = LimitTable::new(builder);
        Ok(Self {
            builder: builder.clone(),
            cells,
            limits,
            reach: distances.into_iter().max().unwrap_or(0),
        })
    }

    /// The cells in `area`, whose own edges `wrap` like this.
    pub(crate) fn part(&self, area: &Area, wrap: Wrap) -> Option<Part> {
        let Size { width, height } = self.cells.size;
        let origin =
            Pos::new(patch::within(area[0].start, width), patch::within(area[1].start, height));
        Part::new(self.builder.topology(), origin, patch::size(area), wrap).ok()
    }

    /// A solver for the cells of `part` that only the rules hold.
    pub(crate) fn blank(&self, part: &Part) -> Option<Solver> {
        self.builder.bare(&part.cells).build().ok()
    }

    /// The same with a `budget`, where the cells that are `loose` are free of those too.
    pub(crate) fn loosened(
        &self,
        part: &Part,
        is_loose: impl Fn(usize) -> bool,
        budget: u64,
    ) -> Option<Solver> {
        self.builder.bare(&part.cells).exempt(|cell, _| is_loose(cell)).budget(budget).build().ok()
    }

    /// Makes `solver`, which is a clone of `blank`, the one for `part`. A cell keeps its state `before`, if it has one
    /// and `is_fixed`.
    pub(crate) fn lay(
        &self,
        solver: &mut Solver,
        blank: &Solver,
        part: &Part,
        before: &[State],
        is_fixed: impl Fn(Pos) -> bool,
    ) -> Result<(), Failure> {
        let places = (0..self.cells.depth).flat_map(|_| part.size.positions());
        solver.narrow(blank, self.constraints_on(part), |domains| {
            for (cell, (pos, &state)) in places.zip(before).enumerate() {
                if state != UNSET && is_fixed(pos) {
                    domains.assign(cell, state);
                } else if !self.limits.is_empty()
                    && let Some(allowed) = self.limits.of(part.in_whole(cell))
                {
                    domains.keep(cell, allowed);
                }
            }
        })
    }

    /// A solver for a small level of `size`, to be repeated along the axes on which it wraps. It has the limits that hold
    /// wherever it is repeated, and the constraints as they are in the level's middle.
    pub(crate) fn periodic(&self, size: Size, wrap: Wrap) -> Option<Solver> {
        let whole = self.cells.size;
        let middle = |whole: usize, own: usize| whole.saturating_sub(own) / 4 * 2;
        let origin = Pos::new(middle(whole.width, size.width), middle(whole.height, size.height));
        let part = Part::new(self.builder.topology(), origin, size, wrap).ok()?;
        let limit = |domains: &mut Domains| {
            for cell in 0..domains.cells() {
                let (floor, pos) = (cell / size.area(), size.pos(cell % size.area()));
                let columns = (pos.x % whole.width..whole.width).step_by(size.width);
                let rows = (pos.y % whole.height..whole.height).step_by(size.height);
                let repeats = rows.flat_map(|y| {
                    columns.clone().map(move |x| floor * whole.area() + whole.index(Pos::new(x, y)))
                });
                self.limits
                    .of_any(repeats)
                    .into_iter()
                    .for_each(|allowed| domains.keep(cell, &allowed));
            }
        };
        let blank = self.blank(&part)?;
        let mut solver = blank.clone();
        solver.narrow(&blank, self.constraints_on(&part), limit).ok()?;
        Some(solver)
    }

    /// The least side that its constraints ask of a background.
    pub(crate) fn least_period(&self) -> usize {
        let least =
            |reach: Reach| if let Reach::Near(local) = reach { local.least_period() } else { 1 };
        self.builder.reaches().map(least).fold(1, usize::max)
    }

    fn constraints_on(&self, part: &Part) -> Vec<Box<dyn Constraint>> {
        let on_part = |reach: Reach| match reach {
            Reach::Near(local) => Some(local.on(part)),
            Reach::Cell(_) | Reach::Level => None,
        };
        self.builder.reaches().filter_map(on_part).collect()
    }
}
