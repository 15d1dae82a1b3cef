//! Says why there is no level, in the user's terms.

use wavesmith_formats::InputError;
use wavesmith_grid::Wrap;
use wavesmith_level::{Geometry, LevelError, Report, TimeLimit, Watch};
use wavesmith_solver::Failure;

use super::GenerateJob;
use crate::{Error, Recipe};

const JOIN_ADVICE: &str = "\nChunks that are made one after another can leave a gap that nothing fits. Make each as a window of \
    one endless world instead, with the same --seed and --at X,Y, and they always fit.";

/// When `watch` stopped the work, then `detail`, and what to do about it.
pub(crate) fn ending(watch: &Watch, detail: &str) -> String {
    let when = match watch.limit_reached() {
        Some(TimeLimit::Total(time)) => format!("at the time-out of {} s", time.as_secs_f64()),
        Some(TimeLimit::Stall(time)) => format!("after {} s without progress", time.as_secs_f64()),
        None => return format!("when it was told to stop{detail}"),
    };
    format!("{when}{detail}; --timeout allows more")
}

/// For a level that cannot be set up, which is most often for its size.
pub(super) fn of_size(recipe: &Recipe, geometry: &Geometry, error: &LevelError) -> InputError {
    match error {
        LevelError::OutOfMemory { .. } => {
            recipe.error(&recipe.keys.level.size, format!("{geometry} {error}"))
        }
        _ => recipe.error(&recipe.keys.level.size, error),
    }
}

impl GenerateJob {
    /// For an `error` that no seed would avoid, and that is no clash.
    pub(super) fn setup_error(&self, error: LevelError) -> Error {
        let advice = if self.rules.samples().is_empty() {
            ""
        } else {
            "; try --wrap-input, or a smaller --pattern"
        };
        match error {
            LevelError::NoPlane { .. } => Error::Unsatisfiable(format!("{error}{advice}")),
            LevelError::NoBackground => {
                Error::GaveUp(format!("looking for a background: {error}{advice}"))
            }
            LevelError::PinLost { .. } => Error::GaveUp(format!("since {error}")),
            LevelError::Finite => InputError::new(
                self.recipe.document.path(),
                "an endless world needs `at` under [level]",
            )
            .into(),
            _ => of_size(&self.recipe, self.geometry(), &error).into(),
        }
    }

    pub(super) fn explain(
        &self,
        error: LevelError,
        seed: u64,
        report: &Report,
        watch: &Watch,
    ) -> Error {
        let when = match error {
            LevelError::Clash { constraints } => {
                return Error::Unsatisfiable(self.why_impossible(
                    &constraints,
                    report.stuck_at,
                    watch,
                ));
            }
            LevelError::Failed(Failure::GaveUp { contradictions, .. }) => {
                format!("at contradiction {contradictions}")
            }
            LevelError::Failed(_) => ending(watch, ""),
            LevelError::NoRoom { .. } | LevelError::Unarranged { .. } => format!("since {error}"),
            LevelError::Unmet { fault } => ending(watch, &format!(", with {fault}")),
            error => return self.setup_error(error),
        };
        let unmet = match (&report.unmet[..], report.stuck_at) {
            ([], None) => String::new(),
            ([], Some(site)) => format!(
                "\nIt last found nothing to fit the rules near {}",
                self.rules.place(self.geometry(), site)
            ),
            (unmet, _) => format!("\nIt could not meet:\n  {}", unmet.join("\n  ")),
        };
        Error::GaveUp(format!("on seed {seed} {when}{unmet}"))
    }

    fn why_impossible(&self, culprits: &[String], site: Option<usize>, watch: &Watch) -> String {
        let geometry = self.geometry();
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
        let why = match culprits {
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
