//! `wavesmith score --as platformer`, or with a legend file.

use std::path::Path;

use serde_json::{Value, json};
use wavesmith_draw::draw_platformer;
use wavesmith_formats::{
    encode_png, ldtk::is_ldtk, read_legend, read_platformer_level, tiled::is_tiled,
};
use wavesmith_grid::Grid;
use wavesmith_jobs::{Error, Files, Outputs};
use wavesmith_metrics::{
    Comparison, Measure, Meter,
    platformer::{Keys, Verdict},
};

use super::{Arguments, named, report, side_view};

/// The measures that need no play.
const OF_SHAPE: [Measure; 4] =
    [Measure::Density, Measure::Linearity, Measure::Leniency, Measure::LongestFlat];

pub(super) fn run(arguments: &Arguments, legend: Option<&Path>) -> Result<(), Error> {
    let legend =
        legend.map(|path| read_legend(&Files::on_disk(), path)).transpose()?.unwrap_or_default();
    let files = Files::on_disk();
    let is_text =
        !arguments.levels.iter().any(|level| is_tiled(&files, level) || is_ldtk(&files, level));
    if legend.moves_in_cells(is_text)? {
        return side_view::run(arguments, &legend);
    }
    let mut game = legend.game;
    let sample = arguments.sample.as_deref().map(read_platformer_level).transpose()?;
    let codes = |level: &Grid<char>| level.map(|&glyph| u32::from(glyph));
    let mut comparison =
        sample.map(|sample| Comparison::new(vec![codes(&sample)], arguments.pattern));
    report(arguments, &Outputs::new(&arguments.inputs()), |file, figures| {
        let level = read_platformer_level(file)?;
        let attempt = game.play(&level);
        if let Some(figures) = figures {
            let route = draw_platformer(&game, &level, Some(&attempt));
            figures.push(("-route.png".to_owned(), encode_png(&route)));
        }
        let is_won = attempt.verdict == Verdict::Won;
        let last_column = attempt.route.last().map(|&[x, _]| x as usize);
        let verdict = (attempt.verdict != Verdict::Unknown).then_some(is_won);
        let mut metrics = serde_json::Map::new();
        metrics.insert(Measure::Playable.to_string(), json!(verdict));
        metrics.extend(named([(Measure::Completion, attempt.completion)]));
        metrics.extend(named(game.readings(&level, &OF_SHAPE)));
        metrics.extend(named(
            game.jumps(&level, &attempt).map(|jumps| (Measure::Jumps, jumps as f64)),
        ));
        if is_won {
            metrics.insert("keys".to_owned(), presses(&attempt.keys));
        } else {
            metrics.insert("stuck_at".to_owned(), json!(last_column));
        }
        metrics.extend(named(
            comparison.iter_mut().flat_map(|meter| meter.all_readings(&codes(&level))),
        ));
        Ok(metrics)
    })
}

/// A list of `{ "ticks": 3, "down": ["right", "run"] }`.
fn presses(keys: &[Keys]) -> Value {
    let press = |run: &[Keys]| {
        let Keys { across, run: runs, jump, .. } = run[0];
        let names = [("left", across < 0), ("right", across > 0), ("run", runs), ("jump", jump)];
        let down: Vec<&str> =
            names.into_iter().filter(|&(_, is_down)| is_down).map(|(name, _)| name).collect();
        json!({ "ticks": run.len(), "down": down })
    };
    keys.chunk_by(|a, b| a == b).map(press).collect()
}
