//! Tiles that are 3D models.

use std::collections::BTreeSet;

use crate::common::{cubes::cubes, glb::Glb, *};

/// The ramp of the case rises to the east.
const RAMPS: &str = "[[tile]]\nname = 'ramp'\nmesh = 'ramp.obj'\nsymmetry = 'F'\nsockets = { north = 'a', east = 'a', south = 'a', west = 'a' }";

/// For a ramp: its cell, and the way across the ground to its high end.
fn ramp(vertices: &[[f32; 3]]) -> ([i32; 3], [i32; 2]) {
    let cell = [0, 1, 2]
        .map(|axis| vertices.iter().map(|vertex| vertex[axis].round() as i32).min().unwrap());
    let top = || vertices.iter().filter(|vertex| vertex[1] > cell[1] as f32 + 0.5);
    let way = [0, 2].map(|axis| {
        top()
            .map(|vertex| 2 * (vertex[axis].round() as i32 - cell[axis]) - 1)
            .collect::<BTreeSet<i32>>()
            .iter()
            .sum()
    });
    ([cell[0], cell[2], cell[1]], way)
}

#[test]
fn a_cubes_own_mesh_is_placed_and_turned() {
    let folder = Folder::case("mesh-modules");
    let command = "generate kit.toml --size 6x6x3 --seed 1 --pin 2,3,0=ramp";
    folder.ok(&format!("{command} -o out.glb"));
    let level = cubes(&folder.json(command));
    let file = Glb::read(folder.path("out.glb"));
    let shown: BTreeSet<_> = file
        .nodes()
        .iter()
        .filter(|(name, _)| name != "block")
        .map(|(_, vertices)| ramp(vertices))
        .collect();
    let way = |name: &str| {
        [[1, 0], [0, -1], [-1, 0], [0, 1]]
            [name.strip_prefix("ramp ").map_or(0, |turns| turns.parse().unwrap())]
    };
    let ramps = level.iter().filter(|(_, name)| name.starts_with("ramp"));
    assert_eq!(shown, ramps.map(|(&cell, name)| (cell, way(name))).collect());
    assert!(
        shown.iter().map(|(_, way)| way).collect::<BTreeSet<_>>().len() > 1
            && file.json["meshes"].as_array().unwrap().len() == 2
    );
}

#[test]
fn a_flat_tiles_mesh_lies_as_its_picture_would() {
    let folder = Folder::case("mesh-modules");
    folder.write("flat.toml", RAMPS);
    let pins: String = (0..8).map(|way| format!(" --pin '{way},0=ramp {way}'")).collect();
    folder.ok(&format!("generate flat.toml --size 8x1 --seed 1 -o out.glb{pins}"));
    let ways: Vec<[i32; 2]> = Glb::read(folder.path("out.glb"))
        .nodes()
        .iter()
        .map(|(_, vertices)| ramp(vertices).1)
        .collect();
    assert_eq!(ways, [[1, 0], [0, -1], [-1, 0], [0, 1], [-1, 0], [0, -1], [1, 0], [0, 1]]);
}

#[test]
fn sockets_are_found_from_faces_and_saved_to_edit() {
    let folder = Folder::case("mesh-modules");
    let slab = |height: f32| {
        let corners =
            [0.0, height].map(|y| format!("v 0 {y} 0\nv 1 {y} 0\nv 1 {y} 1\nv 0 {y} 1\n")).concat();
        corners + "f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n"
    };
    folder.write("low.obj", slab(0.2));
    folder.write("lawn.obj", slab(0.2));
    folder.write("high.obj", slab(0.6));
    folder.ok("rules low.obj lawn.obj high.obj --save-rules tiles/found.toml");
    for input in ["low.obj lawn.obj high.obj", "tiles/found.toml"] {
        let level = folder.levels(&format!("{input} --size 8 --pin 0,0=low"), 1).remove(0);
        assert!(places(&level, "high").is_empty() && places(&level, "lawn").len() > 5, "{input}");
    }
}

#[test]
fn a_greyblock_level_is_dressed_in_meshes() {
    let folder = Folder::case("mesh-modules");
    folder.ok("init greyblock kit");
    folder.write(
        "kit/art.toml",
        folder.read("kit/art.toml").replace("[[tile]]", "[[tile]]\nmesh = '../ramp.obj'"),
    );
    folder.ok("evolve kit/recipe.toml --evaluations 500 --seed 1 -o out");
    assert_eq!(
        Glb::read(folder.path("out/dressed.glb")).nodes().len(),
        17 * 17,
        "with its border ring"
    );
}

#[test]
fn a_damaged_mesh_is_named() {
    let folder = Folder::case("mesh-modules");
    folder.write("flat.toml", RAMPS);
    folder.ok("generate flat.toml --size 2 -o whole.glb");
    let whole = std::fs::read(folder.path("whole.glb")).unwrap();
    folder.write("cut.glb", &whole[..whole.len() - 40]);
    folder.write("empty.gltf", "{}");
    folder.write("far.obj", "v 0 0 0\nf 1 2 9\n");
    for name in ["cut.glb", "empty.gltf", "far.obj", "none.glb", "kit.toml"] {
        folder.write("flat.toml", RAMPS.replace("ramp.obj", name));
        folder.fails("generate flat.toml -o out.glb", 2, &[name]);
    }
}
