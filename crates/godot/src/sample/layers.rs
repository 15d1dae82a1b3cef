//! `TileMapLayer`s as a Tiled map.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use godot::{
    classes::{TileMapLayer, TileSet, TileSetAtlasSource as Atlas},
    prelude::*,
};
use serde_json::{Value, json};
use wavesmith_grid::{Grid, Pos, Size};

use super::{
    File, Sample, extent,
    sheet::{IMAGE, Key, PADDING, Sheet},
};
use crate::{
    cells::{Cells, Content, Place},
    lattice::Lattice,
    legend::Legend,
};

/// Godot's flag in an alternative, and Tiled's in a global ID. Both transpose first.
const FLIPS: [(i32, u32); 3] = [
    (Atlas::TRANSFORM_FLIP_H, 1 << 31),
    (Atlas::TRANSFORM_FLIP_V, 1 << 30),
    (Atlas::TRANSFORM_TRANSPOSE, 1 << 29),
];
const PADDING_NUMBER: u32 = 1;

/// How the cells of some layers are written in Tiled's numbers, and read back.
pub(crate) struct TiledMap {
    /// All keys but the size and the layers.
    header: Value,
    /// The name of each, and the place of its `TileSet`.
    layers: Vec<(String, usize)>,
    numbers: BTreeMap<Key, u32>,
    contents: HashMap<u32, Content>,
    /// Those of the sample.
    stacks: BTreeSet<Vec<u32>>,
}

pub(super) fn sample(
    nodes: &[Gd<TileMapLayer>],
    lattice: Lattice,
    cells: &Cells,
    [low, high]: [Place; 2],
) -> Result<Sample, String> {
    let mut sets: Vec<Gd<TileSet>> = Vec::new();
    let mut layers = Vec::new();
    for node in nodes {
        let name = node.get_name().to_string();
        match node.get_tile_set() {
            Some(set) if !sets.contains(&set) => sets.push(set),
            None if !node.get_used_cells().is_empty() => {
                return Err(format!("{name} has no TileSet"));
            }
            _ => {}
        }
        layers.push((
            name,
            sets.iter().position(|set| Some(set) == node.get_tile_set().as_ref()).unwrap_or(0),
        ));
    }
    let pixels = sets[0].get_tile_size();
    if let Some((name, _)) = layers.iter().find(|&&(_, set)| sets[set].get_tile_size() != pixels) {
        return Err(format!("the sample's layers need cells of one size, and {name} has another"));
    }
    let used = cells
        .iter()
        .map(|(place, &content)| (layers[place[2] as usize].1, unflipped(content)))
        .collect();
    let Sheet { numbers, tileset, picture } = Sheet::new(&sets, &used, lattice.is_square())?;
    let mut header = lattice.for_tiled(pixels.to_array());
    header["type"] = "map".into();
    header["tilesets"] = json!([tileset]);
    let contents = numbers.iter().map(|(&(_, content), &number)| (number, content)).collect();
    let mut map = TiledMap { header, layers, numbers, contents, stacks: BTreeSet::new() };

    let corner @ [left, top] = lattice.aligned([low[0], low[1]]);
    let [width, height, _] = extent([[left, top, low[2]], high]);
    let stacks = Grid::from_fn(Size::new(width, height), |pos| {
        let [x, y] = [left + pos.x as i32, top + pos.y as i32];
        if x < low[0] || y < low[1] {
            vec![PADDING_NUMBER; nodes.len()]
        } else {
            map.stack(cells, [x, y]).unwrap_or_default()
        }
    });
    let text = map.to_text(&stacks);
    map.stacks.extend(stacks.cells().iter().cloned());
    Ok(Sample {
        files: vec![
            ("wavesmith-sample.tmj".to_owned(), File::Text(text)),
            (IMAGE.to_owned(), File::Picture(picture)),
        ],
        legend: Legend::Tiled(Box::new(map)),
        corner,
        floors: None,
        padding: (corner != [low[0], low[1]]).then_some(PADDING),
    })
}

impl TiledMap {
    /// What Tiled's `number` is in Godot.
    pub(crate) fn content(&self, number: u32) -> Option<Content> {
        let flips = FLIPS.into_iter().filter(|(_, flag)| number & flag != 0);
        let (flags, number) =
            flips.fold((0, number), |(flags, number), (own, flag)| (flags | own, number ^ flag));
        self.contents
            .get(&number)
            .map(|&[source, x, y, alternative]| [source, x, y, alternative | flags])
    }

    /// A map of `size` with those of `cells` that the sample has too, if there are any.
    pub(crate) fn painted(&self, cells: &Cells, size: Size) -> Option<String> {
        let mut stacks = Grid::from_fn(size, |pos: Pos| {
            self.stack(cells, [pos.x as i32, pos.y as i32]).unwrap_or_default()
        });
        // A layer with no paint is left to the level, so dropping a stack may free one.
        loop {
            let has_paint = |&layer: &usize| {
                stacks
                    .cells()
                    .iter()
                    .any(|stack| stack.get(layer).is_some_and(|&number| number != 0))
            };
            let painted: Vec<usize> = (0..self.layers.len()).filter(has_paint).collect();
            let shown = |stack: &[u32]| Vec::from_iter(painted.iter().map(|&layer| stack[layer]));
            let known: BTreeSet<Vec<u32>> = self.stacks.iter().map(|stack| shown(stack)).collect();
            let is_unknown =
                |stack: &&mut Vec<u32>| !stack.is_empty() && !known.contains(&shown(stack));
            if stacks.cells_mut().iter_mut().filter(is_unknown).map(Vec::clear).count() == 0 {
                return (!painted.is_empty()).then(|| self.to_text(&stacks));
            }
        }
    }

    /// `None` if the sample lacks one of its tiles.
    fn stack(&self, cells: &Cells, [x, y]: [i32; 2]) -> Option<Vec<u32>> {
        let number = |(layer, &(_, set)): (i32, &(String, usize))| {
            let Some(&content) = cells.get(&[x, y, layer]) else { return Some(0) };
            let flips = FLIPS.into_iter().filter(|(flag, _)| content[3] & flag != 0);
            Some(flips.fold(*self.numbers.get(&(set, unflipped(content)))?, |number, (_, flag)| {
                number | flag
            }))
        };
        (0..).zip(&self.layers).map(number).collect()
    }

    fn to_text(&self, stacks: &Grid<Vec<u32>>) -> String {
        let Size { width, height } = stacks.size();
        let layer = |(layer, (name, _)): (usize, &(String, usize))| {
            let data: Vec<u32> =
                stacks.cells().iter().map(|stack| stack.get(layer).copied().unwrap_or(0)).collect();
            json!({ "type": "tilelayer", "id": layer + 1, "name": name, "width": width, "height": height, "visible": true, "opacity": 1, "data": data })
        };
        let mut map = self.header.clone();
        (map["width"], map["height"]) = (width.into(), height.into());
        map["layers"] = self.layers.iter().enumerate().map(layer).collect();
        map.to_string()
    }
}

fn unflipped([source, x, y, alternative]: Content) -> Content {
    [
        source,
        x,
        y,
        FLIPS.into_iter().fold(alternative, |alternative, (flag, _)| alternative & !flag),
    ]
}
