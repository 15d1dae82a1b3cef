//! Our TOML tilesets for hexagons and cubes.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::Deserialize;
use toml::Spanned;
use wavesmith_draw::{Colour, HexArt, Picture, Voxel, Voxels, draw_hexagons};
use wavesmith_files::{Document, Files, InputError, Palette};
use wavesmith_grid::{Grid, Size, Transform};
use wavesmith_rules::{Lattice, LatticeSet, Socket};
use wavesmith_solver::{Relation, Ruleset, State, Tile};

use super::{Easel, check_names, oriented_name, weight_at};
use crate::{
    Meshes,
    cubes::{materials::Materials, vox},
    meshes::{self, glb},
};

const FORMAT: u32 = 1;
const MAX_VOXELS_A_SIDE: usize = 64;
/// Meshes are drawn in so many, unless a tile has voxels of its own.
const VOXELS_A_MESH: usize = 12;

type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SetTable {
    #[serde(rename = "format")]
    _format: Option<u32>,
    lattice: LatticeName,
    /// By socket on a hexagon, and by character in a cube's voxels.
    #[serde(default)]
    colours: BTreeMap<String, Text>,
    #[serde(default)]
    outside: BTreeMap<Text, String>,
    /// Its width and height, in the units of the meshes.
    cell: Option<Spanned<[f32; 2]>>,
    tile: Vec<TileTable>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum LatticeName {
    Hex,
    Cube,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TileTable {
    name: Text,
    sockets: Spanned<Vec<String>>,
    weight: Option<Spanned<f64>>,
    turns: Option<bool>,
    glyph: Option<char>,
    colour: Option<Text>,
    image: Option<Text>,
    voxels: Option<Spanned<Vec<String>>>,
    mesh: Option<Text>,
}

#[derive(Clone, Debug)]
enum Art {
    Hex(Vec<HexArt>),
    Cube(Vec<Voxels>),
}

/// A tileset of hexagons or cubes, as it was read or learned. Unless it has patterns, each state is the tile of the same number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LatticeFile {
    /// The shape of its cells.
    pub lattice: Lattice,
    /// Which tiles may meet.
    pub rules: Ruleset,
    /// Their names.
    pub palette: Palette,
    /// For some sides: the only tiles that may have no neighbour there.
    pub rims: Vec<(Relation, Vec<State>)>,
    /// By state, unless it was learned: its sockets, in the order of [`Lattice::sides`].
    pub sockets: Vec<[Socket; 6]>,
    /// Every file that was read for it.
    pub files: Vec<PathBuf>,
    art: Art,
    materials: Materials,
    meshes: Option<Meshes>,
}

impl LatticeFile {
    /// Reads the file at `path`, or returns `None` if it has no `lattice` key.
    pub fn read_from(files: &Files, path: &Path) -> Result<Option<Self>, InputError> {
        let document = Document::read_from(files, path)?;
        if !document.parse::<toml::Table>()?.contains_key("lattice") {
            return Ok(None);
        }
        document.check_format(FORMAT)?;
        let table: SetTable = document.parse()?;
        let names: Vec<&str> = table.tile.iter().map(|tile| tile.name.get_ref().as_str()).collect();
        check_names(&names)
            .map_err(|(place, cause)| document.error(table.tile[place].name.span(), cause))?;
        let (lattice, mut art) = match table.lattice {
            LatticeName::Hex => (Lattice::Hex, Art::Hex(Vec::new())),
            LatticeName::Cube => (Lattice::Cube, Art::Cube(Vec::new())),
        };
        let colours =
            table.colours.iter().map(|(name, text)| Ok((name.as_str(), document.colour(text)?)));
        let colours = colours.collect::<Result<BTreeMap<&str, Colour>, InputError>>()?;
        let mesh_names = || table.tile.iter().filter_map(|tile| tile.mesh.as_ref());
        if let Some(name) = mesh_names().next().filter(|_| lattice != Lattice::Cube) {
            return Err(document.error(name.span(), "only squares and cubes have meshes"));
        }
        let mut meshes = Meshes::named(&document, mesh_names(), table.cell.as_ref())?;
        let side = table
            .tile
            .iter()
            .find_map(|tile| Some(tile.voxels.as_ref()?.get_ref().len()))
            .unwrap_or(if meshes.is_some() { VOXELS_A_MESH } else { 1 });

        let mut set = LatticeSet::new(lattice);
        let mut palette = Palette::default();
        let mut easel = Easel::new(files, path);
        for (tile, name) in table.tile.iter().zip(names) {
            let sockets: &[String; 6] =
                tile.sockets.get_ref().as_slice().try_into().map_err(|_| {
                    document.error(
                        tile.sockets.span(),
                        format!("give six sockets: {}", lattice.sides().join(", ")),
                    )
                })?;
            let weight = weight_at(&document, tile.weight.as_ref())?;
            let turns = match tile.turns.unwrap_or(true) {
                true if tile.mesh.is_some() => set.add_every_turn(sockets, weight).len(),
                turns => set.add(sockets, weight, turns).len(),
            };
            if (palette.count() + turns) * side.min(MAX_VOXELS_A_SIDE).pow(3) > Voxels::MAX {
                return Err(document.error(
                    tile.name.span(),
                    format!("the tiles have more than the limit of {} voxels", Voxels::MAX),
                ));
            }
            let colour = tile.colour.as_ref().map(|text| document.colour(text)).transpose()?;
            let image = tile
                .image
                .as_ref()
                .map(|image| easel.read(document.existing_file(image)?).map(Arc::new))
                .transpose()?;
            let model = meshes.as_ref().and_then(|meshes| {
                Some((meshes.of(&document, tile.mesh.as_ref())?, meshes.height))
            });
            for turn in 0..turns {
                if let Some(meshes) = &mut meshes {
                    meshes.add(
                        model.as_ref().map(|(model, _)| model.clone()),
                        Transform::turns(turn),
                    );
                }
                let oriented = oriented_name(name, turn, turns);
                let added = palette.add_oriented(&oriented, name, tile.glyph, None);
                palette.set_colour(added, colour.unwrap_or(palette.colour(added - turn as Tile)));
                match &mut art {
                    Art::Hex(art) => {
                        let spokes = std::array::from_fn(|side| {
                            colours.get(sockets[(side + turn) % 6].as_str()).copied()
                        });
                        art.push(HexArt::new(spokes, image.clone(), turn));
                    }
                    Art::Cube(art) => {
                        let own = voxels(&document, tile, side, &colours, colour)?;
                        let model = model.as_ref().filter(|_| tile.voxels.is_none());
                        art.push(
                            model
                                .map_or(own, |(model, height)| model.voxels(side, *height))
                                .turned(turn),
                        );
                    }
                }
            }
        }
        let rim = |(name, socket): (&Text, &String)| {
            let side = lattice.sides().iter().position(|side| side == name.get_ref());
            let side = side.ok_or_else(|| {
                document.error(
                    name.span(),
                    InputError::unknown_name("side", name.get_ref(), lattice.sides()),
                )
            })?;
            Ok((lattice.relations()[side], set.fitting(side, socket)))
        };
        let rims = table.outside.iter().map(rim).collect::<Result<_, InputError>>()?;
        let rules = set.rules().map_err(|error| InputError::new(path, error))?;
        let sockets = set.sockets().cloned().collect();
        Ok(Some(Self {
            lattice,
            rules,
            palette,
            rims,
            sockets,
            files: easel.files.into_iter().chain(meshes.iter().flat_map(Meshes::files)).collect(),
            art,
            materials: Materials::default(),
            meshes,
        }))
    }

    pub(crate) fn of_cubes(
        rules: Ruleset,
        palette: Palette,
        art: Vec<Voxels>,
        materials: Materials,
        rims: Vec<(Relation, Vec<State>)>,
        files: Vec<PathBuf>,
    ) -> Self {
        Self {
            lattice: Lattice::Cube,
            rules,
            palette,
            rims,
            sockets: Vec::new(),
            files,
            art: Art::Cube(art),
            materials,
            meshes: None,
        }
    }

    /// A picture of `level`, whose rows are those of each of its `depth` floors in turn, from the
    /// bottom. If it would be too large, the error is the cause to give.
    pub fn draw(
        &self,
        level: &Grid<Tile>,
        depth: usize,
        palette: &Palette,
    ) -> Result<Picture, String> {
        match &self.art {
            Art::Hex(art) => Ok(draw_hexagons(level, art, |tile| palette.colour(tile))),
            Art::Cube(_) => Ok(self.assemble(level, depth)?.draw()),
        }
    }

    /// Whether a level of so many `cells` can be drawn. The error is the cause to give.
    pub fn check_drawable(&self, cells: usize) -> Result<(), String> {
        self.cubes().map_or(Ok(()), |art| art[0].check_copies(cells))
    }

    /// As [`Self::check_drawable`], for [`Self::to_vox`].
    pub fn check_vox(&self, cells: usize) -> Result<(), String> {
        self.check_drawable(cells)?;
        self.materials.indices(self.cubes()?).map(drop)
    }

    /// As [`Self::check_drawable`], for [`Self::to_glb`].
    pub fn check_glb(&self, cells: usize) -> Result<(), String> {
        self.cubes()?;
        glb::check_cells(cells)
    }

    /// Adds the art of a last hexagon that is not drawn.
    pub fn add_empty(&mut self) {
        if let Art::Hex(art) = &mut self.art {
            art.push(HexArt::new([None; 6], None, 0));
        }
    }

    /// The same level as a MagicaVoxel file. The error is the cause to give.
    pub fn to_vox(&self, level: &Grid<Tile>, depth: usize) -> Result<Vec<u8>, String> {
        vox::encode(&self.assemble(level, depth)?, self.cubes()?, &self.materials)
    }

    /// The same level as a binary glTF file, with one mesh for each tile. The error is the cause to give.
    pub fn to_glb(&self, level: &Grid<Tile>, depth: usize) -> Result<Vec<u8>, String> {
        let (art, meshes) = (self.cubes()?, self.meshes.as_ref());
        glb::encode(level, depth, meshes.map_or(1.0, |meshes| meshes.height), |tile| {
            let of_voxels = || meshes::voxels::model(&art[tile as usize], self.palette.name(tile));
            meshes
                .and_then(|meshes| meshes.tile(tile))
                .or_else(|| Some((of_voxels().into(), Transform::IDENTITY)))
        })
    }

    fn cubes(&self) -> Result<&[Voxels], &'static str> {
        match &self.art {
            Art::Cube(art) => Ok(art),
            Art::Hex(_) => Err("only cubes have voxels"),
        }
    }

    fn assemble(&self, level: &Grid<Tile>, depth: usize) -> Result<Voxels, String> {
        let art = self.cubes()?;
        let floor = Size::new(level.size().width, level.size().height / depth);
        Voxels::assembled([floor.width, floor.height, depth], |[x, y, z]| {
            &art[level.cells()[z * floor.area() + y * floor.width + x] as usize]
        })
    }
}

/// One string for each layer from the bottom, with its rows from the north between spaces. A tile
/// without any is solid in its colour, or else empty.
fn voxels(
    document: &Document,
    tile: &TileTable,
    side: usize,
    colours: &BTreeMap<&str, Colour>,
    colour: Option<Colour>,
) -> Result<Voxels, InputError> {
    let error = |cause: String| {
        document.error(tile.voxels.as_ref().map_or(tile.name.span(), Spanned::span), cause)
    };
    if !(1..=MAX_VOXELS_A_SIDE).contains(&side) {
        return Err(error(format!("a tile has from 1 to {MAX_VOXELS_A_SIDE} layers of voxels")));
    }
    let Some(layers) = &tile.voxels else {
        return Ok(Voxels::new([side; 3], vec![colour.map(Voxel::from); side.pow(3)]));
    };
    let rows = || layers.get_ref().iter().flat_map(|layer| layer.split_whitespace());
    let is_cube = layers.get_ref().len() == side
        && layers.get_ref().iter().all(|layer| layer.split_whitespace().count() == side);
    if !is_cube || rows().any(|row| row.chars().count() != side) {
        return Err(error(format!(
            "like the first tile's, its voxels must be {side} layers of {side} rows of {side} characters"
        )));
    }
    let voxel = |glyph: char| match colours.get(glyph.to_string().as_str()) {
        None if glyph != '.' => Err(error(format!("{glyph:?} is not under [colours]"))),
        colour => Ok(colour.copied()),
    };
    Ok(Voxels::new(
        [side; 3],
        rows()
            .flat_map(str::chars)
            .map(|letter| voxel(letter).map(|colour| colour.map(Voxel::from)))
            .collect::<Result<_, _>>()?,
    ))
}
