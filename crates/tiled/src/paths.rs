//! The files that Tiled's files refer to. Once read, their paths no longer depend on the file that
//! named them, so that an output can refer to them from wherever it is.

use std::path::Path;

use wavesmith_files::{Element, Files, relative_path};

/// Makes every path in `element` independent of its file.
pub(crate) fn anchor(files: &Files, element: &mut Element) {
    let folder = files.real_folder(element.file());
    // A map that was written on Windows may have its separators.
    rewrite(element, &|path| {
        files.refer(&folder.join(path.replace('\\', "/"))).to_string_lossy().into_owned()
    });
}

/// Makes every path in `element` relative to the file at `output`.
pub(crate) fn relate(files: &Files, element: &mut Element, output: &Path) {
    let folder = files.real_folder(output);
    rewrite(element, &|path| relative_path(Path::new(path), &folder));
}

fn rewrite(element: &mut Element, change: &dyn Fn(&str) -> String) {
    let attribute = match (element.name(), element.attribute("type")) {
        ("property" | "item", Some("file")) => "value",
        ("object", _) => "template",
        _ => "source",
    };
    if let Some(path) =
        element.attribute(attribute).filter(|path| !path.is_empty() && !is_url(path)).map(change)
    {
        element.set(attribute, path);
    }
    element.children.iter_mut().for_each(|child| rewrite(child, change));
}

/// One letter before a colon is a drive, and none is a resource inside Tiled.
fn is_url(path: &str) -> bool {
    path.split_once(':').is_some_and(|(scheme, _)| {
        scheme.len() != 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}
