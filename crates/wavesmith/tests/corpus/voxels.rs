//! Other people's 3D samples.

use std::collections::BTreeSet;

use crate::{
    common::{cubes::*, *},
    corpus,
};

#[test]
#[ignore = "needs the corpus"]
fn merrells_models_give_levels_with_their_pairs_and_most_of_their_tiles() {
    for name in ["castle", "canyon", "escheresque"] {
        let file = corpus(&format!("voxels/{name}.json"));
        let sample = cubes(&serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap());
        let level = cubes(
            &Folder::with(&[])
                .json(&format!("generate '{}' --size 40x40x10 --seed 1", file.display())),
        );
        let [used, known] =
            [&level, &sample].map(|cubes| BTreeSet::from_iter(cubes.values()).len());
        assert!(has_only_cube_pairs_of(&level, &sample) && used * 10 >= known * 8, "{name} {used}");
        assert!(floor(&level, 0) == floor(&sample, 0) && floor(&level, 9) == ["0"].into());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn magicavoxels_files_give_files_that_open() {
    let folder = Folder::with(&[]);
    for name in ["columns", "maze", "monu9"] {
        folder.ok(&format!(
            "generate '{}' --seed 1 -o out.vox",
            corpus(&format!("voxels/{name}.vox")).display()
        ));
        let file = dot_vox::load_bytes(&std::fs::read(folder.path("out.vox")).unwrap()).unwrap();
        assert!(file.models[0].voxels.len() > 50, "{name}");
    }
}
