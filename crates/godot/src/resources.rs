//! A recipe's constraints, zones and prefabs as resources, to fill in in the inspector.

use godot::{
    prelude::*,
    register::info::{PropertyInfo, PropertyUsageFlags},
};
use toml_edit::{Array as List, DocumentMut, Table, value};

use crate::lattice::Lattice;

/// How Godot's cells lie in a sample's files and in a level.
pub(crate) struct Frame {
    pub(crate) lattice: Lattice,
    /// Of the sample.
    pub(crate) corner: [i32; 2],
}

impl Frame {
    /// A rectangle of the sample as a recipe writes it, unless it is empty.
    fn area(&self, cells: Rect2i) -> Option<String> {
        let ends = [cells.position, cells.end() - Vector2i::ONE]
            .map(|cell| self.lattice.to_level(cell.to_array()));
        let [x, y] = [0, 1].map(|axis| ends[0][axis].min(ends[1][axis]) - self.corner[axis]);
        let [width, height] = [0, 1].map(|axis| ends[0][axis].abs_diff(ends[1][axis]) + 1);
        cells.has_area().then(|| format!("{x},{y},{width}x{height}"))
    }
}

/// A guarantee that every level keeps.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub(crate) struct WavesmithConstraint {
    /// What it guarantees. The manual's page on constraints has each kind's keys.
    #[var(hint = ENUM, hint_string = "connected,border,count,pin,ban,separation,longest_run,no_loops,loops_only,regions,path,locks,way,playable,mirror,rotation,bound,companion,exclude,ring,reweight")]
    #[export]
    #[init(val = "connected".into())]
    kind: GString,
    /// The names of the tiles that it is about.
    #[export]
    tiles: PackedStringArray,
    /// The target's cell.
    #[export]
    at: Vector2i,
    /// The least number or distance.
    #[export(range = (0.0, 100.0, or_greater))]
    min: i32,
    /// The greatest number or length, or -1 for any.
    #[export(range = (-1.0, 100.0, or_greater))]
    #[init(val = -1)]
    max: i32,
    /// Its other keys, as lines of TOML.
    #[export(multiline)]
    more_keys: GString,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for WavesmithConstraint {
    fn on_validate_property(&self, property: &mut PropertyInfo) {
        let name = property.property_name.to_string();
        if ["at", "min", "max"].contains(&name.as_str()) && !self.takes(&name) {
            property.usage = PropertyUsageFlags::STORAGE;
        }
    }

    fn on_set(&mut self, property: StringName, _: Variant) -> bool {
        if property == "kind" {
            self.base_mut().call_deferred("notify_property_list_changed", &[]);
        }
        false
    }
}

impl WavesmithConstraint {
    fn takes(&self, key: &str) -> bool {
        matches!(
            (key, self.kind.to_string().as_str()),
            ("at", "pin" | "ban")
                | ("min", "count" | "separation")
                | ("max", "count" | "longest_run")
        )
    }

    pub(crate) fn table(&self, frame: &Frame) -> Result<Table, String> {
        let more: DocumentMut = self
            .more_keys
            .to_string()
            .parse()
            .map_err(|error| format!("the keys of `{}`: {error}", self.kind))?;
        let mut table = table([("kind", text(&self.kind))], &self.tiles);
        let at = List::from_iter(frame.lattice.to_level(self.at.to_array()).map(i64::from));
        let [min, max] =
            [self.min, self.max].map(|number| (number >= 0).then(|| value(i64::from(number))));
        let own = [("at", Some(value(at))), ("min", min), ("max", max)];
        table.extend(
            own.into_iter()
                .filter_map(|(key, item)| Some((key, item.filter(|_| self.takes(key))?))),
        );
        table.extend(more.iter().map(|(key, item)| (key, item.clone())));
        Ok(table)
    }
}

/// A part of the level with a look of its own. The generator's `sketch` says where it goes.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub(crate) struct WavesmithZone {
    /// Its first letter stands for it in a sketch, unless it has a `glyph`.
    #[export]
    name: GString,
    /// The cells of the sample that it looks like.
    #[export]
    area: Rect2i,
    /// Or else the tiles that it is made of.
    #[export]
    tiles: PackedStringArray,
    /// What stands for it in a sketch.
    #[export]
    glyph: GString,
}

impl WavesmithZone {
    pub(crate) fn table(&self, frame: &Frame) -> Table {
        table(
            [
                ("name", text(&self.name)),
                ("area", frame.area(self.area)),
                ("glyph", text(&self.glyph)),
            ],
            &self.tiles,
        )
    }
}

/// A part of the sample that every level has whole.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub(crate) struct WavesmithPrefab {
    /// Constraints can name it, and it is among the level's items.
    #[export]
    name: GString,
    /// Its cells in the sample.
    #[export]
    area: Rect2i,
    /// How many copies a level has.
    #[export(range = (0.0, 20.0, or_greater))]
    #[init(val = 1)]
    count: i32,
    /// Whether it may lie in any quarter turn.
    #[export]
    turn: bool,
    /// The name of the zone that it lies in, if it must lie in one.
    #[export]
    zone: GString,
}

impl WavesmithPrefab {
    pub(crate) fn table(&self, frame: &Frame) -> Table {
        let texts =
            [("name", text(&self.name)), ("area", frame.area(self.area)), ("in", text(&self.zone))];
        let mut table = table(texts, &PackedStringArray::new());
        table.extend([("count", value(i64::from(self.count))), ("turn", value(self.turn))]);
        table
    }
}

fn text(text: &GString) -> Option<String> {
    (!text.is_empty()).then(|| text.to_string())
}

/// Of those `texts` that are given, and of any `tiles`.
fn table<const N: usize>(texts: [(&str, Option<String>); N], tiles: &PackedStringArray) -> Table {
    let tiles = (!tiles.is_empty())
        .then(|| value(List::from_iter(tiles.as_slice().iter().map(GString::to_string))));
    let items =
        texts.into_iter().map(|(key, text)| (key, text.map(value))).chain([("tiles", tiles)]);
    items.filter_map(|(key, item)| Some((key, item?))).collect()
}
