//! The settings that the searches with a population share.

/// How a genome becomes a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoding {
    /// By the solver; the level then replaces its genome. This is Genetic-WFC.
    #[default]
    Reencoded,
    /// By the solver; the genome stays as it was bred.
    Solved,
    /// Gene for cell, with no regard to the rules. Only cells with one possible state keep that.
    Direct,
}

/// The settings of [`Genetic`](crate::Genetic). The defaults are the paper's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeneticOptions {
    /// The children bred in each epoch: the paper's `Pop_min`.
    pub population: usize,
    /// The best parents that survive beside them: its `Pop_max - Pop_min`.
    pub elites: usize,
    /// The chance that each gene is drawn anew.
    pub mutation: f64,
    /// The chance that a child has two parents.
    pub crossover: f64,
    /// How a genome becomes a level.
    pub decoding: Decoding,
}

impl Default for GeneticOptions {
    fn default() -> Self {
        Self {
            population: 50,
            elites: 10,
            mutation: 0.04,
            crossover: 0.75,
            decoding: Decoding::Reencoded,
        }
    }
}
