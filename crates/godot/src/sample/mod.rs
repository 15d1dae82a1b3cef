//! A sample in a scene, as the files that the command line would take.

mod grid;
mod layers;
mod sheet;
mod terrains;
mod tile;

use wavesmith_draw::Picture;
use wavesmith_files::limits::check_size;
use wavesmith_grid::Size;

pub(crate) use grid::item_names;
pub(crate) use layers::TiledMap;

use crate::{
    cells::{Map, Place, bounds},
    legend::Legend,
};

/// What is in a file that exists only in memory.
#[derive(Clone, PartialEq)]
pub(crate) enum File {
    Text(String),
    /// Encoding it is left to the job's thread.
    Picture(Picture),
}

pub(crate) struct Sample {
    /// By their names. Those that are texts are the recipe's inputs.
    pub(crate) files: Vec<(String, File)>,
    pub(crate) legend: Legend,
    /// The column and the row of the scene at which the files start.
    pub(crate) corner: [i32; 2],
    pub(crate) floors: Option<i32>,
    /// The name of cells that only pad it.
    pub(crate) padding: Option<&'static str>,
}

impl Sample {
    /// A `GridMap` may also be learned in its four `turns`.
    pub(crate) fn of(map: &Map, turns: bool) -> Result<Self, String> {
        let cells = map.cells();
        let bounds = bounds(&cells).ok_or("the sample has no cells")?;
        let [width, height, depth] = extent(bounds);
        let floors = if matches!(map, Map::Grid(_)) { depth } else { 1 };
        check_size("the sample".as_ref(), Size::new(width, height * floors))
            .map_err(|error| error.to_string())?;
        match map {
            Map::Layers(layers, lattice) => layers::sample(layers, *lattice, &cells, bounds),
            Map::Grid(grid) => grid::sample(grid, cells, turns),
        }
    }
}

fn extent([low, high]: [Place; 2]) -> [usize; 3] {
    [0, 1, 2].map(|axis| high[axis].abs_diff(low[axis]) as usize + 1)
}
