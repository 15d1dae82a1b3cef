//! Every key that a recipe may have. Spans let a later check point at the line.

use std::{
    collections::BTreeMap,
    num::{NonZeroU16, NonZeroU32, NonZeroU64},
};

use serde::{Deserialize, Serialize, de};
use toml::Spanned;
use wavesmith_evolve::Decoding;
use wavesmith_grid::Direction;
use wavesmith_rules::Adjacency;
use wavesmith_solver::{Order, Recovery, SolverBuilder};

pub(crate) use super::values::{AreaKey, AtKey, Names, PosKey, SizeKey, TileSizeKey, WrapKey};
use super::{
    constraint_keys::{ConstraintKeys, ItemKeys},
    setting::Setting,
};

/// A key of a table whose kind says which keys it has, such as a constraint. Any other is a [`Setting`].
pub(crate) type Key<T> = Option<Spanned<T>>;

/// The value of `key`, if it is there.
pub(crate) fn value<T: Clone>(key: &Key<T>) -> Option<T> {
    key.as_ref().map(|key| key.get_ref().clone())
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Keys {
    #[serde(skip_serializing)]
    format: Option<u32>,
    #[serde(skip_serializing)]
    pub(crate) seed: Option<u64>,
    #[serde(skip_serializing)]
    pub(crate) count: Option<NonZeroU32>,
    #[serde(skip_serializing)]
    pub(crate) threads: Option<NonZeroU16>,
    #[serde(skip_serializing)]
    pub(crate) output: Key<String>,
    pub(crate) gif: Setting<String>,
    pub(crate) scale: Setting<NonZeroU16>,
    /// Colours for pictures, by tile.
    pub(crate) legend: Setting<BTreeMap<String, Spanned<String>>>,
    /// Each is `X,Y=TILE`.
    pub(crate) pin: Setting<Names>,
    #[serde(skip_serializing)]
    pub(crate) constraint: Vec<ConstraintKeys>,
    #[serde(skip_serializing)]
    pub(crate) item: Vec<ItemKeys>,
    #[serde(skip_serializing)]
    pub(crate) biome: Vec<Spanned<BiomeKeys>>,
    #[serde(skip_serializing)]
    pub(crate) edit: Vec<EditKeys>,
    pub(crate) rules: RulesKeys,
    pub(crate) level: LevelKeys,
    pub(crate) solver: SolverKeys,
    pub(crate) fitness: Setting<BTreeMap<String, Spanned<TermKey>>>,
    pub(crate) art: Setting<String>,
    pub(crate) player: PlayerKeys,
    pub(crate) search: SearchKeys,
    pub(crate) patterns: PatternKeys,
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
pub(crate) struct RulesKeys {
    pub(crate) from: Setting<Names>,
    /// Where the files of `from` are, if not beside the recipe.
    pub(crate) folder: Setting<String>,
    pub(crate) model: Setting<ModelKey>,
    pub(crate) pattern: Setting<SizeKey>,
    pub(crate) symmetry: Setting<usize>,
    pub(crate) wrap_input: Setting<WrapKey>,
    pub(crate) adjacency: Setting<AdjacencyKey>,
    pub(crate) ground: Setting<bool>,
    pub(crate) edges: Setting<bool>,
    pub(crate) merge_colours: Setting<u8>,
    pub(crate) subset: Setting<String>,
    pub(crate) levels: Setting<Names>,
    pub(crate) objects: Setting<bool>,
    pub(crate) forbid: Setting<Vec<ForbidKeys>>,
    pub(crate) area: Setting<AreaKey>,
    pub(crate) unknown: Setting<Names>,
    /// Each is `X,Y=TILE`, in the first sample.
    pub(crate) retouch: Setting<Names>,
    pub(crate) share: Setting<BTreeMap<String, Spanned<f64>>>,
    pub(crate) picture: Setting<PictureKey>,
    pub(crate) offset: Setting<PosKey>,
    pub(crate) tile_size: Setting<TileSizeKey>,
    pub(crate) margin: Setting<u16>,
    pub(crate) spacing: Setting<u16>,
    pub(crate) tolerance: Setting<u8>,
    pub(crate) view: Setting<ViewKey>,
    pub(crate) similarity: Setting<f32>,
    pub(crate) turn: Setting<bool>,
    pub(crate) upright: Setting<Vec<[usize; 2]>>,
    pub(crate) colours: Setting<usize>,
    pub(crate) voronoi: Setting<usize>,
    pub(crate) tiles: Setting<BTreeMap<String, f64>>,
    pub(crate) pairs: Setting<Vec<[Spanned<String>; 2]>>,
    pub(crate) directed: Setting<bool>,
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
    Pixels,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DrawsKey {
    Plain,
    Context,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LevelKeys {
    pub(crate) size: Setting<SizeKey>,
    pub(crate) wrap: Setting<WrapKey>,
    pub(crate) overscan: Setting<u16>,
    pub(crate) walkable: Setting<Names>,
    pub(crate) mask: Setting<String>,
    pub(crate) at: Setting<AtKey>,
    pub(crate) endless: Setting<WrapKey>,
    pub(crate) biome_size: Setting<NonZeroU32>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SolverKeys {
    pub(crate) order: Setting<OrderKey>,
    pub(crate) recovery: Setting<RecoveryKey>,
    pub(crate) draws: Setting<DrawsKey>,
    pub(crate) timeout: Setting<f64>,
    pub(crate) budget: Setting<u64>,
    pub(crate) without: Setting<Vec<Spanned<String>>>,
}

impl SolverKeys {
    pub(crate) fn apply(&self, mut builder: SolverBuilder, has_floor: bool) -> SolverBuilder {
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
pub(crate) enum TermKey {
    Weight(f64),
    Target { target: f64, weight: Option<f64>, within: Option<f64> },
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PlayerKeys {
    pub(crate) drops: Setting<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SearchKeys {
    pub(crate) algorithm: Setting<AlgorithmKey>,
    pub(crate) evaluations: Setting<NonZeroU64>,
    pub(crate) epochs: Setting<NonZeroU32>,
    pub(crate) population: Setting<usize>,
    pub(crate) elites: Setting<usize>,
    pub(crate) mutation: Setting<f64>,
    pub(crate) crossover: Setting<f64>,
    pub(crate) decoding: Setting<DecodingKey>,
    pub(crate) temperatures: Setting<[f64; 2]>,
    pub(crate) axes: Setting<[String; 2]>,
    pub(crate) ranges: Setting<[[f64; 2]; 2]>,
    pub(crate) bins: Setting<SizeKey>,
    pub(crate) boost: Setting<f64>,
    pub(crate) resemble: Setting<f64>,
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

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PatternKeys {
    pub(crate) population: Setting<usize>,
    pub(crate) generations: Setting<u16>,
    pub(crate) sample: Setting<SizeKey>,
    pub(crate) operator: Setting<usize>,
    pub(crate) flawless: Setting<f32>,
    pub(crate) diversity: Setting<f64>,
    pub(crate) variety: Setting<f64>,
    pub(crate) traversability: Setting<bool>,
    pub(crate) wrap: Setting<bool>,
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
