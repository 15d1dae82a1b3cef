//! The keys of `[[constraint]]` and `[[item]]`.

#![allow(missing_docs, reason = "the manual describes each key")]

use std::{collections::BTreeMap, num::NonZeroU16, ops::RangeInclusive};

use serde::{Deserialize, de::IgnoredAny};
use toml::Spanned;
use wavesmith_constraints::Axis;
use wavesmith_formats::{Document, InputError};

use super::{
    keys::{Key, Names, SideKey},
    layout_keys::{StepsKeys, WhereKey},
};

/// A joined neighbour's key, and which way it lies along x and y.
pub const JOINS: [(&str, [isize; 2]); 8] = [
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
pub enum Kind {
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
    Way,
    Rotation,
}

impl Kind {
    /// As a recipe writes it.
    pub fn name(self) -> String {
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
            Self::Rotation => "order pairs flip",
            Self::Way => "between width tile tiles open sockets",
            Self::Companion => "tile tiles needs distance",
            Self::Ring => "around distance tile tiles",
            Self::Exclude => "around tile tiles radius",
            Self::Reweight => "around tile tiles factor radius",
            Self::WeightMap => "from tile tiles factor",
            Self::Playable => "from flat reach traps",
            Self::Locks => "start goal locks tile tiles open sockets",
            Self::Path => "between length tile tiles open sockets",
            Self::Regions => "count size tile tiles open sockets",
            Self::NoLoops | Self::LoopsOnly => "tile tiles open sockets",
        };
        keys.split(' ').collect()
    }
}

/// The keys of all kinds. `check_kinds` refuses those that are unknown, or another kind's.
#[derive(Clone, Debug, Deserialize)]
pub struct ConstraintKeys {
    pub kind: Spanned<Kind>,
    #[serde(alias = "tile")]
    pub tiles: Key<Names>,
    pub around: Key<Names>,
    pub needs: Key<Names>,
    pub reach: Key<Names>,
    pub sockets: Key<Names>,
    pub at: Key<Place>,
    pub between: Key<Vec<Place>>,
    pub open: Option<BTreeMap<Spanned<String>, Vec<OpeningKey>>>,
    pub x: Key<Limits>,
    pub y: Key<Limits>,
    pub z: Key<Limits>,
    pub distance: Key<Limits>,
    pub share: Key<Shares>,
    pub min: Option<usize>,
    pub max: Option<usize>,
    pub width: Option<usize>,
    pub radius: Option<usize>,
    pub order: Key<usize>,
    pub axis: Option<AxisKey>,
    #[serde(default)]
    pub pairs: Vec<[Spanned<String>; 2]>,
    pub factor: Key<f64>,
    pub from: Key<String>,
    pub unknown: Option<String>,
    pub keep: Option<bool>,
    pub flat: Option<NonZeroU16>,
    pub traps: Key<bool>,
    pub sides: Option<Vec<SideKey>>,
    pub flip: Option<bool>,
    pub start: Key<Names>,
    pub goal: Key<Names>,
    pub locks: Option<Vec<LockKeys>>,
    pub length: Key<Limits>,
    pub count: Key<Limits>,
    pub size: Key<LeastKey>,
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
    /// A `connected` that says nothing else.
    pub fn of_usual_ways() -> Self {
        toml::from_str("kind = 'connected'").expect("it needs no other key")
    }

    pub fn axes(&self, default: AxisKey) -> &'static [Axis] {
        match self.axis.unwrap_or(default) {
            AxisKey::X => &[Axis::X],
            AxisKey::Y => &[Axis::Y],
            AxisKey::Both => &[Axis::X, Axis::Y],
        }
    }

    /// In the order of [`JOINS`].
    pub fn neighbours(&self) -> [&Key<String>; 8] {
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
pub struct LockKeys {
    pub key: Spanned<Names>,
    pub lock: Spanned<Names>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "{ min = .. }")]
pub struct LeastKey {
    pub min: usize,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ItemKeys {
    pub name: Spanned<String>,
    pub on: Spanned<Names>,
    pub glyph: Option<char>,
    pub weight: Key<f64>,
    pub frequency: Key<Limits>,
    #[serde(rename = "where")]
    pub site: Option<WhereKey>,
    pub steps: Option<StepsKeys>,
    pub behind: Key<String>,
    #[serde(rename = "in")]
    pub zone: Key<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AxisKey {
    X,
    Y,
    Both,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a place, such as [3, 4]")]
pub enum Place {
    Coordinates(Vec<usize>),
    Number(usize),
    Name(String),
}

impl Place {
    /// As on a command line.
    pub fn text(&self) -> String {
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
pub enum Limits {
    Exactly(usize),
    Between { min: Option<usize>, max: Option<usize> },
}

impl Limits {
    /// With `least` as the minimum if none is given.
    pub fn range(self, least: usize) -> RangeInclusive<usize> {
        match self {
            Self::Exactly(number) => number..=number,
            Self::Between { min, max } => min.unwrap_or(least)..=max.unwrap_or(usize::MAX),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shares {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// A side by which a tile can be left. The first four are in the order of `Direction`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum OpeningKey {
    East,
    South,
    West,
    North,
    Up,
    Down,
}
