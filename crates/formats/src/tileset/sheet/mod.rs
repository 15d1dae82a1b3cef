//! Makes a tileset of a bare tile sheet, by how the tiles' edges match.
//!
//! Sprites are drawn to stand on something, so each is first laid on the sheet's ground: its first
//! plain tile, or clear sky on a sheet of mostly sprites. Where art has an outline, an edge of
//! outline counts as the end of the thing, and so as ground.

mod matching;
mod side_view;
mod top_down;

use std::{collections::HashMap, path::Path};

use wavesmith_grid::{Direction, Grid, Pos, Size, Transform};
use wavesmith_rules::{Seams, Symmetry, Tiles};

use wavesmith_solver::State;

use super::TilesetFile;
use crate::{Colour, InputError, Palette, Picture, read_picture};

const CLEAR: Colour = [0; 4];
const MAX_TILES: usize = 2048;
/// An edge is ground if it matches the ground this well.
const GROUNDLIKE: f32 = 0.9;

/// How to cut a sheet up, and how to match its tiles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SheetOptions {
    /// The side of a tile, in pixels.
    pub tile_size: usize,
    /// The pixels round the whole sheet.
    pub margin: usize,
    /// The pixels between tiles.
    pub spacing: usize,
    /// Pixels match if no channel differs by more than this.
    pub tolerance: u8,
    /// The least share of a seam's pixels that must match.
    pub similarity: f32,
    /// Whether tiles are also used turned and mirrored, by the class that their pixels have.
    pub turns: bool,
    /// The columns and rows of tiles that must not turn even so.
    pub upright: Vec<Pos>,
}

impl SheetOptions {
    /// For tiles of this size with no gaps, which do not turn.
    pub fn new(tile_size: usize) -> Self {
        Self {
            tile_size,
            margin: 0,
            spacing: 0,
            tolerance: 40,
            similarity: 0.75,
            turns: false,
            upright: Vec::new(),
        }
    }

    fn tiles_along(&self, pixels: usize) -> Option<usize> {
        let (room, step) =
            (pixels.checked_sub(2 * self.margin)? + self.spacing, self.tile_size + self.spacing);
        (self.tile_size > 0 && room >= step && room % step == 0).then(|| room / step)
    }

    fn grid(&self, sheet: Size) -> Option<Size> {
        Some(Size::new(self.tiles_along(sheet.width)?, self.tiles_along(sheet.height)?))
    }

    /// Other options that would fit, the nearest to these first.
    fn suggestions(&self, sheet: Size) -> String {
        let all = (8..=256).flat_map(|tile_size| {
            (0..9).map(move |gaps| Self {
                margin: gaps / 3,
                spacing: gaps % 3,
                ..Self::new(tile_size)
            })
        });
        let mut fitting: Vec<Self> = all.filter(|other| other.grid(sheet).is_some()).collect();
        fitting.sort_by_key(|other| {
            (other.tile_size.abs_diff(self.tile_size), other.margin + other.spacing)
        });
        let flags = |other: &Self| {
            format!(
                "\n  --tile-size {} --margin {} --spacing {}",
                other.tile_size, other.margin, other.spacing
            )
        };
        fitting.iter().take(5).map(flags).collect()
    }
}

/// One orientation of a tile.
struct Piece {
    name: String,
    family: String,
    /// Its place on the sheet, if it lies as it does there.
    place: Option<Pos>,
    art: Picture,
    /// The art with ground in place of its outline, for matching.
    bare: Picture,
    is_sprite: bool,
}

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
        let (size, tile, suggestions) =
            (sheet.size(), options.tile_size, options.suggestions(sheet.size()));
        let advice = if suggestions.is_empty() { "" } else { ". These would fit:" };
        InputError::new(
            path,
            format!("its {size} pixels do not divide into tiles of {tile}{advice}{suggestions}"),
        )
    })?;
    let cut = |place: Pos| {
        let corner = |place: usize| options.margin + place * (options.tile_size + options.spacing);
        Grid::from_fn(Size::new(options.tile_size, options.tile_size), |pos| {
            sheet[Pos::new(corner(place.x) + pos.x, corner(place.y) + pos.y)]
        })
    };
    let drawn: Vec<(Pos, Picture)> = grid
        .positions()
        .map(|place| (place, cut(place)))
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

    let mut palette = Palette::default();
    for Piece { name, family, art, .. } in pieces {
        palette.add_oriented(&name, &family, None, Some(art));
    }
    palette.orient(&tiles);
    Ok(TilesetFile { floor, ..TilesetFile::plain(rules, palette, vec![path.to_owned()]) })
}

/// The ground comes first. Repeats are left out.
fn pieces(drawn: &[(Pos, Picture)], options: &SheetOptions) -> (Vec<Piece>, Tiles) {
    let is_sprite = |art: &Picture| art.cells().iter().any(|pixel| pixel[3] < 255);
    let tiles_itself = |art: &Picture| {
        Seams::new(std::slice::from_ref(art), options.tolerance)
            .is_ok_and(|seams| repeats(&seams, 0))
    };
    let is_plain = |art: &Picture| !is_sprite(art) && tiles_itself(art);
    let is_mostly_solid = drawn.iter().filter(|(_, art)| is_sprite(art)).count() * 2 < drawn.len();
    let ground = drawn
        .iter()
        .take(if is_mostly_solid { drawn.len() } else { 1 })
        .find(|(_, art)| is_plain(art));
    let sky = drawn[0].1.map(|_| CLEAR);
    let (under, outline) = (ground.map_or(&sky, |(_, art)| art), outline(drawn));

    let (mut pieces, mut classes) = (Vec::<Piece>::new(), Vec::new());
    let first = ground.map_or((None, &sky), |(place, art)| (Some(*place), art));
    for (place, art) in
        [first].into_iter().chain(drawn.iter().map(|(place, art)| (Some(*place), art)))
    {
        let turns = options.turns && place.is_some_and(|place| !options.upright.contains(&place));
        let (class, upright) =
            if turns { Symmetry::detect(art, 0) } else { (Symmetry::X, Transform::IDENTITY) };
        let laid = |art: &Picture| Grid::from_fn(art.size(), |pos| over(art[pos], under[pos]));
        let as_drawn = laid(art);
        if pieces.iter().any(|piece| piece.art == as_drawn) {
            continue;
        }
        let family = place.map_or("sky".to_owned(), |place| format!("x{}y{}", place.x, place.y));
        classes.push(class);
        for orientation in 0..class.orientations() {
            let transform = upright.then(Symmetry::placement(orientation));
            let turned = art.transformed(transform);
            pieces.push(Piece {
                name: if class == Symmetry::X {
                    family.clone()
                } else {
                    format!("{family} {orientation}")
                },
                family: family.clone(),
                place: place.filter(|_| transform == Transform::IDENTITY),
                bare: laid(
                    &turned.map(|&pixel| if outline.contains(&pixel) { CLEAR } else { pixel }),
                ),
                art: laid(&turned),
                is_sprite: is_sprite(art) && place.is_some(),
            });
        }
    }
    (pieces, Tiles::new(classes))
}

fn over(top: Colour, under: Colour) -> Colour {
    let mix = |channel: usize| {
        ((u32::from(top[channel]) * u32::from(top[3])
            + u32::from(under[channel]) * u32::from(255 - top[3]))
            / 255) as u8
    };
    if under[3] == 0 { top } else { [mix(0), mix(1), mix(2), 255] }
}

/// The colours that each have more than an eighth of the pixels that border on clear ones.
fn outline(drawn: &[(Pos, Picture)]) -> Vec<Colour> {
    let mut counts: HashMap<Colour, usize> = HashMap::new();
    for art in drawn.iter().map(|(_, art)| art) {
        let borders_on_clear = |pos: Pos| {
            Direction::ALL
                .into_iter()
                .filter_map(|side| art.size().step(pos, side, false.into()))
                .any(|next| art[next] == CLEAR)
        };
        art.iter()
            .filter(|&(pos, &pixel)| pixel != CLEAR && borders_on_clear(pos))
            .for_each(|(_, &pixel)| *counts.entry(pixel).or_default() += 1);
    }
    let all: usize = counts.values().sum();
    counts.into_iter().filter(|&(_, count)| 8 * count > all).map(|(colour, _)| colour).collect()
}
