use std::cmp::Ordering;

/// How good a level is.
///
/// Every valid level ranks above every invalid one. Invalid levels rank by how nearly valid they
/// are, so that a search that starts among them still has a slope to climb.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    violations: u32,
    fitness: f64,
    features: [f64; 2],
}

impl Score {
    /// For a genome that decodes to no level.
    pub(crate) const WORST: Self = Self::invalid(u32::MAX);

    /// A usable level; higher is better. A fitness that is not a number counts as invalid.
    pub const fn valid(fitness: f64) -> Self {
        if fitness.is_nan() {
            Self::WORST
        } else {
            Self { violations: 0, fitness, features: [0.0; 2] }
        }
    }

    /// An unusable level with this many faults, counted as at least one.
    pub const fn invalid(violations: u32) -> Self {
        Self {
            violations: if violations == 0 { 1 } else { violations },
            fitness: 0.0,
            features: [0.0; 2],
        }
    }

    /// Adds two features of the level, by which [`MapElites`](crate::MapElites) files it.
    #[must_use]
    pub const fn with_features(self, features: [f64; 2]) -> Self {
        Self { features, ..self }
    }

    /// The two features, which are 0 if none were given.
    pub fn features(&self) -> [f64; 2] {
        self.features
    }

    pub(crate) fn with_more_violations(self, more: u32) -> Self {
        if more == 0 { self } else { Self::invalid(self.violations.saturating_add(more)) }
    }

    /// The fitness, if the level is valid.
    pub fn fitness(&self) -> Option<f64> {
        (self.violations == 0).then_some(self.fitness)
    }

    /// `Greater` if this score is the better.
    pub(crate) fn rank(&self, other: &Self) -> Ordering {
        other.violations.cmp(&self.violations).then(self.fitness.total_cmp(&other.fitness))
    }

    pub(crate) fn beats(&self, other: &Self) -> bool {
        self.rank(other).is_gt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn valid_beats_nearly_valid_beats_hopeless() {
        let ladder = [
            Score::valid(2.0),
            Score::valid(-1e9),
            Score::invalid(1),
            Score::invalid(5),
            Score::valid(f64::NAN),
        ];
        assert!(ladder.windows(2).all(|pair| pair[0].beats(&pair[1]) && !pair[1].beats(&pair[0])));
    }
}
