//! A greyblock kit's files: TOML for the modules, and samples drawn with one character a cell.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use wavesmith_draw::{Picture, draw_greyblock, heat_colour, piece_colour};
use wavesmith_evolve::greyblock::{Kit, KitError, Module, Role};
use wavesmith_files::{Document, Files, InputError, Palette, limits::check_size};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_rules::Symmetry;
use wavesmith_solver::State;

use crate::tileset::{check_names, oriented_name};

const FORMAT: u32 = 1;
/// What the synthetic player can play.
const MAX_LEVEL_CELLS: usize = 1 << 20;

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
        let needed = symmetry.orientations();
        let given = self.glyphs.get_ref().chars().count();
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
    palette: Palette,
    files: Vec<PathBuf>,
}

impl KitFile {
    /// Reads the kit's TOML file at `path`, and the samples that it names.
    pub fn read_from(files: &Files, path: &Path) -> Result<Self, InputError> {
        let document = Document::read_from(files, path)?;
        document.check_format(FORMAT)?;
        let table: KitTable = document.parse()?;
        let names: Vec<&str> =
            table.module.iter().map(|module| module.name.get_ref().as_str()).collect();
        check_names(&names)
            .map_err(|(place, cause)| document.error(table.module[place].name.span(), cause))?;
        let mut modules = Vec::<Module>::new();
        let mut glyphs = Vec::new();
        let mut colours = Vec::new();
        for entry in &table.module {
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
                entry.colour.as_ref().map(|text| document.colour(text)).transpose()?,
            );
        }
        let mut paths = vec![path.to_owned()];
        let mut samples = Vec::new();
        for name in table.samples.get_ref() {
            let file = document.existing_file(name)?;
            samples.push(parse_sample(&file, &files.text(&file)?, &glyphs)?);
            paths.push(file);
        }
        let kit = Kit::new(modules, &samples).map_err(|error| match error {
            KitError::Lopsided { module, .. } => {
                document.error(table.module[module].name.span(), error)
            }
            KitError::RoleCount { .. } => InputError::new(path, error),
            _ => document.error(table.samples.span(), error),
        })?;
        let mut palette = Palette::default();
        for (state, piece) in (0..).zip(kit.pieces()) {
            let tile = kit.tiles().tile(state);
            let orientation = kit.tiles().orientation(state);
            let name = kit.modules()[tile].name();
            let oriented = oriented_name(name, orientation, kit.tiles().states_of(tile).len());
            palette.add_oriented(&oriented, name, Some(glyphs[state as usize]), None);
            palette
                .set_colour(state, colours[state as usize].unwrap_or_else(|| piece_colour(&piece)));
        }
        palette.orient(kit.tiles());
        Ok(Self { kit, palette, files: paths })
    }

    /// The kit itself.
    pub fn kit(&self) -> &Kit {
        &self.kit
    }

    /// Every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The names and glyphs of its states.
    pub fn palette(&self) -> &Palette {
        &self.palette
    }

    /// Reads a finished level of this kit, border ring included, from text, CSV or JSON.
    pub fn read_level(&self, path: &Path) -> Result<Grid<State>, InputError> {
        let level = crate::read_level_in(&self.palette, path)?;
        if level.size().area() > MAX_LEVEL_CELLS {
            return Err(InputError::new(
                path,
                format!("it has more than the limit of {MAX_LEVEL_CELLS} cells"),
            ));
        }
        Ok(level)
    }

    /// A shaded isometric picture of `level`, with `route` drawn on it.
    pub fn picture(&self, level: &Grid<State>, route: &[Pos]) -> Picture {
        draw_greyblock(level, &self.kit.pieces(), route, |pos| {
            (self.palette.colour(level[pos]), None)
        })
    }

    /// The same shapes, each with its tile of `art` on top, and that tile's colour on its sides.
    pub fn dressed_picture(
        &self,
        level: &Grid<State>,
        tiles: &Grid<State>,
        art: &Palette,
    ) -> Picture {
        let tops = art.arts();
        draw_greyblock(level, &self.kit.pieces(), &[], |pos| {
            (art.colour(tiles[pos]), Some(&tops[tiles[pos] as usize]))
        })
    }

    /// The same shapes coloured by `values`, from dark to yellow, and the values at those two ends.
    pub fn heat_map(&self, level: &Grid<State>, values: &Grid<Option<f64>>) -> (Picture, [f64; 2]) {
        let [low, high] = [f64::min, f64::max]
            .map(|extreme| values.cells().iter().flatten().copied().reduce(extreme).unwrap_or(0.0));
        let colour = |value: f64| heat_colour((value - low) / (high - low).max(1e-12));
        (
            draw_greyblock(level, &self.kit.pieces(), &[], |pos| {
                (values[pos].map_or([190, 190, 194, 255], colour), None)
            }),
            [low, high],
        )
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
    check_size(file, size)?;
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
