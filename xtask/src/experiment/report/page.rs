//! The report as one self-contained page.

use wavesmith_draw::Page;

use super::{
    Figure, plots,
    tables::{self, Table},
};
use crate::experiment::results::Results;

pub(super) fn render(results: &Results, figures: &[Figure]) -> String {
    let experiment = results.experiment;
    let metric = results.metrics[0];
    let mut page = Page::new(&experiment.description.title);
    for paragraph in experiment.description.about.split("\n\n") {
        page.paragraph(paragraph);
    }
    let mut table = |heading: &str, note: &str, table: Table| {
        page.heading(heading).paragraph(note).table(&table.header, &table.rows);
    };
    let note = format!("Mean (standard deviation) of {} runs.", experiment.runs);
    table("Results", &note, tables::means(results));
    if let Some(tests) = tables::rank_tests(results) {
        let note = "Two-sided Mann-Whitney tests, by the normal approximation. The share is of all pairs of runs, one from each variant.";
        table("Rank tests", note, tests);
    }
    if let Some(svg) = plots::curves(results) {
        page.heading("Progress")
            .paragraph(&format!("The best {metric} so far: the mean of the runs, shaded from the first quartile to the third."))
            .svg(&svg);
    }
    let heat_maps = plots::heat_maps(results);
    if !heat_maps.is_empty() {
        page.heading("Expressive range")
            .paragraph("The brighter a bin, the more maps fall in it.")
            .svg(&heat_maps.concat());
    }
    let boxes = plots::boxes(results);
    if !boxes.is_empty() {
        page.heading("Spread")
            .paragraph("A box holds the middle half of the runs, and its line all of them.")
            .svg(&boxes.concat());
    }
    if !figures.is_empty() {
        let pictures =
            figures.iter().map(|figure| (figure.caption.as_str(), Some(figure.png.as_slice())));
        page.heading("Best levels")
            .paragraph(results.groups[0].variant.job.legend())
            .gallery(experiment.description.columns, pictures);
    }
    let intervals = tables::intervals(results);
    page.heading("95% intervals of the means").table(&intervals.header, &intervals.rows);
    page.heading("Config").code(&experiment.resolved.to_string());
    page.finish()
}
