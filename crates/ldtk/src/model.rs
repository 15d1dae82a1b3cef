//! The parts of a project that are read, under LDtk's own names. The rest stays JSON, and is carried over.

use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Project {
    pub(crate) defs: Defs,
}

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Defs {
    /// From the top down.
    pub(crate) layers: Vec<LayerDef>,
    pub(crate) entities: Vec<EntityDef>,
    pub(crate) tilesets: Vec<TilesetDef>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum LayerType {
    IntGrid,
    Entities,
    Tiles,
    AutoLayer,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct LayerDef {
    pub(crate) uid: i64,
    pub(crate) identifier: String,
    #[serde(rename = "__type")]
    pub(crate) kind: LayerType,
    pub(crate) grid_size: std::num::NonZeroU16,
    pub(crate) display_opacity: f64,
    pub(crate) px_offset_x: i32,
    pub(crate) px_offset_y: i32,
    #[serde(default)]
    pub(crate) tile_pivot_x: f64,
    #[serde(default)]
    pub(crate) tile_pivot_y: f64,
    pub(crate) int_grid_values: Vec<IntGridValue>,
    #[serde(default)]
    pub(crate) auto_rule_groups: Vec<RuleGroup>,
    pub(crate) auto_source_layer_def_uid: Option<i64>,
    pub(crate) auto_tiles_killed_by_other_layer_uid: Option<i64>,
    pub(crate) biome_field_uid: Option<i64>,
}

impl LayerDef {
    pub(crate) fn grid(&self) -> usize {
        self.grid_size.get().into()
    }

    pub(crate) fn value(&self, value: u32) -> Option<&IntGridValue> {
        self.int_grid_values.iter().find(|known| known.value == value)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct IntGridValue {
    pub(crate) value: u32,
    pub(crate) identifier: Option<String>,
    pub(crate) color: String,
    #[serde(default)]
    pub(crate) group_uid: i64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RuleGroup {
    pub(crate) uid: i64,
    pub(crate) active: bool,
    #[serde(default)]
    pub(crate) is_optional: bool,
    #[serde(default)]
    pub(crate) required_biome_values: Vec<String>,
    /// 0 if any of those will do, and 1 if it needs all.
    #[serde(default)]
    pub(crate) biome_requirement_mode: u8,
    pub(crate) rules: Vec<Rule>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Rule {
    pub(crate) uid: i32,
    pub(crate) active: bool,
    pub(crate) size: u8,
    pub(crate) pattern: Vec<i32>,
    pub(crate) out_of_bounds_value: Option<u32>,
    pub(crate) tile_rects_ids: Vec<Vec<u32>>,
    /// In place of those, before LDtk 1.5.
    pub(crate) tile_ids: Option<Vec<u32>>,
    pub(crate) tile_mode: String,
    pub(crate) alpha: Option<f64>,
    pub(crate) chance: f64,
    pub(crate) break_on_match: bool,
    pub(crate) flip_x: bool,
    pub(crate) flip_y: bool,
    pub(crate) checker: String,
    pub(crate) x_modulo: u16,
    pub(crate) y_modulo: u16,
    pub(crate) x_offset: i32,
    pub(crate) y_offset: i32,
    pub(crate) pivot_x: f64,
    pub(crate) pivot_y: f64,
    pub(crate) tile_x_offset: i32,
    pub(crate) tile_y_offset: i32,
    pub(crate) tile_random_x_min: i32,
    pub(crate) tile_random_x_max: i32,
    pub(crate) tile_random_y_min: i32,
    pub(crate) tile_random_y_max: i32,
    pub(crate) perlin_active: bool,
    pub(crate) perlin_seed: f64,
    pub(crate) perlin_scale: f64,
    pub(crate) perlin_octaves: f64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct EntityDef {
    pub(crate) uid: i64,
    pub(crate) identifier: String,
    pub(crate) color: String,
    #[serde(default)]
    pub(crate) max_count: usize,
    #[serde(default)]
    pub(crate) limit_scope: String,
    #[serde(default)]
    pub(crate) render_mode: String,
    #[serde(default)]
    pub(crate) export_to_toc: bool,
    #[serde(default)]
    pub(crate) field_defs: Vec<FieldDef>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FieldDef {
    pub(crate) uid: i64,
    pub(crate) can_be_null: Option<bool>,
    #[serde(default)]
    pub(crate) symmetrical_ref: bool,
    #[serde(default)]
    pub(crate) export_to_toc: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TilesetDef {
    pub(crate) uid: i64,
    pub(crate) rel_path: Option<String>,
    #[serde(rename = "__cWid")]
    pub(crate) columns: u32,
    pub(crate) tile_grid_size: u16,
    pub(crate) spacing: u16,
    pub(crate) padding: u16,
    #[serde(default)]
    cached_pixel_data: Value,
}

impl TilesetDef {
    /// The column and the row of `tile`.
    pub(crate) fn place(&self, tile: u32) -> [i64; 2] {
        [tile % self.columns.max(1), tile / self.columns.max(1)].map(i64::from)
    }

    /// Its top left pixel.
    pub(crate) fn source(&self, tile: u32) -> [i64; 2] {
        let pitch = i64::from(self.tile_grid_size) + i64::from(self.spacing);
        self.place(tile).map(|place| i64::from(self.padding) + place * pitch)
    }

    pub(crate) fn is_opaque(&self, tile: u32) -> bool {
        self.cached_pixel_data["opaqueTiles"]
            .as_str()
            .and_then(|flags| flags.as_bytes().get(tile as usize))
            == Some(&b'1')
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Level {
    pub(crate) identifier: String,
    pub(crate) px_wid: u32,
    pub(crate) px_hei: u32,
    pub(crate) layer_instances: Vec<LayerInstance>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct LayerInstance {
    pub(crate) layer_def_uid: i64,
    #[serde(rename = "__cWid")]
    pub(crate) columns: std::num::NonZeroU32,
    #[serde(rename = "__tilesetDefUid")]
    pub(crate) tileset: Option<i64>,
    #[serde(default)]
    pub(crate) px_offset_x: i32,
    #[serde(default)]
    pub(crate) px_offset_y: i32,
    pub(crate) int_grid_csv: Vec<u32>,
    pub(crate) grid_tiles: Vec<GridTile>,
    pub(crate) entity_instances: Vec<Value>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) struct GridTile {
    pub(crate) px: [u32; 2],
    pub(crate) t: u32,
    pub(crate) f: u8,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct EntityInstance {
    pub(crate) def_uid: i64,
    pub(crate) px: [i32; 2],
    pub(crate) width: u16,
    pub(crate) height: u16,
    #[serde(rename = "__pivot")]
    pub(crate) pivot: [f64; 2],
}

impl EntityInstance {
    pub(crate) fn size(&self) -> [i64; 2] {
        [self.width, self.height].map(i64::from)
    }

    pub(crate) fn corner(&self) -> [i64; 2] {
        [0, 1].map(|axis| {
            i64::from(self.px[axis])
                - (self.pivot[axis].clamp(0.0, 1.0) * self.size()[axis] as f64) as i64
        })
    }
}

/// The items of `json` if it is an array, and else none.
pub(crate) fn items(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

/// Those of the array under `key`.
pub(crate) fn items_mut<'a>(json: &'a mut Value, key: &str) -> &'a mut [Value] {
    json.get_mut(key).and_then(Value::as_array_mut).map_or(&mut [], Vec::as_mut_slice)
}

/// Sets all keys of the object `changes` in `json`, if that is an object.
pub(crate) fn update(json: &mut Value, changes: Value) {
    if let (Value::Object(keys), Value::Object(changes)) = (json, changes) {
        keys.extend(changes);
    }
}
