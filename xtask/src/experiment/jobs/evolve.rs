use std::{ops::ControlFlow, path::PathBuf};

use anyhow::Result;
use wavesmith::EvolveJob;

use super::{Exhibit, Job, Outcome};

const CURVE_POINTS: u64 = 200;

impl Job for EvolveJob {
    fn metrics(&self) -> Vec<&str> {
        vec!["fitness", "novelty", "safety", "complexity", "evaluations"]
    }

    fn files(&self) -> Vec<PathBuf> {
        self.kit().files().to_vec()
    }

    fn run(&self, seed: u64, progress: &mut dyn FnMut(f64)) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        let (mut evaluations, mut point) = (0, 0);
        let best = EvolveJob::run(self, seed, |now| {
            evaluations = now.evaluations;
            if evaluations * CURVE_POINTS / now.budget > point {
                point = evaluations * CURVE_POINTS / now.budget;
                outcome.curve.push((evaluations, now.fitness));
                progress(evaluations as f64 / now.budget as f64);
            }
            ControlFlow::Continue(())
        });
        outcome.measure("evaluations", evaluations as f64);
        if let Some(best) = best {
            outcome.measure("fitness", best.fitness);
            outcome.measure("novelty", best.experience.novelty);
            outcome.measure("safety", best.experience.safety);
            outcome.measure("complexity", best.experience.complexity);
            outcome.keep(&best.level);
        }
        Ok(outcome)
    }

    fn exhibit(&self, seed: u64, outcome: &Outcome) -> Option<Exhibit> {
        let states = self.kit().kit().tiles().states() as u32;
        let level =
            outcome.kept().filter(|level| level.cells().iter().all(|&state| state < states))?;
        let files = vec![
            ("txt", self.kit().text(&level)),
            ("json", self.kit().level_file(&level, seed).to_json()),
        ];
        Some(Exhibit { picture: self.picture(&level), files })
    }

    fn legend(&self) -> &str {
        "The floor is white, low blocks are light blue and high blocks dark blue. Yellow stairs lead up from the \
         floor and green stairs on to the high blocks. The border is grey, and cut away at the front. The pin is \
         the spawn; the red route is thicker where the player passed more often, and faint where it is hidden."
    }
}
