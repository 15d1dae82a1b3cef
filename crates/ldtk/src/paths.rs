//! The files that a project refers to.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::entities::change_fields;

/// The keys under which a project has paths, besides its fields.
const KEYS: [&str; 4] = ["relPath", "externalRelPath", "bgRelPath", "__tilesetRelPath"];

/// Replaces every path in `json`, which is relative to `folder`, by what `change` makes of its file.
pub(crate) fn rewrite(json: &mut Value, folder: &Path, change: &dyn Fn(PathBuf) -> String) {
    // A project that was written on Windows may have its separators.
    let changed = |path: &str| change(folder.join(path.replace('\\', "/")));
    change_fields(json, "FilePath", |path| {
        path.as_str().map(changed).map(|path| (path.as_str().into(), path))
    });
    match json {
        Value::Array(all) => all.iter_mut().for_each(|item| rewrite(item, folder, change)),
        Value::Object(keys) => {
            for (key, value) in keys {
                match value {
                    Value::String(path) if KEYS.contains(&key.as_str()) => *path = changed(path),
                    _ => rewrite(value, folder, change),
                }
            }
        }
        _ => {}
    }
}
