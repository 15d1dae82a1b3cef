//! A greyblock kit's files: TOML for the modules, and samples drawn with one character a cell.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use wavesmith_evolve::{
    Level,
    greyblock::{Kit, KitError, Module, Role},
};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_rules::Symmetry;
use wavesmith_solver::State;

use crate::{
    Colour, Document, InputError, LevelFile, Picture, isometric, picture::colour_at, read_text,
};

const FORMAT: u32 = 1;
const MAX_SAMPLE_CELLS: usize = 1 << 24;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KitTable {
    #[serde(rename = "format")]
    _format: Option<u32>,
    samples: Spanned<Vec<Spanned<String>>>,
    module: Vec<ModuleTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModuleTable {
    name: Spanned<String>,
    glyphs: Spanned<String>,
    symmetry: Option<Spanned<String>>,
    role: Option<RoleName>,
    category: Option<String>,
    #[serde(default)]
    height: u8,
    #[serde(default)]
    edges: EdgeTable,
    colour: Option<Spanned<String>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum RoleName {
    Air,
    Border,
    Spawn,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct EdgeTable {
    east: Option<u8>,
    south: Option<u8>,
    west: Option<u8>,
    north: Option<u8>,
}

impl ModuleTable {
    fn module(&self, document: &Document) -> Result<Module, InputError> {
        let symmetry: Symmetry = match &self.symmetry {
            Some(class) => {
                class.get_ref().parse().map_err(|error| document.error(class.span(), error))?
            }
            None => Symmetry::X,
        };
        let (needed, given) = (symmetry.orientations(), self.glyphs.get_ref().chars().count());
        if needed != given {
            let cause = format!(
                "class {symmetry} needs {needed} glyphs, one for each orientation, and this has {given}"
            );
            return Err(document.error(self.glyphs.span(), cause));
        }
        let EdgeTable { east, south, west, north } = self.edges;
        let edges = [east, south, west, north].map(|edge| edge.unwrap_or(self.height));
        let module = Module::new(self.name.get_ref(), symmetry)
            .with_heights(self.height, edges)
            .with_category(self.category.as_ref().unwrap_or(self.name.get_ref()));
        Ok(match self.role {
            Some(RoleName::Air) => module.with_role(Role::Air),
            Some(RoleName::Border) => module.with_role(Role::Border),
            Some(RoleName::Spawn) => module.with_role(Role::Spawn),
            None => module,
        })
    }
}

/// A kit as it was read, which also knows how to write and draw its levels.
///
/// Those methods panic on a state that is not the kit's.
#[derive(Clone, Debug)]
pub struct KitFile {
    kit: Kit,
    /// By state.
    glyphs: Vec<char>,
    /// By state.
    colours: Vec<Option<Colour>>,
    files: Vec<PathBuf>,
}

impl KitFile {
    /// Reads the kit's TOML file at `path`, and the samples that it names.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let document = Document::read(path)?;
        document.check_format(FORMAT)?;
        let table: KitTable = document.parse()?;
        let (mut modules, mut glyphs, mut colours) = (Vec::<Module>::new(), Vec::new(), Vec::new());
        for entry in &table.module {
            let name = entry.name.get_ref();
            if modules.iter().any(|module| module.name() == name) {
                return Err(
                    document.error(entry.name.span(), format!("two modules are named `{name}`"))
                );
            }
            modules.push(entry.module(&document)?);
            for glyph in entry.glyphs.get_ref().chars() {
                if glyphs.contains(&glyph) || glyph.is_whitespace() {
                    let cause = format!("the glyph `{glyph}` is blank or already taken");
                    return Err(document.error(entry.glyphs.span(), cause));
                }
                glyphs.push(glyph);
            }
            colours.resize(
                glyphs.len(),
                entry.colour.as_ref().map(|text| colour_at(&document, text)).transpose()?,
            );
        }
        let (mut files, mut samples) = (vec![path.to_owned()], Vec::new());
        for name in table.samples.get_ref() {
            let file = document.existing_file(name)?;
            samples.push(parse_sample(&file, &read_text(&file)?, &glyphs)?);
            files.push(file);
        }
        let kit = Kit::new(modules, &samples).map_err(|error| match error {
            KitError::Lopsided { module, .. } => {
                document.error(table.module[module].name.span(), error)
            }
            KitError::RoleCount { .. } => InputError::new(path, error),
            _ => document.error(table.samples.span(), error),
        })?;
        Ok(Self { kit, glyphs, colours, files })
    }

    /// The kit itself.
    pub fn kit(&self) -> &Kit {
        &self.kit
    }

    /// Every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// `level` in the glyphs that samples are drawn with.
    pub fn text(&self, level: &Level) -> String {
        let glyph = |&state: &State| self.glyphs[state as usize];
        level.rows().flat_map(|row| row.iter().map(glyph).chain(['\n'])).collect()
    }

    /// `level` with its states named: a module's name, then its orientation if it has several.
    pub fn level_file(&self, level: &Level, seed: u64) -> LevelFile {
        let tiles = self.kit.tiles();
        let name = |state: State| {
            let name = self.kit.modules()[tiles.tile(state)].name();
            match tiles.states_of(tiles.tile(state)).len() {
                1 => name.to_owned(),
                _ => format!("{name} {}", tiles.orientation(state)),
            }
        };
        LevelFile::new(level.clone(), (0..tiles.states() as State).map(name).collect(), seed)
    }

    /// A shaded isometric picture of `level`, with `route` drawn on it.
    pub fn picture(&self, level: &Level, route: &[Pos]) -> Picture {
        isometric::draw(level, &self.kit.pieces(), &self.colours, route)
    }
}

/// Blanks, and the cells after the end of a short line, are left empty.
fn parse_sample(
    file: &Path,
    text: &str,
    glyphs: &[char],
) -> Result<Grid<Option<State>>, InputError> {
    let lines: Vec<&str> = text.trim_end().lines().map(str::trim_end).collect();
    let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let size = Size::new(width, lines.len());
    if !(1..=MAX_SAMPLE_CELLS).contains(&size.area()) {
        let cause =
            format!("the sample is {size}, and must have from 1 to {MAX_SAMPLE_CELLS} cells");
        return Err(InputError::new(file, cause));
    }
    let mut sample = Grid::filled(size, None);
    for (y, line) in lines.iter().enumerate() {
        for (x, glyph) in line.chars().enumerate().filter(|&(_, glyph)| glyph != ' ') {
            let state = glyphs.iter().position(|&known| known == glyph).ok_or_else(|| {
                let known: String = glyphs.iter().collect();
                let cause = format!("unknown module {glyph:?}: the kit's glyphs are {known}");
                InputError::new(file, cause).at(y + 1, x + 1)
            })?;
            sample[Pos::new(x, y)] = Some(state as State);
        }
    }
    Ok(sample)
}
