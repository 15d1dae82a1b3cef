//! All the runs of an experiment, and their statistics.

use anyhow::Result;
use statrs::{
    distribution::{ContinuousCDF, StudentsT},
    statistics::Statistics,
    stats_tests::{
        Alternative,
        mannwhitneyu::{MannWhitneyUMethod, mannwhitneyu},
    },
};

use super::{
    config::{Experiment, Variant},
    store::{Run, Store},
};

pub(super) struct Results<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) groups: Vec<Group<'a>>,
    /// Every variant's metrics, in their own order.
    pub(super) metrics: Vec<&'a str>,
}

pub(super) struct Group<'a> {
    pub(super) variant: &'a Variant,
    pub(super) runs: Vec<Run>,
}

impl<'a> Results<'a> {
    /// The results, or else how many runs are not saved yet.
    pub(super) fn load(experiment: &'a Experiment, store: &Store) -> Result<Result<Self, usize>> {
        let missing = |variant: &Variant| {
            (0..experiment.runs).filter(|&run| !store.has(variant, run)).count()
        };
        if let missing @ 1.. = experiment.variants.iter().map(missing).sum() {
            return Ok(Err(missing));
        }
        let mut groups = Vec::new();
        let mut metrics = Vec::new();
        for variant in &experiment.variants {
            let mut runs: Vec<Run> = (0..experiment.runs)
                .map(|run| store.load(variant, run))
                .collect::<Result<_, _>>()?;
            variant
                .job
                .compare(&mut runs.iter_mut().map(|run| &mut run.outcome).collect::<Vec<_>>());
            groups.push(Group { variant, runs });
            for metric in variant.job.metrics() {
                if !metrics.contains(&metric) {
                    metrics.push(metric);
                }
            }
        }
        Ok(Ok(Self { experiment, groups, metrics }))
    }
}

impl Group<'_> {
    pub(super) fn values(&self, metric: &str) -> Vec<f64> {
        self.runs.iter().filter_map(|run| run.metric(metric)).collect()
    }

    /// The first of the runs with the highest `metric`.
    pub(super) fn best(&self, metric: &str) -> Option<&Run> {
        let scored = self.runs.iter().filter_map(|run| Some((run.metric(metric)?, run)));
        scored.rev().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, run)| run)
    }
}

pub(super) struct Summary {
    pub(super) n: usize,
    pub(super) mean: Option<f64>,
    /// The sample standard deviation.
    pub(super) sd: Option<f64>,
}

impl Summary {
    pub(super) fn of(values: &[f64]) -> Self {
        let n = values.len();
        Self { n, mean: (n > 0).then(|| values.mean()), sd: (n > 1).then(|| values.std_dev()) }
    }

    /// Half the width of Student's 95% interval for the mean.
    pub(super) fn margin(&self) -> Option<f64> {
        let t = StudentsT::new(0.0, 1.0, self.n as f64 - 1.0).ok()?.inverse_cdf(0.975);
        Some(t * self.sd? / (self.n as f64).sqrt())
    }
}

/// A two-sided Mann-Whitney test, by the normal approximation.
pub(super) struct RankTest {
    pub(super) u: f64,
    pub(super) p: f64,
    /// The chance that a run of the first sample beats one of the second, ties counting half.
    pub(super) wins: f64,
}

impl RankTest {
    pub(super) fn of(ours: &[f64], theirs: &[f64]) -> Option<Self> {
        // The exact method of statrs 0.19 gives wrong values for samples of equal size.
        let method = MannWhitneyUMethod::AsymptoticInclContinuityCorrection;
        let (u, p) = mannwhitneyu(ours, theirs, method, Alternative::TwoSided).ok()?;
        Some(Self { u, p: p.min(1.0), wins: u / (ours.len() * theirs.len()) as f64 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clean_sweep_of_five_against_five_is_significant() {
        let (high, low) = ([6.0, 7.0, 8.0, 9.0, 10.0], [1.0, 2.0, 3.0, 4.0, 5.0]);
        let test = RankTest::of(&high, &low).unwrap();
        assert_eq!((test.u, test.wins), (25.0, 1.0));
        // z = (12.5 - 0.5) / sqrt(5 * 5 * 11 / 12) = 2.507
        assert!((test.p - 0.01219).abs() < 1e-5);
        assert_eq!(RankTest::of(&low, &high).unwrap().wins, 0.0);
    }

    #[test]
    fn a_summary_uses_the_sample_deviation_and_students_t() {
        let summary = Summary::of(&[1.0, 2.0, 3.0]);
        assert_eq!((summary.mean, summary.sd), (Some(2.0), Some(1.0)));
        assert!((summary.margin().unwrap() - 4.3027 / 3f64.sqrt()).abs() < 1e-3);
        assert_eq!(Summary::of(&[1.0]).margin(), None);
    }
}
