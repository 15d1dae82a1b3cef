//! Judges a written LDtk project, with another crate's reader and nothing of ours.

use std::{collections::HashSet, fs, path::Path};

use serde_json::Value;

pub(crate) fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn read(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

/// Every value under `key`, at any depth.
pub(crate) fn all<'a>(json: &'a Value, key: &str) -> Vec<&'a Value> {
    let inner =
        list(json).iter().chain(json.as_object().into_iter().flat_map(|keys| keys.values()));
    json.get(key).into_iter().chain(inner.flat_map(|value| all(value, key))).collect()
}

/// Its levels, once sure that it loads, that its IDs are unique, and that all it refers to exists.
pub(crate) fn checked_levels(path: &Path) -> Vec<Value> {
    ldtk2::Ldtk::from_path(path).unwrap();
    let mut project = read(path);
    let own = |level: &Value| {
        level["externalRelPath"]
            .as_str()
            .map_or(level.clone(), |name| read(&path.with_file_name(name)))
    };
    let levels: Vec<Value> = all(&project, "levels").into_iter().flat_map(list).map(own).collect();
    let refers_to: Vec<Value> = all(&project["toc"], "iids").into_iter().cloned().collect();
    let world = list(&project["worlds"])
        .first()
        .map_or(&project["dummyWorldIid"], |world| &world["iid"])
        .clone();
    let mut known = HashSet::new();
    let mut iids = HashSet::new();
    let mut uids: HashSet<i64> =
        all(&project["defs"], "uid").into_iter().filter_map(Value::as_i64).collect();
    for level in &levels {
        assert!(all(level, "iid").into_iter().all(|iid| iids.insert(iid.to_string())));
        assert!(
            uids.insert(level["uid"].as_i64().unwrap())
                && level["uid"].as_i64() < project["nextUid"].as_i64()
        );
        for layer in list(&level["layerInstances"]) {
            let [width, height, grid] =
                ["__cWid", "__cHei", "__gridSize"].map(|key| layer[key].as_u64().unwrap());
            assert_eq!(
                [width, height],
                ["pxWid", "pxHei"].map(|key| level[key].as_u64().unwrap().div_ceil(grid))
            );
            assert_eq!(
                list(&layer["intGridCsv"]).len() as u64,
                if layer["__type"] == "IntGrid" { width * height } else { 0 }
            );
            assert_eq!(layer["levelId"], level["uid"]);
            assert!(all(layer, "cx").iter().all(|x| x.as_u64().unwrap() < width));
            known.extend(list(&layer["entityInstances"]).iter().map(|entity| {
                [&entity["iid"], &layer["iid"], &level["iid"], &world].map(Value::to_string)
            }));
        }
    }
    project["levels"] = levels.clone().into();
    let values = all(&project["levels"], "__value")
        .into_iter()
        .flat_map(|value| list(value).iter().chain([value]));
    for reference in values.filter(|value| value.get("entityIid").is_some()).chain(&refers_to) {
        assert!(
            known.contains(
                &["entityIid", "layerIid", "levelIid", "worldIid"]
                    .map(|key| reference[key].to_string())
            ),
            "{reference}"
        );
    }
    for name in ["relPath", "__tilesetRelPath"]
        .into_iter()
        .flat_map(|key| all(&project, key))
        .filter_map(Value::as_str)
    {
        assert!(path.with_file_name(name).exists(), "{name}");
    }
    levels
}

/// The entities called `name` in `level`, each with the IntGrid value of the first such layer under its feet.
pub(crate) fn entities<'a>(level: &'a Value, name: &str) -> Vec<(&'a Value, &'a Value)> {
    let layers = list(&level["layerInstances"]);
    let ground = layers.iter().find(|layer| layer["__type"] == "IntGrid").unwrap();
    let under = |entity: &Value| {
        let [x, y] = [0, 1].map(|axis| {
            entity["px"][axis].as_u64().unwrap() / ground["__gridSize"].as_u64().unwrap()
        });
        &ground["intGridCsv"][(y * ground["__cWid"].as_u64().unwrap() + x) as usize]
    };
    let all = layers.iter().flat_map(|layer| list(&layer["entityInstances"]));
    all.filter(|entity| entity["__identifier"] == name)
        .map(|entity| (entity, under(entity)))
        .collect()
}
