//! The constraints that come from a level in a file: `paint`, `redo` and `join`.

use std::{path::PathBuf, rc::Rc};

use toml::Spanned;
use wavesmith_formats::{
    InputError, LevelFile, read_level,
    tiled::{PaintedLayers, is_empty_stack, is_tiled},
};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Plan, Shape, Strokes, Surroundings};
use wavesmith_solver::Tile;

use super::{Stage, kinds::region};
use crate::{
    Recipe, Rules,
    recipe::constraint_keys::{ConstraintKeys, JOINS, Kind},
};

/// The name that a picture's transparent pixels have.
const TRANSPARENT: &str = "#00000000";

/// A level read from a file, in the numbers of the recipe's palette.
pub(crate) struct Painting<'a> {
    pub(crate) keys: &'a ConstraintKeys,
    pub(crate) file: PathBuf,
    /// For a joined neighbour: which way it lies.
    pub(crate) towards: Option<[isize; 2]>,
    /// Empty where nothing is painted. In text, an item stands in for the tile under it.
    cells: Grid<Rc<[Tile]>>,
    /// Its floors, whose rows follow one another.
    depth: usize,
    items: Vec<(Pos, Tile)>,
}

impl<'a> Painting<'a> {
    pub(crate) fn read_all(recipe: &'a Recipe, rules: &Rules) -> Result<Vec<Self>, InputError> {
        let mut paintings = Vec::new();
        for keys in &recipe.keys.constraint {
            if matches!(keys.kind.get_ref(), Kind::Paint | Kind::Redo) {
                let from = keys.from.as_ref().ok_or_else(|| {
                    recipe.error(Some(&keys.kind), "this constraint needs `from`")
                })?;
                paintings.push(Self::read(recipe, rules, keys, from, None)?);
            }
            for (name, (_, towards)) in keys.neighbours().into_iter().zip(JOINS) {
                paintings.extend(
                    name.as_ref()
                        .map(|name| Self::read(recipe, rules, keys, name, Some(towards)))
                        .transpose()?,
                );
            }
        }
        Ok(paintings)
    }

    fn read(
        recipe: &Recipe,
        rules: &Rules,
        keys: &'a ConstraintKeys,
        name: &Spanned<String>,
        towards: Option<[isize; 2]>,
    ) -> Result<Self, InputError> {
        let file = recipe.document.existing_file(name)?;
        let is_tiled = is_tiled(recipe.files(), &file);
        let is_unknown = |name: &str| match &keys.unknown {
            Some(unknown) => name == unknown,
            None => {
                *keys.kind.get_ref() == Kind::Paint
                    && (["?", "", TRANSPARENT].contains(&name) || is_tiled && is_empty_stack(name))
            }
        };
        let (palette, is_cubes) = (rules.palette(), rules.geometry.shape() == Shape::Cube);
        let level = if is_cubes {
            LevelFile::read_from(recipe.files(), &file)?
        } else {
            read_level(recipe.files(), &file)?
        };
        let is_partial = is_tiled && keys.unknown.is_none() && *keys.kind.get_ref() == Kind::Paint;
        let layers = is_partial.then(|| PaintedLayers::new(&level.palette)).flatten();
        let special = |name: &str| match is_unknown(name) {
            true => Some(Vec::new()),
            false => layers.as_ref()?.select(palette, name),
        };
        let (cells, items) = palette.interpret(&level, &file, special)?;
        Ok(Self { keys, file, towards, cells, depth: level.depth.unwrap_or(1), items })
    }

    pub(crate) fn size(&self) -> Size {
        self.cells.size()
    }

    /// Requires it of the level itself.
    pub(crate) fn apply(
        &self,
        recipe: &Recipe,
        rules: &Rules,
        plan: Plan,
    ) -> Result<Plan, InputError> {
        let stage = Stage::new(recipe, rules, &plan);
        let [tiles, items] = self.strokes(&stage)?;
        let keeps = self.keys.keep == Some(true);
        let advice = if keeps { "" } else { " (`keep = true` keeps what breaks the rules)" };
        let label = recipe.error(
            Some(&self.keys.kind),
            format!("what is painted in {}{advice}", self.file.display()),
        );
        let mut plan =
            if keeps { plan.paint_over(&label, tiles) } else { plan.paint(&label, &tiles) };
        if let Some(layer) = &stage.items {
            plan = plan.require(&label, items.restriction(layer));
        }
        Ok(if *self.keys.kind.get_ref() == Kind::Redo { plan.redo() } else { plan })
    }

    /// Adds it to `surroundings`, if it is a neighbour. An item hides its tile, which is then unknown.
    pub(crate) fn join<'s>(
        &'s self,
        recipe: &Recipe,
        first_item: Tile,
        surroundings: Surroundings<'s>,
    ) -> Surroundings<'s> {
        let Some(towards) = self.towards else { return surroundings };
        let label =
            recipe.error(Some(&self.keys.kind), format!("the join with {}", self.file.display()));
        surroundings.join(label, towards, &self.cells, move |tiles| {
            if tiles.iter().all(|&tile| tile < first_item) { tiles } else { &[] }
        })
    }

    /// What it asks of the tiles and of the items.
    fn strokes(&self, stage: &Stage) -> Result<[Strokes; 2], InputError> {
        let size = stage.geometry.storage();
        let keys = self.keys;
        let corner =
            keys.at.as_ref().map(|at| stage.site(&at.get_ref().text(), at.span())).transpose()?;
        let corner = size.pos(corner.unwrap_or(0));
        let is_redo = *keys.kind.get_ref() == Kind::Redo;
        let floor = Size::new(self.size().width, self.size().height / self.depth);
        let (level, [left, top, bottom]) =
            (stage.geometry.size(), stage.geometry.coordinates(size.index(corner)));
        if left + floor.width > level.width
            || top + floor.height > level.height
            || bottom + self.depth > stage.geometry.depth()
            || (is_redo && self.size() != size)
        {
            return Err(InputError::new(
                &self.file,
                format!("it is {floor}, which at {corner} does not fit {}", stage.geometry),
            ));
        }
        let is_redone = is_redo.then(|| region(stage, keys)).transpose()?;
        let site = |pos: Pos| {
            size.index(Pos::new(
                corner.x + pos.x,
                corner.y + pos.y / floor.height * level.height + pos.y % floor.height,
            ))
        };
        let is_kept = |pos: Pos| is_redone.as_ref().is_none_or(|is_redone| !is_redone(site(pos)));
        let mut tiles = Vec::new();
        let mut items = Vec::new();
        for (pos, painted) in self.cells.iter().filter(|&(pos, painted)| {
            is_kept(pos) && !painted.is_empty() && !stage.is_masked(site(pos))
        }) {
            let is_item = painted[0] >= stage.rules.first_item();
            if is_item { &mut items } else { &mut tiles }.push((site(pos), painted.to_vec()));
            if is_redo && !is_item {
                items.push((site(pos), vec![stage.rules.palette().count() as Tile]));
            }
        }
        items.extend(
            self.items
                .iter()
                .filter(|(pos, _)| is_kept(*pos))
                .map(|&(pos, item)| (site(pos), vec![item])),
        );
        Ok([tiles, items].map(Strokes::from_iter))
    }
}
