//! A level as its game sees it: the editor's layers and objects, in one form for Tiled and LDtk.

use serde::Serialize;
use serde_json::{Map, Value};
use wavesmith_formats::ldtk::LdtkLevel;

use super::{GenerateJob, Generated};
use crate::rules::Medium;

/// A level's layers and objects. One that is not from an editor's map has neither.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scene {
    /// In the editor's order.
    pub layers: Vec<SceneLayer>,
    /// Tiled's objects, with the rectangles of collisions among them, or LDtk's entities.
    pub objects: Vec<SceneObject>,
}

/// One layer of tiles.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SceneLayer {
    /// After those of its groups, each with a `/`.
    pub name: String,
    /// In rows from the top, with 0 for nothing: Tiled's global IDs, an IntGrid's values, or one more than LDtk's tile IDs.
    pub tiles: Vec<u32>,
}

/// An object or an entity. Its place and its size are in pixels, as its editor stores them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the editors' own words")]
pub struct SceneObject {
    pub name: String,
    pub class: String,
    pub layer: String,
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
    pub properties: Map<String, Value>,
}

impl Scene {
    /// Itself, with the same names.
    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }
}

impl SceneObject {
    /// From the JSON of either editor.
    fn of(json: &Value) -> Self {
        let first = |pointers: &[&str]| pointers.iter().find_map(|pointer| json.pointer(pointer));
        let text = |pointers: &[&str]| {
            first(pointers).and_then(Value::as_str).unwrap_or_default().to_owned()
        };
        let number =
            |pointers: &[&str]| first(pointers).and_then(Value::as_f64).unwrap_or_default();
        let property = |json: &Value| {
            let name = json.get("name").or(json.get("__identifier"))?.as_str()?;
            Some((name.to_owned(), json.get("value").or(json.get("__value"))?.clone()))
        };
        let properties = first(&["/properties", "/fieldInstances"]).and_then(Value::as_array);
        Self {
            name: text(&["/name"]),
            class: text(&["/class", "/type", "/__identifier"]),
            layer: text(&["/layer"]),
            x: number(&["/x", "/px/0"]),
            y: number(&["/y", "/px/1"]),
            width: number(&["/width"]),
            height: number(&["/height"]),
            properties: properties.into_iter().flatten().filter_map(property).collect(),
        }
    }
}

impl GenerateJob {
    /// The layers and the objects that `made` is written with.
    pub fn scene(&self, made: &Generated) -> Scene {
        let editor = self.editor_json(made);
        let list = |name: &'static str| {
            editor
                .iter()
                .filter(move |(key, _)| *key == name)
                .filter_map(|(_, list)| list.as_array())
                .flatten()
        };
        let layer = |(layer, name): (usize, &Value)| {
            let number = |pos| match &self.rules.medium {
                Medium::Tiled(tiles) => tiles.number_at(&made.level, layer, pos),
                Medium::Ldtk(project) => project.number_of(made.level[pos], layer),
                _ => 0,
            };
            SceneLayer {
                name: name.as_str().unwrap_or_default().to_owned(),
                tiles: self.size().positions().map(number).collect(),
            }
        };
        Scene {
            layers: list("layers").enumerate().map(layer).collect(),
            objects: list("objects").map(SceneObject::of).collect(),
        }
    }

    /// The keys of a `.json` level that say what it is in its editor.
    pub(super) fn editor_json(&self, made: &Generated) -> Vec<(&'static str, Value)> {
        match &self.rules.medium {
            Medium::Tiled(tiles) => tiles.to_json(&made.level, &self.furnish(made).props),
            Medium::Ldtk(project) => {
                project.to_json(LdtkLevel::new(&made.level, &self.furnish(made).props, made.seed))
            }
            _ => Vec::new(),
        }
    }
}
