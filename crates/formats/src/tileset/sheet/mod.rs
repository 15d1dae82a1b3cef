//! Cuts a bare tile sheet up, and names its tiles.

mod options;

use std::path::Path;

use wavesmith_draw::Picture;
use wavesmith_files::{Files, InputError, Palette};
use wavesmith_grid::{Pos, Size};

use super::{TilesetFile, oriented_name};
pub use options::SheetOptions;

const MAX_TILES: usize = 2048;

pub(super) fn read(
    files: &Files,
    path: &Path,
    options: &SheetOptions,
) -> Result<TilesetFile, InputError> {
    let sheet = files.picture(path)?;
    let grid = options.grid(sheet.size()).ok_or_else(|| {
        let size = sheet.size();
        let tile = options.tile_size;
        let suggestions = options.suggestions(sheet.size());
        let advice = if suggestions.is_empty() { "" } else { ". These would fit:" };
        InputError::new(
            path,
            format!("its {size} pixels do not divide into tiles of {tile}{advice}{suggestions}"),
        )
    })?;
    let cut = |place: Pos| {
        let corner = |place: usize| options.margin + place * (options.tile_size + options.spacing);
        let size = Size::new(options.tile_size, options.tile_size);
        Some((place, sheet.cropped(Pos::new(corner(place.x), corner(place.y)), size)?))
    };
    let drawn: Vec<(Pos, Picture)> = grid
        .positions()
        .filter_map(cut)
        .filter(|(_, art)| art.cells().iter().any(|pixel| pixel[3] > 0))
        .take(MAX_TILES + 1)
        .collect();
    if !(1..=MAX_TILES).contains(&drawn.len()) {
        return Err(InputError::new(
            path,
            format!("a sheet must have from 1 to {MAX_TILES} tiles that are not blank"),
        ));
    }

    let matched = options.matcher().learn(&drawn).map_err(|error| InputError::new(path, error))?;
    let is_guessed_side_view = options.is_side_view.is_none() && matched.arts[0].0.is_none();
    let notes = [
        (
            is_guessed_side_view,
            "it is mostly sprites, and so is taken for a side view; --view top or side decides",
        ),
        (
            matched.has_turned,
            "it holds too few turns of its borders, so they are turned; `turn = false` under [rules] keeps them as they are",
        ),
    ];
    let notes = notes
        .into_iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, note)| InputError::new(path, note).to_string());
    // Drawn by their odds alone, the first terrain to appear would flood the map.
    let aims_at_shares = matched.arts[0].0.is_some();
    let mut palette = Palette::default();
    let tiles = matched.tiles;
    for (state, (place, art)) in (0..).zip(matched.arts) {
        let family = place.map_or("sky".to_owned(), |place| format!("x{}y{}", place.x, place.y));
        let orientations = tiles.states_of(tiles.tile(state)).len();
        let name = oriented_name(&family, tiles.orientation(state), orientations);
        palette.add_oriented(&name, &family, None, Some(art));
    }
    palette.orient(&tiles);
    Ok(TilesetFile {
        floor: matched.floor,
        notes: notes.collect(),
        aims_at_shares,
        ..TilesetFile::plain(matched.rules, palette, vec![path.to_owned()])
    })
}
