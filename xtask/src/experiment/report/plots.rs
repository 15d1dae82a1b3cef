//! The report's plots, as SVG.

use statrs::statistics::{Data, OrderStatistics, Statistics};
use wavesmith_formats::progress_chart;

use crate::experiment::results::{Group, Results};

/// The evaluations, lower quartile, mean and upper quartile at each point that every run has.
fn bands(group: &Group) -> Vec<[f64; 4]> {
    let band = |(point, &(evaluations, _)): (usize, &(u64, Option<f64>))| {
        let values = group
            .runs
            .iter()
            .map(|run| run.outcome.curve.get(point)?.1)
            .collect::<Option<Vec<f64>>>()?;
        let (mean, mut data) = (values.iter().mean(), Data::new(values));
        Some([evaluations as f64, data.lower_quartile(), mean, data.upper_quartile()])
    };
    group.runs[0].outcome.curve.iter().enumerate().filter_map(band).collect()
}

/// Each variant's mean best value against evaluations, with its quartiles shaded.
pub(super) fn curves(results: &Results) -> Option<String> {
    let curves: Vec<_> =
        results.groups.iter().map(|group| (group.variant.name.as_str(), bands(group))).collect();
    progress_chart(results.metrics[0], &curves)
}
