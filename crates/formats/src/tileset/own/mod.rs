//! Our own TOML tilesets, with neighbour lists or edge sockets.

mod large;

use std::{collections::BTreeMap, path::Path};

use serde::Deserialize;
use toml::Spanned;
use wavesmith_draw::Picture;
use wavesmith_files::{Document, Files, InputError, Palette};
use wavesmith_grid::{Direction, Pos, Size, Transform};
use wavesmith_rules::{LearnError, Seams, Socket, Symmetry, Tileset};

use super::{
    Easel, Kept, Names, TilesetFile, check_names, class_warning, oriented_name, parse_reference,
    weight_at,
};
use crate::Meshes;

const FORMAT: u32 = 1;
/// Of the pictures of meshes, if no tile has one of its own.
const TOP_VIEW: Size = Size::new(32, 32);

type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SetTable {
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(default)]
    shares: bool,
    sheet: Option<SheetTable>,
    /// Tiles meet where the pixels of their edges are the same, whatever else they say.
    #[serde(default)]
    match_edges: bool,
    #[serde(default)]
    floor: Vec<Text>,
    #[serde(default)]
    subsets: BTreeMap<String, Vec<Text>>,
    /// Its width and height, in the units of the meshes.
    cell: Option<Spanned<[f32; 2]>>,
    tile: Vec<TileTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SheetTable {
    image: Text,
    tile_size: std::num::NonZeroU16,
    #[serde(default)]
    margin: u16,
    #[serde(default)]
    spacing: u16,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct TileTable {
    name: Text,
    symmetry: Option<Text>,
    weight: Option<Spanned<f64>>,
    category: Option<String>,
    walkable: Option<bool>,
    glyphs: Option<Text>,
    colour: Option<Text>,
    image: Option<Text>,
    at: Option<Spanned<[u16; 2]>>,
    mesh: Option<Text>,
    /// The quarter turns anticlockwise that give the mesh orientation 0.
    #[serde(default)]
    turn: u8,
    sockets: Option<SocketTable>,
    size: Option<Spanned<[u8; 2]>>,
    /// Rows in which `.` or a space is a cell that it lacks.
    shape: Option<Spanned<Vec<String>>>,
    /// If it is one cell of a large tile: which, and the size of that.
    #[serde(skip)]
    part: Option<(Pos, Size)>,
    #[serde(default)]
    neighbours: Vec<Text>,
    #[serde(default)]
    east: Vec<Text>,
    #[serde(default)]
    south: Vec<Text>,
    #[serde(default)]
    west: Vec<Text>,
    #[serde(default)]
    north: Vec<Text>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct SocketTable {
    east: String,
    south: String,
    west: String,
    north: String,
}

struct Reader<'a> {
    document: &'a Document,
    table: &'a SetTable,
    names: Names<'a>,
}

pub(super) fn read(
    files: &Files,
    path: &Path,
    subset: Option<&str>,
) -> Result<TilesetFile, InputError> {
    let document = Document::read_from(files, path)?;
    document.check_format(FORMAT)?;
    let table = large::in_cells(&document, document.parse()?)?;
    let names: Vec<&str> = table.tile.iter().map(|tile| tile.name.get_ref().as_str()).collect();
    let names = check_names(&names)
        .map_err(|(place, cause)| document.error(table.tile[place].name.span(), cause))?;
    let reader = Reader { document: &document, table: &table, names };
    let kept = reader.kept(subset)?;
    let set = reader.tileset(&kept)?;
    let rules = set.rules().map_err(|error| match error {
        LearnError::LopsidedSockets { tile } => {
            let declared = kept.iter().nth(tile).map_or(0, |(declared, _)| declared);
            document.error(table.tile[declared].name.span(), error)
        }
        _ => InputError::new(path, error),
    })?;
    let mut easel = Easel::new(files, path);
    let mut meshes = reader.meshes(&kept)?;
    let palette = reader.palette(&kept, &set, &mut easel, meshes.as_mut())?;
    let rules = if table.match_edges {
        Seams::new(&palette.arts(), 0)
            .and_then(|seams| seams.rules(1.0, rules.weights()))
            .map_err(|error| InputError::new(path, error))?
    } else {
        rules
    };
    let warning = |(declared, number): (usize, usize)| {
        let tile: &TileTable = &table.tile[declared];
        let art = tile
            .symmetry
            .as_ref()
            .filter(|_| tile.part.is_none() && tile.mesh.is_none())
            .map(|_| palette.art(set.tiles().state(number, 0), palette.tile_size()))?;
        Some(
            document
                .error(
                    tile.name.span(),
                    class_warning(tile.name.get_ref(), set.tiles().symmetry(number), &art)?,
                )
                .to_string(),
        )
    };
    let in_floor = |name: &Text| {
        let (tile, orientation) = reader.reference(name)?;
        let tiles = set.tiles();
        let kept = &kept;
        Ok(orientation
            .map_or(0..8, |only| only..only + 1)
            .filter_map(move |orientation| kept.state(tiles, tile, orientation)))
    };
    let floor = table.floor.iter().map(in_floor).collect::<Result<Vec<_>, InputError>>()?;
    let sockets = set.socketed_states().map_err(|error| InputError::new(path, error))?;
    Ok(TilesetFile {
        floor: floor.into_iter().flatten().collect(),
        inner_sides: large::inner_sides(&sockets),
        sockets,
        warnings: kept.iter().filter_map(warning).collect(),
        rules,
        palette,
        files: easel.files.into_iter().chain(meshes.iter().flat_map(Meshes::files)).collect(),
        meshes,
        notes: Vec::new(),
        aims_at_shares: table.shares,
    })
}

impl Reader<'_> {
    fn reference(&self, text: &Text) -> Result<(usize, Option<usize>), InputError> {
        parse_reference(text.get_ref(), &self.names)
            .map_err(|cause| self.document.error(text.span(), cause))
    }

    fn kept(&self, subset: Option<&str>) -> Result<Kept, InputError> {
        let mut keep = vec![subset.is_none(); self.names.list.len()];
        if let Some(subset) = subset {
            let unknown = || {
                InputError::unknown_name(
                    "subset",
                    subset,
                    self.table.subsets.keys().map(String::as_str),
                )
            };
            for name in self
                .table
                .subsets
                .get(subset)
                .ok_or_else(|| InputError::new(self.document.path(), unknown()))?
            {
                keep[self.reference(name)?.0] = true;
            }
        }
        Ok(Kept::new(keep.into_iter()))
    }

    fn tileset(&self, kept: &Kept) -> Result<Tileset, InputError> {
        let declare = |(declared, _): (usize, usize)| {
            let tile: &TileTable = &self.table.tile[declared];
            let class = |text: &Text| {
                text.get_ref()
                    .parse::<Symmetry>()
                    .map_err(|cause| self.document.error(text.span(), cause))
            };
            Ok((
                tile.symmetry.as_ref().map(class).transpose()?,
                weight_at(self.document, tile.weight.as_ref())?,
            ))
        };
        let mut set =
            Tileset::new(kept.iter().map(declare).collect::<Result<Vec<_>, InputError>>()?);
        for (declared, number) in kept.iter() {
            let tile = &self.table.tile[declared];
            if let Some(SocketTable { east, south, west, north }) = &tile.sockets {
                set.sockets(number, [east, south, west, north].map(|text| Socket::new(text)));
            }
            for (side, listed) in
                Direction::ALL.into_iter().zip([&tile.east, &tile.south, &tile.west, &tile.north])
            {
                for text in listed.iter().chain(&tile.neighbours) {
                    let (other, orientation) = self.reference(text)?;
                    for orientation in orientation.map_or(0..8, |only| only..only + 1) {
                        if let Some(state) = kept.state(set.tiles(), other, orientation) {
                            set.allow(set.tiles().state(number, 0), side, state);
                        }
                    }
                }
            }
        }
        Ok(set)
    }

    fn meshes(&self, kept: &Kept) -> Result<Option<Meshes>, InputError> {
        let tiles = || kept.iter().map(|(declared, _)| &self.table.tile[declared]);
        if let Some(name) =
            tiles().filter(|tile| tile.part.is_some()).find_map(|tile| tile.mesh.as_ref())
        {
            return Err(self
                .document
                .error(name.span(), "a tile of several cells cannot have a mesh"));
        }
        Meshes::named(
            self.document,
            tiles().filter_map(|tile| tile.mesh.as_ref()),
            self.table.cell.as_ref(),
        )
    }

    fn palette(
        &self,
        kept: &Kept,
        set: &Tileset,
        easel: &mut Easel,
        mut meshes: Option<&mut Meshes>,
    ) -> Result<Palette, InputError> {
        let sheet = self
            .table
            .sheet
            .as_ref()
            .map(|sheet| easel.read(self.document.existing_file(&sheet.image)?))
            .transpose()?;
        let mut palette = Palette::default();
        // Pictures of meshes would not agree in size with others.
        let draws_meshes =
            self.table.tile.iter().all(|tile| tile.image.is_none() && tile.at.is_none());
        for (declared, number) in kept.iter() {
            let tile = &self.table.tile[declared];
            let name = self.names.list[declared];
            let model =
                meshes.as_ref().and_then(|meshes| meshes.of(self.document, tile.mesh.as_ref()));
            let turn = Transform::turns(tile.turn.into());
            let art = match (&tile.image, &tile.at) {
                (Some(image), _) => {
                    Some(large::own_part(tile, easel.read(self.document.existing_file(image)?)?))
                }
                (None, Some(at)) => Some(self.cut(sheet.as_ref(), at)?),
                (None, None) => model
                    .as_ref()
                    .filter(|_| draws_meshes && tile.colour.is_none())
                    .map(|model| model.top_view(TOP_VIEW).transformed(turn)),
            };
            let orientations = set.tiles().states_of(number).len();
            let glyphs: Vec<char> =
                tile.glyphs.iter().flat_map(|glyphs| glyphs.get_ref().chars()).collect();
            if let Some(text) =
                tile.glyphs.as_ref().filter(|_| glyphs.len() != 1 && glyphs.len() != orientations)
            {
                return Err(self.document.error(
                    text.span(),
                    format!("give one glyph, or one for each of the {orientations} orientations"),
                ));
            }
            for orientation in 0..orientations {
                if let Some(meshes) = &mut meshes {
                    meshes.add(model.clone(), turn.then(Symmetry::placement(orientation)));
                }
                let placed = art.as_ref().map(|art| easel.place(art, orientation)).transpose();
                let placed =
                    placed.map_err(|cause| self.document.error(tile.name.span(), cause))?;
                let oriented = oriented_name(name, orientation, orientations);
                let added = palette.add_oriented(
                    &oriented,
                    name,
                    glyphs.get(orientation).or(glyphs.first()).copied(),
                    placed,
                );
                palette.describe(added, tile.category.clone(), tile.walkable.unwrap_or(true));
                if let Some(text) = &tile.colour {
                    palette.set_colour(added, self.document.colour(text)?);
                }
            }
        }
        palette.orient(set.tiles());
        Ok(palette)
    }

    fn cut(
        &self,
        picture: Option<&Picture>,
        at: &Spanned<[u16; 2]>,
    ) -> Result<Picture, InputError> {
        let (Some(picture), Some(sheet)) = (picture, &self.table.sheet) else {
            return Err(self
                .document
                .error(at.span(), "`at` needs a [sheet] to cut the tile from"));
        };
        let side = usize::from(sheet.tile_size.get());
        let [x, y] = at.get_ref().map(|place| {
            usize::from(sheet.margin) + usize::from(place) * (side + usize::from(sheet.spacing))
        });
        picture.cropped(Pos::new(x, y), Size::new(side, side)).ok_or_else(|| {
            self.document.error(
                at.span(),
                format!("that tile is outside the sheet, which is {} pixels", picture.size()),
            )
        })
    }
}
