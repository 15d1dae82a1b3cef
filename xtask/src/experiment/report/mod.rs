//! Writes the files of a finished experiment.

mod page;
mod plots;
mod tables;

use std::path::Path;

use anyhow::Result;
use wavesmith_formats::{encode_png, write_file};

use super::results::Results;

/// A variant's best level, for the page.
struct Figure {
    caption: String,
    png: Vec<u8>,
}

/// Writes everything to `out`, and returns the tables for the terminal.
pub(super) fn write(results: &Results, out: &Path) -> Result<String> {
    write_file(&out.join("runs.csv"), tables::runs_csv(results))?;
    write_file(&out.join("summary.csv"), tables::summary_csv(results))?;
    let mut config = toml::Table::from_iter([("format".to_owned(), 1.into())]);
    config.extend(results.experiment.resolved.clone());
    write_file(&out.join("config.toml"), config.to_string())?;
    let figures = write_best_levels(results, &out.join("best"))?;
    write_file(&out.join("report.html"), page::render(results, &figures))?;
    let tests = tables::rank_tests(results).map(|table| format!("\n{}", table.to_text()));
    Ok(tables::means(results).to_text() + &tests.unwrap_or_default())
}

fn write_best_levels(results: &Results, folder: &Path) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for group in results.groups.iter().filter(|_| results.experiment.description.columns > 0) {
        let variant = group.variant;
        let metric = group.variant.job.metrics()[0];
        let Some(run) = group.best(metric) else { continue };
        let Some(exhibit) = variant.job.exhibit(run.seed, &run.outcome) else { continue };
        let png = encode_png(&exhibit.picture);
        write_file(&folder.join(format!("{}.png", variant.slug())), &png)?;
        for (extension, text) in &exhibit.files {
            write_file(&folder.join(format!("{}.{extension}", variant.slug())), text)?;
        }
        let value = tables::number(run.metric(metric).unwrap_or(f64::NAN));
        figures.push(Figure { caption: format!("{}: {metric} {value}", variant.name), png });
    }
    Ok(figures)
}
