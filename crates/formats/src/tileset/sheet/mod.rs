//! Makes a tileset of a bare tile sheet, by how the tiles' edges match.
//!
//! Sprites are drawn to stand on something, so each is first laid on the sheet's ground: its first
//! plain tile, or clear sky on a sheet of mostly sprites. Where art has an outline, an edge of
//! outline counts as the end of the thing, and so as ground.

mod matching;
mod options;
mod pieces;
mod side_view;
mod top_down;

use std::path::Path;

use wavesmith_grid::{Direction, Pos, Size};
use wavesmith_rules::Seams;
use wavesmith_solver::State;

use super::TilesetFile;
use crate::{InputError, Palette, Picture, picture::cropped, read_picture};
pub use options::SheetOptions;
use pieces::{Piece, pieces};

const MAX_TILES: usize = 2048;
/// An edge is ground if it matches the ground this well.
const GROUNDLIKE: f32 = 0.9;

/// A sheet's pieces, of which the first is the ground, and how they meet.
struct Sheet<'a> {
    pieces: &'a [Piece],
    seams: &'a Seams,
    options: &'a SheetOptions,
}

impl Sheet<'_> {
    fn tiles(&self) -> std::ops::Range<State> {
        0..self.pieces.len() as State
    }

    fn piece(&self, tile: State) -> &Piece {
        &self.pieces[tile as usize]
    }

    /// Whether that `side` of `tile` is ground.
    fn is_open(&self, tile: State, side: Direction) -> bool {
        self.seams.similarity(tile, side, 0) >= GROUNDLIKE
    }

    fn open_sides(&self, tile: State) -> usize {
        Direction::ALL.into_iter().filter(|&side| self.is_open(tile, side)).count()
    }

    fn repeats(&self, tile: State) -> bool {
        repeats(self.seams, tile)
    }
}

/// Whether `tile` can fill an area by itself.
fn repeats(seams: &Seams, tile: State) -> bool {
    Direction::ALL.into_iter().all(|side| seams.similarity(tile, side, tile) >= GROUNDLIKE)
}

pub(super) fn read(path: &Path, options: &SheetOptions) -> Result<TilesetFile, InputError> {
    let sheet = read_picture(path)?;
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
        Some((place, cropped(&sheet, Pos::new(corner(place.x), corner(place.y)), size)?))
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

    let (pieces, tiles) = pieces(&drawn, options);
    let seams = Seams::new(
        &pieces.iter().map(|piece| piece.bare.clone()).collect::<Vec<Picture>>(),
        options.tolerance,
    )
    .map_err(|error| InputError::new(path, error))?;
    let (rules, floor) = matching::rules(&Sheet { pieces: &pieces, seams: &seams, options })
        .map_err(|error| InputError::new(path, error))?;

    let is_guessed_side_view = options.is_side_view.is_none() && pieces[0].place.is_none();
    let warning = is_guessed_side_view.then(|| {
        InputError::new(
            path,
            "it is mostly sprites, and so is taken for a side view; --view top or side decides",
        )
        .to_string()
    });
    let mut palette = Palette::default();
    for Piece { name, family, art, .. } in pieces {
        palette.add_oriented(&name, &family, None, Some(art));
    }
    palette.orient(&tiles);
    Ok(TilesetFile {
        floor,
        warnings: warning.into_iter().collect(),
        ..TilesetFile::plain(rules, palette, vec![path.to_owned()])
    })
}
