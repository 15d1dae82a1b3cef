//! The thesis's eight ways to change a sample, and one more.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_rules::Seams;
use wavesmith_solver::{Solver, State};

/// Keeps a perfect tile's chance of being picked above 0.
const LEAST_MISFIT: f64 = 0.01;
const HOLE: State = State::MAX;

/// How a child's sample differs from its parent's. The first eight are the thesis's, in its order.
///
/// A *misfit* is picked by roulette, the likelier the worse it fits. To *mend* a place is to put there
/// the tile that fits best, or a random one of those that fit equally well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// A random tile in a random place.
    Random,
    /// Mends a random place.
    MendAny,
    /// Mends a misfit.
    Mend,
    /// Picks two misfits, then mends both.
    MendPair,
    /// Mends a misfit, twice over.
    MendTwice,
    /// Mends a misfit and its four neighbours, one by one.
    MendCross,
    /// Clears a misfit and its four neighbours, and mends the best surrounded place first.
    RefillCross,
    /// The same with its eight neighbours.
    RefillSquare,
    /// Clears a misfit and its eight neighbours, and has the solver refill them and mend every other
    /// flaw, on the rules of the seams.
    Resolve,
}

impl Operator {
    /// All of them: operator `n` is at `n - 1`.
    pub const ALL: &[Self] = &[
        Self::Random,
        Self::MendAny,
        Self::Mend,
        Self::MendPair,
        Self::MendTwice,
        Self::MendCross,
        Self::RefillCross,
        Self::RefillSquare,
        Self::Resolve,
    ];
}

/// An index into `weights`, the likelier the heavier, or any if all are 0.
pub(super) fn roulette(
    weights: impl ExactSizeIterator<Item = f64> + Clone,
    rng: &mut Pcg64Mcg,
) -> usize {
    let count = weights.len();
    let mut left = rng.random::<f64>() * weights.clone().sum::<f64>();
    let passes = |weight: f64| {
        left -= weight;
        left < 0.0
    };
    weights.clone().position(passes).unwrap_or_else(|| rng.random_range(0..count))
}

pub(super) struct Mutator<'a> {
    pub(super) seams: &'a Seams,
    /// On the rules of the seams, at the sample's size.
    pub(super) solver: Option<Solver>,
    pub(super) wrap: Wrap,
}

impl Mutator<'_> {
    pub(super) fn mutate(
        &mut self,
        operator: Operator,
        sample: &mut Grid<State>,
        rng: &mut Pcg64Mcg,
    ) {
        let size = sample.size();
        let misfit = self.misfit(sample, rng);
        let anywhere = size.pos(rng.random_range(0..size.area()));
        let within = |steps: usize| -> Vec<Pos> {
            let is_near = |pos: &Pos| {
                let (across, down) = (pos.x.abs_diff(misfit.x), pos.y.abs_diff(misfit.y));
                across.max(down) <= 1 && across + down <= steps
            };
            size.positions().filter(is_near).collect()
        };
        match operator {
            Operator::Random => sample[anywhere] = rng.random_range(0..self.seams.tiles() as State),
            Operator::MendAny => self.mend(sample, anywhere, rng),
            Operator::Mend => self.mend(sample, misfit, rng),
            Operator::MendPair => [misfit, self.misfit(sample, rng)]
                .into_iter()
                .for_each(|pos| self.mend(sample, pos, rng)),
            Operator::MendTwice => {
                self.mend(sample, misfit, rng);
                let second = self.misfit(sample, rng);
                self.mend(sample, second, rng);
            }
            Operator::MendCross => {
                within(1).into_iter().for_each(|pos| self.mend(sample, pos, rng))
            }
            Operator::RefillCross => self.refill(sample, within(1), rng),
            Operator::RefillSquare => self.refill(sample, within(2), rng),
            Operator::Resolve => {
                let (Some(solver), cleared) = (&mut self.solver, within(2)) else { return };
                solver.boost(
                    sample.iter().map(|(pos, &tile)| (!cleared.contains(&pos)).then_some(tile)),
                    f64::INFINITY,
                );
                if let Ok(tiles) = solver.solve(rng.random()) {
                    sample.cells_mut().copy_from_slice(tiles);
                }
            }
        }
    }

    fn misfit(&self, sample: &Grid<State>, rng: &mut Pcg64Mcg) -> Pos {
        let misfit = |(pos, &tile): (Pos, &State)| {
            LEAST_MISFIT
                + neighbours(sample, pos, self.wrap)
                    .map(|(side, next)| 1.0 - f64::from(self.seams.similarity(tile, side, next)))
                    .sum::<f64>()
        };
        sample
            .size()
            .pos(roulette(sample.iter().map(misfit).collect::<Vec<f64>>().into_iter(), rng))
    }

    fn mend(&self, sample: &mut Grid<State>, pos: Pos, rng: &mut Pcg64Mcg) {
        let mut fits = vec![0.0; self.seams.tiles()];
        neighbours(sample, pos, self.wrap)
            .for_each(|(side, next)| self.seams.add_fits(&mut fits, side, next));
        let mut best = f32::MIN;
        let mut ties = 0;
        for (tile, fit) in (0..).zip(fits) {
            if fit >= best {
                (best, ties) = (fit, if fit > best { 1 } else { ties + 1 });
                sample[pos] = if rng.random_range(0..ties) == 0 { tile } else { sample[pos] };
            }
        }
    }

    fn refill(&self, sample: &mut Grid<State>, mut holes: Vec<Pos>, rng: &mut Pcg64Mcg) {
        holes.iter().for_each(|&pos| sample[pos] = HOLE);
        while let Some(next) =
            (0..holes.len()).max_by_key(|&hole| neighbours(sample, holes[hole], self.wrap).count())
        {
            self.mend(sample, holes.swap_remove(next), rng);
        }
    }
}

fn neighbours(
    sample: &Grid<State>,
    pos: Pos,
    wrap: Wrap,
) -> impl Iterator<Item = (Direction, State)> {
    let beside = move |side: Direction| Some((side, sample[sample.size().step(pos, side, wrap)?]));
    Direction::ALL.into_iter().filter_map(beside).filter(|&(_, tile)| tile != HOLE)
}
