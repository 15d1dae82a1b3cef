//! Scores maps that are seen from above.

use std::path::PathBuf;

use wavesmith_jobs::{Error, Gauge, InputError, MapMeter, Recipe, Rules};

use wavesmith_formats::encode_png;
use wavesmith_metrics::{Comparison, Meter};

use super::{Arguments, LIKENESS, measured, named, report};
use crate::flags::{self, listed};

/// Without a `legend`, the levels say themselves what their tiles are.
pub(super) fn run(arguments: &Arguments, legend: Option<PathBuf>) -> Result<(), Error> {
    let own: Vec<PathBuf> = arguments.levels.iter().chain(&arguments.sample).cloned().collect();
    let mut document =
        flags::open(&arguments.inputs(), if legend.is_some() { legend.as_slice() } else { &own })?;
    let model = ("rules.model", legend.is_none().then(|| "adjacent".to_owned()));
    flags::apply(&mut document, [listed("level.walkable", &arguments.walkable), model]);
    let recipe = Recipe::from_document(document)?;
    let rules = Rules::new(&recipe)?;
    let mut meter = (legend.is_some() && rules.is_square()).then(|| MapMeter::new(&rules));
    let sample =
        arguments.sample.as_ref().map(|file| Gauge::read(&recipe, &rules, file)).transpose()?;
    let mut comparison =
        sample.map(|(_, sample)| Comparison::new(vec![sample.level], arguments.pattern));
    report(arguments, rules.outputs(), |file, figures| {
        let (mut gauge, made) = Gauge::read(&recipe, &rules, file)?;
        for name in &arguments.measure {
            gauge.add(name, &rules).map_err(|cause| InputError::new("--measure", cause))?;
        }
        if let Some(figures) = figures {
            let palette = rules.palette();
            let undrawable = |cause: String| InputError::new(file, cause);
            if let Some(meter) = &meter {
                let paths = meter.picture(&made.level).map_err(undrawable)?;
                figures.push(("-paths.png".to_owned(), encode_png(&paths)));
            }

            palette.check_drawable(made.level.size(), 1).map_err(undrawable)?;
            if let Some(routes) = gauge.explained(&made, &palette.draw(&made.level)) {
                figures.push(("-routes.png".to_owned(), encode_png(&routes)));
            }
        }
        let of_tiles = meter.iter_mut().flat_map(|meter| meter.all_readings(&made.level));
        let compared =
            comparison.iter_mut().flat_map(|meter| meter.readings(&made.level, &LIKENESS));
        let mut metrics = named(of_tiles.chain(compared));
        let readings = gauge.readings(&made);
        metrics.extend(
            gauge
                .names()
                .zip(readings)
                .map(|(name, value)| (name.to_owned(), measured(name, value))),
        );
        Ok(metrics)
    })
}
