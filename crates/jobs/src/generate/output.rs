//! A made level as a file.

use std::{
    fmt::{self, Display},
    path::{Path, PathBuf},
    sync::Arc,
};

use wavesmith_formats::{
    GraphFile, InputError, LevelFile, encode_png, encode_png_on, extension, ldtk::LdtkLevel,
    sheet_name, tiled::TiledTiles,
};
use wavesmith_grid::{Grid, Pos};
use wavesmith_level::Shape;
use wavesmith_solver::Tile;

use super::{GenerateJob, Generated, memory};
use crate::{
    Error, Output,
    rules::{Furnished, Medium},
};

/// Each file with its bytes.
type Encoded = Vec<(Output, Vec<u8>)>;

impl GenerateJob {
    /// Makes sure, before any work, that the levels of these `seeds` can be written to `path`, and that
    /// nothing would be lost by it. It returns the files that this takes, with `path` last.
    pub fn check_output(
        &self,
        path: &Path,
        seeds: impl IntoIterator<Item = u64>,
    ) -> Result<Vec<Output>, Error> {
        let outputs = self.rules.outputs();
        let named = Output::named(path);
        outputs.check(&named, None)?;
        self.check_format(path)?;
        let parts: Vec<(Output, Option<Vec<u8>>)> =
            match (extension(path).as_str(), &self.rules.medium) {
                ("tmx" | "tmj", _) => {
                    let (_, sheet) = self.tiled_tiles(path)?;
                    sheet.into_iter().map(|(sheet, bytes)| (sheet, Some(bytes))).collect()
                }
                ("ldtk", Medium::Ldtk(project)) => {
                    let names = seeds.into_iter().map_while(|seed| project.level_file(path, seed));
                    names.map(|name| (Output::part_of(path, name), None)).collect()
                }
                _ => Vec::new(),
            };
        parts.iter().try_for_each(|(part, bytes)| outputs.check(part, bytes.as_deref()))?;
        Ok(parts.into_iter().map(|(part, _)| part).chain([named]).collect())
    }

    /// The extensions of the formats that its levels can be written in.
    pub fn formats(&self) -> Vec<&'static str> {
        let drawings: &[&str] = match &self.rules.medium {
            Medium::Graph(graph) if graph.has_positions() => &["png", "svg"],
            Medium::Graph(_) => &[],
            Medium::Lattice(_) if self.geometry().shape() == Shape::Cube => &["png", "vox", "glb"],
            Medium::Lattice(_) | Medium::Kit(_) => &["png"],
            Medium::Ldtk(_) => &["png", "ldtk"],
            Medium::Plain if self.rules.meshes.is_some() => &["png", "glb", "tmx", "tmj"],
            Medium::Plain | Medium::Tiled(_) => &["png", "tmx", "tmj"],
        };
        [drawings, &["txt", "csv", "json"]].concat()
    }

    /// Whether `path` names a format for these levels, and they are within its limits.
    pub(crate) fn check_format(&self, path: &Path) -> Result<(), InputError> {
        let formats = self.formats();
        let cells = self.size().area();
        let checked = match (extension(path).as_str(), &self.rules.medium) {
            (format, _) if !formats.contains(&format) => Err(format!(
                "its extension picks the format, which for this input is one of .{}",
                formats.join(", .")
            )),
            ("png", _) => self.check_pixels(),
            ("vox", Medium::Lattice(file)) => file.check_vox(cells),
            ("glb", Medium::Lattice(file)) => file.check_glb(cells),
            ("glb", _) if let Some(meshes) = &self.rules.meshes => meshes.check_glb(cells),
            ("tmx" | "tmj", Medium::Tiled(tiles)) => tiles.check_writable(self.size()),
            ("ldtk", Medium::Ldtk(project)) => match self.rules.item_without_prop() {
                Some(name) => Err(format!(
                    "the item `{name}` cannot be written: give it the name of an entity that a sample has"
                )),
                None => project.check_writable(self.size()).and(memory::check_ldtk(cells)),
            },
            _ => Ok(()),
        };
        checked.map_err(|cause| InputError::new(path, cause))
    }

    /// Writes `made` in the format that the extension of `path` names. It replaces no input, and beside `path`
    /// only what it wrote there itself.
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
        let outputs = self.rules.outputs();
        let palette = self.rules.palette();
        let has_rows = !matches!(self.rules.medium, Medium::Graph(_));
        match extension(path).as_str() {
            "txt" if has_rows => outputs.write_text(path, self.floors(&self.flattened(made))),
            "csv" if has_rows => {
                outputs.write_text(path, palette.display_csv(&self.flattened(made)))
            }
            _ => outputs.write(self.encode_on(made, path, threads)?).map(drop),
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
        self.check_format(path)?;
        self.rules.outputs().write(self.encode_for_ldtk(levels, path)?).map(drop)
    }

    /// What [`GenerateJob::save`] would write, in memory: each file's path and bytes. The last is `path`
    /// itself, and any before it is a sheet or a level file that it refers to.
    pub fn encode(
        &self,
        made: &Generated,
        path: &Path,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>, InputError> {
        let files = self.encode_on(made, path, 1)?.into_iter();
        Ok(files.map(|(output, bytes)| (output.path().to_owned(), bytes)).collect())
    }

    fn encode_on(
        &self,
        made: &Generated,
        path: &Path,
        threads: usize,
    ) -> Result<Encoded, InputError> {
        self.check_format(path)?;
        let palette = self.rules.palette();
        let level = self.flattened(made);
        let bytes = match (extension(path).as_str(), &self.rules.medium) {
            ("png", _) => self.picture(made).map(|picture| encode_png_on(&picture, threads)),
            ("svg", Medium::Graph(graph)) => Ok(graph
                .to_svg(|node| {
                    (palette.colour(level.cells()[node]), palette.name(level.cells()[node]))
                })
                .into()),
            ("vox", Medium::Lattice(file)) => file.to_vox(&made.level, self.geometry().depth()),
            ("glb", Medium::Lattice(file)) => file.to_glb(&made.level, self.geometry().depth()),
            ("glb", _) if let Some(meshes) = &self.rules.meshes => meshes.to_glb(&made.level),
            ("tmx" | "tmj", _) => return self.encode_for_tiled(made, path),
            ("ldtk", _) => return self.encode_for_ldtk(std::slice::from_ref(made), path),
            ("csv", Medium::Graph(graph)) => Ok(self.node_table(graph, &level).to_csv().into()),
            ("csv", _) => Ok(palette.level_file(&level, made.seed).to_csv().into()),
            ("txt", _) => Ok(self.to_text(made).into()),
            _ => Ok(self.to_json(made).into()),
        };
        Ok(vec![(Output::named(path), bytes.map_err(|cause| InputError::new(path, cause))?)])
    }

    /// Tiles that are not from Tiled get a sheet beside the map at `path`.
    fn tiled_tiles(&self, path: &Path) -> Result<(Arc<TiledTiles>, Encoded), InputError> {
        if let Medium::Tiled(tiles) = &self.rules.medium {
            return Ok((tiles.clone(), Vec::new()));
        }
        let image = Output::part_of(path, sheet_name(path));
        let (tiles, sheet) = TiledTiles::of_palette(
            self.rules.palette(),
            self.rules.first_item(),
            self.scale,
            image.path(),
        )?;
        tiles.check_writable(self.size()).map_err(|cause| InputError::new(path, cause))?;
        Ok((tiles.into(), vec![(image, encode_png(&sheet))]))
    }

    fn encode_for_tiled(&self, made: &Generated, path: &Path) -> Result<Encoded, InputError> {
        let (tiles, mut files) = self.tiled_tiles(path)?;
        let Furnished { items, props } = self.furnish(made);
        let text =
            tiles.to_text_with_props(&made.level, &items, &props, self.rules.palette(), path);
        files.push((Output::named(path), text.into()));
        Ok(files)
    }

    fn encode_for_ldtk(&self, levels: &[Generated], path: &Path) -> Result<Encoded, InputError> {
        let (Medium::Ldtk(project), true) = (&self.rules.medium, self.holds_many(path)) else {
            return Err(InputError::new(path, "only an LDtk project holds several levels"));
        };
        let furnished: Vec<Furnished> = levels.iter().map(|made| self.furnish(made)).collect();
        let seeds = levels.iter().map(|made| made.seed);
        let levels: Vec<LdtkLevel> = levels
            .iter()
            .zip(&furnished)
            .map(|(made, furnished)| LdtkLevel::new(&made.level, &furnished.props, made.seed))
            .collect();
        let texts =
            project.to_files(&levels, path).map_err(|cause| InputError::new(path, cause))?;
        let parts = seeds.map_while(|seed| project.level_file(path, seed));
        let outputs = parts.map(|name| Output::part_of(path, name)).chain([Output::named(path)]);
        Ok(outputs.zip(texts).map(|(output, text)| (output, text.into())).collect())
    }

    /// `made` as it would be in a `.txt` file.
    pub fn to_text(&self, made: &Generated) -> String {
        let palette = self.rules.palette();
        let level = self.flattened(made);
        if let Medium::Graph(graph) = &self.rules.medium {
            return graph
                .names()
                .iter()
                .zip(level.cells())
                .map(|(node, &tile)| format!("{node} {}\n", palette.name(tile)))
                .collect();
        }
        self.floors(&level).to_string()
    }

    /// The rows of `level` as text, with an empty line between two floors.
    fn floors(&self, level: &Grid<Tile>) -> impl Display {
        let (palette, size) = (self.rules.palette(), self.geometry().size());
        fmt::from_fn(move |f| match self.geometry().depth() {
            1 => palette.display(level).fmt(f),
            depth => (0..depth).try_for_each(|floor| {
                let rows =
                    level.cropped(Pos::new(0, floor * size.height), size).ok_or(fmt::Error)?;
                write!(f, "{}{}", if floor > 0 { "\n" } else { "" }, palette.display(&rows))
            }),
        })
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
            if made.is_cut_short {
                json["cut_short"] = true.into();
            }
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
        let mut file = self.level_file(made);
        file.editor = [self.editor_json(made), self.layout_json(made)].concat();
        file.to_json()
    }

    /// `made` with the names of its tiles. A graph's nodes are one row.
    pub fn level_file(&self, made: &Generated) -> LevelFile {
        let mut file = self.rules.palette().level_file(&made.level, made.seed);
        file.items = made.items.clone();
        file.is_cut_short = made.is_cut_short;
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
