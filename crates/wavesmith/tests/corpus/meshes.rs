//! Other people's 3D models.

use std::collections::{BTreeSet, HashMap};

use crate::{
    common::{glb::Glb, *},
    corpus,
};

#[test]
#[ignore = "needs the corpus"]
fn a_citys_roads_join() {
    let folder = Folder::with(&[]);
    for seed in 1..=5 {
        folder.ok(&format!(
            "generate '{}' --size 16 --seed {seed} -o town.glb",
            corpus("meshes/city").display()
        ));
        let file = Glb::read(folder.path("town.glb"));
        // By the middle of each side of a cell, in half cells: whether the ground there has a kerb's vertices.
        let mut kerbs: HashMap<[i32; 2], Vec<bool>> = HashMap::new();
        let mut names = BTreeSet::new();
        for (cell, (name, vertices)) in (0..).zip(file.nodes()) {
            let middle = [2 * (cell % 16) + 1, 2 * (cell / 16) + 1];
            for (axis, step) in [(0, -1), (0, 1), (1, -1), (1, 1)] {
                let mut side = middle;
                side[axis] += step;
                let is_kerb = |&[x, y, z]: &[f32; 3]| {
                    let off = [x - side[0] as f32 / 2.0, z - side[1] as f32 / 2.0].map(f32::abs);
                    off[axis] < 0.001 && off[1 - axis] < 0.42 && y > 0.001 && y < 0.04
                };
                kerbs.entry(side).or_default().push(vertices.iter().any(is_kerb));
            }
            names.insert(name);
        }
        let joins = kerbs.values().filter(|&sides| sides == &[true; 2]).count();
        assert!(kerbs.values().all(|sides| sides.iter().all(|&side| side == sides[0])), "{seed}");
        assert!((20..300).contains(&joins) && names.len() > 10, "{joins} {names:?}");
        assert_eq!(file.json["images"].as_array().unwrap().len(), 1);
    }
}
