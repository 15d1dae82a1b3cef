//! The files that Tiled's files refer to. Once read, their paths no longer depend on the file that
//! named them, so that an output can refer to them from wherever it is.

use std::path::{Path, PathBuf};

use crate::{Files, xml::Element};

/// Makes every path in `element` independent of its file.
pub(super) fn anchor(files: &Files, element: &mut Element) {
    let folder = real_folder(files, element.file());
    // A map that was written on Windows may have its separators.
    rewrite(element, &|path| {
        files.real(&folder.join(path.replace('\\', "/"))).to_string_lossy().into_owned()
    });
}

/// Makes every path in `element` relative to the file at `output`.
pub(super) fn relate(files: &Files, element: &mut Element, output: &Path) {
    let folder = real_folder(files, output);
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

fn real_folder(files: &Files, file: &Path) -> PathBuf {
    files.real(file).parent().map_or_else(PathBuf::new, Path::to_owned)
}
