//! The Binary and Zelda problems of Khalifa et al.'s PCG Benchmark.

mod judge;

use std::{ops::ControlFlow, path::PathBuf};

use anyhow::{Context, Result};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wavesmith::{EvolveMapJob, Recipe};
use wavesmith_grid::Size;

use super::{Exhibit, Job, Outcome};
use judge::Text;

/// Two levels differ if this share of their cells does.
const DIFFERENT: f64 = 0.4;

struct Problem {
    size: Size,
    /// Zelda has them.
    enemies: Option<[usize; 2]>,
    /// What a control may ask of each length, and how near it must be.
    lengths: [usize; 2],
    within: usize,
}

static PROBLEMS: [Problem; 4] = [
    Problem { size: Size::new(14, 14), enemies: None, lengths: [35, 98], within: 7 },
    Problem { size: Size::new(28, 28), enemies: None, lengths: [70, 392], within: 14 },
    Problem { size: Size::new(11, 7), enemies: Some([2, 4]), lengths: [11, 19], within: 2 },
    Problem { size: Size::new(18, 12), enemies: Some([6, 10]), lengths: [18, 54], within: 3 },
];

pub(super) struct Benchmark {
    job: EvolveMapJob,
    problem: &'static Problem,
}

impl Benchmark {
    pub(super) fn new(recipe: &Recipe) -> Result<Self> {
        let job = EvolveMapJob::new(recipe)?;
        let problem =
            PROBLEMS.iter().find(|problem| problem.size == job.levels().geometry().size());
        Ok(Self {
            problem: problem.context(
                "the size tells the problem: 14x14 or 28x28 for Binary, 11x7 or 18x12 for Zelda",
            )?,
            job,
        })
    }
}

impl Job for Benchmark {
    fn metrics(&self) -> Vec<&str> {
        vec!["control", "quality", "unique", "evaluations"]
    }

    fn files(&self) -> Vec<PathBuf> {
        self.job.levels().files().to_vec()
    }

    fn run(&self, seed: u64, _: &mut dyn FnMut(f64)) -> Result<Outcome> {
        let Problem { size, enemies, lengths: [least, most], within } = *self.problem;
        let names: &[&str] = if enemies.is_some() {
            &["path player key", "path key door"]
        } else {
            &["longest_path"]
        };
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let control: Vec<usize> = names.iter().map(|_| rng.random_range(least..=most)).collect();
        let job =
            names.iter().zip(&control).try_fold(self.job.clone(), |job, (name, &length)| {
                job.retargeted(name, length as f64)
                    .with_context(|| format!("the fitness needs a target for `{name}`"))
            })?;
        let found = job.run(seed, None, |_| ControlFlow::Continue(()))?;
        let mut outcome = Outcome::default();
        let lengths = found.best.as_ref().and_then(|best| {
            outcome.keep(&best.level.level);
            let text = Text::new(&job.levels().to_text(&best.level));
            enemies.map_or_else(|| text.binary(), |enemies| text.zelda(enemies))
        });
        let holds =
            |test: &dyn Fn(&Vec<usize>) -> bool| f64::from(lengths.as_ref().is_some_and(test));
        outcome.measure(
            "quality",
            holds(&|lengths| lengths.iter().sum::<usize>() >= size.width + size.height),
        );
        outcome.measure(
            "control",
            holds(&|lengths| {
                lengths
                    .iter()
                    .zip(&control)
                    .all(|(length, &asked)| length.abs_diff(asked) <= within)
            }),
        );
        outcome
            .measure("evaluations", found.curve.last().map_or(0, |point| point.evaluations) as f64);
        Ok(outcome)
    }

    fn compare(&self, outcomes: &mut [&mut Outcome]) {
        let levels: Vec<Vec<u32>> = outcomes.iter().map(|outcome| outcome.level.concat()).collect();
        for (run, outcome) in outcomes.iter_mut().enumerate() {
            let own = &levels[run];
            let differs = |other: &Vec<u32>| {
                other.is_empty()
                    || own.iter().zip(other).filter(|(a, b)| a != b).count() as f64
                        >= DIFFERENT * own.len() as f64
            };
            let is_unique = !own.is_empty()
                && levels.iter().enumerate().all(|(place, other)| place == run || differs(other));
            outcome.measure("unique", is_unique.into());
        }
    }

    fn exhibit(&self, seed: u64, outcome: &Outcome) -> Option<Exhibit> {
        let palette = self.job.levels().rules().palette();
        let level = outcome.kept(palette)?;
        Some(Exhibit {
            picture: palette.draw(&level),
            files: vec![("json", palette.level_file(&level, seed).to_json())],
        })
    }

    fn legend(&self) -> &str {
        "Walls are dark. The player is green, the key yellow, the door violet, and enemies red."
    }
}
