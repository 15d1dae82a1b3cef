use std::path::PathBuf;

use anyhow::{Result, anyhow};
use wavesmith::{Error, GenerateJob};
use wavesmith_draw::draw_platformer;
use wavesmith_grid::{Grid, Size};
use wavesmith_metrics::{
    Comparison, Measure, Meter,
    platformer::{Game, Verdict},
};

use super::{Exhibit, Job, Outcome};

const METRICS: [&str; 10] = [
    Measure::Playable.name(),
    "unknown",
    Measure::Density.name(),
    Measure::Linearity.name(),
    Measure::Leniency.name(),
    Measure::Completion.name(),
    "failure completion",
    Measure::PatternKl.name(),
    Measure::LongestCopy.name(),
    Measure::LongestFlat.name(),
];
const OF_SHAPE: [Measure; 4] =
    [Measure::Density, Measure::Linearity, Measure::Leniency, Measure::LongestFlat];

/// Makes one platformer level a run, and plays it.
pub(super) struct Platformer {
    pub(super) job: GenerateJob,
    pub(super) game: Game,
}

impl Platformer {
    /// As in the thesis, a level that lacks a start or a goal is given one.
    fn text(&self, level: &Grid<u32>) -> Result<Grid<char>> {
        let mut text =
            self.job.rules().palette().characters(level).map_err(|cause| anyhow!(cause))?;
        self.game.missing_ends(&text).into_iter().for_each(|(pos, glyph)| text[pos] = glyph);
        Ok(text)
    }
}

impl Job for Platformer {
    fn metrics(&self) -> Vec<&str> {
        METRICS.to_vec()
    }

    fn former_names(&self) -> &[(&str, Measure)] {
        &[
            ("kl", Measure::PatternKl),
            ("copy", Measure::LongestCopy),
            ("flat", Measure::LongestFlat),
        ]
    }

    fn files(&self) -> Vec<PathBuf> {
        self.job.files().to_vec()
    }

    fn run(&self, seed: u64, _: &mut dyn FnMut(f64)) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        let game = &self.game;
        outcome.measure("playable", 0.0);
        let made = match self.job.generator().generate(seed) {
            Err(Error::GaveUp(_)) => return Ok(outcome),
            made => made?,
        };
        let level = self.text(&made.level)?;
        let attempt = game.play(&level);
        let is_won = attempt.verdict == Verdict::Won && game.replay(&level, &attempt.keys);
        outcome.measure("playable", f64::from(is_won));
        outcome.measure("unknown", f64::from(attempt.verdict == Verdict::Unknown));
        outcome.record(game.clone().readings(&level, &OF_SHAPE));
        outcome.measure("completion", attempt.completion);
        if !is_won {
            outcome.measure("failure completion", attempt.completion);
        }
        if let Some(sample) = self.job.rules().samples().first() {
            let codes = |level: &Grid<char>| level.map(|&glyph| u32::from(glyph));
            let mut comparison = Comparison::new(vec![codes(&self.text(sample)?)], Size::new(2, 2));
            outcome.record(comparison.readings(&codes(&level), &[Measure::LongestCopy]));
            // The ends that were added for the agent are not among the patterns that the rules made.
            let mut comparison = Comparison::new(vec![sample.clone()], Size::new(2, 2));
            outcome.record(comparison.readings(&made.level, &[Measure::PatternKl]));
        }
        Ok(outcome)
    }

    fn exhibit(&self, seed: u64, _: &Outcome) -> Option<Exhibit> {
        let made = self.job.generator().generate(seed).ok()?;
        let level = self.text(&made.level).ok()?;
        let picture = draw_platformer(&self.game, &level, Some(&self.game.play(&level)));
        Some(Exhibit { picture, files: vec![("txt", self.job.to_text(&made))] })
    }

    fn legend(&self) -> &str {
        "A level of each variant, playable if any is. The agent's route is blue, and a red cross is where it is stuck."
    }
}
