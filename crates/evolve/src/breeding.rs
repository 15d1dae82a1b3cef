//! The paper's operators: tournaments of two, a straight cut, mutation, and elitism.

use rand::{RngExt, SeedableRng, distr::Bernoulli};
use rand_pcg::Pcg64Mcg;
use wavesmith_grid::Size;
use wavesmith_solver::State;

use crate::{GeneticOptions, Score, SearchError, Space, error::require};

const MAX_POPULATION: usize = 100_000;

#[derive(Clone, Debug)]
pub(crate) struct Individual {
    pub(crate) genome: Vec<State>,
    pub(crate) score: Score,
}

impl Individual {
    pub(crate) fn blank(size: Size) -> Self {
        Self { genome: vec![0; size.area()], score: Score::WORST }
    }
}

/// Moves the best `count` of `parents` in among `children`.
pub(crate) fn keep_elites(
    parents: &mut Vec<Individual>,
    children: &mut Vec<Individual>,
    count: usize,
) {
    parents.sort_by(|a, b| b.score.rank(&a.score));
    children.extend(parents.drain(..count.min(parents.len())));
}

#[derive(Clone, Debug)]
pub(crate) struct Breeder {
    mutates: Bernoulli,
    crosses: Bernoulli,
    pub(crate) rng: Pcg64Mcg,
}

impl Breeder {
    pub(crate) fn new(options: &GeneticOptions, seed: u64) -> Result<Self, SearchError> {
        require(
            (2..=MAX_POPULATION).contains(&options.population),
            "population",
            "from 2 to 100000",
        )?;
        require(options.elites <= options.population, "elites", "no more than the population")?;
        let chance = |option: &'static str, chance: f64| {
            Bernoulli::new(chance)
                .map_err(|_| SearchError::BadOption { option, expected: "from 0 to 1" })
        };
        let mutates = chance("mutation", options.mutation)?;
        let crosses = chance("crossover", options.crossover)?;
        Ok(Self { mutates, crosses, rng: Pcg64Mcg::seed_from_u64(seed) })
    }

    /// Gives each of `children` a new genome: if there are no `parents`, a child of the space's ancestor or a random one.
    pub(crate) fn breed(
        &mut self,
        space: &Space,
        parents: &[Individual],
        children: &mut [Individual],
    ) {
        for pair in children.chunks_mut(2) {
            let couple = (!parents.is_empty())
                .then(|| [self.tournament(parents), self.tournament(parents)])
                .or(space.ancestor().map(|ancestor| [ancestor; 2]));
            for (place, child) in pair.iter_mut().enumerate() {
                child.score = Score::WORST;
                match couple {
                    Some(couple) => {
                        self.conceive(space, &mut child.genome, couple[place], couple[1 - place])
                    }
                    None => child.genome.fill_with(|| space.random_gene(&mut self.rng)),
                }
            }
        }
    }

    fn tournament<'a>(&mut self, parents: &'a [Individual]) -> &'a [State] {
        let [a, b] = [(); 2].map(|()| &parents[self.rng.random_range(0..parents.len())]);
        if b.score.beats(&a.score) { &b.genome } else { &a.genome }
    }

    fn conceive(&mut self, space: &Space, genome: &mut [State], parent: &[State], mate: &[State]) {
        genome.copy_from_slice(parent);
        if self.rng.sample(self.crosses) {
            cross(genome, mate, space.size(), &mut self.rng);
        }
        for gene in genome {
            if self.rng.sample(self.mutates) {
                *gene = space.random_gene(&mut self.rng);
            }
        }
    }
}

/// Replaces all of `genome` to the right of a random column, or below a random row, with `mate`.
fn cross(genome: &mut [State], mate: &[State], size: Size, rng: &mut Pcg64Mcg) {
    let (stretch, cut) = match rng.random() {
        true => (size.width, rng.random_range(1..size.width.max(2))),
        false => (size.area(), size.width * rng.random_range(1..size.height.max(2))),
    };
    for (ours, theirs) in genome.chunks_mut(stretch).zip(mate.chunks(stretch)) {
        ours[cut..].copy_from_slice(&theirs[cut..]);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn crossover_makes_every_straight_cut_and_no_other() {
        let mut rng = Pcg64Mcg::seed_from_u64(1);
        let child = |_| {
            let mut genome = [0; 6];
            cross(&mut genome, &[1; 6], Size::new(3, 2), &mut rng);
            genome
        };
        let expected = [[0, 1, 1, 0, 1, 1], [0, 0, 1, 0, 0, 1], [0, 0, 0, 1, 1, 1]];
        assert_eq!((0..100).map(child).collect::<BTreeSet<_>>(), BTreeSet::from(expected));
    }
}
