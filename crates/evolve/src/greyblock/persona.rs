use wavesmith_solver::State;

/// Something to measure in a greyblock level.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// How new the player's steps felt.
    Novelty,
    /// How little the player could see, and be seen from.
    Safety,
    /// How cluttered its views were.
    Complexity,
    /// The share of all cells that it visited.
    Coverage,
    /// The KL divergence of the modules inside the ring from those of the kit's samples.
    Divergence,
    /// The share of all cells that hold one of these states.
    Share(Vec<State>),
}

/// One part of a fitness.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub(super) metric: Metric,
    weight: f64,
    target: Option<f64>,
}

impl Term {
    /// Adds `weight` times the metric.
    pub fn weighted(metric: Metric, weight: f64) -> Self {
        Self { metric, weight, target: None }
    }

    /// Takes off `weight` times the metric's distance from `target`.
    pub fn target(metric: Metric, target: f64, weight: f64) -> Self {
        Self { metric, weight, target: Some(target) }
    }

    pub(super) fn worth(&self, measured: f64) -> f64 {
        self.weight * self.target.map_or(measured, |target| -(measured - target).abs())
    }
}

/// What the synthetic player likes. The default is the paper's F = N + S - C.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Persona {
    /// The fitness is the sum of these.
    pub terms: Vec<Term>,
    /// What a search takes off for each border module inside the ring, and for each stair with an
    /// end that does not meet its neighbour at the same height.
    pub penalty: f64,
    /// What a search takes off for each nat of [`Metric::Divergence`], to keep levels like the samples.
    pub kl_penalty: f64,
    /// Whether the player may drop down from an edge.
    pub drops: bool,
    /// The features that go with each score, for [`MapElites`](crate::MapElites).
    pub features: Option<[Metric; 2]>,
}

impl Default for Persona {
    fn default() -> Self {
        let weights = [(Metric::Novelty, 1.0), (Metric::Safety, 1.0), (Metric::Complexity, -1.0)];
        Self {
            terms: weights.map(|(metric, weight)| Term::weighted(metric, weight)).to_vec(),
            penalty: 0.0,
            kl_penalty: 0.0,
            drops: true,
            features: None,
        }
    }
}
