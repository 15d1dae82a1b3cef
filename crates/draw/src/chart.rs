//! Charts, as SVG.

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
    let floor = low - 4.0 * pad;
    let mut svg = String::new();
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

/// A heat map of how many `points` fall in each of 16 by 16 bins, from 0 up to `limits`.
pub fn density_chart(
    title: &str,
    axes: [&str; 2],
    limits: [f64; 2],
    points: &[[f64; 2]],
) -> Option<String> {
    const BINS: usize = 16;
    let mut counts = [[0u32; BINS]; BINS];
    let mut svg = String::new();
    for point in points {
        let [x, y] =
            [0, 1].map(|axis| ((point[axis] / limits[axis] * BINS as f64) as usize).min(BINS - 1));
        counts[y][x] += 1;
    }
    let most = f64::from(counts.as_flattened().iter().copied().max().filter(|&most| most > 0)?);
    {
        let area = SVGBackend::with_string(&mut svg, (390, 390)).into_drawing_area();
        let mut builder = ChartBuilder::on(&area);
        builder.caption(title, FONT).margin(10).x_label_area_size(45).y_label_area_size(60);
        let mut chart = builder.build_cartesian_2d(0.0..limits[0], 0.0..limits[1]).ok()?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels(5)
            .y_labels(5)
            .label_style(FONT)
            .x_desc(axes[0])
            .y_desc(axes[1])
            .draw()
            .ok()?;
        let bin = |place: usize| {
            let corner = |beyond: usize| {
                [place % BINS, place / BINS].map(|bin| (bin + beyond) as f64 / BINS as f64)
            };
            let [r, g, b, _] =
                crate::heat_colour((f64::from(counts[place / BINS][place % BINS]) / most).sqrt());
            Rectangle::new(
                [0, 1].map(|beyond| (corner(beyond)[0] * limits[0], corner(beyond)[1] * limits[1])),
                RGBColor(r, g, b).filled(),
            )
        };
        chart.draw_series((0..BINS * BINS).map(bin)).ok()?;
        area.present().ok()?;
    }
    Some(svg)
}

/// A box for each named row of some `metric`: its least value, its three quartiles and its greatest.
pub fn box_chart(metric: &str, rows: &[(&str, [f64; 5])]) -> Option<String> {
    let low = rows.iter().map(|(_, marks)| marks[0]).reduce(f64::min)?;
    let high = rows.iter().map(|(_, marks)| marks[4]).reduce(f64::max)?;
    let pad = ((high - low) * 0.03).max(1e-3);
    let last = rows.len() as i32 - 1;
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (960, 70 + 22 * rows.len() as u32))
            .into_drawing_area();
        let mut builder = ChartBuilder::on(&area);
        builder.margin(10).x_label_area_size(50).y_label_area_size(200);
        let mut chart = builder.build_cartesian_2d(low - pad..high + pad, -1..last + 1).ok()?;
        let name =
            |y: &i32| rows.get((last - y) as usize).map_or(String::new(), |row| row.0.to_owned());
        let mut mesh = chart.configure_mesh();
        // Asked for no light lines at all, an axis of whole numbers overflows.
        mesh.max_light_lines(1).light_line_style(TRANSPARENT);
        mesh.bold_line_style(BLACK.mix(0.08)).label_style(FONT);
        mesh.y_labels(rows.len() + 2).y_label_formatter(&name).x_desc(metric).draw().ok()?;
        for (y, (_, marks)) in (0..=last).rev().zip(rows) {
            let [least, lower, median, upper, most] = marks.map(|x| chart.backend_coord(&(x, y)));
            let tall = |from: (i32, i32), to: (i32, i32)| [(from.0, from.1 - 7), (to.0, to.1 + 7)];
            area.draw(&PathElement::new([least, most], BLACK)).ok()?;
            area.draw(&Rectangle::new(tall(lower, upper), COLOURS[3].filled())).ok()?;
            area.draw(&PathElement::new(tall(median, median), BLACK.stroke_width(2))).ok()?;
        }
        area.present().ok()?;
    }
    Some(svg)
}
