//! Godot's terrain sets as Tiled's Wang sets.

use std::collections::BTreeMap;

use godot::classes::{
    TileSet,
    tile_set::{CellNeighbor as Side, TerrainMode, TileLayout, TileShape},
};
use serde_json::{Value, json};

use super::tile::Tile;

/// Clockwise, as in a Wang ID.
const OF_SQUARES: [Side; 8] = [
    Side::TOP_SIDE,
    Side::TOP_RIGHT_CORNER,
    Side::RIGHT_SIDE,
    Side::BOTTOM_RIGHT_CORNER,
    Side::BOTTOM_SIDE,
    Side::BOTTOM_LEFT_CORNER,
    Side::LEFT_SIDE,
    Side::TOP_LEFT_CORNER,
];
/// The same for diamonds whose x runs down to the right.
const OF_DIAMONDS: [Side; 8] = [
    Side::TOP_RIGHT_SIDE,
    Side::RIGHT_CORNER,
    Side::BOTTOM_RIGHT_SIDE,
    Side::BOTTOM_CORNER,
    Side::BOTTOM_LEFT_SIDE,
    Side::LEFT_CORNER,
    Side::TOP_LEFT_SIDE,
    Side::TOP_CORNER,
];

/// For square or diamond `tiles`, by their IDs in Tiled.
pub(super) fn wang_sets(tiles: &BTreeMap<u32, Tile>) -> Vec<Value> {
    // In the order of their first tiles, which is the same in every run.
    let mut sets: Vec<(_, i32, Vec<Value>)> = Vec::new();
    for (id, tile) in tiles {
        let Some(data) = tile.data().filter(|data| data.get_terrain() >= 0) else { continue };
        let number = data.get_terrain_set();
        let (_, has) = mode(&tile.set, number);
        let colour = |(place, side): (usize, Side)| {
            if has[place % 2] { data.get_terrain_peering_bit(side) + 1 } else { 0 }
        };
        let colours: Vec<i32> = sides(&tile.set).into_iter().enumerate().map(colour).collect();
        let entry = json!({ "tileid": id, "wangid": colours });
        match sets.iter_mut().find(|(set, own, _)| (set, *own) == (&tile.set, number)) {
            Some((.., entries)) => entries.push(entry),
            None => sets.push((tile.set.clone(), number, vec![entry])),
        }
    }
    let written = sets.into_iter().map(|(set, number, entries)| {
        let name = |terrain: i32| set.get_terrain_name(number, terrain).to_string();
        let colours = (0..set.get_terrains_count(number)).map(|terrain| json!({ "name": name(terrain), "color": "#000000", "tile": -1, "probability": 1 }));
        json!({ "name": number.to_string(), "type": mode(&set, number).0, "tile": -1, "colors": Vec::from_iter(colours), "wangtiles": entries })
    });
    written.collect()
}

/// Tiled's name for it, and whether it has sides and corners.
fn mode(set: &TileSet, number: i32) -> (&'static str, [bool; 2]) {
    match set.get_terrain_set_mode(number) {
        TerrainMode::SIDES => ("edge", [true, false]),
        TerrainMode::CORNERS => ("corner", [false, true]),
        _ => ("mixed", [true, true]),
    }
}

fn sides(set: &TileSet) -> [Side; 8] {
    match (set.get_tile_shape(), set.get_tile_layout()) {
        (TileShape::SQUARE, _) => OF_SQUARES,
        (_, TileLayout::DIAMOND_DOWN) => OF_DIAMONDS,
        _ => std::array::from_fn(|place| OF_DIAMONDS[(place + 6) % 8]),
    }
}
