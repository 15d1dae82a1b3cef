//! Line charts, as SVG.

use plotters::prelude::*;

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

/// Named curves of some `metric` against evaluations. Each point is its evaluations, then the
/// bottom of its band, its value, and the top of its band.
///
/// It is `None` if there is no point, or there are too many curves to tell apart.
pub fn progress_chart(metric: &str, curves: &[(&str, Vec<[f64; 4]>)]) -> Option<String> {
    let all =
        || curves.iter().flat_map(|(_, points)| points).filter(|_| curves.len() <= COLOURS.len());
    let right = all().map(|point| point[0]).reduce(f64::max)?;
    // The first moments are far below the rest, and would squash it.
    let low =
        all().filter(|point| point[0] >= right / 50.0).map(|point| point[1]).reduce(f64::min)?;
    let high = all().map(|point| point[3]).reduce(f64::max)?;
    let pad = ((high - low) * 0.06).max(1e-3);
    let (floor, mut svg) = (low - 4.0 * pad, String::new());
    {
        let area = SVGBackend::with_string(&mut svg, (960, 520)).into_drawing_area();
        area.fill(&WHITE).ok()?;
        let mut builder = ChartBuilder::on(&area);
        builder.margin(10).margin_right(40).x_label_area_size(50).y_label_area_size(70);
        let mut chart = builder.build_cartesian_2d(0.0..right, floor..high + pad).ok()?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style(FONT)
            .x_label_formatter(&|x| format!("{x:.0}"));
        mesh.x_desc("evaluations").y_desc(format!("best {metric}")).draw().ok()?;
        for ((name, points), colour) in curves.iter().zip(COLOURS) {
            let along =
                |part: usize| points.iter().map(move |point| (point[0], point[part].max(floor)));
            chart
                .draw_series([Polygon::new(
                    along(1).chain(along(3).rev()).collect::<Vec<_>>(),
                    colour.mix(0.18),
                )])
                .ok()?;
            let line = chart.draw_series(LineSeries::new(along(2), colour.stroke_width(2))).ok()?;
            line.label(*name).legend(move |(x, y)| {
                PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3))
            });
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::LowerRight)
            .background_style(WHITE.mix(0.85))
            .label_font(FONT)
            .draw()
            .ok()?;
        area.present().ok()?;
    }
    Some(svg)
}
