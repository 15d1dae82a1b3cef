//! Tilesets: the original WFC's XML, and our own TOML.

mod lattice;
mod names;
mod original;
mod own;
mod save;
mod sheet;

use std::path::{Path, PathBuf};

use wavesmith_draw::{MAX_PIXELS, Picture};
use wavesmith_files::{Document, Files, InputError, Palette, extension, limits::check_weight};
use wavesmith_grid::{Direction, Size};
use wavesmith_rules::{Socket, Symmetry, Tiles};
use wavesmith_solver::{Ruleset, State};

pub use lattice::LatticeFile;
use names::{Names, parse_reference};
pub(crate) use names::{check_names, oriented_name};
pub use save::tileset_to_toml;
pub use sheet::SheetOptions;

/// A tileset as it was read. Each state of its rules is the tile of the same number in its palette.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TilesetFile {
    /// Which tiles may meet.
    pub rules: Ruleset,
    /// Their names and art.
    pub palette: Palette,
    /// In a side view, the tiles of the bottom row, from which a level is built upwards.
    pub floor: Vec<State>,
    /// Each state that has sockets, with those on its east, south, west and north.
    pub sockets: Vec<(State, [Socket; 4])>,
    /// Each state that is a cell of a large tile, with a side on which that goes on.
    pub inner_sides: Vec<(State, Direction)>,
    /// Their models, if any has one.
    pub meshes: Option<crate::Meshes>,
    /// Every file that was read for it.
    pub files: Vec<PathBuf>,
    /// What looks like a mistake, and did not stop it being read.
    pub warnings: Vec<String>,
    /// Whether its weights are the shares that levels should have, and not only the odds of a draw.
    pub aims_at_shares: bool,
    /// What was decided for the user.
    pub notes: Vec<String>,
}

impl TilesetFile {
    /// Cuts up the picture at `path`, and works out its rules. A tile is named by its column and row,
    /// such as `x3y0`. One that fits nowhere has weight 0 and no neighbours.
    pub fn from_sheet(path: &Path, options: &SheetOptions) -> Result<Self, InputError> {
        Self::from_sheet_in(&Files::on_disk(), path, options)
    }

    /// As [`Self::from_sheet`], from `files`.
    pub fn from_sheet_in(
        files: &Files,
        path: &Path,
        options: &SheetOptions,
    ) -> Result<Self, InputError> {
        sheet::read(files, path, options)
    }

    fn plain(rules: Ruleset, palette: Palette, files: Vec<PathBuf>) -> Self {
        Self {
            rules,
            palette,
            floor: Vec::new(),
            sockets: Vec::new(),
            inner_sides: Vec::new(),
            meshes: None,
            files,
            warnings: Vec::new(),
            notes: Vec::new(),
            aims_at_shares: false,
        }
    }

    /// Reads an `.xml` or `.toml` tileset, or only the tiles of one of its subsets.
    pub fn read_from(files: &Files, path: &Path, subset: Option<&str>) -> Result<Self, InputError> {
        if extension(path) == "xml" {
            original::read(files, path, subset)
        } else {
            own::read(files, path, subset)
        }
    }
}

/// Reads tiles' pictures, and makes sure that they agree.
struct Easel {
    source: Files,
    files: Vec<PathBuf>,
    size: Option<Size>,
    /// Of all pictures read and placed so far.
    pixels: usize,
}

impl Easel {
    fn new(source: &Files, tileset: &Path) -> Self {
        Self { source: source.clone(), files: vec![tileset.to_owned()], size: None, pixels: 0 }
    }

    fn read(&mut self, file: PathBuf) -> Result<Picture, InputError> {
        let picture = self.source.picture(&file)?;
        self.spend(&picture).map_err(|cause| InputError::new(&file, cause))?;
        self.files.push(file);
        Ok(picture)
    }

    fn spend(&mut self, picture: &Picture) -> Result<(), String> {
        self.pixels += picture.size().area();
        if self.pixels > MAX_PIXELS {
            Err(format!("the tileset's pictures have more than the limit of {MAX_PIXELS} pixels"))
        } else {
            Ok(())
        }
    }

    /// `art` in one orientation. The error is the cause to give.
    fn place(&mut self, art: &Picture, orientation: usize) -> Result<Picture, String> {
        self.spend(art)?;
        let placed = art.transformed(Symmetry::placement(orientation));
        let expected = *self.size.get_or_insert(art.size());
        match placed.size() {
            size if size == expected => Ok(placed),
            _ if art.size() == expected => {
                Err(format!("a tile that turns must be square, and this one is {expected}"))
            }
            _ => Err(format!(
                "this tile's picture is {}, and the first one's is {expected}",
                art.size()
            )),
        }
    }
}

/// Which of the declared tiles a subset keeps, and their new numbers.
struct Kept(Vec<Option<usize>>);

impl Kept {
    fn new(keep: impl Iterator<Item = bool>) -> Self {
        let mut numbers = 0..;
        Self(keep.map(|keep| keep.then(|| numbers.next()).flatten()).collect())
    }

    /// Pairs of declared and new numbers.
    fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().enumerate().filter_map(|(declared, &kept)| Some((declared, kept?)))
    }

    fn state(&self, tiles: &Tiles, declared: usize, orientation: usize) -> Option<State> {
        Some(tiles.state(self.0[declared]?, orientation))
    }
}

/// What to say if `art` has a plain symmetry that needs more orientations than its class gives. Art
/// with none at all is let be, since a few specks are enough for that.
fn class_warning(name: &str, declared: Symmetry, art: &Picture) -> Option<String> {
    let (seen, _) = Symmetry::detect(art, 0);
    (seen != Symmetry::F && seen.orientations() > declared.orientations())
        .then(|| format!("`{name}` is declared {declared}, but its pixels say {seen}"))
}

/// The weight at a place in a TOML file, which is 1 if there is none.
fn weight_at(document: &Document, weight: Option<&toml::Spanned<f64>>) -> Result<f64, InputError> {
    weight.map_or(Ok(1.0), |weight| {
        check_weight(*weight.get_ref()).map_err(|cause| document.error(weight.span(), cause))
    })
}
