//! Every key that a recipe may have. Spans let a later check point at the line.

use std::{
    collections::BTreeMap,
    num::{NonZeroU16, NonZeroU32, NonZeroU64},
};

use serde::{Deserialize, de};
use toml::Spanned;
use wavesmith_evolve::Decoding;
use wavesmith_grid::Direction;
use wavesmith_rules::Adjacency;
use wavesmith_solver::{Order, Recovery, SolverBuilder};

use super::constraint_keys::{ConstraintKeys, ItemKeys};
pub(crate) use super::values::{AreaKey, AtKey, Names, PosKey, SizeKey, TileSizeKey, WrapKey};

pub(crate) type Key<T> = Option<Spanned<T>>;

/// The value of `key`, if it is there.
pub(crate) fn value<T: Clone>(key: &Key<T>) -> Option<T> {
    key.as_ref().map(|key| key.get_ref().clone())
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Keys {
    format: Option<u32>,
    pub(crate) seed: Option<u64>,
    pub(crate) count: Option<NonZeroU32>,
    pub(crate) threads: Option<NonZeroU16>,
    pub(crate) output: Key<String>,
    pub(crate) gif: Key<String>,
    pub(crate) scale: Option<NonZeroU16>,
    /// Colours for pictures, by tile.
    pub(crate) legend: BTreeMap<String, Spanned<String>>,
    /// Each is `X,Y=TILE`.
    pub(crate) pin: Key<Names>,
    pub(crate) constraint: Vec<ConstraintKeys>,
    pub(crate) item: Vec<ItemKeys>,
    pub(crate) biome: Vec<Spanned<BiomeKeys>>,
    pub(crate) edit: Vec<EditKeys>,
    pub(crate) rules: RulesKeys,
    pub(crate) level: LevelKeys,
    pub(crate) solver: SolverKeys,
    pub(crate) fitness: BTreeMap<String, Spanned<TermKey>>,
    pub(crate) art: Key<String>,
    pub(crate) player: PlayerKeys,
    pub(crate) search: SearchKeys,
    pub(crate) patterns: PatternKeys,
    // An experiment is a recipe with these besides. The experiment runner reads them.
    runs: de::IgnoredAny,
    experiment: de::IgnoredAny,
    variant: de::IgnoredAny,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RulesKeys {
    pub(crate) from: Key<Names>,
    /// Where the files of `from` are, if not beside the recipe.
    pub(crate) folder: Key<String>,
    pub(crate) model: Key<ModelKey>,
    pub(crate) pattern: Key<SizeKey>,
    pub(crate) symmetry: Key<usize>,
    pub(crate) wrap_input: Key<WrapKey>,
    pub(crate) adjacency: Key<AdjacencyKey>,
    pub(crate) ground: Key<bool>,
    pub(crate) edges: Key<bool>,
    pub(crate) merge_colours: Key<u8>,
    pub(crate) subset: Key<String>,
    pub(crate) levels: Key<Names>,
    pub(crate) objects: Option<bool>,
    #[serde(default)]
    pub(crate) forbid: Vec<ForbidKeys>,
    pub(crate) area: Key<AreaKey>,
    pub(crate) unknown: Key<Names>,
    /// Each is `X,Y=TILE`, in the first sample.
    pub(crate) retouch: Key<Names>,
    #[serde(default)]
    pub(crate) share: BTreeMap<String, Spanned<f64>>,
    pub(crate) picture: Key<PictureKey>,
    pub(crate) offset: Key<PosKey>,
    pub(crate) tile_size: Key<TileSizeKey>,
    #[serde(default)]
    pub(crate) margin: u16,
    #[serde(default)]
    pub(crate) spacing: u16,
    pub(crate) tolerance: Option<u8>,
    pub(crate) view: Option<ViewKey>,
    pub(crate) similarity: Key<f32>,
    #[serde(default)]
    pub(crate) turn: bool,
    #[serde(default)]
    pub(crate) upright: Vec<[usize; 2]>,
    pub(crate) colours: Key<usize>,
    pub(crate) voronoi: Key<usize>,
    pub(crate) tiles: Key<BTreeMap<String, f64>>,
    #[serde(default)]
    pub(crate) pairs: Vec<[Spanned<String>; 2]>,
    #[serde(default)]
    pub(crate) directed: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BiomeKeys {
    /// One of the samples.
    pub(crate) from: Key<String>,
    #[serde(default)]
    pub(crate) share: BTreeMap<String, Spanned<f64>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EditKeys {
    pub(crate) kind: Spanned<EditKind>,
    pub(crate) tile: Key<String>,
    /// `X,Y` for each place, between spaces.
    pub(crate) at: Key<String>,
    pub(crate) area: Key<AreaKey>,
    pub(crate) seed: Key<u64>,
    pub(crate) from: Key<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum EditKind {
    Paint,
    Reroll,
    Lock,
    Unlock,
    Load,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ForbidKeys {
    pub(crate) pair: [Spanned<String>; 2],
    pub(crate) side: Option<SideKey>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ModelKey {
    Adjacent,
    Overlapping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ViewKey {
    Top,
    Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PictureKey {
    Map,
    Sheet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DrawsKey {
    Plain,
    Context,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LevelKeys {
    pub(crate) size: Key<SizeKey>,
    pub(crate) wrap: Key<WrapKey>,
    pub(crate) overscan: Option<u16>,
    pub(crate) walkable: Key<Names>,
    pub(crate) mask: Key<String>,
    pub(crate) at: Key<AtKey>,
    pub(crate) endless: Key<WrapKey>,
    pub(crate) biome_size: Key<NonZeroU32>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SolverKeys {
    pub(crate) order: Option<OrderKey>,
    pub(crate) recovery: Option<RecoveryKey>,
    pub(crate) draws: Key<DrawsKey>,
    pub(crate) timeout: Key<f64>,
    pub(crate) budget: Option<u64>,
}

impl SolverKeys {
    pub(crate) fn apply(&self, mut builder: SolverBuilder, has_floor: bool) -> SolverBuilder {
        // `auto` is what a side view has already: from the bottom up.
        if let Some(order) = self.order.filter(|&order| order != OrderKey::Auto || !has_floor) {
            builder = builder.order(order.into());
        }
        if let Some(recovery) = self.recovery {
            builder = builder.recovery(recovery.into());
        }
        if let Some(budget) = self.budget {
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
pub(crate) enum TermKey {
    Weight(f64),
    Target { target: f64, weight: Option<f64>, within: Option<f64> },
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlayerKeys {
    pub(crate) drops: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SearchKeys {
    pub(crate) algorithm: Option<AlgorithmKey>,
    pub(crate) evaluations: Option<NonZeroU64>,
    pub(crate) epochs: Option<NonZeroU32>,
    pub(crate) population: Key<usize>,
    pub(crate) elites: Key<usize>,
    pub(crate) mutation: Key<f64>,
    pub(crate) crossover: Key<f64>,
    pub(crate) decoding: Key<DecodingKey>,
    pub(crate) temperatures: Key<[f64; 2]>,
    pub(crate) axes: Key<[String; 2]>,
    pub(crate) ranges: Key<[[f64; 2]; 2]>,
    pub(crate) bins: Key<SizeKey>,
    pub(crate) boost: Key<f64>,
    pub(crate) resemble: Key<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AlgorithmKey {
    Annealing,
    Genetic,
    #[serde(rename = "fi-2pop")]
    Fi2Pop,
    MapElites,
    Random,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PatternKeys {
    pub(crate) population: Key<usize>,
    pub(crate) generations: Option<u16>,
    pub(crate) sample: Key<SizeKey>,
    pub(crate) operator: Key<usize>,
    pub(crate) flawless: Key<f32>,
    pub(crate) diversity: Key<f64>,
    pub(crate) variety: Key<f64>,
    pub(crate) traversability: bool,
    pub(crate) wrap: bool,
}

/// Defines the recipe's spelling of a library enum, whose crate does not depend on serde.
macro_rules! spelling {
    ($key:ident for $target:ident: $($variant:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub(crate) enum $key { $($variant),* }

        impl From<$key> for $target {
            fn from(key: $key) -> Self {
                match key { $($key::$variant => Self::$variant),* }
            }
        }
    };
}

spelling!(OrderKey for Order: Auto, Entropy, Deviation, Fewest, Scanline, Original, BottomUp);
spelling!(RecoveryKey for Recovery: Auto, Repair, Sweep, Backtrack, Plain);
spelling!(AdjacencyKey for Adjacency: Overlap, Seen);
spelling!(SideKey for Direction: East, South, West, North);
spelling!(DecodingKey for Decoding: Reencoded, Solved, Direct);
