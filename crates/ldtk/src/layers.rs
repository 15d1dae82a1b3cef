//! What each layer of a level holds.

use std::collections::HashSet;

use serde_json::Value;
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::Tile;

use crate::{
    LdtkProject,
    auto_layer::AutoLayer,
    model::{LayerType, Rule, RuleGroup, items},
};

/// In all layers together.
const MAX_LAYER_CELLS: usize = 1 << 23;
/// The editor's own seeds are below this.
const SEEDS: u64 = 9_999_999;

/// A tile of a tileset, where it lies in its layer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Laid {
    pub(crate) px: [i64; 2],
    pub(crate) tile: u32,
    pub(crate) flips: u8,
    pub(crate) alpha: f64,
    /// The rule that laid it, if one did.
    pub(crate) rule: Option<i32>,
    /// The index of the layer's cell that it belongs to.
    pub(crate) cell: usize,
}

pub(crate) struct Filled {
    /// All 0, unless it is an IntGrid.
    pub(crate) values: Grid<u32>,
    /// From the bottom up.
    pub(crate) tiles: Vec<Laid>,
    pub(crate) seed: i32,
}

impl LdtkProject {
    /// Whether a level of `size` can be written. The error is the cause to give.
    pub fn check_writable(&self, size: Size) -> Result<(), String> {
        let cells = (0..self.defs.layers.len()).map(|layer| self.layer_size(layer, size).area());
        match cells.fold(0, usize::saturating_add) {
            ..=MAX_LAYER_CELLS => Ok(()),
            _ => Err(format!(
                "an LDtk level's layers may have {MAX_LAYER_CELLS} cells in all; .json and .csv have no such limit"
            )),
        }
    }

    fn layer_size(&self, layer: usize, level: Size) -> Size {
        let cells = |length: usize| {
            length.saturating_mul(self.cell).div_ceil(self.defs.layers[layer].grid())
        };
        Size::new(cells(level.width), cells(level.height))
    }

    /// In the order of their definitions.
    pub(crate) fn layers(&self, level: &Grid<Tile>, seed: u64) -> Vec<Filled> {
        let empty = |layer: usize| Filled {
            values: Grid::filled(self.layer_size(layer, level.size()), 0),
            tiles: Vec::new(),
            seed: ((seed % SEEDS + 7919 * layer as u64) % SEEDS) as i32,
        };
        let mut layers: Vec<Filled> = (0..self.defs.layers.len()).map(empty).collect();
        for (pos, mark) in level
            .iter()
            .flat_map(|(pos, &tile)| self.stacks[tile as usize].iter().map(move |mark| (pos, mark)))
        {
            let grid = self.defs.layers[mark.layer].grid();
            let at = Pos::new(
                pos.x * self.cell / grid + mark.part.x,
                pos.y * self.cell / grid + mark.part.y,
            );
            let Filled { values, tiles, .. } = &mut layers[mark.layer];
            if self.is_value(mark) {
                values[at] = mark.value;
            } else {
                let px = [at.x, at.y].map(|place| (place * grid) as i64);
                tiles.push(Laid {
                    px,
                    tile: mark.value,
                    flips: mark.flips,
                    alpha: 1.0,
                    rule: None,
                    cell: values.size().index(at),
                });
            }
        }
        for layer in 0..layers.len() {
            if let Some(tiles) = self.auto_tiles(layer, &layers) {
                layers[layer].tiles = tiles;
            }
        }
        layers
    }

    fn auto_tiles(&self, layer: usize, layers: &[Filled]) -> Option<Vec<Laid>> {
        let def = &self.defs.layers[layer];
        let source = match def.kind {
            LayerType::IntGrid => layer,
            LayerType::AutoLayer => self.layer(def.auto_source_layer_def_uid)?,
            LayerType::Entities | LayerType::Tiles => return None,
        };
        let groups = def.auto_rule_groups.iter().filter(|group| self.is_applied(layer, group));
        let rules: Vec<&Rule> =
            groups.flat_map(|group| &group.rules).filter(|rule| rule.active).collect();
        let cover =
            self.layer(def.auto_tiles_killed_by_other_layer_uid).map(|other| &layers[other]);
        let covered: HashSet<Pos> = cover
            .into_iter()
            .flat_map(|cover| {
                cover
                    .tiles
                    .iter()
                    .filter(|laid| laid.rule.is_none())
                    .map(|laid| cover.values.size().pos(laid.cell))
            })
            .collect();
        let auto = AutoLayer {
            def,
            tileset: self.tileset_of(layer)?,
            source: &self.defs.layers[source],
            values: &layers[source].values,
            seed: layers[layer].seed,
        };
        Some(auto.tiles(&rules, |pos| covered.contains(&pos)))
    }

    /// New levels have the biomes and the optional rules of the first sample.
    fn is_applied(&self, layer: usize, group: &RuleGroup) -> bool {
        let uid = self.defs.layers[layer].biome_field_uid;
        let field = items(&self.blank["fieldInstances"])
            .iter()
            .find(|field| uid.is_some() && field["defUid"].as_i64() == uid);
        let Some(biomes) = field
            .map(|field| &field["__value"])
            .filter(|_| group.active && !group.required_biome_values.is_empty())
        else {
            let chosen = items(&self.blank["layerInstances"][layer]["optionalRules"]);
            return (group.active && !group.is_optional) || chosen.contains(&group.uid.into());
        };
        let has = |biome: &String| {
            biomes == biome || items(biomes).contains(&Value::from(biome.as_str()))
        };
        let mut wanted = group.required_biome_values.iter();
        if group.biome_requirement_mode == 0 { wanted.any(has) } else { wanted.all(has) }
    }
}
