//! `level.sketch`: where each zone goes.

use std::path::{Path, PathBuf};

use wavesmith_formats::{InputError, is_picture, read_level};
use wavesmith_grid::{Grid, Size};
use wavesmith_layout::Sketch;

use crate::{Recipe, Rules, rules::Zone};

/// With no sketch, an area of one zone is about so many cells across in a world, and this share of a level's side.
const WORLD_AREA: u32 = 96;
const AREAS_A_SIDE: usize = 2;
/// In text, these mark a free place unless a zone has them.
const FREE: [&str; 4] = ["?", "", " ", "."];

/// Zones that no sketch places lie wherever the seed puts them.
pub(super) fn read(
    recipe: &Recipe,
    rules: &Rules,
    size: Size,
    files: &mut Vec<PathBuf>,
) -> Result<Option<Sketch>, InputError> {
    let (keys, zones) = (&recipe.keys.level, rules.zones());
    let Some(name) = keys.sketch.read() else {
        let usual = if keys.at.is_given() {
            WORLD_AREA as usize
        } else {
            size.area().isqrt() / AREAS_A_SIDE
        };
        let size =
            keys.biome_size.get_if(!zones.is_empty()).map_or(usual, |size| size.get() as usize);
        return Ok((!zones.is_empty()).then_some(Sketch::Noise { zones: zones.len() as u8, size }));
    };
    if zones.is_empty() {
        return Err(recipe.error(
            Some(name),
            "a sketch needs a `[[zone]]`, or a flat sample to propose some from",
        ));
    }
    let file = recipe.document.existing_file(name)?;
    let rough = if is_picture(&file) {
        by_colours(recipe, &file, zones)?
    } else {
        by_glyphs(recipe, &file, zones)?
    };
    files.push(file);
    Ok(Some(Sketch::Drawn(rough)))
}

/// Each pixel is of the zone with the nearest colour, so a brush may have a soft edge. White and clear ones are free.
fn by_colours(recipe: &Recipe, file: &Path, zones: &[Zone]) -> Result<Grid<u8>, InputError> {
    let colours: Vec<[u8; 4]> =
        zones.iter().map(|zone| zone.colour).chain([[u8::MAX; 4]]).collect();
    Ok(recipe.files().picture(file)?.map(|pixel| {
        let distance = |zone: &usize| {
            (0..3)
                .map(|channel| u32::from(pixel[channel].abs_diff(colours[*zone][channel])).pow(2))
                .sum::<u32>()
        };
        (0..colours.len()).filter(|_| pixel[3] >= 128).min_by_key(distance).unwrap_or(zones.len())
            as u8
    }))
}

fn by_glyphs(recipe: &Recipe, file: &Path, zones: &[Zone]) -> Result<Grid<u8>, InputError> {
    let level = read_level(recipe.files(), file)?;
    let mut rough = Grid::filled(level.cells.size(), 0);
    for (pos, &name) in level.cells.iter() {
        let name = level.palette[name as usize].as_str();
        let zone = zones.iter().position(|zone| zone.name == name || name.chars().eq([zone.glyph]));
        rough[pos] = zone.or(FREE.contains(&name).then_some(zones.len())).ok_or_else(|| {
            let known: Vec<String> =
                zones.iter().map(|zone| format!("`{}` for {}", zone.glyph, zone.name)).collect();
            InputError::new(
                file,
                format!(
                    "at {pos}: `{name}` is no zone's glyph; there are {}, and `?` for a free place",
                    known.join(", ")
                ),
            )
        })? as u8;
    }
    Ok(rough)
}
