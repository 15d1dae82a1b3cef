//! The results as tables, for people and as CSV.

use wavesmith_formats::csv_field;

use crate::experiment::results::{Group, RankTest, Results, Summary};

pub(super) struct Table {
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn to_text(&self) -> String {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let width =
            |column: usize| lines().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let line = |cells: &Vec<String>| {
            let padded = cells.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
            padded.collect::<String>().trim_end().to_owned() + "\n"
        };
        lines().map(line).collect()
    }

    fn to_csv(&self) -> String {
        let line = |row: &Vec<String>| {
            row.iter()
                .map(|cell| if cell.is_empty() { String::new() } else { csv_field(cell) })
                .collect::<Vec<String>>()
                .join(",")
                + "\n"
        };
        std::iter::once(&self.header).chain(&self.rows).map(line).collect()
    }
}

/// About four significant digits.
pub(super) fn number(value: f64) -> String {
    let decimals = match value.abs() {
        size if size >= 1000.0 || size.fract() == 0.0 => 0,
        100.0.. => 1,
        10.0.. => 2,
        _ => 3,
    };
    format!("{value:.decimals$}")
}

/// Our mean and deviation for each metric, with the paper's beside it.
pub(super) fn means(results: &Results) -> Table {
    let mut table = by_variant(results);
    for &metric in &results.metrics {
        table.header.push(metric.to_owned());
        for (row, group) in table.rows.iter_mut().zip(&results.groups) {
            let Summary { n, mean, sd } = Summary::of(&group.values(metric));
            let mut cell = with_spread(mean.map(number), sd.filter(|&sd| sd > 0.0).map(number));
            if (1..group.runs.len()).contains(&n) {
                cell += &format!(" n={n}");
            }
            row.push(cell);
        }
        if results.groups.iter().any(|group| group.variant.paper.contains_key(metric)) {
            table.header.push("paper".to_owned());
            for (row, Group { variant, .. }) in table.rows.iter_mut().zip(&results.groups) {
                let [mean, sd] = [&variant.paper, &variant.paper_sd]
                    .map(|all| all.get(metric).map(f64::to_string));
                row.push(with_spread(mean, sd));
            }
        }
    }
    table
}

pub(super) fn intervals(results: &Results) -> Table {
    let mut table = by_variant(results);
    table.header.extend(results.metrics.iter().map(|&metric| metric.to_owned()));
    for (row, group) in table.rows.iter_mut().zip(&results.groups) {
        row.extend(results.metrics.iter().map(|metric| {
            let summary = Summary::of(&group.values(metric));
            let interval = summary.mean.zip(summary.margin());
            interval.map_or("-".to_owned(), |(mean, margin)| {
                format!("{} ± {}", number(mean), number(margin))
            })
        }));
    }
    table
}

pub(super) fn rank_tests(results: &Results) -> Option<Table> {
    let name = results.experiment.description.compare.as_ref()?.get_ref();
    let metric = results.metrics[0];
    let ours = results.groups.iter().find(|group| group.variant.name == *name)?.values(metric);
    let row = |group: &Group| {
        let test = RankTest::of(&ours, &group.values(metric))?;
        let p = if test.p < 0.001 { format!("{:.1e}", test.p) } else { format!("{:.3}", test.p) };
        Some(vec![
            group.variant.name.clone(),
            format!("{:.0}%", 100.0 * test.wins),
            test.u.to_string(),
            p,
        ])
    };
    Some(Table {
        header: vec![
            format!("{name} against"),
            format!("higher {metric} in"),
            "U".to_owned(),
            "p".to_owned(),
        ],
        rows: results
            .groups
            .iter()
            .filter(|group| group.variant.name != *name)
            .filter_map(row)
            .collect(),
    })
}

pub(super) fn runs_csv(results: &Results) -> String {
    let header = ["variant", "run", "seed"].iter().chain(&results.metrics).chain(&["seconds"]);
    let mut table =
        Table { header: header.map(|&name| name.to_owned()).collect(), rows: Vec::new() };
    for group in &results.groups {
        for run in &group.runs {
            let mut row =
                vec![group.variant.name.clone(), run.number.to_string(), run.seed.to_string()];
            row.extend(results.metrics.iter().map(|metric| or_blank(run.metric(metric))));
            row.push(format!("{:.6}", run.seconds));
            table.rows.push(row);
        }
    }
    table.to_csv()
}

pub(super) fn summary_csv(results: &Results) -> String {
    let header = ["variant", "metric", "mean", "sd", "n", "paper"].map(str::to_owned).to_vec();
    let mut table = Table { header, rows: Vec::new() };
    for group in &results.groups {
        for metric in group.variant.job.metrics() {
            let Summary { n, mean, sd } = Summary::of(&group.values(metric));
            let name = group.variant.name.clone();
            let paper = group.variant.paper.get(metric).copied();
            table.rows.push(vec![
                name,
                metric.to_owned(),
                or_blank(mean),
                or_blank(sd),
                n.to_string(),
                or_blank(paper),
            ]);
        }
    }
    table.to_csv()
}

fn by_variant(results: &Results) -> Table {
    let rows = results.groups.iter().map(|group| vec![group.variant.name.clone()]).collect();
    Table { header: vec!["variant".to_owned()], rows }
}

fn with_spread(mean: Option<String>, sd: Option<String>) -> String {
    match (mean, sd) {
        (Some(mean), Some(sd)) => format!("{mean} ({sd})"),
        (mean, _) => mean.unwrap_or_else(|| "-".to_owned()),
    }
}

fn or_blank(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
