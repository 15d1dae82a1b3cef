//! The report's plots, as SVG.

use statrs::statistics::{Data, OrderStatistics, Statistics};
use wavesmith_draw::{box_chart, density_chart, progress_chart};

use crate::experiment::results::{Group, Results};

/// The evaluations, lower quartile, mean and upper quartile at each point that every run has.
fn bands(group: &Group) -> Vec<[f64; 4]> {
    let band = |(point, &(evaluations, _)): (usize, &(u64, Option<f64>))| {
        let values = group
            .runs
            .iter()
            .map(|run| run.outcome.curve.get(point)?.1)
            .collect::<Option<Vec<f64>>>()?;
        let mean = values.iter().mean();
        let mut data = Data::new(values);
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

/// For each variant, how its maps spread over the experiment's two metrics, all on the same axes.
pub(super) fn heat_maps(results: &Results) -> Vec<String> {
    let Some(axes) = &results.experiment.description.heat_map else { return Vec::new() };
    let axes = axes.each_ref().map(|metric| metric.get_ref().as_str());
    let points = |group: &Group| -> Vec<[f64; 2]> {
        let [xs, ys] = axes.map(|metric| {
            group.runs.iter().flat_map(move |run| {
                run.outcome
                    .points
                    .get(metric)
                    .cloned()
                    .unwrap_or(Vec::from_iter(run.metric(metric)))
            })
        });
        xs.zip(ys).map(Into::into).collect()
    };
    let clouds: Vec<Vec<[f64; 2]>> = results.groups.iter().map(points).collect();
    let limits =
        [0, 1].map(|axis| clouds.iter().flatten().map(|point| point[axis]).fold(1e-9, f64::max));
    results
        .groups
        .iter()
        .zip(&clouds)
        .filter_map(|(group, cloud)| density_chart(&group.variant.name, axes, limits, cloud))
        .collect()
}

/// For each of the experiment's `box_plots`, how that metric spreads in each variant.
pub(super) fn boxes(results: &Results) -> Vec<String> {
    let chart = |metric: &str| {
        let marks = |group: &Group| {
            let values: Vec<f64> = group.runs.iter().filter_map(|run| run.metric(metric)).collect();
            let mut data = Data::new(Some(values).filter(|values| !values.is_empty())?);
            Some([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| data.quantile(share)))
        };
        let rows: Vec<_> = results
            .groups
            .iter()
            .filter_map(|group| Some((group.variant.name.as_str(), marks(group)?)))
            .collect();
        box_chart(metric, &rows)
    };
    results
        .experiment
        .description
        .box_plots
        .iter()
        .filter_map(|metric| chart(metric.get_ref()))
        .collect()
}
