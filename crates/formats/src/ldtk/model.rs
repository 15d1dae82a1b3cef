//! The parts of a project that are read, under LDtk's own names. The rest stays JSON, and is carried over.

use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Project {
    pub(super) defs: Defs,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Defs {
    /// From the top down.
    pub(super) layers: Vec<LayerDef>,
    pub(super) entities: Vec<EntityDef>,
    pub(super) tilesets: Vec<TilesetDef>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(super) enum LayerType {
    IntGrid,
    Entities,
    Tiles,
    AutoLayer,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LayerDef {
    pub(super) uid: i64,
    pub(super) identifier: String,
    #[serde(rename = "__type")]
    pub(super) kind: LayerType,
    pub(super) grid_size: std::num::NonZeroU16,
    pub(super) display_opacity: f64,
    pub(super) px_offset_x: i32,
    pub(super) px_offset_y: i32,
    #[serde(default)]
    pub(super) tile_pivot_x: f64,
    #[serde(default)]
    pub(super) tile_pivot_y: f64,
    pub(super) int_grid_values: Vec<IntGridValue>,
    #[serde(default)]
    pub(super) auto_rule_groups: Vec<RuleGroup>,
    pub(super) auto_source_layer_def_uid: Option<i64>,
    pub(super) auto_tiles_killed_by_other_layer_uid: Option<i64>,
    pub(super) biome_field_uid: Option<i64>,
}

impl LayerDef {
    pub(super) fn grid(&self) -> usize {
        self.grid_size.get().into()
    }

    pub(super) fn value(&self, value: u32) -> Option<&IntGridValue> {
        self.int_grid_values.iter().find(|known| known.value == value)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct IntGridValue {
    pub(super) value: u32,
    pub(super) identifier: Option<String>,
    pub(super) color: String,
    #[serde(default)]
    pub(super) group_uid: i64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct RuleGroup {
    pub(super) uid: i64,
    pub(super) active: bool,
    #[serde(default)]
    pub(super) is_optional: bool,
    #[serde(default)]
    pub(super) required_biome_values: Vec<String>,
    /// 0 if any of those will do, and 1 if it needs all.
    #[serde(default)]
    pub(super) biome_requirement_mode: u8,
    pub(super) rules: Vec<Rule>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(super) struct Rule {
    pub(super) uid: i32,
    pub(super) active: bool,
    pub(super) size: u8,
    pub(super) pattern: Vec<i32>,
    pub(super) out_of_bounds_value: Option<u32>,
    pub(super) tile_rects_ids: Vec<Vec<u32>>,
    /// In place of those, before LDtk 1.5.
    pub(super) tile_ids: Option<Vec<u32>>,
    pub(super) tile_mode: String,
    pub(super) alpha: Option<f64>,
    pub(super) chance: f64,
    pub(super) break_on_match: bool,
    pub(super) flip_x: bool,
    pub(super) flip_y: bool,
    pub(super) checker: String,
    pub(super) x_modulo: u16,
    pub(super) y_modulo: u16,
    pub(super) x_offset: i32,
    pub(super) y_offset: i32,
    pub(super) pivot_x: f64,
    pub(super) pivot_y: f64,
    pub(super) tile_x_offset: i32,
    pub(super) tile_y_offset: i32,
    pub(super) tile_random_x_min: i32,
    pub(super) tile_random_x_max: i32,
    pub(super) tile_random_y_min: i32,
    pub(super) tile_random_y_max: i32,
    pub(super) perlin_active: bool,
    pub(super) perlin_seed: f64,
    pub(super) perlin_scale: f64,
    pub(super) perlin_octaves: f64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EntityDef {
    pub(super) uid: i64,
    pub(super) identifier: String,
    pub(super) color: String,
    #[serde(default)]
    pub(super) max_count: usize,
    #[serde(default)]
    pub(super) limit_scope: String,
    #[serde(default)]
    pub(super) render_mode: String,
    #[serde(default)]
    pub(super) export_to_toc: bool,
    #[serde(default)]
    pub(super) field_defs: Vec<FieldDef>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct FieldDef {
    pub(super) uid: i64,
    #[serde(default)]
    pub(super) export_to_toc: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TilesetDef {
    pub(super) uid: i64,
    pub(super) rel_path: Option<String>,
    #[serde(rename = "__cWid")]
    pub(super) columns: u32,
    pub(super) tile_grid_size: u16,
    pub(super) spacing: u16,
    pub(super) padding: u16,
    #[serde(default)]
    cached_pixel_data: Value,
}

impl TilesetDef {
    /// The column and the row of `tile`.
    pub(super) fn place(&self, tile: u32) -> [i64; 2] {
        [tile % self.columns.max(1), tile / self.columns.max(1)].map(i64::from)
    }

    /// Its top left pixel.
    pub(super) fn source(&self, tile: u32) -> [i64; 2] {
        let pitch = i64::from(self.tile_grid_size) + i64::from(self.spacing);
        self.place(tile).map(|place| i64::from(self.padding) + place * pitch)
    }

    pub(super) fn is_opaque(&self, tile: u32) -> bool {
        self.cached_pixel_data["opaqueTiles"]
            .as_str()
            .and_then(|flags| flags.as_bytes().get(tile as usize))
            == Some(&b'1')
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Level {
    pub(super) identifier: String,
    pub(super) px_wid: u32,
    pub(super) px_hei: u32,
    pub(super) layer_instances: Vec<LayerInstance>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LayerInstance {
    pub(super) layer_def_uid: i64,
    #[serde(rename = "__cWid")]
    pub(super) columns: std::num::NonZeroU32,
    #[serde(rename = "__tilesetDefUid")]
    pub(super) tileset: Option<i64>,
    pub(super) int_grid_csv: Vec<u32>,
    pub(super) grid_tiles: Vec<GridTile>,
    pub(super) entity_instances: Vec<Value>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(super) struct GridTile {
    pub(super) px: [u32; 2],
    pub(super) t: u32,
    pub(super) f: u8,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EntityInstance {
    pub(super) def_uid: i64,
    pub(super) px: [i32; 2],
    pub(super) width: u16,
    pub(super) height: u16,
    #[serde(rename = "__pivot")]
    pub(super) pivot: [f64; 2],
}

impl EntityInstance {
    pub(super) fn size(&self) -> [i64; 2] {
        [self.width, self.height].map(i64::from)
    }

    pub(super) fn corner(&self) -> [i64; 2] {
        [0, 1].map(|axis| {
            i64::from(self.px[axis])
                - (self.pivot[axis].clamp(0.0, 1.0) * self.size()[axis] as f64) as i64
        })
    }
}

/// The items of `json` if it is an array, and else none.
pub(super) fn items(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

/// Those of the array under `key`.
pub(super) fn items_mut<'a>(json: &'a mut Value, key: &str) -> &'a mut [Value] {
    json.get_mut(key).and_then(Value::as_array_mut).map_or(&mut [], Vec::as_mut_slice)
}

/// Sets all keys of the object `changes` in `json`, if that is an object.
pub(super) fn update(json: &mut Value, changes: Value) {
    if let (Value::Object(keys), Value::Object(changes)) = (json, changes) {
        keys.extend(changes);
    }
}
