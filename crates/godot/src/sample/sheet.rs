//! The tiles that a sample uses, as one Tiled tileset.
//!
//! Each alternative of each source has rows of its own, in which its tiles lie as they do in their atlas. That is how
//! the parts of a thing are known to belong together.

use std::collections::{BTreeMap, BTreeSet};

use godot::{classes::TileSet, prelude::*};
use serde_json::{Value, json};
use wavesmith_draw::{MAX_PIXELS, Picture};
use wavesmith_grid::{Grid, Pos, Size};

use super::{
    terrains::wang_sets,
    tile::{Textures, Tile},
};
use crate::cells::Content;

pub(super) const IMAGE: &str = "wavesmith-sample.png";
/// The name of the first tile, which is none of Godot's.
pub(super) const PADDING: &str = "padding";

/// A tile, after the place of its `TileSet` among the sample's.
pub(super) type Key = (usize, Content);

pub(super) struct Sheet {
    /// Tiled's global IDs.
    pub(super) numbers: BTreeMap<Key, u32>,
    pub(super) tileset: Value,
    pub(super) picture: Picture,
}

impl Sheet {
    pub(super) fn new(
        sets: &[Gd<TileSet>],
        used: &BTreeSet<Key>,
        has_terrains: bool,
    ) -> Result<Self, String> {
        let (places, size) = arranged(used);
        let pixels = sets[0].get_tile_size();
        let cell = Size::new(pixels.x as usize, pixels.y as usize);
        let whole = Size::new(size.width * cell.width, size.height * cell.height);
        if whole.area() > MAX_PIXELS {
            return Err(format!(
                "the sample's atlases have more than the limit of {MAX_PIXELS} pixels"
            ));
        }
        let mut picture = Grid::filled(whole, [0; 4]);
        let mut textures = Textures::new();
        let mut entries = vec![json!({ "id": 0, "type": PADDING })];
        let (mut tiles, mut numbers) = (BTreeMap::new(), BTreeMap::new());
        for (key @ (set, content), place) in places {
            let (tile, id) = (Tile { set: sets[set].clone(), content }, size.index(place) as u32);
            // A scene has no picture. With a colour of its own, none of its seams is like another's.
            let art = tile
                .picture(cell, &mut textures)
                .unwrap_or_else(|| Grid::filled(cell, (id << 8 | 255).to_be_bytes()));
            for (pos, &colour) in art.iter() {
                picture[Pos::new(place.x * cell.width + pos.x, place.y * cell.height + pos.y)] =
                    colour;
            }
            entries.push(tile.for_tiled(id, &name(key)));
            tiles.insert(id, tile);
            numbers.insert(key, id + 1);
        }
        let tileset = json!({
            "firstgid": 1, "name": "tiles", "image": IMAGE, "imagewidth": whole.width, "imageheight": whole.height,
            "tilewidth": cell.width, "tileheight": cell.height, "columns": size.width, "tilecount": size.area(),
            "tiles": entries, "wangsets": if has_terrains { wang_sets(&tiles) } else { Vec::new() },
        });
        Ok(Self { numbers, tileset, picture })
    }
}

/// Where each tile lies in a sheet, and the size of that. A clear row parts any two atlases.
fn arranged(used: &BTreeSet<Key>) -> (Vec<(Key, Pos)>, Size) {
    let mut atlases: BTreeMap<_, Vec<Key>> = BTreeMap::new();
    for &key @ (set, [source, _, _, alternative]) in used {
        atlases.entry((set, source, alternative)).or_default().push(key);
    }
    let (mut places, mut size) = (Vec::new(), Size::new(1, 1));
    for keys in atlases.into_values() {
        let [left, top] =
            [1, 2].map(|axis| keys.iter().map(|(_, content)| content[axis]).min().unwrap_or(0));
        let first_row = size.height + 1;
        for key @ (_, [_, x, y, _]) in keys {
            let place = Pos::new(x.abs_diff(left) as usize, first_row + y.abs_diff(top) as usize);
            size = Size::new(size.width.max(place.x + 1), size.height.max(place.y + 1));
            places.push((key, place));
        }
    }
    (places, size)
}

/// As `2:5,0/1`: the source, the atlas coordinates, and any alternative. Each later `TileSet` adds a prime.
fn name((set, [source, x, y, alternative]): Key) -> String {
    let alternative = if alternative == 0 { String::new() } else { format!("/{alternative}") };
    format!("{source}:{x},{y}{alternative}{}", "'".repeat(set))
}
