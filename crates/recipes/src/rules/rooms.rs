//! The model in which each sample is one whole room.

use wavesmith_formats::InputError;
use wavesmith_grid::{Grid, Size, Transform};
use wavesmith_layout::Stamp;
use wavesmith_level::{Geometry, Shape};
use wavesmith_rules::{Model, Room};
use wavesmith_solver::Tile;

use super::{
    Rules,
    learning::{Drawn, symmetry},
    prefabs::commonest,
};
use crate::{Recipe, recipe::DEFAULT_SIZE};

impl Drawn {
    pub(super) fn learn_rooms(self, recipe: &Recipe) -> Result<Rules, InputError> {
        let keys = &recipe.keys.rules;
        if self.levels[0].1.shape() != Shape::Square {
            return Err(recipe.error(&keys.model, "rooms need a square grid"));
        }
        let transforms = &Transform::ALL[..symmetry(recipe)?];
        let each = if self.are_maps { transforms.len() } else { 1 };
        let samples: Vec<Grid<Tile>> = self.levels.into_iter().map(|(level, _)| level).collect();
        let upright = || samples.iter().step_by(each);
        let cells = |on_rim: bool| {
            upright().flat_map(move |room| {
                room.iter().filter(move |&(pos, _)| room.size().is_edge(pos) == on_rim)
            })
        };
        let [wall, floor] =
            [true, false].map(|on_rim| commonest(cells(on_rim).map(|(_, &tile)| tile)));
        let module = Room::module(upright().map(Grid::size));
        let is_regular = upright().any(|room| room.size() == module);
        // A quarter turn would take rooms that lie on a grid off it.
        let keeps_module = |transform: Transform| !is_regular || transform.size(module) == module;

        let mut named = Vec::new();
        let mut rooms = Vec::new();
        for (number, turned) in samples.chunks(each).enumerate() {
            let drawn = Stamp::new(turned[0].map(|&tile| Some(tile)), Vec::new(), |tile| {
                Some(tile) == floor
            });
            let mut stamps: Vec<Stamp> = Vec::new();
            for (turn, &transform) in
                transforms.iter().enumerate().filter(|&(_, &transform)| keeps_module(transform))
            {
                let mut stamp = drawn.transformed(transform, |tile| tile);
                let cells =
                    turned.get(turn).cloned().unwrap_or_else(|| turned[0].transformed(transform));
                stamp.cells = cells.map(|&tile| Some(tile));
                if stamps
                    .iter()
                    .all(|other| (&other.cells, other.anchor) != (&stamp.cells, stamp.anchor))
                {
                    rooms.push(Room { cells, anchor: stamp.anchor, number });
                    stamps.push(stamp);
                }
            }
            let stem = self
                .files
                .get(number)
                .filter(|_| !self.is_one_file)
                .and_then(|file| file.file_stem());
            named.push((
                stem.map_or(format!("room{}", number + 1), |stem| {
                    stem.to_string_lossy().into_owned()
                }),
                stamps,
            ));
        }

        let largest = |side: fn(Size) -> usize| {
            upright()
                .map(|room| 3 * side(room.size()))
                .fold(side(DEFAULT_SIZE), usize::max)
                .next_multiple_of(side(module))
        };
        let usual = Size::new(largest(|size| size.width), largest(|size| size.height));
        let size = recipe.flat_size(&recipe.keys.level.size)?.unwrap_or(usual);
        let need_rock = !is_regular || Room::module([module, size]) != module;
        let model =
            Model::of_rooms(&rooms, wall.unwrap_or(0), need_rock, keys.edges.get() != Some(true));
        let model = model.map_err(|error| InputError::new(&self.files[0], error))?;
        Ok(Rules {
            geometry: Geometry::squares(usual),
            room_size: Some(usual),
            rooms: named,
            samples,
            ..Rules::of(model, self.palette, self.files)
        })
    }
}
