use std::{ops::ControlFlow, path::PathBuf};

use anyhow::Result;
use wavesmith::EvolveJob;

use super::{Exhibit, Job, Outcome};

impl Job for EvolveJob {
    fn metrics(&self) -> Vec<&str> {
        vec!["fitness", "novelty", "safety", "complexity", "evaluations"]
    }

    fn files(&self) -> Vec<PathBuf> {
        EvolveJob::files(self).to_vec()
    }

    fn run(&self, seed: u64, progress: &mut dyn FnMut(f64)) -> Result<Outcome> {
        let found = EvolveJob::run(self, seed, |now| {
            progress(now.evaluations as f64 / now.budget as f64);
            ControlFlow::Continue(())
        });
        let curve = found.curve.iter().map(|point| (point.evaluations, point.fitness)).collect();
        let mut outcome = Outcome { curve, ..Outcome::default() };
        outcome
            .measure("evaluations", found.curve.last().map_or(0, |point| point.evaluations) as f64);
        if let Some(best) = found.best {
            outcome.measure("fitness", best.fitness);
            outcome.measure("novelty", best.experience.novelty);
            outcome.measure("safety", best.experience.safety);
            outcome.measure("complexity", best.experience.complexity);
            outcome.keep(&best.level);
        }
        Ok(outcome)
    }

    fn exhibit(&self, seed: u64, outcome: &Outcome) -> Option<Exhibit> {
        let palette = self.kit().palette();
        let level = outcome.kept(palette)?;
        let files = vec![
            ("txt", palette.text(&level)),
            ("json", palette.level_file(&level, seed).to_json()),
        ];
        Some(Exhibit { picture: self.picture(&level), files })
    }

    fn legend(&self) -> &str {
        "The floor is white, low blocks are light blue and high blocks dark blue. Yellow stairs lead up from the \
         floor and green stairs on to the high blocks. The border is grey, and cut away at the front. The pin is \
         the spawn; the red route is thicker where the player passed more often, and faint where it is hidden."
    }
}
