//! The names of a set's tiles, and references to them.

use std::collections::HashMap;

use wavesmith_files::{InputError, limits::MAX_TILESET_TILES};

/// The names of a set's tiles, all different.
pub(crate) struct Names<'a> {
    pub(super) list: Vec<&'a str>,
    numbers: HashMap<&'a str, usize>,
}

/// The error is the place of the first name that cannot be used, and the cause to give.
pub(crate) fn check_names<'a>(list: &[&'a str]) -> Result<Names<'a>, (usize, String)> {
    if list.len() > MAX_TILESET_TILES {
        return Err((
            MAX_TILESET_TILES,
            format!("there are more than the limit of {MAX_TILESET_TILES} tiles"),
        ));
    }
    let numbers: HashMap<&str, usize> =
        list.iter().copied().enumerate().rev().map(|(place, name)| (name, place)).collect();
    for (place, name) in list.iter().enumerate() {
        if numbers[name] != place {
            return Err((place, format!("two tiles are named `{name}`")));
        }
        let base = name.rsplit_once(' ').filter(|(_, number)| matches!(number.parse(), Ok(0..8u8)));
        if let Some((base, _)) = base.filter(|(base, _)| numbers.contains_key(base)) {
            return Err((place, format!("`{name}` would also mean an orientation of `{base}`")));
        }
    }
    Ok(Names { list: list.to_vec(), numbers })
}

/// Splits `corner 1` into the number of that tile and its orientation. The error is the cause to give.
pub(super) fn parse_reference(
    reference: &str,
    names: &Names,
) -> Result<(usize, Option<usize>), String> {
    let find = |name: &str| names.numbers.get(name).copied();
    if let Some(tile) = find(reference) {
        return Ok((tile, None));
    }
    let oriented = reference
        .rsplit_once(' ')
        .and_then(|(name, number)| Some((name, number.parse::<usize>().ok()?)));
    let (name, orientation) = oriented.unwrap_or((reference, 0));
    let tile = find(name)
        .ok_or_else(|| InputError::unknown_name("tile", name, names.list.iter().copied()))?;
    if orientation < 8 {
        Ok((tile, Some(orientation)))
    } else {
        Err(format!("`{reference}`: orientations are from 0 to 7"))
    }
}

/// The name of one of a tile's so many `orientations`.
pub(crate) fn oriented_name(name: &str, orientation: usize, orientations: usize) -> String {
    if orientations == 1 { name.to_owned() } else { format!("{name} {orientation}") }
}
