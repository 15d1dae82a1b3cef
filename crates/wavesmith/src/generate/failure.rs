//! Says why there is no level, in the user's terms.

use std::time::Duration;

use wavesmith_grid::Wrap;
use wavesmith_solver::{Failure, Solver};

use super::{GenerateJob, watch::Watch};
use crate::Error;

/// The search for a smaller set of culprits stops here or at the time-out, with the smallest found by then.
const CLASH_TIME: Duration = Duration::from_secs(10);

const JOIN_ADVICE: &str = "\nChunks that are made one after another can leave a gap that nothing fits. Make each as a window of \
    one endless world instead, with the same --seed and --at X,Y, and they always fit.";

impl GenerateJob {
    /// `solver` is the one that failed, if the level was being solved as a whole.
    pub(super) fn explain(
        &self,
        failure: &Failure,
        seed: u64,
        solver: Option<&Solver>,
        watch: &mut Watch,
    ) -> Error {
        let when = match failure {
            Failure::Unsatisfiable { cell, .. } => {
                return Error::Unsatisfiable(
                    self.clash.get_or_init(|| self.why_impossible(*cell, watch)).clone(),
                );
            }
            Failure::GaveUp { contradictions, .. } => format!("at contradiction {contradictions}"),
            _ => watch.ending(""),
        };
        let unmet = solver.map(|solver| self.unmet(solver)).unwrap_or_default();
        Error::GaveUp(format!("on seed {seed} {when}{unmet}"))
    }

    /// What kept `solver` from a level, on lines of its own.
    pub(super) fn unmet(&self, solver: &Solver) -> String {
        let site =
            solver.latest_contradiction().and_then(|cell| self.layer().sites_of(cell).next());
        match (&self.plan.unmet(solver)[..], site) {
            ([], None) => String::new(),
            ([], Some(site)) => {
                format!(
                    "\nIt last found nothing to fit the rules near {}",
                    self.rules.place(self.geometry(), site)
                )
            }
            (unmet, _) => format!("\nIt could not meet:\n  {}", unmet.join("\n  ")),
        }
    }

    fn why_impossible(&self, cell: Option<usize>, watch: &mut Watch) -> String {
        let geometry = self.geometry();
        watch.shorten(CLASH_TIME);
        let culprits = self.plan.clash(|| watch.allows(0.0));
        let site = cell.and_then(|cell| self.layer().sites_of(cell).next());
        let preposition = if self.rules.model().pattern(0).size().area() > 1 {
            "in the pattern from"
        } else {
            "at"
        };
        let place = site
            .map(|site| {
                format!("; nothing fits {preposition} {}", self.rules.place(geometry, site))
            })
            .unwrap_or_default();
        let why = match &culprits[..] {
            [] => {
                let wraps = geometry.wrap() != Wrap::NONE;
                let mut why = format!(
                    "the rules cannot fill {geometry}{}{place}",
                    if wraps { " that wraps" } else { "" }
                );
                if !self.rules.samples().is_empty() && !self.rules.model().dead_ends().is_empty() {
                    why += ". Some patterns lead only to the sample's edge: try --wrap-input, or a smaller --pattern";
                }
                why
            }
            [culprit] => format!("the rules do not allow this constraint{place}\n  {culprit}"),
            culprits => {
                let doubt = if watch.has_cut_short() {
                    ", and there was no time to narrow them down"
                } else {
                    ""
                };
                format!(
                    "these constraints cannot hold together{doubt}{place}\n  {}",
                    culprits.join("\n  ")
                )
            }
        };
        let has_join = culprits.iter().any(|culprit| culprit.contains("the join with"));
        if has_join { why + JOIN_ADVICE } else { why }
    }
}
