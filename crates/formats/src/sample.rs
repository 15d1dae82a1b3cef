//! Reads levels to learn from: pictures, text, CSV and JSON.

use std::{cmp::Reverse, collections::HashMap, path::Path};

use wavesmith_draw::colour_name;
use wavesmith_grid::{Grid, Size, Transform};
use wavesmith_rules::Tiling;
use wavesmith_solver::Tile;

use crate::{
    Colour, Files, InputError, LevelFile, Palette, Picture, extension, is_picture,
    limits::{MAX_CELLS, MAX_TILES, check_size},
    table,
    tiled::{TiledFile, is_tiled},
};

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
    kept_colours: Vec<Colour>,
    /// The tiles that were cut from pictures of maps.
    by_art: HashMap<Picture, Tile>,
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
            _ if is_picture(path) => self.picture(path, &files.picture(path)?)?,
            "csv" | "tsv" => self.rows(path, table::rows(path, &files.text(path)?)?)?,
            "json" => {
                let file = LevelFile::read_from(files, path)?.flat(path)?;
                if file.palette.len() > MAX_TILES {
                    return Err(InputError::new(
                        path,
                        format!("it has more than the limit of {MAX_TILES} different tiles"),
                    ));
                }
                file.cells.map(|&tile| self.palette.intern(&file.palette[tile as usize]))
            }
            _ => self.rows(path, text_rows(&files.text(path)?))?,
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
                level[cell] =
                    *self.by_art.entry(art.transformed(transform)).or_insert_with_key(|art| {
                        let of_picture =
                            if number == 0 { String::new() } else { format!("p{number}") };
                        let family = format!("{of_picture}x{}y{}", cell.x, cell.y);
                        let name =
                            if turn == 0 { family.clone() } else { format!("{family} {turn}") };
                        self.palette.add_oriented(&name, &family, None, Some(art.clone()))
                    });
                if self.palette.count() > MAX_TILES {
                    return Err(InputError::new(
                        path,
                        format!("it has more than the limit of {MAX_TILES} different tiles"),
                    ));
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

    /// `rows` are line numbers with their cells' names.
    fn rows<Row: IntoIterator<Item: AsRef<str>>>(
        &mut self,
        path: &Path,
        rows: impl IntoIterator<Item = (usize, Row)>,
    ) -> Result<Grid<Tile>, InputError> {
        let mut cells = Vec::new();
        let mut size = Size::default();
        for (line, row) in rows {
            let before = cells.len();
            cells.extend(row.into_iter().take(MAX_CELLS + 1).map_while(|name| {
                (self.palette.count() <= MAX_TILES).then(|| self.palette.intern(name.as_ref()))
            }));
            let width = cells.len() - before;
            if size.height > 0 && width != size.width && self.palette.count() <= MAX_TILES {
                let cause = format!(
                    "this row has {width} cells and the first has {}: all rows must be as long",
                    size.width
                );
                return Err(InputError::new(path, cause).on_line(line));
            }
            if self.palette.count() > MAX_TILES {
                return Err(InputError::new(
                    path,
                    format!("it has more than the limit of {MAX_TILES} different tiles"),
                )
                .on_line(line));
            }
            size = Size::new(width, size.height + 1);
            check_size(path, size)?;
        }
        check_size(path, size)?;
        Ok(Grid::from_vec(size, cells).expect("every row has that width"))
    }
}

impl LevelFile {
    /// Reads a level in any format that a sample may have. Only our JSON has a seed and items.
    pub fn read_any(path: &Path) -> Result<Self, InputError> {
        Self::read_any_from(&Files::on_disk(), path)
    }

    /// As [`Self::read_any`], from `files`.
    pub fn read_any_from(files: &Files, path: &Path) -> Result<Self, InputError> {
        if extension(path) == "json" && !is_tiled(files, path) {
            return Self::read_from(files, path)?.flat(path);
        }
        let mut samples = Samples::default();
        samples.read_from(files, path)?;
        Ok(samples.palette.level_file(&samples.levels[0], 0))
    }
}

impl Palette {
    /// Reads a finished level of these tiles from text, CSV, JSON or a Tiled map.
    pub fn read_level(&self, path: &Path) -> Result<Grid<Tile>, InputError> {
        let meanings = self.interpret(&LevelFile::read_any(path)?, path, |_| false)?;
        Ok(meanings.0.map(|tiles| tiles[0]))
    }
}

/// One cell a character. Blank lines before and after the level are dropped.
fn text_rows(text: &str) -> impl Iterator<Item = (usize, impl Iterator<Item = &str>)> {
    // Blanks at the ends of lines are cells only if the level uses blanks elsewhere too.
    let uses_blanks = text.lines().any(|line| line.trim_end().contains(' '));
    let text = if uses_blanks { text.trim_end_matches('\n') } else { text.trim_end() };
    let lines = text.lines().map(move |line| if uses_blanks { line } else { line.trim_end() });
    (1..)
        .zip(lines)
        .skip_while(|(_, line)| line.is_empty())
        .map(|(number, line)| (number, line.split_inclusive(|_| true)))
}
