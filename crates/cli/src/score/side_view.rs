//! Scores side views whose player moves in cells.

use serde_json::json;
use wavesmith_formats::{Legend, Samples, encode_png};
use wavesmith_jobs::{Error, InputError, Outputs, Recipe, Rules, draw_route};

use wavesmith_metrics::{Comparison, Measure, Meter};
use wavesmith_sideview::Course;

use super::{Arguments, LIKENESS, named, report};
use crate::flags;

pub(super) fn run(arguments: &Arguments, legend: &Legend) -> Result<(), Error> {
    let inputs = arguments.inputs();
    report(arguments, &Outputs::new(&inputs), |file, figures| {
        // Each level says itself what its tiles and objects are.
        let mut document = flags::open(&inputs, &[file.to_owned()])?;
        flags::apply(&mut document, [("rules.model", Some("adjacent".to_owned()))]);
        let rules = Rules::new(&Recipe::from_document(document)?)?;
        let level = rules
            .samples()
            .first()
            .filter(|level| rules.is_tile_grid() && level.size().area() <= Course::MAX_CELLS);
        let cause = format!("a side view is a square grid of at most {} cells", Course::MAX_CELLS);
        let level = level.ok_or_else(|| InputError::new(file, cause))?;
        let play = rules.play_sample(legend)?;
        if let Some(figures) = figures {
            rules
                .palette()
                .check_drawable(level.size(), 1)
                .map_err(|cause| InputError::new(file, cause))?;
            let picture = draw_route(&rules.palette().draw(level), level.size(), &play);
            figures.push(("-route.png".to_owned(), encode_png(&picture)));
        }
        let mut metrics = serde_json::Map::new();
        metrics.insert(Measure::Playable.to_string(), play.is_won().into());
        let counts = [(Measure::Jumps, play.jumps()), (Measure::RouteLength, play.length())];
        metrics.extend(named(
            counts.into_iter().filter_map(|(measure, count)| Some((measure, count? as f64))),
        ));
        match play.fault.and_then(|fault| fault.place()) {
            Some(pos) => metrics.insert("stuck_at".to_owned(), pos.x.into()),
            None => metrics.insert("traps".to_owned(), play.traps.into()),
        };
        metrics.insert(
            "route".to_owned(),
            play.route.iter().map(|pos| json!([pos.x, pos.y])).collect(),
        );
        if let Some(sample) = &arguments.sample {
            let mut both = Samples::default();
            [file, sample].into_iter().try_for_each(|path| both.read(path))?;
            let (level, samples) = both.levels.split_at(1);
            metrics.extend(named(
                Comparison::new(samples.to_vec(), arguments.pattern).readings(&level[0], &LIKENESS),
            ));
        }
        Ok(metrics)
    })
}
