//! Reads levels to learn from: pictures, text, CSV and JSON.

use std::{cmp::Reverse, collections::HashMap, path::Path};

use rustc_hash::FxHashMap;
use wavesmith_draw::{Colour, Picture, colour_name};
use wavesmith_files::{
    Files, InputError, LevelFile, Palette, extension, is_picture,
    limits::{MAX_CELLS, MAX_TILES, check_size, too_many_tiles},
    spelling::canonical,
    table,
};
use wavesmith_grid::{Grid, Size, Transform};
use wavesmith_ldtk::{LdtkFile, is_ldtk};
use wavesmith_rules::Tiling;
use wavesmith_solver::Tile;
use wavesmith_tiled::{TiledFile, is_tiled};

use crate::rows;

const MAX_MERGED_COLOURS: usize = 4096;

/// Levels that share one palette.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Samples {
    /// The tiles met so far.
    pub palette: Palette,
    /// The levels, in the order they were read.
    pub levels: Vec<Grid<Tile>>,
    /// A picture's colour becomes a commoner one if no channel differs by more than this.
    pub merge_colours: u8,
    /// What was left out of the files, or may have been misread.
    pub warnings: Vec<String>,
    kept_colours: Vec<Colour>,
    /// The tiles that were cut from pictures of maps.
    by_art: FxHashMap<Picture, Tile>,
}

impl Samples {
    /// Reads one more, by its extension. Any that is not a picture's, CSV's, JSON's or Tiled's means text.
    pub fn read(&mut self, path: &Path) -> Result<(), InputError> {
        self.read_from(&Files::on_disk(), path)
    }

    /// As [`Self::read`], from `files`.
    pub fn read_from(&mut self, files: &Files, path: &Path) -> Result<(), InputError> {
        let level = match extension(path).as_str() {
            _ if is_tiled(files, path) => {
                let TiledFile { mut levels, palette, .. } =
                    TiledFile::read_from(files, &[path.to_owned()], 1, None)?;
                let level = levels
                    .pop()
                    .ok_or_else(|| InputError::new(path, "it is a tileset, not a map"))?;
                level.map(|&tile| self.palette.intern(palette.name(tile)))
            }
            _ if is_ldtk(files, path) => {
                let LdtkFile { levels, palette, .. } = LdtkFile::read_from(files, path, &[])?;
                levels[0].map(|&tile| self.palette.intern(palette.name(tile)))
            }
            _ if is_picture(path) => {
                match files.deep_picture(path)?.filter(|_| self.merge_colours == 0) {
                    Some(values) => self.deep_picture(path, &values)?,
                    None => self.picture(path, &files.picture(path)?)?,
                }
            }
            "csv" | "tsv" => {
                let mut table = table::rows(path, &files.text(path)?)?;
                self.warnings.extend(rows::strip_table(path, &mut table));
                self.rows(path, table, InputError::on_line)?
            }
            "json" if is_json_array(files, path) => {
                let in_row =
                    |error: InputError, y: usize| error.with_advice(format!("It is row {y}"));
                self.rows(
                    path,
                    rows::of_json(path, &files.structured_text(path)?)?.into_iter().enumerate(),
                    in_row,
                )?
            }
            "json" => {
                let file = LevelFile::read_from(files, path)?.flat(path)?;
                if file.palette.len() > MAX_TILES {
                    return Err(too_many_tiles(path));
                }
                file.cells.map(|&tile| self.palette.intern(&file.palette[tile as usize]))
            }
            _ => {
                let text = files.text(path)?;
                match table::of_names(path, &text) {
                    Some(names) => self.rows(path, names, InputError::on_line)?,
                    None => self.rows(path, rows::of_text(&text), InputError::on_line)?,
                }
            }
        };
        self.levels.push(level);
        Ok(())
    }

    /// Adds the `picture` of a map that was read from `path`, cut along `tiling`. It is added under the
    /// first `symmetry` of [`Transform::ALL`], which turn its tiles too. A tile is named by where it first
    /// appears, such as `x3y0`.
    pub fn add_map(
        &mut self,
        path: &Path,
        picture: &Picture,
        tiling: Tiling,
        symmetry: usize,
    ) -> Result<(), InputError> {
        let size = tiling.cells(picture.size());
        if size.area() == 0 {
            let cause =
                format!("its {} pixels hold no whole tile of {}", picture.size(), tiling.side);
            return Err(InputError::new(path, cause));
        }
        check_size(path, size)?;
        if self.by_art.keys().next().is_some_and(|art| art.size().width != tiling.side) {
            let cause = format!(
                "its tiles are of {} pixels, and those of the picture before it are not",
                tiling.side
            );
            return Err(InputError::new(path, cause));
        }
        let number = self.levels.len() / symmetry.clamp(1, 8);
        for (turn, &transform) in Transform::ALL.iter().enumerate().take(symmetry.max(1)) {
            let mut level = Grid::filled(size, 0);
            for (cell, art) in
                size.positions().filter_map(|cell| Some((cell, tiling.tile(picture, cell)?)))
            {
                let art = art.transformed(transform);
                level[cell] = *self.by_art.entry(art).or_insert_with_key(|art| {
                    let of_picture = if number == 0 { String::new() } else { format!("p{number}") };
                    let family = format!("{of_picture}x{}y{}", cell.x, cell.y);
                    let name = if turn == 0 { family.clone() } else { format!("{family} {turn}") };
                    self.palette.add_oriented(&name, &family, None, Some(art.clone()))
                });
                if self.palette.count() > MAX_TILES {
                    return Err(too_many_tiles(path));
                }
            }
            self.levels.push(level.transformed(transform));
        }
        Ok(())
    }

    fn picture(&mut self, path: &Path, picture: &Picture) -> Result<Grid<Tile>, InputError> {
        check_size(path, picture.size())?;
        let mut counts: HashMap<Colour, usize> = HashMap::new();
        picture.cells().iter().for_each(|&colour| *counts.entry(colour).or_default() += 1);
        let mut colours: Vec<Colour> = counts.keys().copied().collect();
        colours.sort_unstable_by_key(|colour| (Reverse(counts[colour]), *colour));
        let mut tiles = HashMap::new();
        let tolerance = self.merge_colours;
        for colour in colours {
            let distance = |other: &&Colour| (0..4).map(|c| other[c].abs_diff(colour[c])).max();
            let near = self
                .kept_colours
                .iter()
                .min_by_key(distance)
                .filter(|near| distance(near) <= Some(tolerance))
                .copied();
            if near.is_none() && tolerance > 0 {
                self.kept_colours.push(colour);
            }
            tiles.insert(colour, self.palette.intern(&colour_name(near.unwrap_or(colour))));
            if self.palette.count() > MAX_TILES || self.kept_colours.len() > MAX_MERGED_COLOURS {
                return Err(InputError::new(
                    path,
                    format!(
                        "it has {} colours, which is too many for a sample; --merge-colours 32 merges near ones",
                        counts.len()
                    ),
                ));
            }
        }
        Ok(picture.map(|colour| tiles[colour]))
    }

    /// A picture whose values of 16 bits are too near to be told apart as colours.
    fn deep_picture(
        &mut self,
        path: &Path,
        values: &Grid<[u16; 4]>,
    ) -> Result<Grid<Tile>, InputError> {
        check_size(path, values.size())?;
        let name = |&[r, g, b, a]: &[u16; 4]| match a {
            u16::MAX if r == g && g == b => r.to_string(),
            _ => format!("#{r:04x}{g:04x}{b:04x}{a:04x}"),
        };
        let cause = "its 16-bit values are too near to be seen as colours, so pictures show others in their place; \
            .csv and .json keep the values";
        self.warnings.push(InputError::new(path, cause).to_string());
        self.rows(path, values.rows().map(|row| row.iter().map(name)).enumerate(), |error, _| error)
    }

    /// `rows` are numbers with their cells' names. `place` adds such a number to an error.
    fn rows<Row: IntoIterator<Item: AsRef<str>>>(
        &mut self,
        path: &Path,
        rows: impl IntoIterator<Item = (usize, Row)>,
        place: impl Fn(InputError, usize) -> InputError,
    ) -> Result<Grid<Tile>, InputError> {
        let mut cells = Vec::new();
        let mut size = Size::default();
        for (line, row) in rows {
            let before = cells.len();
            cells.extend(row.into_iter().take(MAX_CELLS + 1).map_while(|name| {
                (self.palette.count() <= MAX_TILES)
                    .then(|| self.palette.intern(&canonical(name.as_ref())))
            }));
            let width = cells.len() - before;
            if size.height > 0 && width != size.width && self.palette.count() <= MAX_TILES {
                let cause = format!(
                    "this row has {width} cells and the first has {}: all rows must be as long",
                    size.width
                );
                return Err(place(InputError::new(path, cause), line));
            }
            if self.palette.count() > MAX_TILES {
                return Err(place(too_many_tiles(path), line));
            }
            size = Size::new(width, size.height + 1);
            check_size(path, size)?;
        }
        check_size(path, size)?;
        Ok(Grid::from_vec(size, cells).expect("every row has that width"))
    }
}

/// Reads a level in any format that a sample may have. Only our JSON has a seed and items.
pub fn read_level(files: &Files, path: &Path) -> Result<LevelFile, InputError> {
    let mut samples = Samples::default();
    match extension(path).as_str() {
        "json"
            if !is_tiled(files, path) && !is_ldtk(files, path) && !is_json_array(files, path) =>
        {
            return LevelFile::read_from(files, path)?.flat(path);
        }
        "csv" | "tsv" => {
            let mut table = table::rows(path, &files.text(path)?)?;
            rows::strip_padding(&mut table);
            let level = samples.rows(path, table, InputError::on_line)?;
            samples.levels.push(level);
        }
        _ => samples.read_from(files, path)?,
    }
    Ok(samples.palette.level_file(&samples.levels[0], 0))
}

/// Reads a finished level from the disk, as the tiles of `palette`.
pub fn read_level_in(palette: &Palette, path: &Path) -> Result<Grid<Tile>, InputError> {
    let meanings = palette.interpret(&read_level(&Files::on_disk(), path)?, path, |_| None)?;
    Ok(meanings.0.map(|tiles| tiles[0]))
}

fn is_json_array(files: &Files, path: &Path) -> bool {
    files.text(path).is_ok_and(|text| text.trim_start().starts_with('['))
}
