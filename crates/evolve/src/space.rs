//! The levels that a search may visit, and the genomes that stand for them.
//!
//! Invariant: with an infinite boost, a level used as a genome decodes to itself. Propagation never
//! removes a state that a solution uses, so each of its genes is still allowed when its turn comes.

use std::{fmt, sync::Arc};

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Pos, Size, Wrap};
use wavesmith_rules::Tiles;
use wavesmith_solver::{Relation, Solver, State};

use crate::{
    Resemblance, SearchError,
    error::require,
    reworker::{Focus, Reworker},
};

/// The shares of changes that clear a rectangle of up to so many cells a side, and that slide an edge.
const CLEARING: f64 = 0.15;
const MOST_CLEARED: usize = 5;
const SLIDING: f64 = 0.4;
const TRIES_AT_AN_EDGE: usize = 20;
const MOST_NUDGES: usize = 8;

/// A solver, and the way that genomes steer it.
#[derive(Clone, Debug)]
pub struct Space {
    solver: Solver,
    size: Size,
    /// A gene is drawn by choosing one of these ranges of states, then a state in it.
    modules: Vec<std::ops::Range<State>>,
    /// The cells that can hold one state only, such as a border ring.
    fixed: Vec<(usize, State)>,
    /// The heaviest state, such as air.
    filler: State,
    boost: f64,
    /// The genome that a search which keeps few levels begins with.
    pub(crate) origin: Vec<State>,
    /// If it has one, the solver holds a level, and a genome stands for a change to that.
    reworker: Option<Reworker>,
    finisher: Option<Finisher>,
}

/// Carries out a solve that has been begun, and returns whether it made a level.
#[derive(Clone)]
struct Finisher(Arc<dyn Fn(&mut Solver) -> bool + Send + Sync>);

impl fmt::Debug for Finisher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Finisher")
    }
}

impl Space {
    /// The levels of `solver`. A gene is any state, and wins wherever the rules allow it.
    pub fn new(solver: Solver) -> Result<Self, SearchError> {
        let (size, _) = solver.topology().as_grid().ok_or(SearchError::NotAGrid)?;
        Ok(Self::of_size(solver, size))
    }

    /// The levels that can be reached by reworking a finished `level` of any shape, so that a step costs only as
    /// much as it changes. With a `resemblance`, many changes are patches of its samples.
    ///
    /// A genome has the states of the level's cells. If these are no square grid, they are one row.
    pub fn reworking(
        level: &wavesmith_level::Level,
        resemblance: Option<&Resemblance>,
    ) -> Result<Self, SearchError> {
        let solver = level.solver();
        let origin = solver
            .level()
            .ok_or(SearchError::BadOption { option: "level", expected: "finished" })?
            .to_vec();
        let size = solver.topology().as_grid().map_or(Size::new(origin.len(), 1), |(size, _)| size);
        let items =
            (0..solver.rules().states() as State).map(|state| level.model().item(state)).collect();
        let reworker =
            Reworker::new(resemblance.and_then(|resemblance| resemblance.guide(solver)), items);
        Ok(Self {
            solver: solver.clone(),
            origin,
            reworker: Some(reworker),
            ..Self::of_size(solver.clone(), size)
        })
    }

    /// In a space of [reworks](Space::reworking), makes half of all changes near the cells that `find` gives for a level.
    #[must_use]
    pub fn focusing(
        mut self,
        find: impl Fn(&[State]) -> Vec<usize> + Send + Sync + 'static,
    ) -> Self {
        if let Some(reworker) = &mut self.reworker {
            reworker.focus = Some(Focus(Arc::new(find)));
        }
        self
    }

    /// Leaves each solve of a whole level to `finish`, which may give up on it. It returns whether it made the level.
    #[must_use]
    pub fn finishing(self, finish: impl Fn(&mut Solver) -> bool + Send + Sync + 'static) -> Self {
        Self { finisher: Some(Finisher(Arc::new(finish))), ..self }
    }

    fn of_size(mut solver: Solver, size: Size) -> Self {
        solver.start(0);
        let only_state = |cell: usize| {
            let mut candidates = solver.candidates(cell);
            candidates.next().filter(|_| candidates.next().is_none()).map(|state| (cell, state))
        };
        let fixed = (0..size.area()).filter_map(only_state).collect();
        let modules = (0..solver.rules().states() as State).map(|state| state..state + 1).collect();
        let weights = (0..).zip(solver.rules().weights());
        let filler = weights.max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(state, _)| state);
        Self {
            filler,
            origin: Vec::new(),
            solver,
            size,
            modules,
            fixed,
            boost: f64::INFINITY,
            reworker: None,
            finisher: None,
        }
    }

    /// Draws a gene's tile first and its orientation second, so that every tile is as likely.
    pub fn tiles(mut self, tiles: &Tiles) -> Result<Self, SearchError> {
        require(tiles.states() == self.solver.rules().states(), "tiles", "those of the ruleset")?;
        self.modules = (0..tiles.count()).map(|tile| tiles.states_of(tile)).collect();
        Ok(self)
    }

    /// Makes a gene multiply its state's weight by `factor`, instead of winning outright.
    pub fn boost(mut self, factor: f64) -> Result<Self, SearchError> {
        require(factor >= 1.0, "boost", "1 or more")?;
        self.boost = factor;
        Ok(self)
    }

    /// Has [`Annealing`](crate::Annealing) and [`MapElites`](crate::MapElites) begin with `genome`, and not
    /// with an unsteered level.
    #[must_use]
    pub fn starting_at(mut self, genome: Vec<State>) -> Self {
        self.origin = genome;
        self
    }

    /// The size of its levels and genomes.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The level for `genome`, row by row, or `None` if the solver fails. Cells past the genome's
    /// end have no gene. `seed` settles the cells whose gene the rules forbid.
    pub fn decode(&mut self, genome: &[State], seed: u64) -> Option<&[State]> {
        if let Some(reworker) = self
            .reworker
            .as_mut()
            .filter(|_| genome.len() == self.size.area() && self.solver.level().is_some())
        {
            return reworker.decode(&mut self.solver, genome, seed).then(|| self.solver.level())?;
        }
        self.solver.boost(genome.iter().copied().map(Some), self.boost);
        let Some(Finisher(finish)) = &self.finisher else { return self.solver.solve(seed).ok() };
        self.solver.start(seed);
        finish(&mut self.solver).then(|| self.solver.level())?
    }

    pub(crate) fn random_gene(&self, rng: &mut Pcg64Mcg) -> State {
        let module = self.modules[rng.random_range(0..self.modules.len())].clone();
        rng.random_range(module)
    }

    /// A level that differs a little from `parent`, which is a level or else empty. `genome` is space to work in.
    pub(crate) fn neighbour(
        &mut self,
        parent: &[State],
        genome: &mut Vec<State>,
        rng: &mut Pcg64Mcg,
    ) -> Option<&[State]> {
        if let Some(reworker) = &mut self.reworker {
            return reworker.vary(&mut self.solver, parent, rng).then(|| self.solver.level())?;
        }
        parent.clone_into(genome);
        // A genome that is still its parent would waste an evaluation.
        for _ in 0..MOST_NUDGES {
            if genome == parent {
                self.nudge(genome, rng);
            }
        }
        self.decode(genome, rng.random())
    }

    /// The level that a first population varies. Without one, its genes are random.
    pub(crate) fn ancestor(&self) -> Option<&[State]> {
        self.reworker.as_ref().map(|_| &self.origin[..])
    }

    /// Changes a few genes that lie next to one another.
    fn nudge(&self, genome: &mut [State], rng: &mut Pcg64Mcg) {
        let mut pos = self.size.pos(rng.random_range(0..self.size.area()));
        let mut set =
            |pos: Pos, gene: State| genome.get_mut(self.size.index(pos)).map(|own| *own = gene);
        match rng.random::<f64>() {
            // One gene alone cannot remove a shape, since its neighbours' genes bring it back.
            share if share < CLEARING => {
                let [width, height] =
                    [self.size.width - pos.x, self.size.height - pos.y].map(|room| {
                        rng.random_range(1..=MOST_CLEARED as u32).min(room as u32) as usize
                    });
                for offset in Size::new(width, height).positions() {
                    set(Pos::new(pos.x + offset.x, pos.y + offset.y), self.filler);
                }
            }
            share if share < CLEARING + SLIDING => self.slide(genome, rng),
            _ => {
                for _ in 0..rng.random_range(1..=3) {
                    set(pos, if rng.random() { self.filler } else { self.random_gene(rng) });
                    pos = self.beside(pos, rng);
                }
            }
        }
    }

    /// Where two neighbours differ, one takes the other's gene, or they swap. That moves the edge of a shape by a cell.
    fn slide(&self, genome: &mut [State], rng: &mut Pcg64Mcg) {
        let is_free = |cell: usize| {
            cell < genome.len() && self.fixed.binary_search_by_key(&cell, |fixed| fixed.0).is_err()
        };
        let mut pairs = (0..TRIES_AT_AN_EDGE).map(|_| {
            let pos = self.size.pos(rng.random_range(0..self.size.area()));
            [pos, self.beside(pos, rng)].map(|pos| self.size.index(pos))
        });
        match pairs
            .find(|&[one, other]| is_free(one) && is_free(other) && genome[one] != genome[other])
        {
            Some([one, other]) if rng.random() => genome[one] = genome[other],
            Some([one, other]) => genome.swap(one, other),
            None => {}
        }
    }

    /// Any neighbour, or `pos` itself where there is none on that side.
    fn beside(&self, pos: Pos, rng: &mut Pcg64Mcg) -> Pos {
        self.size.step(pos, Direction::ALL[rng.random_range(0..4)], Wrap::NONE).unwrap_or(pos)
    }

    /// How far `genome`, taken as a level, is from being one of the solver's.
    pub(crate) fn violations(&mut self, genome: &[State]) -> u32 {
        if self.reworker.is_none() {
            self.solver.start(0);
        }
        let rules = self.solver.rules();
        let topology = self.solver.topology();
        let faults = |cell: usize| {
            let is_broken = |&(next, side): &(usize, Relation)| {
                next >= cell && !rules.allows(genome[cell], side, genome[next])
            };
            topology.neighbours(cell).filter(is_broken).count()
                + usize::from(
                    self.reworker.is_none()
                        && self.solver.candidates(cell).all(|state| state != genome[cell]),
                )
        };
        // Any one of these outweighs all that is counted below, so that mending it is never a loss.
        if let faults @ 1.. = (0..genome.len()).map(faults).sum::<usize>() {
            return (faults + genome.len()) as u32;
        }
        if let Some(reworker) = &mut self.reworker {
            return u32::from(!reworker.load(&mut self.solver, genome));
        }
        // With every pair lawful, it is a level exactly if the solver grants every gene.
        self.solver.boost(genome.iter().copied().map(Some), f64::INFINITY);
        self.solver
            .solve(0)
            .map_or(1, |level| level.iter().zip(genome).filter(|(a, b)| a != b).count() as u32)
    }

    pub(crate) fn restore_fixed_cells(&self, genome: &mut [State]) {
        self.fixed.iter().for_each(|&(cell, state)| genome[cell] = state);
    }
}
