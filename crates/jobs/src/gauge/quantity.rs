//! What a name under `[fitness]` means.

use wavesmith_formats::InputError;
use wavesmith_metrics::Measure::{self, *};
use wavesmith_solver::Tile;

use crate::Rules;

pub(super) const OF_WALKS: [Measure; 4] = [LongestPath, DeadEnds, Loops, Regions];
pub(super) const OF_THE_PLAYER: [Measure; 4] = [Novelty, Safety, Complexity, Coverage];
pub(super) const OF_PLATFORMERS: [Measure; 4] = [Density, Linearity, Leniency, Jumps];
pub(super) const OF_COURSES: [Measure; 2] = [RouteLength, Jumps];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Quantity {
    Measure(Measure),
    /// Of the sites that have one of these tiles or items.
    Share(Vec<Tile>),
    /// The steps between the nearest two of these.
    Path([Vec<Tile>; 2]),
}

impl Quantity {
    /// The error is the cause to give.
    pub(super) fn named(name: &str, rules: &Rules) -> Result<Self, String> {
        let palette = rules.palette();
        if let Some(tile) = name.strip_prefix("share ") {
            return palette.select(tile).map(Self::Share);
        }
        if let Some(ends) = name.strip_prefix("path ") {
            // A tile's name may have a space in it too.
            let mut splits = ends.match_indices(' ').map(|(at, _)| {
                Ok(Self::Path([palette.select(&ends[..at])?, palette.select(&ends[at + 1..])?]))
            });
            let first = splits.next().ok_or("write \"path A B\", with two tiles or items")?;
            return first.or_else(|cause| splits.find(Result::is_ok).unwrap_or(Err(cause)));
        }
        let all = || {
            [OF_WALKS, OF_THE_PLAYER, OF_PLATFORMERS]
                .into_iter()
                .flatten()
                .chain([RouteLength, Resemblance])
        };
        all().find(|measure| measure.name() == name).map(Self::Measure).ok_or_else(|| {
            InputError::unknown_name(
                "measure",
                name,
                all().map(Measure::name).chain(["share TILE", "path A B"]),
            )
        })
    }

    pub(super) fn is_one_of(&self, measures: &[Measure]) -> bool {
        matches!(self, Self::Measure(measure) if measures.contains(measure))
    }

    pub(super) fn needs_walkable(&self) -> bool {
        matches!(self, Self::Path(_)) || self.is_one_of(&OF_WALKS) || self.is_one_of(&OF_THE_PLAYER)
    }
}
