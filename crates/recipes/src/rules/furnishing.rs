//! The objects and entities of an editor's maps, in new levels.

use std::sync::Arc;

use wavesmith_constraints::Axis;
use wavesmith_formats::Palette;
use wavesmith_grid::{Grid, Pos, Size};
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

/// Without `grounds`, a prop needs only that its cells be as solid as they were.
pub(super) fn learn(
    recipe: &Recipe,
    samples: &[Grid<Tile>],
    palette: &Palette,
    grounds: Option<Vec<u32>>,
    mut props: Vec<Prop>,
) -> Arc<Furnishing> {
    let keys = &recipe.keys.rules;
    let has_props = keys.objects.get() != Some(false);
    let is_in_area = |pos: Pos| keys.area.get().is_none_or(|area: AreaKey| area.contains(pos));
    for prop in props.iter_mut().filter(|prop| !is_in_area(prop.cell) || !has_props) {
        prop.most = Some(0);
    }
    let is_solid: Vec<bool> =
        (0..palette.count() as Tile).map(|tile| !palette.is_walkable(tile)).collect();
    let grounds = grounds.unwrap_or_else(|| is_solid.iter().copied().map(u32::from).collect());
    Furnishing::learn(samples, grounds, is_solid, props).into()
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
            None => {
                self.with_twins(level, |half| self.furnishing.furnish(half, seed, taken, is_wanted))
            }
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

    /// What `furnish` puts in the part of `level` that mirrors copy, with the twins of all that a level may have two of.
    fn with_twins(
        &self,
        level: &Grid<Tile>,
        furnish: impl FnOnce(&Grid<Tile>) -> Vec<(Pos, usize)>,
    ) -> Vec<(Pos, usize)> {
        let size = level.size();
        let half = |axis: Axis, length: usize| {
            if self.twins.iter().any(|twins| twins.0 == axis) { length.div_ceil(2) } else { length }
        };
        let part = Size::new(half(Axis::X, size.width), half(Axis::Y, size.height));
        let part = (part != size).then(|| level.cropped(Pos::default(), part)).flatten();
        let mut props = furnish(part.as_ref().unwrap_or(level));
        let is_sole: Vec<bool> = self.furnishing.props().map(|prop| prop.most == Some(1)).collect();
        for &(axis, higher) in &self.twins {
            let twin = |&(pos, prop): &(Pos, usize)| {
                let opposite = size.pos(axis.opposite(size, size.index(pos)));
                (opposite != pos && !is_sole[prop % is_sole.len()])
                    .then_some((opposite, prop + higher))
            };
            props.extend(props.iter().filter_map(twin).collect::<Vec<_>>());
        }
        props
    }
}
