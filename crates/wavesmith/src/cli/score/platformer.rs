//! `wavesmith score --as platformer`, or with a legend file.

use std::path::Path;

use serde_json::{Map, Value, json};
use wavesmith::Error;
use wavesmith_formats::{draw_platformer, encode_png, read_legend, read_platformer_level};
use wavesmith_grid::Grid;
use wavesmith_metrics::platformer::{Keys, Verdict, longest_copy, longest_flat};

use super::{Arguments, pattern_divergence, report, write_beside};

pub(super) fn run(arguments: &Arguments, legend: Option<&Path>) -> Result<(), Error> {
    let game = legend.map(read_legend).transpose()?.unwrap_or_default();
    let sample = arguments.sample.as_deref().map(read_platformer_level).transpose()?;
    let codes = |level: &Grid<char>| level.map(|&glyph| u32::from(glyph));
    report(arguments, |file, stem| {
        let level = read_platformer_level(file)?;
        let attempt = game.play(&level);
        if let Some(stem) = stem {
            write_beside(
                &stem,
                "-route.png",
                &encode_png(&draw_platformer(&game, &level, Some(&attempt))),
                &arguments.levels,
            )?;
        }
        let is_won = attempt.verdict == Verdict::Won;
        let last_column = attempt.route.last().map(|&[x, _]| x as usize);
        let mut metrics = vec![
            ("playable", json!((attempt.verdict != Verdict::Unknown).then_some(is_won))),
            ("completion", json!(attempt.completion)),
            ("density", json!(game.density(&level))),
            ("linearity", json!(game.linearity(&level))),
            ("leniency", json!(game.leniency(&level))),
            ("longest_flat", json!(longest_flat(&level).len())),
            if is_won {
                ("keys", presses(&attempt.keys))
            } else {
                ("stuck_at", json!(last_column))
            },
        ];
        if let Some(sample) = &sample {
            metrics.push((
                "pattern_kl",
                json!(pattern_divergence(&codes(&level), &codes(sample), arguments.pattern)),
            ));
            metrics.push(("longest_copy", json!(longest_copy(&level, sample))));
        }
        Ok(metrics
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value))
            .collect::<Map<String, Value>>())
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
