//! The constraints that come from a level in a file: `paint`, `redo` and `join`.

use std::{collections::BTreeMap, path::PathBuf, rc::Rc};

use toml::Spanned;
use wavesmith_formats::{
    InputError, LevelFile, Palette,
    internal::{is_empty_stack, is_tiled},
};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_solver::{
    Failure, Layer, SolverBuilder, Tile,
    constraint::{Restrict, Selection},
};

use super::{Stage, kinds::region};
use crate::{
    Recipe,
    recipe::constraint_keys::{ConstraintKeys, JOINS, Kind},
};

/// The name that a picture's transparent pixels have.
const TRANSPARENT: &str = "#00000000";

/// The tiles that each painted site may show.
pub(crate) type Strokes = BTreeMap<usize, Vec<Tile>>;

/// A level read from a file, in the numbers of the recipe's palette.
pub(crate) struct Painting<'a> {
    pub(crate) keys: &'a ConstraintKeys,
    pub(crate) file: PathBuf,
    /// For a joined neighbour: which way it lies.
    pub(crate) towards: Option<[isize; 2]>,
    /// Empty where nothing is painted. In text, an item stands in for the tile under it.
    cells: Grid<Rc<[Tile]>>,
    items: Vec<(Pos, Tile)>,
}

impl<'a> Painting<'a> {
    pub(crate) fn read_all(recipe: &'a Recipe, palette: &Palette) -> Result<Vec<Self>, InputError> {
        let mut paintings = Vec::new();
        for keys in &recipe.keys.constraint {
            if matches!(keys.kind.get_ref(), Kind::Paint | Kind::Redo) {
                let from = keys.from.as_ref().ok_or_else(|| {
                    recipe.error(Some(&keys.kind), "this constraint needs `from`")
                })?;
                paintings.push(Self::read(recipe, palette, keys, from, None)?);
            }
            for (name, (_, towards)) in keys.neighbours().into_iter().zip(JOINS) {
                paintings.extend(
                    name.as_ref()
                        .map(|name| Self::read(recipe, palette, keys, name, Some(towards)))
                        .transpose()?,
                );
            }
        }
        Ok(paintings)
    }

    fn read(
        recipe: &Recipe,
        palette: &Palette,
        keys: &'a ConstraintKeys,
        name: &Spanned<String>,
        towards: Option<[isize; 2]>,
    ) -> Result<Self, InputError> {
        let file = recipe.document.existing_file(name)?;
        let is_tiled = is_tiled(&file);
        let is_unknown = |name: &str| match &keys.unknown {
            Some(unknown) => name == unknown,
            None => {
                *keys.kind.get_ref() == Kind::Paint
                    && (["?", "", TRANSPARENT].contains(&name) || is_tiled && is_empty_stack(name))
            }
        };
        let (cells, items) = palette.interpret(&LevelFile::read_any(&file)?, &file, is_unknown)?;
        Ok(Self { keys, file, towards, cells, items })
    }

    pub(crate) fn size(&self) -> Size {
        self.cells.size()
    }

    /// What it asks of the tiles and of the items of the level itself.
    pub(crate) fn strokes(&self, stage: &Stage) -> Result<[Strokes; 2], InputError> {
        let size = stage.shape.storage();
        let keys = self.keys;
        let corner =
            keys.at.as_ref().map(|at| stage.site(&at.get_ref().text(), at.span())).transpose()?;
        let corner = size.pos(corner.unwrap_or(0));
        let is_redo = *keys.kind.get_ref() == Kind::Redo;
        if corner.x + self.size().width > size.width
            || corner.y + self.size().height > size.height
            || (is_redo && self.size() != size)
        {
            return Err(InputError::new(
                &self.file,
                format!("it is {}, which at {corner} does not fit {}", self.size(), stage.shape),
            ));
        }
        let is_redone = is_redo.then(|| region(stage, keys)).transpose()?;
        let site = |pos: Pos| size.index(Pos::new(corner.x + pos.x, corner.y + pos.y));
        let is_kept = |pos: Pos| is_redone.as_ref().is_none_or(|is_redone| !is_redone(site(pos)));
        let mut tiles = Strokes::new();
        let mut items = Strokes::new();
        for (pos, painted) in
            self.cells.iter().filter(|&(pos, painted)| is_kept(pos) && !painted.is_empty())
        {
            let is_item = stage.items.is_some_and(|(_, first)| painted[0] >= first);
            if is_item { &mut items } else { &mut tiles }.insert(site(pos), painted.to_vec());
            if is_redo && !is_item {
                items.insert(site(pos), vec![stage.palette.count() as Tile]);
            }
        }
        items.extend(
            self.items
                .iter()
                .filter(|(pos, _)| is_kept(*pos))
                .map(|&(pos, item)| (site(pos), vec![item])),
        );
        Ok([tiles, items])
    }

    /// What a joined neighbour asks of the margins of a `canvas`, in which the level lies at `origin`.
    pub(crate) fn margin_strokes(
        &self,
        canvas: Size,
        origin: Pos,
        level: Size,
        first_item: Tile,
    ) -> Result<Strokes, InputError> {
        let [dx, dy] = self.towards.unwrap_or_default();
        let own = self.size();
        if (dx == 0 && own.width != level.width) || (dy == 0 && own.height != level.height) {
            return Err(InputError::new(
                &self.file,
                format!("it is {own}, so its edge does not match that of a level of {level}"),
            ));
        }
        let shift = |towards: isize, origin: usize, level: usize, own: usize| {
            origin as isize + [-(own as isize), 0, level as isize][(towards + 1) as usize]
        };
        let offset = (
            shift(dx, origin.x, level.width, own.width),
            shift(dy, origin.y, level.height, own.height),
        );
        let stroke = |(pos, tiles): (Pos, &Rc<[Tile]>)| {
            Some((canvas.index(canvas.offset(pos, offset, false.into())?), tiles.to_vec()))
        };
        Ok(self
            .cells
            .iter()
            .filter(|(_, tiles)| tiles.first().is_some_and(|&tile| tile < first_item))
            .filter_map(stroke)
            .collect())
    }
}

pub(crate) fn restriction(layer: &Layer, strokes: &Strokes) -> Restrict {
    let mut sites: BTreeMap<&[Tile], Vec<usize>> = BTreeMap::new();
    strokes.iter().for_each(|(&site, tiles)| sites.entry(tiles).or_default().push(site));
    sites.into_iter().fold(Restrict::default(), |all, (tiles, sites)| {
        all.and(&Selection::new(layer, tiles.iter().copied()), sites)
    })
}

/// Takes out of `strokes` those that the rules cannot bear, and returns them.
pub(crate) fn take_unlawful(
    builder: &SolverBuilder,
    layer: &Layer,
    window: Size,
    strokes: &mut Strokes,
) -> Vec<(usize, Tile)> {
    let mut taken = Vec::new();
    while let Ok(mut solver) = builder.clone().constraint(restriction(layer, strokes)).build()
        && let Err(Failure::Unsatisfiable { cell: Some(cell), .. }) = solver.step(0)
        && let Some((wave, _)) = solver.topology().as_grid()
        && !strokes.is_empty()
    {
        let middle =
            Pos::new(wave.pos(cell).x + window.width / 2, wave.pos(cell).y + window.height / 2);
        let mut sites: Vec<usize> = strokes.keys().copied().collect();
        sites.sort_by_key(|&site| {
            let pos = wave.pos(layer.cell(site));
            pos.x.abs_diff(middle.x).pow(2) + pos.y.abs_diff(middle.y).pow(2)
        });
        // One at a time spares the most, but a painting that is wrong all over must not take for ever.
        sites.truncate(1 + taken.len() / 16);
        taken.extend(sites.into_iter().filter_map(|site| Some((site, strokes.remove(&site)?[0]))));
    }
    taken
}
