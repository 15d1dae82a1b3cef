//! A `GridMap` as a level of cubes. A tile's name is its item's, with the number of its orientation.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use godot::{classes::GridMap, prelude::*};
use wavesmith_grid::Size;

use super::{File, Sample, extent};
use crate::{
    cells::{Cells, Content, Place, bounds},
    legend::{AIR, Legend, named_level},
};

const ORIENTATIONS: i32 = 24;

pub(super) fn sample(grid: &Gd<GridMap>, mut cells: Cells, turns: bool) -> Result<Sample, String> {
    let items = items(grid)?;
    let name = |&[item, orientation, ..]: &Content| {
        format!("{} {orientation}", items.get(&item).cloned().unwrap_or_else(|| item.to_string()))
    };
    let [low, high] = bounds(&cells).unwrap_or_default();
    let grounds = grounds(&cells);
    let mut contents = HashMap::new();
    let mut files = Vec::new();
    for turn in 0..if turns { 4 } else { 1 } {
        contents.extend(cells.values().map(|content| (name(content), *content)));
        let bounds @ [corner, _] = bounds(&cells).unwrap_or_default();
        let [width, height, depth] = extent(bounds);
        // One more floor, so that there is air on top.
        let level = named_level(Size::new(width, height), Some(depth + 1), |place| {
            cells
                .get(&[0, 1, 2].map(|axis| corner[axis] + place[axis]))
                .map_or(AIR.to_owned(), name)
        });
        files.push((format!("wavesmith-sample-{turn}.json"), File::Text(level)));
        cells = turned(grid, &cells, &grounds);
    }
    let floors = Some(high[2] - low[2] + 2);
    Ok(Sample {
        files,
        legend: Legend::Items(contents),
        corner: [low[0], low[1]],
        floors,
        padding: None,
    })
}

/// What a tileset's names mean in `grid`: the item of that name, in so many quarter turns.
pub(crate) fn item_names(grid: &Gd<GridMap>) -> Result<HashMap<String, Content>, String> {
    let quarter = quarter_turns(grid);
    let mut names = HashMap::new();
    for (item, name) in items(grid)? {
        let orientations =
            std::iter::successors(Some(0), |&orientation| Some(quarter[orientation as usize]));
        names.extend(
            (0..4)
                .zip(orientations)
                .map(|(turns, way)| (format!("{name} {turns}"), [item, way, 0, 0])),
        );
        names.insert(name, [item, 0, 0, 0]);
    }
    Ok(names)
}

/// An item whose name is empty or taken is called by its number.
fn items(grid: &Gd<GridMap>) -> Result<BTreeMap<i32, String>, String> {
    let library =
        grid.get_mesh_library().ok_or_else(|| format!("{} has no MeshLibrary", grid.get_name()))?;
    let name = |item: i32| {
        let name = library.get_item_name(item);
        let is_own = !name.is_empty() && library.find_item_by_name(&name) == item;
        (item, if is_own { name.to_string() } else { item.to_string() })
    };
    Ok(library.get_item_list().as_slice().iter().copied().map(name).collect())
}

/// By orientation: what it is after a quarter turn anticlockwise, as seen from above.
fn quarter_turns(grid: &Gd<GridMap>) -> Vec<i32> {
    let quarter = Basis::from_cols(Vector3::FORWARD, Vector3::UP, Vector3::RIGHT);
    let turned = |way: i32| {
        grid.get_orthogonal_index_from_basis(quarter * grid.get_basis_with_orthogonal_index(way))
    };
    (0..ORIENTATIONS).map(turned).collect()
}

/// The items that fill areas, always lying the same way. If they turned, no two turns of the sample could meet.
fn grounds(cells: &Cells) -> BTreeSet<i32> {
    let fills = |(&[x, y, z], content): (&Place, &Content)| {
        [[x + 1, y, z], [x, y + 1, z]]
            .iter()
            .all(|next| cells.get(next) == Some(content))
            .then_some(content[0])
    };
    let contents: BTreeSet<&Content> = cells.values().collect();
    let mut grounds: BTreeSet<i32> = cells.iter().filter_map(fills).collect();
    grounds.retain(|&item| contents.iter().filter(|content| content[0] == item).count() == 1);
    grounds
}

fn turned(grid: &Gd<GridMap>, cells: &Cells, grounds: &BTreeSet<i32>) -> Cells {
    let quarter = quarter_turns(grid);
    let turn =
        |item: i32, way: i32| if grounds.contains(&item) { way } else { quarter[way as usize] };
    cells
        .iter()
        .map(|(&[x, y, z], &[item, way, ..])| ([y, -x, z], [item, turn(item, way), 0, 0]))
        .collect()
}
