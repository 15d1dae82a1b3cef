//! A made level as a file.

use std::path::{Path, PathBuf};

use wavesmith_formats::{
    GraphFile, InputError, LevelFile, Picture, draw_platformer, encode_png,
    internal::{TiledTiles, check_not_input, extension, scaled},
    write_file,
};
use wavesmith_grid::Grid;
use wavesmith_rules::Lattice;
use wavesmith_solver::Tile;

use super::{GenerateJob, Generated};
use crate::{Error, rules::Ground};

impl GenerateJob {
    /// Makes sure, before any work, that `path` is no input and names a format for these levels.
    pub fn check_output(&self, path: &Path) -> Result<(), InputError> {
        check_not_input(path, &self.files)?;
        let drawings: &[&str] = match &self.rules.ground {
            Ground::Graph(graph) if graph.has_positions() => &["png", "svg"],
            Ground::Graph(_) => &[],
            Ground::Lattice(file) if file.lattice == Lattice::Cube => &["png", "vox"],
            Ground::Lattice(_) | Ground::Kit(_) => &["png"],
            Ground::Squares | Ground::Staggered(_) => &["png", "tmx", "tmj"],
        };
        let formats = [drawings, &["txt", "csv", "json"]].concat();
        match extension(path).as_str() {
            "png" if let Some(tiles) = &self.rules.tiled => tiles
                .check_drawable(self.size, self.scale)
                .map_err(|cause| InputError::new(path, cause)),
            format @ ("tmx" | "tmj") if formats.contains(&format) && self.rules.tiled.is_none() => {
                check_not_input(&sheet_beside(path), &self.files)
            }
            "png" if matches!(self.rules.ground, Ground::Squares) => {
                self.check_drawable().map_err(|cause| InputError::new(path, cause))
            }
            format if formats.contains(&format) => Ok(()),
            _ => Err(InputError::new(
                path,
                format!(
                    "its extension picks the format, which for this input is one of .{}",
                    formats.join(", .")
                ),
            )),
        }
    }

    /// Writes `made` in the format that the extension of `path` names. It never replaces an input.
    pub fn save(&self, made: &Generated, path: &Path) -> Result<(), Error> {
        self.check_output(path)?;
        let palette = self.rules.palette();
        let level = flattened(made);
        let bytes = match (extension(path).as_str(), &self.rules.ground) {
            ("png", _) => self.picture(made).map(|picture| encode_png(&picture)),
            ("svg", Ground::Graph(graph)) => Ok(graph
                .to_svg(|node| {
                    (palette.colour(level.cells()[node]), palette.name(level.cells()[node]))
                })
                .into()),
            ("vox", Ground::Lattice(file)) => file.to_vox(&made.level, self.blame.shape.depth()),
            ("tmx" | "tmj", _) => return self.save_for_tiled(made, path),
            ("csv", Ground::Graph(graph)) => Ok(self.node_table(graph, &level).to_csv().into()),
            ("csv", _) => Ok(palette.level_file(&level, made.seed).to_csv().into()),
            ("txt", _) => Ok(self.to_text(made).into()),
            _ => Ok(self.to_json(made).into()),
        };
        Ok(write_file(path, bytes.map_err(|cause| InputError::new(path, cause))?)?)
    }

    /// Tiles that are not from Tiled get a sheet beside the map.
    fn save_for_tiled(&self, made: &Generated, path: &Path) -> Result<(), Error> {
        let palette = self.rules.palette();
        let image = sheet_beside(path);
        let (tiles, sheet) = match &self.rules.tiled {
            Some(tiles) => (tiles.clone(), None),
            None => TiledTiles::of_palette(palette, self.rules.first_item(), self.scale, &image)
                .map(|(tiles, sheet)| (tiles.into(), Some(sheet)))?,
        };
        tiles.check_writable(self.size).map_err(|cause| InputError::new(path, cause))?;
        sheet.map_or(Ok(()), |sheet| write_file(&image, encode_png(&sheet)))?;
        Ok(write_file(path, tiles.to_text(&made.level, &made.items, palette, path))?)
    }

    /// `made` as it would be in a `.txt` file.
    pub fn to_text(&self, made: &Generated) -> String {
        let palette = self.rules.palette();
        let level = flattened(made);
        if let Ground::Graph(graph) = &self.rules.ground {
            return graph
                .names()
                .iter()
                .zip(level.cells())
                .map(|(node, &tile)| format!("{node} {}\n", palette.name(tile)))
                .collect();
        }
        let text = palette.text(&level);
        let rows: Vec<&str> = text.split_inclusive('\n').collect();
        rows.chunks(rows.len() / self.blame.shape.depth())
            .map(<[&str]>::concat)
            .collect::<Vec<String>>()
            .join("\n")
    }

    /// `made` as it would be in a `.json` file.
    pub fn to_json(&self, made: &Generated) -> String {
        let palette = self.rules.palette();
        if let Ground::Graph(graph) = &self.rules.ground {
            let named = |(node, tile): (usize, Tile)| {
                (graph.names()[node].clone(), palette.name(tile).into())
            };
            let nodes: serde_json::Map<_, _> =
                made.level.cells().iter().copied().enumerate().map(named).collect();
            let mut json = serde_json::json!({ "format": 1, "seed": made.seed, "nodes": nodes });
            if !made.items.is_empty() {
                json["items"] = made
                    .items
                    .iter()
                    .map(|&(pos, item)| named((pos.x, item)))
                    .collect::<serde_json::Map<_, _>>()
                    .into();
            }
            return format!("{json:#}\n");
        }
        let mut file = palette.level_file(&made.level, made.seed);
        file.items = made.items.clone();
        file.depth = self.blame.shape.extent().get(2).copied();
        file.to_json()
    }

    /// A picture of `made`. If there can be none, the error is the cause to give.
    pub fn picture(&self, made: &Generated) -> Result<Picture, String> {
        let palette = self.rules.palette();
        let as_in_tiled = |tiles: &TiledTiles| {
            tiles.check_drawable(self.size, self.scale)?;
            Ok(self.enlarged(tiles.draw(&made.level, &made.items, palette)?))
        };
        match &self.rules.ground {
            Ground::Staggered(tiles) => as_in_tiled(tiles),
            Ground::Squares if let Some(tiles) = &self.rules.tiled => as_in_tiled(tiles),
            Ground::Squares => {
                self.check_drawable()?;
                Ok(self.enlarged(match self.game().filter(|_| !self.rules.samples().is_empty()) {
                    Some(game) => draw_platformer(game, &palette.characters(&made.level)?, None),
                    None => self.draw(made),
                }))
            }
            Ground::Kit(file) => Ok(file.picture(&made.level, &[])),
            Ground::Lattice(file) => file.draw(&made.level, self.blame.shape.depth(), palette),
            Ground::Graph(graph) if graph.has_positions() => {
                let level = flattened(made);
                Ok(graph.draw(|node| palette.colour(level.cells()[node])))
            }
            Ground::Graph(_) => Err("this graph has no positions to draw".to_owned()),
        }
    }

    /// For square grids only, as are the next two.
    pub(super) fn draw(&self, made: &Generated) -> Picture {
        let mut picture = self.rules.palette().draw(&made.level);
        made.items
            .iter()
            .for_each(|&(pos, item)| self.rules.palette().draw_marker(&mut picture, pos, item));
        picture
    }

    pub(super) fn check_drawable(&self) -> Result<(), String> {
        match self.rules.ground {
            Ground::Squares
                if self.rules.tiled.as_ref().is_none_or(|tiles| tiles.is_orthogonal()) =>
            {
                self.rules.palette().check_drawable(self.size, self.scale)
            }
            _ => {
                Err("only a square grid seen from the front can be drawn while it is being solved"
                    .to_owned())
            }
        }
    }

    pub(super) fn enlarged(&self, picture: Picture) -> Picture {
        if self.scale == 1 { picture } else { scaled(&picture, self.scale) }
    }

    /// A row for each node: its name, and its tile's.
    fn node_table(&self, graph: &GraphFile, level: &Grid<Tile>) -> LevelFile {
        let mut table = self.rules.palette().level_file(level, 0);
        let first_node = table.palette.len() as Tile;
        table.palette.extend_from_slice(graph.names());
        table.cells = Grid::from_fn(wavesmith_grid::Size::new(2, graph.names().len()), |pos| {
            [first_node + pos.y as Tile, level.cells()[pos.y]][pos.x]
        });
        table
    }
}

/// The level with each item in the place of the tile under it.
fn flattened(made: &Generated) -> Grid<Tile> {
    let mut level = made.level.clone();
    made.items.iter().for_each(|&(pos, item)| level[pos] = item);
    level
}

/// `NAME-tiles.png`, for the file `NAME` that refers to it.
pub(crate) fn sheet_beside(path: &Path) -> PathBuf {
    path.with_file_name(format!(
        "{}-tiles.png",
        path.file_stem().unwrap_or_default().to_string_lossy()
    ))
}
