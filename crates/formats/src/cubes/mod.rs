//! Levels of cubes as samples, and as files for 3D programs.

pub(crate) mod materials;
mod scene;
pub(crate) mod vox;

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
};

use wavesmith_draw::{Voxel, Voxels};
use wavesmith_files::{Files, InputError, LevelFile, Palette, extension, limits::MAX_TILES};
use wavesmith_grid::{Grid, Pos, Size, Transform};
use wavesmith_solver::{Relation, Ruleset, Tile};

use crate::LatticeFile;
use materials::Materials;
use scene::Floors;

const AIR: &str = "air";

/// Samples of cubes, from MagicaVoxel's files or from JSON levels.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CubeSamples {
    /// Each as its floors from the bottom, in each of its turns.
    pub levels: Vec<Vec<Grid<Tile>>>,
    /// The names of their tiles.
    pub palette: Palette,
    art: Vec<Voxels>,
    blocks: HashMap<Vec<Option<Voxel>>, Tile>,
    materials: Materials,
    files: Vec<PathBuf>,
}

impl CubeSamples {
    /// Whether the file at `path` is one.
    pub fn is_one(files: &Files, path: &Path) -> bool {
        match extension(path).as_str() {
            "json" => LevelFile::has_depth(files, path),
            other => other == "vox",
        }
    }

    /// Reads each of `paths` in each of `turns` about the upright axis. Voxels are cut into cubes of `side`.
    pub fn read_from(
        files: &Files,
        paths: &[PathBuf],
        side: usize,
        turns: &[Transform],
    ) -> Result<Self, InputError> {
        let mut samples = Self { files: paths.to_vec(), ..Self::default() };
        for path in paths {
            let blame = |cause: String| InputError::new(path, cause);
            match extension(path).as_str() {
                "vox" => {
                    for floors in
                        scene::decode(&files.bytes(path)?, &mut samples.materials).map_err(blame)?
                    {
                        turns
                            .iter()
                            .try_for_each(|&turn| samples.cut(&floors, side, turn))
                            .map_err(blame)?;
                    }
                }
                _ if !Self::is_one(files, path) => {
                    return Err(blame("it cannot be learned together with cubes".to_owned()));
                }
                _ if side != 1 => {
                    return Err(blame(
                        "it is made of tiles already, so it takes no --tile-size".to_owned(),
                    ));
                }
                _ => samples.add(&LevelFile::read_from(files, path)?, turns).map_err(blame)?,
            }
        }
        Ok(samples)
    }

    /// Its tiles as a tileset with these `rules`, in which the bottom and the top are as in the samples.
    pub fn into_tileset(self, rules: Ruleset) -> LatticeFile {
        let rim = |floor: fn(&[Grid<Tile>]) -> Option<&Grid<Tile>>| {
            let floors = self.levels.iter().filter_map(|floors| floor(floors));
            Vec::from_iter(floors.flat_map(Grid::cells).copied().collect::<BTreeSet<Tile>>())
        };
        let up = Relation::new(2);
        let rims = vec![(up.reversed(), rim(<[_]>::first)), (up, rim(<[_]>::last))];
        LatticeFile::of_cubes(rules, self.palette, self.art, self.materials, rims, self.files)
    }

    /// A level names its tiles and has no art, so each is a plain cube, but for what fills most of the top.
    fn add(&mut self, level: &LevelFile, turns: &[Transform]) -> Result<(), String> {
        let Size { width, height } = level.cells.size();
        let floor = Size::new(width, height / level.depth.unwrap_or(1));
        let top = &level.cells.cells()[width * height - floor.area()..];
        let is_air = |number: usize| {
            2 * top.iter().filter(|&&own| own as usize == number).count() > top.len()
        };
        let mut tiles = Vec::new();
        for (number, name) in level.palette.iter().enumerate() {
            // As in a tileset, a name before a number means all its orientations.
            let family = name
                .rsplit_once(' ')
                .filter(|(_, turn)| turn.parse::<u8>().is_ok() && !self.palette.has(name));
            let tile = match family {
                Some((family, _)) => self.palette.add_oriented(name, family, None, None),
                None => self.palette.intern(name),
            };
            let colour = Some(self.palette.colour(tile)).filter(|_| name != AIR && !is_air(number));
            self.add_art(|| Voxels::new([1; 3], vec![colour.map(Voxel::from)]))?;
            tiles.push(tile);
        }
        let floors = || level.cells.cells().chunks(floor.area());
        let grid =
            |cells: &[u32]| Grid::from_fn(floor, |pos| tiles[cells[floor.index(pos)] as usize]);
        self.levels.extend(
            turns.iter().map(|&turn| floors().map(|cells| grid(cells).transformed(turn)).collect()),
        );
        Ok(())
    }

    /// Blocks count from the bottom south-west corner, as MagicaVoxel does. There is always air on top.
    fn cut(&mut self, voxels: &Floors, side: usize, turn: Transform) -> Result<(), String> {
        let size = voxels[0].size();
        let whole =
            Size::new(size.width.next_multiple_of(side), size.height.next_multiple_of(side));
        let turned = turn.size(whole);
        let back = turn.inverse();
        let voxel = |pos: Pos, z: usize| {
            let Pos { x, y } = back.pos(pos, turned);
            let pos = Pos::new(x, y.checked_sub(whole.height - size.height)?);
            voxels.get(z).filter(|_| x < size.width)?[pos]
        };
        let top =
            voxels.iter().rposition(|floor| floor.cells().iter().any(Option::is_some)).unwrap_or(0);
        let floor = Size::new(turned.width / side, turned.height / side);
        let mut floors = Vec::new();
        for z in 0..top / side + 2 {
            let tile = |at: Pos| {
                let slice = |dz: usize| {
                    let places = Size::new(side, side).positions();
                    places.map(move |pos| {
                        voxel(Pos::new(at.x * side + pos.x, at.y * side + pos.y), z * side + dz)
                    })
                };
                self.tile_of((0..side).flat_map(slice).collect(), side)
            };
            floors.extend(Grid::from_vec(
                floor,
                floor.positions().map(tile).collect::<Result<_, _>>()?,
            ));
        }
        self.levels.push(floors);
        Ok(())
    }

    fn tile_of(&mut self, block: Vec<Option<Voxel>>, side: usize) -> Result<Tile, String> {
        if let Some(&tile) = self.blocks.get(&block) {
            return Ok(tile);
        }
        let top = block.iter().rev().find_map(|&voxel| voxel);
        let mut name = match top {
            None => AIR.to_owned(),
            Some(Voxel { colour: [red, green, blue, _], .. }) if side == 1 => {
                format!("#{red:02x}{green:02x}{blue:02x}")
            }
            Some(_) => format!("block{}", self.art.len()),
        };
        // Two materials may have one colour.
        while let Some(own) = top.and_then(|top| self.materials.of(top)).filter(|_| side == 1)
            && self.blocks.values().any(|&tile| self.palette.name(tile) == name)
        {
            name += &format!("/{}", own.index);
        }
        let tile = self.palette.intern(&name);
        top.into_iter().for_each(|top| self.palette.set_colour(tile, top.colour));
        self.add_art(|| Voxels::new([side; 3], block.clone()))?;
        self.blocks.insert(block, tile);
        Ok(tile)
    }

    /// Gives the palette's last tile its art, if it is new.
    fn add_art(&mut self, art: impl Fn() -> Voxels) -> Result<(), String> {
        self.art.resize_with(self.palette.count(), art);
        let each: usize = self.art[0].extent().iter().product();
        let limit = MAX_TILES.min(Voxels::MAX / each);
        if self.art.len() > limit {
            return Err(format!("it has more than the limit of {limit} different tiles"));
        }
        Ok(())
    }
}
