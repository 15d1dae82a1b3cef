//! The objects and entities of an editor's maps, in new levels.

use std::sync::Arc;

use wavesmith_constraints::Axis;
use wavesmith_formats::Palette;
use wavesmith_grid::{Grid, Pos, Size, Transform, Wrap};
use wavesmith_layout::Prefab;
use wavesmith_rules::{Furnishing, Prop};
use wavesmith_solver::Tile;

use super::{Rules, symmetry::flip};
use crate::{Recipe, recipe::keys::AreaKey};

/// What stands in a level.
pub struct Furnished {
    /// The items that are no prop.
    pub items: Vec<(Pos, Tile)>,
    /// Each with its place among the editor's objects.
    pub props: Vec<(Pos, usize)>,
}

/// A prop that comes with each copy of its part of a sample: that sample, its cell there, and its number.
pub(super) type OwnProp = (usize, Pos, usize);

/// Without `grounds`, a prop needs only that its cells be as solid as they were. Only so many of the `samples` are `learned` from, and
/// the others are prefabs.
pub(super) fn learn(
    recipe: &Recipe,
    samples: &[Grid<Tile>],
    palette: &Palette,
    grounds: Option<Vec<u32>>,
    mut props: Vec<Prop>,
    learned: usize,
) -> (Arc<Furnishing>, Vec<OwnProp>) {
    let keys = &recipe.keys.rules;
    let has_props = keys.objects.get() != Some(false);
    let is_in_area = |pos: Pos| keys.area.get().is_none_or(|area: AreaKey| area.contains(pos));
    let is_own = |prop: &Prop| {
        has_props && prop.most != Some(0) && (prop.most != Some(1) || prop.sample >= learned)
    };
    let own = props
        .iter()
        .enumerate()
        .filter(|(_, prop)| is_own(prop))
        .map(|(number, prop)| (prop.sample, prop.cell, number))
        .collect();
    for prop in props
        .iter_mut()
        .filter(|prop| !is_in_area(prop.cell) || !has_props || prop.sample >= learned)
    {
        prop.most = Some(0);
    }
    let is_solid: Vec<bool> =
        (0..palette.count() as Tile).map(|tile| !palette.is_walkable(tile)).collect();
    let grounds = grounds.unwrap_or_else(|| is_solid.iter().copied().map(u32::from).collect());
    (Furnishing::learn(samples, grounds, is_solid, props).into(), own)
}

impl Rules {
    /// The name of an item that is no prop, if there is one.
    pub fn item_without_prop(&self) -> Option<&str> {
        let mut names = (self.first_item()..self.first_label()).map(|item| self.palette.name(item));
        names.find(|&name| self.furnishing.props().all(|prop| prop.name != name))
    }

    /// The samples' objects, by number.
    pub fn props(&self) -> Vec<&Prop> {
        self.furnishing.props().collect()
    }

    /// How many numbers a level's props can have. Those of their flipped images come after their own.
    pub fn prop_numbers(&self) -> usize {
        self.furnishing.props().count() + self.twins.iter().map(|twins| twins.1).sum::<usize>()
    }

    /// The props that are no item, for a `level` with these `placed` items, which may be the window `at` a place.
    pub fn place_props(
        &self,
        level: &Grid<Tile>,
        placed: &[(Pos, Tile)],
        at: Option<[i64; 2]>,
        seed: u64,
    ) -> Vec<(Pos, usize)> {
        let item_names: Vec<&str> =
            (self.first_item()..self.first_label()).map(|item| self.palette.name(item)).collect();
        let is_wanted = |prop: &Prop| !item_names.contains(&prop.name.as_str());
        let taken = placed.iter().map(|&(pos, _)| pos);
        match at {
            Some(at) => self.with_pieces(
                level,
                placed,
                self.furnishing.scatter(level, at, seed, taken, is_wanted),
            ),
            None => {
                let furnish = |is_reached: Option<&Grid<bool>>,
                               ends: &[Pos],
                               is_free: &dyn Fn(&Prop) -> bool| {
                    self.with_twins(level, |half| {
                        let own =
                            is_reached.and_then(|all| all.cropped(Pos::default(), half.size()));
                        let is_reached = own.unwrap_or_else(|| self.furnishing.reached(half));
                        let taken = taken.clone().chain(ends.iter().copied());
                        let props =
                            self.furnishing.furnish(half, is_reached, seed, taken, |prop| {
                                is_wanted(prop) && is_free(prop)
                            });
                        self.with_pieces(half, placed, props)
                    })
                };
                match self.side_view() {
                    Some(view) => self.furnish_course(view, level, placed, furnish),
                    None => furnish(None, &[], &|_| true),
                }
            }
        }
    }

    /// Those `props`, and the `placed` items. An item with a prop's name is that prop, which then stands only where the solver put the item.
    pub fn with_items(&self, mut props: Vec<(Pos, usize)>, placed: &[(Pos, Tile)]) -> Furnished {
        let mut items = Vec::new();
        for &(pos, item) in placed.iter().filter(|&&(_, item)| item < self.first_label()) {
            match self.furnishing.props().position(|prop| prop.name == self.palette.name(item)) {
                Some(prop) => props.push((pos, prop)),
                None => items.push((pos, item)),
            }
        }
        Furnished { items, props }
    }

    /// `props`, but each prefab or room of `level` has its own objects in place of any that a level may have two of.
    fn with_pieces(
        &self,
        level: &Grid<Tile>,
        placed: &[(Pos, Tile)],
        mut props: Vec<(Pos, usize)>,
    ) -> Vec<(Pos, usize)> {
        if self.own_props.is_empty() || self.prefabs.is_empty() {
            return props;
        }
        let is_sole: Vec<bool> = self.furnishing.props().map(|prop| prop.most == Some(1)).collect();
        let mut is_covered = Grid::filled(level.size(), false);
        let mut own = Vec::new();
        for placement in Prefab::find_all(&self.prefabs, level, placed) {
            let stamp = &self.prefabs[placement.prefab].stamps[placement.stamp];
            let drawn = stamp.transform.inverse().size(stamp.cells.size());
            stamp.tiles().for_each(|(pos, _)| is_covered[placement.place(pos)] = true);
            own.extend(
                self.prefab_props[placement.prefab]
                    .iter()
                    .map(|&(pos, prop)| (placement.place(stamp.transform.pos(pos, drawn)), prop)),
            );
        }
        props.retain(|&(pos, prop)| !is_covered[pos] || is_sole[prop]);
        [props, own].concat()
    }

    /// What `furnish` puts in the part of `level` that its symmetries copy, with the twins of all that a level may have two of.
    fn with_twins(
        &self,
        level: &Grid<Tile>,
        furnish: impl FnOnce(&Grid<Tile>) -> Vec<(Pos, usize)>,
    ) -> Vec<(Pos, usize)> {
        let size = level.size();
        let half = |length: usize, halving: [Transform; 2]| {
            if self.twins.iter().any(|twins| halving.contains(&twins.0)) {
                length.div_ceil(2)
            } else {
                length
            }
        };
        let part = Size::new(
            half(size.width, [flip(Axis::X), Transform::turns(1)]),
            half(size.height, [flip(Axis::Y), Transform::turns(2)]),
        );
        let part = (part != size).then(|| level.cropped(Pos::default(), part)).flatten();
        let mut props = furnish(part.as_ref().unwrap_or(level));
        let all: Vec<&Prop> = self.furnishing.props().collect();
        for &(transform, higher) in &self.twins {
            let twin = |&(pos, prop): &(Pos, usize)| {
                let own = all[prop % all.len()];
                // An object that has no image of its own still covers the cells after its first.
                let (right, down) = own
                    .covers
                    .iter()
                    .filter(|_| higher == 0)
                    .fold((0, 0), |far, &(dx, dy)| (far.0.max(dx), far.1.max(dy)));
                let [one, other] = [pos, size.offset(pos, (right, down), Wrap::NONE)?]
                    .map(|end| transform.pos(end, size));
                let twin = Pos::new(one.x.min(other.x), one.y.min(other.y));
                (twin != pos && own.most != Some(1)).then_some((twin, prop + higher))
            };
            props.extend(props.iter().filter_map(twin).collect::<Vec<_>>());
        }
        props
    }
}
