use std::cmp::Ordering;

/// How good a level is.
///
/// Every valid level ranks above every invalid one. Invalid levels rank by how nearly valid they
/// are, so that a search that starts among them still has a slope to climb.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    violations: u32,
    fitness: f64,
}

impl Score {
    /// For a genome that decodes to no level.
    pub(crate) const WORST: Self = Self::invalid(u32::MAX);

    /// A usable level; higher is better. A fitness that is not a number counts as invalid.
    pub const fn valid(fitness: f64) -> Self {
        if fitness.is_nan() { Self::WORST } else { Self { violations: 0, fitness } }
    }

    /// An unusable level with this many faults, counted as at least one.
    pub const fn invalid(violations: u32) -> Self {
        Self { violations: if violations == 0 { 1 } else { violations }, fitness: 0.0 }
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
