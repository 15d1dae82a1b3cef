//! Tiled's JSON as the tree that its XML would be, and back, so that the rest knows only one form.

use std::path::Path;

use serde_json::{Map, Value};
use wavesmith_files::{Element, InputError};

use crate::wang;

/// A JSON list's key, the element that wraps it if one does, and the element of each item.
const LISTS: [(&str, Option<&str>, &str); 11] = [
    ("tilesets", None, "tileset"),
    ("tiles", None, "tile"),
    ("objects", None, "object"),
    ("colors", None, "wangcolor"),
    ("cornercolors", None, "wangcornercolor"),
    ("edgecolors", None, "wangedgecolor"),
    ("wangtiles", None, "wangtile"),
    ("properties", Some("properties"), "property"),
    ("animation", Some("animation"), "frame"),
    ("wangsets", Some("wangsets"), "wangset"),
    ("terrains", Some("terraintypes"), "terrain"),
];
/// Each kind of layer's element, and its `type` in JSON.
const LAYERS: [(&str, &str); 4] = [
    ("layer", "tilelayer"),
    ("group", "group"),
    ("objectgroup", "objectgroup"),
    ("imagelayer", "imagelayer"),
];
/// The attributes of `<image>`, and their keys in its parent's object.
const IMAGE: [(&str, &str); 4] = [
    ("source", "image"),
    ("width", "imagewidth"),
    ("height", "imageheight"),
    ("trans", "transparentcolor"),
];
const OBJECTS: [&str; 6] =
    ["tileoffset", "grid", "transformations", "objectgroup", "object", "tileset"];
const FLAGS: [&str; 8] =
    ["visible", "locked", "infinite", "hflip", "vflip", "dflip", "rotate", "preferuntransformed"];
/// Attributes that are text even if they look like numbers.
const TEXTS: [&str; 8] =
    ["name", "class", "type", "source", "version", "tiledversion", "propertytype", "template"];

pub(crate) fn parse(path: &Path, text: &str) -> Result<Element, InputError> {
    let json: Value =
        serde_json::from_str(text).map_err(|error| InputError::from_json(path, &error))?;
    let name = if json.get("layers").is_some() { "map" } else { "tileset" };
    Ok(from_json(Element::in_file(path, name), &json))
}

fn from_json(mut element: Element, json: &Value) -> Element {
    let has_own_type = matches!(element.name(), "map" | "tileset")
        || LAYERS.iter().any(|&(name, _)| name == element.name());
    for (key, value) in json.as_object().into_iter().flatten() {
        let key = key.as_str();
        let new = |name: &str, json: &Value| from_json(element.sibling(name), json);
        let children: Vec<Element> = match (key, value) {
            ("type", _) if has_own_type => continue,
            ("encoding" | "compression", _) => continue,
            ("image", _) => {
                let copy = |image: Element, (attribute, key): (&str, &str)| match json.get(key) {
                    Some(value) if attribute == "trans" => {
                        image.with(attribute, text(value).trim_start_matches('#'))
                    }
                    Some(value) => image.with(attribute, text(value)),
                    None => image,
                };
                vec![IMAGE.into_iter().fold(element.sibling("image"), copy)]
            }
            _ if IMAGE.iter().any(|&(_, known)| known == key) => continue,
            ("layers", Value::Array(layers)) => {
                let name = |layer: &Value| {
                    LAYERS
                        .into_iter()
                        .find(|&(_, kind)| layer["type"] == kind)
                        .unwrap_or(LAYERS[0])
                        .0
                };
                layers.iter().map(|layer| new(name(layer), layer)).collect()
            }
            ("data", _) if element.name() == "chunk" => {
                element.content = text(value);
                continue;
            }
            ("data" | "chunks", _) => {
                let mut data = element
                    .sibling("data")
                    .with("encoding", json.get("encoding").map_or("csv".to_owned(), text));
                json.get("compression")
                    .iter()
                    .for_each(|compression| data.set("compression", text(compression)));
                match value {
                    Value::Array(chunks) if key == "chunks" => {
                        data.children = chunks.iter().map(|chunk| new("chunk", chunk)).collect()
                    }
                    cells => data.content = text(cells),
                }
                vec![data]
            }
            // A class's members, or the properties of an older file.
            ("value" | "properties", Value::Object(members)) => {
                let member = |(name, value): (&String, &Value)| {
                    new(
                        "property",
                        &serde_json::json!({ "name": name, "type": kind_of(value), "value": value }),
                    )
                };
                vec![element.sibling("properties").holding(members.iter().map(member))]
            }
            ("value", Value::Array(items)) => items.iter().map(|item| new("item", item)).collect(),
            ("tiles", Value::Object(by_id)) => {
                by_id.iter().map(|(id, tile)| new("tile", tile).with("id", id)).collect()
            }
            ("polygon" | "polyline", Value::Array(points)) => {
                let points: Vec<String> =
                    points.iter().map(|point| format!("{},{}", point["x"], point["y"])).collect();
                vec![element.sibling(key).with("points", points.join(" "))]
            }
            ("point" | "ellipse" | "capsule", Value::Bool(true)) => vec![element.sibling(key)],
            (_, Value::Object(_)) if OBJECTS.contains(&key) => vec![new(key, value)],
            (_, Value::Array(items))
                if let Some(&(_, wrapper, item)) = LISTS.iter().find(|list| list.0 == key) =>
            {
                let items = items.iter().map(|json| new(item, json));
                match wrapper {
                    Some(wrapper) => vec![element.sibling(wrapper).holding(items)],
                    None => items.collect(),
                }
            }
            (_, Value::Object(_) | Value::Null) => continue,
            // No other key is Tiled's, and it might be no name in XML.
            _ if key.is_empty()
                || !key.bytes().all(|byte| byte.is_ascii_lowercase())
                || key == "xmlns" =>
            {
                continue;
            }
            (_, &Value::Bool(flag)) if key != "value" => {
                element.set(key, u8::from(flag));
                continue;
            }
            _ => {
                element.attributes.push((key.to_owned(), text(value)));
                continue;
            }
        };
        element.children.extend(children);
    }
    element
}

fn kind_of(value: &Value) -> &'static str {
    match value {
        Value::Bool(_) => "bool",
        Value::Number(number) if number.is_f64() => "float",
        Value::Number(_) => "int",
        Value::Object(_) => "class",
        Value::Array(_) => "list",
        _ => "string",
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(_) => value.to_string().trim_matches(['[', ']']).to_owned(),
        other => other.to_string(),
    }
}

/// The object for `element`. Its layers' data must be CSV.
pub(crate) fn to_json(element: &Element) -> Value {
    let mut json = Map::new();
    for (key, value) in &element.attributes {
        json.insert(
            key.clone(),
            match key.as_str() {
                "wangid" => wang::parse_colours(value).unwrap_or_default().to_vec().into(),
                "terrain" => numbers(value),
                key if FLAGS.contains(&key) => (value != "0" && value != "false").into(),
                key if TEXTS.contains(&key) => value.as_str().into(),
                _ => number(value).unwrap_or_else(|| value.as_str().into()),
            },
        );
    }
    if let Some((_, kind)) = LAYERS.into_iter().find(|&(name, _)| name == element.name()) {
        // XML leaves out what has its default, which readers of JSON do not expect.
        let defaults: [(&str, Value); 5] = [
            ("type", kind.into()),
            ("visible", true.into()),
            ("opacity", 1.into()),
            ("x", 0.into()),
            ("y", 0.into()),
        ];
        defaults.into_iter().for_each(|(key, value)| _ = json.entry(key).or_insert(value));
    }
    match element.name() {
        "property" | "item" => {
            json.entry("type").or_insert("string".into());
            json.insert("value".to_owned(), property_value(element));
            return json.into();
        }
        "map" => _ = json.insert("type".to_owned(), "map".into()),
        "objectgroup" => _ = json.entry("objects").or_insert(Value::Array(Vec::new())),
        // An instance of a template takes what it leaves out from there.
        "object" if element.attribute("template").is_none() => {
            let defaults: [(&str, Value); 6] = [
                ("name", "".into()),
                ("type", "".into()),
                ("width", 0.into()),
                ("height", 0.into()),
                ("rotation", 0.into()),
                ("visible", true.into()),
            ];
            defaults.into_iter().for_each(|(key, value)| _ = json.entry(key).or_insert(value));
        }
        _ => {}
    }
    element.children.iter().for_each(|child| add_child(&mut json, element.name(), child));
    json.into()
}

fn add_child(json: &mut Map<String, Value>, parent: &str, child: &Element) {
    let name = child.name();
    let mut push = |key: &str, item: &Element| {
        if let Value::Array(list) = json.entry(key).or_insert(Value::Array(Vec::new())) {
            list.push(to_json(item));
        }
    };
    if parent != "tile" && LAYERS.iter().any(|&(layer, _)| layer == name) {
        return push("layers", child);
    }
    match LISTS.into_iter().find(|&(_, wrapper, item)| wrapper.unwrap_or(item) == name) {
        Some((key, Some(_), _)) => return child.children.iter().for_each(|item| push(key, item)),
        Some((key, None, _)) => return push(key, child),
        None => {}
    }
    let (key, value) = match name {
        "image" => {
            for (attribute, key) in IMAGE {
                let value = child.attribute(attribute).and_then(|text| match attribute {
                    "source" => Some(text.into()),
                    "trans" => Some(format!("#{}", text.trim_start_matches('#')).into()),
                    _ => number(text),
                });
                json.extend(value.map(|value| (key.to_owned(), value)));
            }
            return;
        }
        "data" => (name, numbers(&child.content)),
        "point" | "ellipse" | "capsule" => (name, true.into()),
        "polygon" | "polyline" => {
            let points =
                child.attribute("points").unwrap_or_default().split_whitespace().map(numbers);
            (
                name,
                points.map(|point| serde_json::json!({ "x": point[0], "y": point[1] })).collect(),
            )
        }
        _ if OBJECTS.contains(&name) => (name, to_json(child)),
        _ => return,
    };
    json.insert(key.to_owned(), value);
}

fn property_value(property: &Element) -> Value {
    let text = property.attribute("value").unwrap_or(&property.content);
    match property.attribute("type") {
        Some("bool") => (text == "true").into(),
        Some("int" | "float" | "object") => number(text).unwrap_or_else(|| text.into()),
        Some("list") => property.named("item").map(to_json).collect(),
        Some("class") => {
            let member = |member: &Element| {
                (member.attribute("name").unwrap_or_default().to_owned(), property_value(member))
            };
            property
                .list("properties", "property")
                .map(member)
                .collect::<Map<String, Value>>()
                .into()
        }
        _ => text.into(),
    }
}

fn number(text: &str) -> Option<Value> {
    text.trim().parse::<serde_json::Number>().ok().map(Value::Number)
}

/// A gap in a list of terrains is -1 in JSON.
fn numbers(list: &str) -> Value {
    list.split(',').map(|text| number(text).unwrap_or((-1).into())).collect()
}
