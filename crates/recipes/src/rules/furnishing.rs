//! The objects and entities of an editor's maps, in new levels.

use std::sync::Arc;

use wavesmith_grid::{Grid, Pos};
use wavesmith_rules::{Furnishing, Prop};
use wavesmith_solver::Tile;

use super::Rules;
use crate::{Recipe, recipe::keys::AreaKey};

/// What stands in a level.
pub struct Furnished {
    /// The items that are no prop.
    pub items: Vec<(Pos, Tile)>,
    /// Each with its place among the editor's objects.
    pub props: Vec<(Pos, usize)>,
}

pub(super) fn learn(
    recipe: &Recipe,
    samples: &[Grid<Tile>],
    grounds: Vec<u32>,
    mut props: Vec<Prop>,
) -> Arc<Furnishing> {
    let keys = &recipe.keys.rules;
    let has_props = keys.objects.get() != Some(false);
    let is_in_area = |pos: Pos| keys.area.get().is_none_or(|area: AreaKey| area.contains(pos));
    for prop in props.iter_mut().filter(|prop| !is_in_area(prop.cell) || !has_props) {
        prop.most = Some(0);
    }
    Furnishing::learn(samples, grounds, props).into()
}

impl Rules {
    /// The name of an item that is no prop, if there is one.
    pub fn item_without_prop(&self) -> Option<&str> {
        let mut names =
            (self.first_item()..self.palette.count() as Tile).map(|item| self.palette.name(item));
        names.find(|&name| self.furnishing.props().all(|prop| prop.name != name))
    }

    /// What stands in a `level` with these `placed` items, which may be the window `at` a place.
    ///
    /// An item with a prop's name is that prop, which then stands only where the solver put the item.
    pub fn furnish(
        &self,
        level: &Grid<Tile>,
        placed: &[(Pos, Tile)],
        at: Option<[i64; 2]>,
        seed: u64,
    ) -> Furnished {
        let item_names: Vec<&str> = (self.first_item()..self.palette.count() as Tile)
            .map(|item| self.palette.name(item))
            .collect();
        let is_wanted = |prop: &Prop| !item_names.contains(&prop.name.as_str());
        let taken = placed.iter().map(|&(pos, _)| pos);
        let mut props = match at {
            Some(at) => self.furnishing.scatter(level, at, seed, taken, is_wanted),
            None => self.furnishing.furnish(level, seed, taken, is_wanted),
        };
        let mut items = Vec::new();
        for &(pos, item) in placed {
            match self.furnishing.props().position(|prop| prop.name == self.palette.name(item)) {
                Some(prop) => props.push((pos, prop)),
                None => items.push((pos, item)),
            }
        }
        Furnished { items, props }
    }
}
