//! The files that Tiled's files refer to. In memory their paths are absolute, so that an output can
//! refer to them from wherever it is.

use std::path::{Component, Path, PathBuf};

use crate::xml::Element;

/// Makes every path in `element` absolute.
pub(super) fn anchor(element: &mut Element) {
    let folder = real_folder(element.file());
    // A map that was written on Windows may have its separators.
    rewrite(element, &|path| {
        real(&folder.join(path.replace('\\', "/"))).to_string_lossy().into_owned()
    });
}

/// Makes every path in `element` relative to the file at `output`.
pub(super) fn relate(element: &mut Element, output: &Path) {
    let folder = real_folder(output);
    rewrite(element, &|path| {
        let relative = pathdiff::diff_paths(path, &folder).unwrap_or_else(|| path.into());
        relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    });
}

fn rewrite(element: &mut Element, change: &dyn Fn(&str) -> String) {
    let attribute = match (element.name(), element.attribute("type")) {
        ("property", Some("file")) => "value",
        ("object", _) => "template",
        _ => "source",
    };
    if let Some(path) = element.attribute(attribute).filter(|path| !path.is_empty()).map(change) {
        element.set(attribute, path);
    }
    element.children.iter_mut().for_each(|child| rewrite(child, change));
}

fn real_folder(file: &Path) -> PathBuf {
    real(file).parent().map_or_else(PathBuf::new, Path::to_owned)
}

/// `path` from the root, through no link to a folder. It need not exist.
pub(super) fn real(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut real = PathBuf::new();
    for part in absolute.components() {
        if real.is_symlink() {
            real = real.canonicalize().unwrap_or(real);
        }
        if part == Component::ParentDir { _ = real.pop() } else { real.push(part) }
    }
    real
}
