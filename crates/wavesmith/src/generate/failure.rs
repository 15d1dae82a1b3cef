//! Says why there is no level, in the user's terms.

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use wavesmith_grid::Wrap;
use wavesmith_solver::{Failure, SolverBuilder};

use super::GenerateJob;
use crate::{Error, shape::Shape};

/// The search for a smaller set of culprits stops here, with the smallest found by then.
const CLASH_TIME: Duration = Duration::from_secs(10);
const CLASH_BUDGET: u64 = 20_000;

/// What it takes to find the constraints that clash.
#[derive(Clone, Debug)]
pub(super) struct Blame {
    pub(super) builder: SolverBuilder,
    labels: Vec<String>,
    pub(super) shape: Shape,
    culprits: OnceLock<Vec<String>>,
}

impl Blame {
    pub(super) fn new(builder: SolverBuilder, labels: Vec<String>, shape: Shape) -> Self {
        Self { builder, labels, shape, culprits: OnceLock::new() }
    }

    fn culprits(&self, time: Duration) -> &[String] {
        self.culprits.get_or_init(|| {
            let started = Instant::now();
            let clash = self.builder.clash(CLASH_BUDGET, || started.elapsed() < time);
            let mut culprits: Vec<String> =
                clash.into_iter().map(|place| self.labels[place].clone()).collect();
            culprits.dedup();
            culprits
        })
    }
}

impl GenerateJob {
    pub(super) fn explain(&self, failure: &Failure, seed: u64) -> Error {
        match failure {
            Failure::Unsatisfiable { cell, .. } => Error::Unsatisfiable(self.why_impossible(*cell)),
            Failure::GaveUp { contradictions, .. } => {
                Error::GaveUp(format!("on seed {seed} at contradiction {contradictions}"))
            }
            _ => Error::GaveUp(format!(
                "on seed {seed} at the time-out of {} s; --timeout allows more",
                self.timeout.as_secs_f64()
            )),
        }
    }

    fn why_impossible(&self, cell: Option<usize>) -> String {
        let shape = &self.blame.shape;
        let site = cell.and_then(|cell| self.layer.sites_of(cell).next());
        let preposition = if self.rules.model().pattern(0).size().area() > 1 {
            "in the pattern from"
        } else {
            "at"
        };
        let place = site
            .map(|site| format!("; nothing fits {preposition} {}", shape.describe(site)))
            .unwrap_or_default();
        match self.blame.culprits(CLASH_TIME.min(self.timeout)) {
            [] => {
                let wraps = self.layer.as_grid().is_some_and(|(_, wrap)| wrap != Wrap::NONE);
                let mut why = format!(
                    "the rules cannot fill {shape}{}{place}",
                    if wraps { " that wraps" } else { "" }
                );
                if !self.rules.samples().is_empty() && !self.rules.model().dead_ends().is_empty() {
                    why += ". Some patterns lead only to the sample's edge: try --wrap-input, or a smaller --pattern";
                }
                why
            }
            [culprit] => format!("the rules do not allow this constraint{place}\n  {culprit}"),
            culprits => {
                format!("these constraints cannot hold together\n  {}", culprits.join("\n  "))
            }
        }
    }
}
