//! What is lost without a heuristic, seed by seed against the same seeds with it.

use super::trial::Run;

/// Times under this many seconds are mostly noise.
const LEAST_SECONDS: f64 = 0.002;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Loss {
    /// How many fewer seeds give a level.
    pub(super) levels: i64,
    /// The time without it, over the time with it.
    pub(super) time: f64,
    /// How much further from the samples the levels are, of the seeds that give one both ways.
    pub(super) distance: f64,
}

impl Loss {
    pub(super) fn between(with: &[Run], without: &[Run]) -> Self {
        let levels = |runs: &[Run]| runs.iter().filter(|run| run.distance.is_some()).count() as i64;
        let seconds =
            |runs: &[Run]| runs.iter().map(|run| run.seconds.max(LEAST_SECONDS)).sum::<f64>();
        let further = with
            .iter()
            .zip(without)
            .filter_map(|(with, without)| Some(without.distance? - with.distance?));
        Self {
            levels: levels(with) - levels(without),
            time: seconds(without) / seconds(with),
            distance: mean(further),
        }
    }

    /// Over several cases. Each counts alike, however long it takes.
    pub(super) fn overall(losses: impl Iterator<Item = Self> + Clone) -> Self {
        Self {
            levels: losses.clone().map(|loss| loss.levels).sum(),
            time: mean(losses.clone().map(|loss| loss.time.ln())).exp(),
            distance: mean(losses.map(|loss| loss.distance)),
        }
    }

    /// As cells of a Markdown table.
    pub(super) fn cells(self) -> String {
        format!("{} | {:.2} | {:+.3}", self.levels, self.time, self.distance)
    }
}

/// It is 0 of nothing.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / f64::max(count, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_compared_only_where_both_have_a_level() {
        let run = |seconds, distance| Run { seconds, distance };
        let with = [run(1.0, Some(0.25)), run(1.0, Some(0.75))];
        let loss = Loss::between(&with, &[run(2.0, Some(0.5)), run(6.0, None)]);
        assert_eq!(loss, Loss { levels: 1, time: 4.0, distance: 0.25 });
        let both = Loss::overall([loss, Loss::between(&with, &with)].into_iter());
        assert_eq!(both.cells(), "1 | 2.00 | +0.125");
    }
}
