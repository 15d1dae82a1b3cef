//! A made level as a file.

use std::path::{Path, PathBuf};

use wavesmith_formats::{
    GraphFile, InputError, LevelFile, check_not_input, encode_png, encode_png_on, extension,
    ldtk::LdtkLevel, sheet_beside, tiled::TiledTiles, write_file, write_text,
};
use wavesmith_grid::Grid;
use wavesmith_level::Shape;
use wavesmith_solver::Tile;

use super::{GenerateJob, Generated};
use crate::{
    Error,
    rules::{Furnished, Medium},
};

/// Each file's path and bytes.
type Encoded = Vec<(PathBuf, Vec<u8>)>;

impl GenerateJob {
    /// Makes sure, before any work, that `path` is no input and names a format for these levels.
    pub fn check_output(&self, path: &Path) -> Result<(), InputError> {
        check_not_input(path, &self.files)?;
        if matches!(extension(path).as_str(), "tmx" | "tmj")
            && matches!(self.rules.medium, Medium::Plain)
        {
            check_not_input(&sheet_beside(path), &self.files)?;
        }
        self.check_format(path)
    }

    /// The extensions of the formats that its levels can be written in.
    pub fn formats(&self) -> Vec<&'static str> {
        let drawings: &[&str] = match &self.rules.medium {
            Medium::Graph(graph) if graph.has_positions() => &["png", "svg"],
            Medium::Graph(_) => &[],
            Medium::Lattice(_) if self.geometry().shape() == Shape::Cube => &["png", "vox", "glb"],
            Medium::Lattice(_) | Medium::Kit(_) => &["png"],
            Medium::Ldtk(_) => &["png", "ldtk"],
            Medium::Plain | Medium::Tiled(_) => &["png", "tmx", "tmj"],
        };
        [drawings, &["txt", "csv", "json"]].concat()
    }

    fn check_format(&self, path: &Path) -> Result<(), InputError> {
        let formats = self.formats();
        match extension(path).as_str() {
            "png" if formats.contains(&"png") => {
                self.check_pixels().map_err(|cause| InputError::new(path, cause))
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
        self.save_on(made, path, 1)
    }

    /// A large level's text is many times its size, and so goes straight to the file.
    pub(super) fn save_on(
        &self,
        made: &Generated,
        path: &Path,
        threads: usize,
    ) -> Result<(), Error> {
        self.check_output(path)?;
        let palette = self.rules.palette();
        let has_rows = !matches!(self.rules.medium, Medium::Graph(_));
        match extension(path).as_str() {
            "txt" if has_rows && self.geometry().depth() == 1 => {
                Ok(write_text(path, palette.display(&made.flattened()))?)
            }
            "csv" if has_rows => Ok(write_text(path, palette.display_csv(&made.flattened()))?),
            _ => self.write(self.encode_on(made, path, threads)?),
        }
    }

    /// Whether one file at `path` can hold several levels, as an LDtk project can.
    pub fn holds_many(&self, path: &Path) -> bool {
        extension(path) == "ldtk"
    }

    /// As [`GenerateJob::save`], for a format that [holds many](GenerateJob::holds_many) levels.
    pub fn save_all(&self, levels: &[Generated], path: &Path) -> Result<(), Error> {
        if let [made] = levels {
            return self.save(made, path);
        }
        self.check_output(path)?;
        self.write(self.encode_for_ldtk(levels, path)?)
    }

    fn write(&self, files: Encoded) -> Result<(), Error> {
        files.iter().try_for_each(|(path, _)| check_not_input(path, &self.files))?;
        Ok(files.into_iter().try_for_each(|(path, bytes)| write_file(&path, bytes))?)
    }

    /// What [`GenerateJob::save`] would write, in memory: each file's path and bytes. The last is `path`
    /// itself, and any before it is a sheet or a level file that it refers to.
    pub fn encode(
        &self,
        made: &Generated,
        path: &Path,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>, InputError> {
        self.encode_on(made, path, 1)
    }

    fn encode_on(
        &self,
        made: &Generated,
        path: &Path,
        threads: usize,
    ) -> Result<Encoded, InputError> {
        self.check_format(path)?;
        let palette = self.rules.palette();
        let level = made.flattened();
        let bytes = match (extension(path).as_str(), &self.rules.medium) {
            ("png", _) => self.picture(made).map(|picture| encode_png_on(&picture, threads)),
            ("svg", Medium::Graph(graph)) => Ok(graph
                .to_svg(|node| {
                    (palette.colour(level.cells()[node]), palette.name(level.cells()[node]))
                })
                .into()),
            ("vox", Medium::Lattice(file)) => file.to_vox(&made.level, self.geometry().depth()),
            ("glb", Medium::Lattice(file)) => file.to_glb(&made.level, self.geometry().depth()),
            ("tmx" | "tmj", _) => return self.encode_for_tiled(made, path),
            ("ldtk", _) => return self.encode_for_ldtk(std::slice::from_ref(made), path),
            ("csv", Medium::Graph(graph)) => Ok(self.node_table(graph, &level).to_csv().into()),
            ("csv", _) => Ok(palette.level_file(&level, made.seed).to_csv().into()),
            ("txt", _) => Ok(self.to_text(made).into()),
            _ => Ok(self.to_json(made).into()),
        };
        Ok(vec![(path.to_owned(), bytes.map_err(|cause| InputError::new(path, cause))?)])
    }

    /// Tiles that are not from Tiled get a sheet beside the map.
    fn encode_for_tiled(&self, made: &Generated, path: &Path) -> Result<Encoded, InputError> {
        let palette = self.rules.palette();
        let mut files = Vec::new();
        let tiles = match &self.rules.medium {
            Medium::Tiled(tiles) => tiles.clone(),
            _ => {
                let image = sheet_beside(path);
                let (tiles, sheet) =
                    TiledTiles::of_palette(palette, self.rules.first_item(), self.scale, &image)?;
                files.push((image, encode_png(&sheet)));
                tiles.into()
            }
        };
        tiles.check_writable(self.size()).map_err(|cause| InputError::new(path, cause))?;
        let Furnished { items, props } = self.rules.furnish(made);
        files.push((
            path.to_owned(),
            tiles.to_text_with_props(&made.level, &items, &props, palette, path).into(),
        ));
        Ok(files)
    }

    fn encode_for_ldtk(&self, levels: &[Generated], path: &Path) -> Result<Encoded, InputError> {
        let (Medium::Ldtk(project), true) = (&self.rules.medium, self.holds_many(path)) else {
            return Err(InputError::new(path, "only an LDtk project holds several levels"));
        };
        let furnished: Vec<Furnished> =
            levels.iter().map(|made| self.rules.furnish(made)).collect();
        if let Some(&(_, item)) = furnished.iter().find_map(|furnished| furnished.items.first()) {
            let name = self.rules.palette().name(item);
            return Err(InputError::new(
                path,
                format!(
                    "the item `{name}` cannot be written: give it the name of an entity that a sample has"
                ),
            ));
        }
        let levels: Vec<LdtkLevel> = levels
            .iter()
            .zip(&furnished)
            .map(|(made, furnished)| LdtkLevel::new(&made.level, &furnished.props, made.seed))
            .collect();
        let files =
            project.to_files(&levels, path).map_err(|cause| InputError::new(path, cause))?;
        Ok(files.into_iter().map(|(path, text)| (path, text.into())).collect())
    }

    /// `made` as it would be in a `.txt` file.
    pub fn to_text(&self, made: &Generated) -> String {
        let palette = self.rules.palette();
        let level = made.flattened();
        if let Medium::Graph(graph) = &self.rules.medium {
            return graph
                .names()
                .iter()
                .zip(level.cells())
                .map(|(node, &tile)| format!("{node} {}\n", palette.name(tile)))
                .collect();
        }
        let text = palette.text(&level);
        if self.geometry().depth() == 1 {
            return text;
        }
        let rows: Vec<&str> = text.split_inclusive('\n').collect();
        rows.chunks(rows.len() / self.geometry().depth())
            .map(<[&str]>::concat)
            .collect::<Vec<String>>()
            .join("\n")
    }

    /// `made` as it would be in a `.json` file.
    pub fn to_json(&self, made: &Generated) -> String {
        let palette = self.rules.palette();
        if let Medium::Graph(graph) = &self.rules.medium {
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
        self.level_file(made).to_json()
    }

    /// `made` with the names of its tiles. A graph's nodes are one row.
    pub fn level_file(&self, made: &Generated) -> LevelFile {
        let mut file = self.rules.palette().level_file(&made.level, made.seed);
        file.items = made.items.clone();
        file.depth = self.geometry().extent().get(2).copied();
        file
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
