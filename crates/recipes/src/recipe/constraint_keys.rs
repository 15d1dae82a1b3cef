//! The keys of `[[constraint]]` and `[[item]]`.

use std::{collections::BTreeMap, num::NonZeroU16, ops::RangeInclusive};

use serde::{Deserialize, de::IgnoredAny};
use toml::Spanned;
use wavesmith_constraints::Axis;
use wavesmith_formats::{Document, InputError};

use super::keys::{Key, Names, SideKey};

/// A joined neighbour's key, and which way it lies along x and y.
pub(crate) const JOINS: [(&str, [isize; 2]); 8] = [
    ("north", [0, -1]),
    ("east", [1, 0]),
    ("south", [0, 1]),
    ("west", [-1, 0]),
    ("north_east", [1, -1]),
    ("south_east", [1, 1]),
    ("south_west", [-1, 1]),
    ("north_west", [-1, -1]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Pin,
    Ban,
    Bound,
    Border,
    Paint,
    Redo,
    Join,
    Count,
    Connected,
    Separation,
    LongestRun,
    Mirror,
    Companion,
    Ring,
    Exclude,
    Reweight,
    WeightMap,
    Playable,
    Locks,
    Path,
    Regions,
    NoLoops,
    LoopsOnly,
}

impl Kind {
    /// As a recipe writes it.
    pub(crate) fn name(self) -> String {
        let spelled = |letter: char| {
            if letter.is_uppercase() {
                format!("_{}", letter.to_lowercase())
            } else {
                letter.to_string()
            }
        };
        format!("{self:?}").chars().map(spelled).collect::<String>()[1..].to_owned()
    }

    /// `tile` and `tiles` are one key with two spellings.
    fn keys(self) -> Vec<&'static str> {
        let keys = match self {
            Self::Pin | Self::Ban => "at tile tiles",
            Self::Bound => "tile tiles x y z",
            Self::Border => "tile tiles width sides",
            Self::Paint => "from at unknown keep",
            Self::Redo => "from x y keep",
            Self::Join => return JOINS.map(|(key, _)| key).to_vec(),
            Self::Count => "tile tiles min max share",
            Self::Connected => "tile tiles between reach open sockets",
            Self::Separation => "tile tiles min",
            Self::LongestRun => "tile tiles max axis",
            Self::Mirror => "axis pairs flip",
            Self::Companion => "tile tiles needs distance",
            Self::Ring => "around distance tile tiles",
            Self::Exclude => "around tile tiles radius",
            Self::Reweight => "around tile tiles factor radius",
            Self::WeightMap => "from tile tiles factor",
            Self::Playable => "from flat",
            Self::Locks => "start goal locks tile tiles open sockets",
            Self::Path => "between length tile tiles open sockets",
            Self::Regions => "count size tile tiles open sockets",
            Self::NoLoops | Self::LoopsOnly => "tile tiles open sockets",
        };
        keys.split(' ').collect()
    }
}

/// The keys of all kinds. [`check_kinds`] refuses those that are unknown, or another kind's.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct ConstraintKeys {
    pub(crate) kind: Spanned<Kind>,
    #[serde(alias = "tile")]
    pub(crate) tiles: Key<Names>,
    pub(crate) around: Key<Names>,
    pub(crate) needs: Key<Names>,
    pub(crate) reach: Key<Names>,
    pub(crate) sockets: Key<Names>,
    pub(crate) at: Key<Place>,
    pub(crate) between: Key<Vec<Place>>,
    pub(crate) open: Option<BTreeMap<Spanned<String>, Vec<OpeningKey>>>,
    pub(crate) x: Key<Limits>,
    pub(crate) y: Key<Limits>,
    pub(crate) z: Key<Limits>,
    pub(crate) distance: Key<Limits>,
    pub(crate) share: Key<Shares>,
    pub(crate) min: Option<usize>,
    pub(crate) max: Option<usize>,
    pub(crate) width: Option<usize>,
    pub(crate) radius: Option<usize>,
    pub(crate) axis: Option<AxisKey>,
    #[serde(default)]
    pub(crate) pairs: Vec<[Spanned<String>; 2]>,
    pub(crate) factor: Key<f64>,
    pub(crate) from: Key<String>,
    pub(crate) unknown: Option<String>,
    pub(crate) keep: Option<bool>,
    pub(crate) flat: Option<NonZeroU16>,
    pub(crate) sides: Option<Vec<SideKey>>,
    pub(crate) flip: Option<bool>,
    pub(crate) start: Key<Names>,
    pub(crate) goal: Key<Names>,
    pub(crate) locks: Option<Vec<LockKeys>>,
    pub(crate) length: Key<Limits>,
    pub(crate) count: Key<Limits>,
    pub(crate) size: Key<LeastKey>,
    north: Key<String>,
    east: Key<String>,
    south: Key<String>,
    west: Key<String>,
    north_east: Key<String>,
    south_east: Key<String>,
    south_west: Key<String>,
    north_west: Key<String>,
}

impl ConstraintKeys {
    pub(crate) fn axes(&self, default: AxisKey) -> &'static [Axis] {
        match self.axis.unwrap_or(default) {
            AxisKey::X => &[Axis::X],
            AxisKey::Y => &[Axis::Y],
            AxisKey::Both => &[Axis::X, Axis::Y],
        }
    }

    /// In the order of [`JOINS`].
    pub(crate) fn neighbours(&self) -> [&Key<String>; 8] {
        [
            &self.north,
            &self.east,
            &self.south,
            &self.west,
            &self.north_east,
            &self.south_east,
            &self.south_west,
            &self.north_west,
        ]
    }
}

pub(super) fn check_kinds(document: &Document) -> Result<(), InputError> {
    #[derive(Deserialize)]
    struct Constraints<T> {
        #[serde(default = "Vec::new")]
        constraint: Vec<T>,
    }
    let typed = document.parse::<Constraints<ConstraintKeys>>()?.constraint;
    let written =
        document.parse::<Constraints<BTreeMap<Spanned<String>, IgnoredAny>>>()?.constraint;
    for (typed, written) in typed.iter().zip(written) {
        let known = typed.kind.get_ref().keys();
        if let Some(key) = written
            .keys()
            .find(|key| key.get_ref() != "kind" && !known.contains(&key.get_ref().as_str()))
        {
            return Err(
                document.error(key.span(), InputError::unknown_name("key", key.get_ref(), known))
            );
        }
    }
    Ok(())
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LockKeys {
    pub(crate) key: Spanned<Names>,
    pub(crate) lock: Spanned<Names>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "{ min = .. }")]
pub(crate) struct LeastKey {
    pub(crate) min: usize,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ItemKeys {
    pub(crate) name: Spanned<String>,
    pub(crate) on: Spanned<Names>,
    pub(crate) glyph: Option<char>,
    pub(crate) weight: Key<f64>,
    pub(crate) frequency: Key<Limits>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AxisKey {
    X,
    Y,
    Both,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a place, such as [3, 4]")]
pub(crate) enum Place {
    Coordinates(Vec<usize>),
    Number(usize),
    Name(String),
}

impl Place {
    /// As on a command line.
    pub(crate) fn text(&self) -> String {
        match self {
            Self::Coordinates(numbers) => {
                numbers.iter().map(usize::to_string).collect::<Vec<String>>().join(", ")
            }
            Self::Number(number) => number.to_string(),
            Self::Name(name) => name.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a whole number, or { min = .., max = .. }"
)]
pub(crate) enum Limits {
    Exactly(usize),
    Between { min: Option<usize>, max: Option<usize> },
}

impl Limits {
    /// With `least` as the minimum if none is given.
    pub(crate) fn range(self, least: usize) -> RangeInclusive<usize> {
        match self {
            Self::Exactly(number) => number..=number,
            Self::Between { min, max } => min.unwrap_or(least)..=max.unwrap_or(usize::MAX),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Shares {
    pub(crate) min: Option<f64>,
    pub(crate) max: Option<f64>,
}

/// A side by which a tile can be left. The first four are in the order of `Direction`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum OpeningKey {
    East,
    South,
    West,
    North,
    Up,
    Down,
}
