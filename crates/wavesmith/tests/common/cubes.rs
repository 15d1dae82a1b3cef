//! Reads levels of cubes, and voxel files, with none of the product's code.

use std::collections::{BTreeMap, HashSet};

pub(crate) type Cubes = BTreeMap<[i32; 3], String>;

pub(crate) fn cubes(level: &serde_json::Value) -> Cubes {
    let floors: Vec<Vec<Vec<usize>>> = serde_json::from_value(level["cells"].clone()).unwrap();
    let mut all = Cubes::new();
    for (z, floor) in (0..).zip(floors) {
        for (y, row) in (0..).zip(floor) {
            let name = |tile: usize| level["palette"][tile].as_str().unwrap().to_owned();
            all.extend((0..).zip(row).map(|(x, tile)| ([x, y, z], name(tile))));
        }
    }
    all
}

/// Its boxes of this extent.
pub(crate) fn boxes(level: &Cubes, [width, height, depth]: [i32; 3]) -> HashSet<Vec<&String>> {
    let offsets = || {
        (0..width * height * depth).map(|at| [at % width, at / width % height, at / width / height])
    };
    let whole = |[x, y, z]: &[i32; 3]| {
        offsets().map(|[a, b, c]| level.get(&[x + a, y + b, z + c])).collect()
    };
    level.keys().filter_map(whole).collect()
}

pub(crate) fn has_only_cube_pairs_of(level: &Cubes, sample: &Cubes) -> bool {
    [[2, 1, 1], [1, 2, 1], [1, 1, 2]]
        .into_iter()
        .all(|pair| boxes(level, pair).is_subset(&boxes(sample, pair)))
}

pub(crate) fn floor(level: &Cubes, z: i32) -> HashSet<&str> {
    level.iter().filter(|(at, _)| at[2] == z).map(|(_, name)| name.as_str()).collect()
}
