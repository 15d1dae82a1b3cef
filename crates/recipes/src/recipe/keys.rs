//! Every key that a recipe may have. Spans let a later check point at the line.

#![allow(missing_docs, reason = "the manual describes each key")]

use std::{
    collections::BTreeMap,
    num::{NonZeroU16, NonZeroU32, NonZeroU64},
};

use serde::{Deserialize, Serialize, de};
use toml::Spanned;
use wavesmith_evolve::Decoding;
use wavesmith_grid::Direction;

use wavesmith_solver::{Order, Recovery, SolverBuilder};

pub use super::values::{AreaKey, AtKey, Names, PosKey, SizeKey, TileSizeKey, WrapKey};
use super::{
    constraint_keys::{ConstraintKeys, ItemKeys},
    layout_keys::{PrefabKeys, ZoneKeys},
    setting::Setting,
};

/// A key of a table whose kind says which keys it has, such as a constraint. Any other is a [`Setting`].
pub type Key<T> = Option<Spanned<T>>;

/// The value of `key`, if it is there.
pub fn value<T: Clone>(key: &Key<T>) -> Option<T> {
    key.as_ref().map(|key| key.get_ref().clone())
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Keys {
    #[serde(skip_serializing)]
    format: Option<u32>,
    #[serde(skip_serializing)]
    pub seed: Option<u64>,
    #[serde(skip_serializing)]
    pub count: Option<NonZeroU32>,
    #[serde(skip_serializing)]
    pub threads: Option<NonZeroU16>,
    #[serde(skip_serializing)]
    pub output: Key<String>,
    pub gif: Setting<String>,
    pub scale: Setting<NonZeroU16>,
    /// Colours for pictures, by tile.
    pub legend: Setting<BTreeMap<String, Spanned<String>>>,
    /// Each is `X,Y=TILE`.
    pub pin: Setting<Names>,
    #[serde(skip_serializing)]
    pub constraint: Vec<ConstraintKeys>,
    #[serde(skip_serializing)]
    pub item: Vec<ItemKeys>,
    #[serde(skip_serializing)]
    pub biome: Vec<Spanned<BiomeKeys>>,
    #[serde(skip_serializing)]
    pub edit: Vec<EditKeys>,
    #[serde(skip_serializing)]
    pub zone: Vec<ZoneKeys>,
    #[serde(skip_serializing)]
    pub prefab: Vec<PrefabKeys>,
    pub rules: RulesKeys,
    pub level: LevelKeys,
    pub solver: SolverKeys,
    pub fitness: Setting<BTreeMap<String, Spanned<TermKey>>>,
    pub art: Setting<String>,
    pub player: PlayerKeys,
    pub search: SearchKeys,
    pub patterns: PatternKeys,
    // An experiment is a recipe with these besides. The experiment runner reads them.
    #[serde(skip_serializing)]
    runs: de::IgnoredAny,
    #[serde(skip_serializing)]
    experiment: de::IgnoredAny,
    #[serde(skip_serializing)]
    variant: de::IgnoredAny,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct RulesKeys {
    pub from: Setting<Names>,
    /// Where the files of `from` are, if not beside the recipe.
    pub folder: Setting<String>,
    pub model: Setting<ModelKey>,
    pub pattern: Setting<SizeKey>,
    pub symmetry: Setting<usize>,
    pub wrap_input: Setting<WrapKey>,
    pub adjacency: Setting<AdjacencyKey>,
    pub ground: Setting<bool>,
    pub edges: Setting<bool>,
    pub merge_colours: Setting<u8>,
    pub subset: Setting<String>,
    pub levels: Setting<Names>,
    pub objects: Setting<bool>,
    /// By name: things as `thing3`, or by a place `X,Y` of theirs in the first sample.
    pub things: Setting<BTreeMap<String, Spanned<Names>>>,
    pub forbid: Setting<Vec<ForbidKeys>>,
    pub area: Setting<AreaKey>,
    pub unknown: Setting<Names>,
    /// Each is `X,Y=TILE`, in the first sample.
    pub retouch: Setting<Names>,
    pub share: Setting<BTreeMap<String, Spanned<f64>>>,
    pub picture: Setting<PictureKey>,
    pub offset: Setting<PosKey>,
    pub tile_size: Setting<TileSizeKey>,
    pub margin: Setting<u16>,
    pub spacing: Setting<u16>,
    pub tolerance: Setting<u8>,
    pub view: Setting<ViewKey>,
    pub similarity: Setting<f32>,
    pub turn: Setting<bool>,
    pub upright: Setting<Vec<[usize; 2]>>,
    pub colours: Setting<usize>,
    pub voronoi: Setting<usize>,
    pub tiles: Setting<BTreeMap<String, f64>>,
    pub pairs: Setting<Vec<[Spanned<String>; 2]>>,
    pub directed: Setting<bool>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BiomeKeys {
    /// One of the samples.
    pub from: Key<String>,
    #[serde(default)]
    pub share: BTreeMap<String, Spanned<f64>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EditKeys {
    pub kind: Spanned<EditKind>,
    pub tile: Key<String>,
    /// `X,Y` for each place, between spaces.
    pub at: Key<String>,
    pub area: Key<AreaKey>,
    pub seed: Key<u64>,
    pub from: Key<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EditKind {
    Paint,
    Reroll,
    Lock,
    Unlock,
    Load,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ForbidKeys {
    pub pair: [Spanned<String>; 2],
    pub side: Option<SideKey>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ModelKey {
    Adjacent,
    Overlapping,
    Rooms,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AdjacencyKey {
    Overlap,
    Seen,
    Pixels,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ViewKey {
    Top,
    Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PictureKey {
    Map,
    Sheet,
    Pixels,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DrawsKey {
    Plain,
    Context,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct LevelKeys {
    pub size: Setting<SizeKey>,
    pub wrap: Setting<WrapKey>,
    pub overscan: Setting<u16>,
    pub walkable: Setting<Names>,
    pub solid: Setting<Names>,
    pub mask: Setting<String>,
    pub sketch: Setting<String>,
    pub at: Setting<AtKey>,
    pub endless: Setting<WrapKey>,
    pub biome_size: Setting<NonZeroU32>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct SolverKeys {
    pub order: Setting<OrderKey>,
    pub recovery: Setting<RecoveryKey>,
    pub draws: Setting<DrawsKey>,
    pub timeout: Setting<f64>,
    pub budget: Setting<u64>,
    pub without: Setting<Vec<Spanned<String>>>,
}

impl SolverKeys {
    pub fn apply(&self, mut builder: SolverBuilder, has_floor: bool) -> SolverBuilder {
        // `auto` is what a side view has already: from the bottom up.
        if let Some(order) = self.order.get().filter(|&order| order != OrderKey::Auto || !has_floor)
        {
            builder = builder.order(order.into());
        }
        if let Some(recovery) = self.recovery.get() {
            builder = builder.recovery(recovery.into());
        }
        if let Some(budget) = self.budget.get() {
            builder = builder.budget(budget);
        }
        builder
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a weight, or { target = .., weight = .. }"
)]
pub enum TermKey {
    Weight(f64),
    Target { target: f64, weight: Option<f64>, within: Option<f64> },
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlayerKeys {
    pub drops: Setting<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct SearchKeys {
    pub algorithm: Setting<AlgorithmKey>,
    pub evaluations: Setting<NonZeroU64>,
    pub epochs: Setting<NonZeroU32>,
    pub population: Setting<usize>,
    pub elites: Setting<usize>,
    pub mutation: Setting<f64>,
    pub crossover: Setting<f64>,
    pub decoding: Setting<DecodingKey>,
    pub temperatures: Setting<[f64; 2]>,
    pub axes: Setting<[String; 2]>,
    pub ranges: Setting<[[f64; 2]; 2]>,
    pub bins: Setting<SizeKey>,
    pub boost: Setting<f64>,
    pub resemble: Setting<f64>,
    pub novelty: Setting<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AlgorithmKey {
    Annealing,
    Genetic,
    #[serde(rename = "fi-2pop")]
    Fi2Pop,
    MapElites,
    Random,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct PatternKeys {
    pub population: Setting<usize>,
    pub generations: Setting<u16>,
    pub sample: Setting<SizeKey>,
    pub operator: Setting<usize>,
    pub flawless: Setting<f32>,
    pub diversity: Setting<f64>,
    pub variety: Setting<f64>,
    pub traversability: Setting<bool>,
    pub wrap: Setting<bool>,
}

/// Defines the recipe's spelling of a library enum, whose crate does not depend on serde.
macro_rules! spelling {
    ($key:ident for $target:ident: $($variant:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum $key { $($variant),* }

        impl From<$key> for $target {
            fn from(key: $key) -> Self {
                match key { $($key::$variant => Self::$variant),* }
            }
        }
    };
}

spelling!(OrderKey for Order: Auto, Entropy, Deviation, Fewest, Scanline, Original, BottomUp);
spelling!(RecoveryKey for Recovery: Auto, Repair, Sweep, Backtrack, Plain);

spelling!(SideKey for Direction: East, South, West, North);
spelling!(DecodingKey for Decoding: Reencoded, Solved, Direct);
