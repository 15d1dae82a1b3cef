//! The report's plots, as SVG.

use anyhow::Result;
use plotters::prelude::*;
use statrs::statistics::{Data, OrderStatistics, Statistics};

use crate::experiment::results::{Group, Results};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
    RGBColor(86, 180, 233),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
];
const FONT: (&str, u32) = ("sans-serif", 17);

struct Band {
    evaluations: f64,
    lower: f64,
    mean: f64,
    upper: f64,
}

/// The mean and quartiles at each point that every run has a value for.
fn bands(group: &Group) -> Vec<Band> {
    let band = |(point, &(evaluations, _)): (usize, &(u64, Option<f64>))| {
        let values = group
            .runs
            .iter()
            .map(|run| run.outcome.curve.get(point)?.1)
            .collect::<Option<Vec<f64>>>()?;
        let (mean, mut data) = (values.iter().mean(), Data::new(values));
        Some(Band {
            evaluations: evaluations as f64,
            lower: data.lower_quartile(),
            mean,
            upper: data.upper_quartile(),
        })
    };
    group.runs[0].outcome.curve.iter().enumerate().filter_map(band).collect()
}

/// Each variant's mean best value against evaluations, with its quartiles shaded.
pub(super) fn curves(results: &Results) -> Result<Option<String>> {
    let curves: Vec<Vec<Band>> = results.groups.iter().map(bands).collect();
    let all = || curves.iter().flatten();
    if all().next().is_none() || curves.len() > COLOURS.len() {
        return Ok(None);
    }
    let right = Statistics::max(all().map(|band| band.evaluations));
    // The first moments are far below the rest, and would squash it.
    let later = all().filter(|band| band.evaluations >= right / 50.0);
    let (low, high) = (
        Statistics::min(later.map(|band| band.lower)),
        Statistics::max(all().map(|band| band.upper)),
    );
    let pad = ((high - low) * 0.06).max(1e-3);
    let (floor, ceiling) = (low - 4.0 * pad, high + pad);

    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (960, 520)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(10)
            .margin_right(40)
            .x_label_area_size(50)
            .y_label_area_size(70)
            .build_cartesian_2d(0.0..right, floor..ceiling)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style(FONT)
            .x_label_formatter(&|x| format!("{x:.0}"))
            .x_desc("evaluations")
            .y_desc(format!("best {}", results.metrics[0]))
            .draw()?;
        for ((group, curve), colour) in results.groups.iter().zip(&curves).zip(COLOURS) {
            let along = |of: fn(&Band) -> f64| {
                curve.iter().map(move |band| (band.evaluations, of(band).max(floor)))
            };
            let outline: Vec<(f64, f64)> =
                along(|band| band.lower).chain(along(|band| band.upper).rev()).collect();
            chart.draw_series([Polygon::new(outline, colour.mix(0.18))])?;
            chart
                .draw_series(LineSeries::new(along(|band| band.mean), colour.stroke_width(2)))?
                .label(&group.variant.name)
                .legend(move |(x, y)| {
                    PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3))
                });
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerRight)
            .background_style(WHITE.mix(0.85))
            .label_font(FONT)
            .draw()?;
        area.present()?;
    }
    Ok(Some(svg))
}
