//! What can be measured, by the one name that it has in recipes, reports and scores.

use std::fmt;

use wavesmith_grid::Grid;

macro_rules! measures {
    ($($(#[$meaning:meta])* $variant:ident $name:literal,)*) => {
        /// Something about a level that is a number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Measure { $($(#[$meaning])* $variant),* }

        impl Measure {
            /// Every measure.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// What it is called.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

measures! {
    /// See [`Experience::novelty`](crate::Experience::novelty).
    Novelty "novelty",
    /// See [`Experience::safety`](crate::Experience::safety).
    Safety "safety",
    /// See [`Experience::complexity`](crate::Experience::complexity).
    Complexity "complexity",
    /// See [`Experience::coverage`](crate::Experience::coverage).
    Coverage "coverage",
    /// The Kullback-Leibler divergence of the level's tiles from their expected shares.
    Kl "kl",
    /// 1 if a platformer level can be finished, and 0 if it cannot.
    Playable "playable",
    /// How far along the agent gets, from 0 to 1.
    Completion "completion",
    /// See [`Game::density`](crate::platformer::Game::density).
    Density "density",
    /// See [`Game::linearity`](crate::platformer::Game::linearity).
    Linearity "linearity",
    /// See [`Game::leniency`](crate::platformer::Game::leniency).
    Leniency "leniency",
    /// The most columns in a row that are all the same.
    LongestFlat "longest_flat",
    /// The Kullback-Leibler divergence of the level's patterns from a sample's.
    PatternKl "pattern_kl",
    /// The most columns in a row that a sample has too.
    LongestCopy "longest_copy",
    /// The squared Hellinger distance of the level's patterns from a sample's: from 0 if their shares are
    /// the same, to 1 if they have none in common.
    Distance "distance",
    /// The share of a sample's different tiles that the level has.
    TilesUsed "tiles_used",
    /// The share of the level's busy 12x12 windows that agree with a window of a sample in nine cells of ten. In a
    /// busy one, no tile fills three quarters.
    Copied "copied",
    /// The largest share of the level's marks that one shift of a sample explains. A mark is a cell whose tile is less
    /// than 2% of the samples.
    SameLayout "same_layout",
    /// How many different tiles there are, whichever way they are turned.
    Distinct "distinct",
    /// How well the pictures of neighbouring tiles meet, from 0 to 1.
    Seams "seams",
    /// The share of the picture's pixels that are not opaque.
    Holes "holes",
    /// How many houses there are.
    Houses "houses",
    /// See [`traversability`](crate::traversability).
    Traversability "traversability",
    /// See [`distinct_colours`](crate::distinct_colours).
    Colours "colours",
    /// Machado et al.'s estimate of the picture's complexity.
    Jpeg "jpeg",
    /// The steps of the longest of all shortest walks.
    LongestPath "longest_path",
    /// How many walkable sites lead to only one other.
    DeadEnds "dead_ends",
    /// See [`Floorplan::loops`](crate::Floorplan::loops).
    Loops "loops",
    /// How many walkable parts there are that do not reach each other.
    Regions "regions",
    /// 1 less [`Measure::Distance`]. With overlapping patterns, that is averaged with the same for larger windows.
    Resemblance "resemblance",
    /// See [`Game::jumps`](crate::platformer::Game::jumps).
    Jumps "jumps",
    /// The cells that a platformer's player passes on the route with the fewest jumps.
    RouteLength "route_length",
}

impl Measure {
    /// The one with this `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|measure| measure.name() == name)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Takes some measures of levels whose cells are `Cell`s.
///
/// ```
/// use wavesmith_grid::Grid;
/// use wavesmith_metrics::{Measure, Meter, platformer::Game};
///
/// let level = Grid::from_rows(["M-----F", "XX---XX"].map(str::chars)).unwrap();
/// assert_eq!(Game::default().readings(&level, &[Measure::Playable]), [(Measure::Playable, 1.0)]);
/// ```
pub trait Meter<Cell> {
    /// Those that it can take.
    fn measures(&self) -> &'static [Measure];

    /// The value of each `wanted` measure in turn, but for those that it cannot take of this `level`.
    fn readings(&mut self, level: &Grid<Cell>, wanted: &[Measure]) -> Vec<(Measure, f64)>;

    /// The value of every measure that it can take of `level`.
    fn all_readings(&mut self, level: &Grid<Cell>) -> Vec<(Measure, f64)> {
        self.readings(level, self.measures())
    }
}

pub(crate) fn each(
    wanted: &[Measure],
    mut value: impl FnMut(Measure) -> Option<f64>,
) -> Vec<(Measure, f64)> {
    wanted.iter().filter_map(|&measure| Some((measure, value(measure)?))).collect()
}
