//! The original WFC's XML tilesets.

use std::path::{Path, PathBuf};

use wavesmith_files::{Element, Files, InputError, Palette, limits::check_weight};
use wavesmith_grid::Direction;
use wavesmith_rules::{Symmetry, Tileset};

use super::{Easel, Kept, Names, TilesetFile, check_names, class_warning, parse_reference};

pub(super) fn read(
    files: &Files,
    path: &Path,
    subset: Option<&str>,
) -> Result<TilesetFile, InputError> {
    let root = Element::read(files, path)?;
    if root.name() == "samples" {
        return Err(root.error("this is a job list, which `wavesmith batch` runs"));
    }
    let elements: Vec<&Element> = root.list("tiles", "tile").collect();
    let names = elements.iter().map(|tile| tile.text("name")).collect::<Result<Vec<&str>, _>>()?;
    let names = check_names(&names).map_err(|(place, cause)| elements[place].error(cause))?;
    let kept = kept(&root, &names, subset)?;

    let declare = |(declared, _): (usize, usize)| {
        let tile: &Element = elements[declared];
        let weight =
            check_weight(tile.get("weight")?.unwrap_or(1.0)).map_err(|cause| tile.error(cause))?;
        Ok((Some(tile.get("symmetry")?.unwrap_or(Symmetry::X)), weight))
    };
    let mut set = Tileset::new(kept.iter().map(declare).collect::<Result<Vec<_>, InputError>>()?);
    for pair in root.list("neighbors", "neighbor") {
        let state = |side: &str| {
            let (tile, orientation) = parse_reference(pair.text(side)?.trim(), &names)
                .map_err(|cause| pair.error(cause))?;
            Ok::<_, InputError>(kept.state(set.tiles(), tile, orientation.unwrap_or(0)))
        };
        if let (Some(left), Some(right)) = (state("left")?, state("right")?) {
            set.allow(left, Direction::East, right);
        }
    }

    let unique = root.flag("unique")?.unwrap_or(false);
    let mut palette = Palette::default();
    let mut easel = Easel::new(files, path);
    let mut warnings = Vec::new();
    for (declared, tile) in kept.iter() {
        let name = names.list[declared];
        let mut art = None;
        for orientation in 0..set.tiles().states_of(tile).len() {
            let oriented = format!("{name} {orientation}");
            if unique || orientation == 0 {
                let file = picture_path(files, path, if unique { &oriented } else { name });
                if !files.exists(&file) {
                    warnings.push(
                        elements[declared]
                            .error(format!(
                                "there is no `{}`, so a plain colour stands in",
                                file.display()
                            ))
                            .to_string(),
                    );
                }
                art = files.exists(&file).then(|| easel.read(file)).transpose()?;
            }
            let warning = art
                .as_ref()
                .filter(|_| !unique && orientation == 0)
                .and_then(|art| class_warning(name, set.tiles().symmetry(tile), art));
            warnings.extend(warning.map(|warning| elements[declared].error(warning).to_string()));
            let placed = art
                .as_ref()
                .map(|art| easel.place(art, if unique { 0 } else { orientation }))
                .transpose();
            palette.add_oriented(
                &oriented,
                name,
                None,
                placed.map_err(|cause| elements[declared].error(cause))?,
            );
        }
    }
    palette.orient(set.tiles());
    let rules = set.rules().map_err(|error| root.error(error))?;

    Ok(TilesetFile { warnings, ..TilesetFile::plain(rules, palette, easel.files) })
}

fn kept(root: &Element, names: &Names, subset: Option<&str>) -> Result<Kept, InputError> {
    let Some(subset) = subset else { return Ok(Kept::new(names.list.iter().map(|_| true))) };
    let subsets = || root.list("subsets", "subset");
    let found = subsets().find(|other| other.text("name").is_ok_and(|name| name == subset));
    let known = || subsets().filter_map(|other| other.text("name").ok());
    let found =
        found.ok_or_else(|| root.error(InputError::unknown_name("subset", subset, known())))?;
    let mut keep = vec![false; names.list.len()];
    for tile in found.named("tile") {
        keep[parse_reference(tile.text("name")?, names).map_err(|cause| tile.error(cause))?.0] =
            true;
    }
    Ok(Kept::new(keep.into_iter()))
}

/// Pictures are in a folder named after the set or, for an older `data.xml`, beside it.
fn picture_path(files: &Files, tileset: &Path, name: &str) -> PathBuf {
    let file = format!("{name}.png");
    let in_folder = tileset.with_extension("").join(&file);
    let beside = tileset.with_file_name(&file);
    if !files.exists(&in_folder) && (files.exists(&beside) || tileset.ends_with("data.xml")) {
        beside
    } else {
        in_folder
    }
}
