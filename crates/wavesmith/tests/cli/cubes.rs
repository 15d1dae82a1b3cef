//! Samples of cubes, and files for 3D programs.

use std::collections::BTreeSet;

use crate::common::{cubes::*, *};

/// `town.json` is a level of the towers tileset.
fn town() -> (Folder, Cubes) {
    let folder = Folder::copy_of(format!("{ROOT}/samples/lattices"));
    folder.ok("generate towers.toml --size 10x10x6 --seed 2 -o town.json");
    let sample = cubes(&serde_json::from_str(&folder.read("town.json")).unwrap());
    (folder, sample)
}

fn chunk(name: &str, numbers: &[i32], rest: &[u8]) -> Vec<u8> {
    let content: Vec<u8> = numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .chain(rest.iter().copied())
        .collect();
    [name.as_bytes(), &(content.len() as u32).to_le_bytes(), &[0; 4], &content].concat()
}

fn transform(node: i32, child: i32, frame: &[(&str, &str)]) -> Vec<u8> {
    let words = frame.iter().flat_map(|(key, value)| [key, value]);
    let words: Vec<u8> = words
        .flat_map(|word| [&(word.len() as u32).to_le_bytes(), word.as_bytes()].concat())
        .collect();
    chunk("nTRN", &[node, 0, child, -1, -1, 1, frame.len() as i32], &words)
}

/// A scene with two copies of a red and blue bar, of which the second has this `frame`.
fn bars(frame: &[(&str, &str)], second_child: i32) -> Vec<u8> {
    let chunks = [
        chunk("SIZE", &[2, 1, 1], &[]),
        chunk("XYZI", &[2], &[0, 0, 0, 1, 1, 0, 0, 2]),
        transform(0, 1, &[]),
        chunk("nGRP", &[1, 0, 2, 2, 4], &[]),
        transform(2, 3, &[]),
        chunk("nSHP", &[3, 0, 1, 0, 0], &[]),
        transform(4, second_child, frame),
        chunk("RGBA", &[], &[&[255, 0, 0, 255, 0, 0, 255, 255], &[0; 1016][..]].concat()),
    ]
    .concat();
    [b"VOX \x96\0\0\0MAIN\0\0\0\0", &(chunks.len() as u32).to_le_bytes()[..], &chunks].concat()
}

/// The sample as it was read, with its names.
fn sample_of(folder: &Folder, file: &str) -> Vec<String> {
    folder.write("r.toml", format!("rules.from = '{file}'"));
    let rules =
        wavesmith::Rules::new(&wavesmith::Recipe::read(folder.path("r.toml")).unwrap()).unwrap();
    rules.samples()[0].cells().iter().map(|&tile| rules.palette().name(tile).to_owned()).collect()
}

#[test]
fn a_level_of_cubes_is_learned_with_its_ground_below_and_its_air_above() {
    let (folder, sample) = town();
    let level = cubes(&folder.json("generate town.json --size 14x12x9 --seed 1"));
    assert!(level.len() == 14 * 12 * 9 && has_only_cube_pairs_of(&level, &sample));
    assert!(
        floor(&level, 0).is_subset(&floor(&sample, 0))
            && floor(&level, 8).is_subset(&floor(&sample, 5))
    );
    assert!(
        BTreeSet::from_iter(level.values()).len() * 10
            >= BTreeSet::from_iter(sample.values()).len() * 8
    );
}

#[test]
fn patterns_of_cubes_are_all_the_samples_own() {
    let (folder, sample) = town();
    let level = cubes(&folder.json("generate town.json --pattern 2 --size 7x7x6 --seed 1"));
    let found = boxes(&level, [2; 3]);
    assert!(found.len() > 20 && found.is_subset(&boxes(&sample, [2; 3])));
}

#[test]
fn voxels_are_cut_into_blocks_that_turn() {
    let (folder, _) = town();
    let states = |more: &str| {
        folder.json(&format!("rules town.vox --tile-size 5 {more}"))["states"].as_u64().unwrap()
    };
    assert!((8..40).contains(&states("")) && states("--turn") >= states(""));
    folder.write("bars.vox", bars(&[], 3));
    let states =
        |more: &str| folder.json(&format!("rules bars.vox --tile-size 2 {more}"))["states"].clone();
    assert_eq!(["", "--turn", "--symmetry 8"].map(states), [2, 5, 9]);
}

#[test]
fn a_scene_is_read_with_its_turns_and_shifts() {
    let folder = Folder::with(&[]);
    // A quarter turn anticlockwise, which takes east to north.
    folder.write("s.vox", bars(&[("_r", "17"), ("_t", "2 0 0")], 3));
    let (red, blue) = ("#ff0000", "#0000ff");
    assert_eq!(sample_of(&folder, "s.vox")[..6], [red, blue, blue, "air", "air", red]);
    for (bytes, cause) in [
        (bars(&[], 1), "contains itself"),
        (bars(&[], 9), "node 9"),
        (bars(&[("_r", "15")], 3), "node 4"),
        (bars(&[("_t", "9000 9000 9000")], 3), "the limit is"),
        (bars(&[], 3)[..40].to_vec(), "cut short"),
    ] {
        folder.write("s.vox", bytes);
        folder.fails("generate s.vox", 2, &["s.vox", cause]);
    }
}

#[test]
fn a_wide_level_is_a_scene_of_several_models_that_reads_back_whole() {
    let (folder, _) = town();
    let make = "generate town.vox --size 301x3x31 --resemble 0 --seed 1";
    folder.ok(&format!("{make} -o wide.vox"));
    let file = dot_vox::load_bytes(&std::fs::read(folder.path("wide.vox")).unwrap()).unwrap();
    assert_eq!(file.models.iter().map(|model| model.size.x).collect::<Vec<_>>(), [256, 45]);
    let level = cubes(&folder.json(make));
    let read = sample_of(&folder, "wide.vox");
    let at = |[x, y, z]: [i32; 3]| {
        read.get(((z * 3 + y) * 301 + x) as usize).map_or("air", String::as_str)
    };
    assert!(level.iter().all(|(&place, name)| at(place) == name));
}

#[test]
fn gltf_has_a_mesh_for_each_tile_and_a_node_for_each_cell() {
    let (folder, sample) = town();
    folder.ok("generate towers.toml --size 10x10x6 --seed 2 -o town.glb");
    let bytes = std::fs::read(folder.path("town.glb")).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let scene: serde_json::Value = serde_json::from_slice(&bytes[20..][..length]).unwrap();
    let shown = scene["nodes"].as_array().unwrap().iter().map(|node| {
        let [x, z, y] = serde_json::from_value(node["translation"].clone()).unwrap();
        (
            [x, y, z],
            scene["meshes"][node["mesh"].as_u64().unwrap() as usize]["name"]
                .as_str()
                .unwrap()
                .to_owned(),
        )
    });
    let solid: Cubes = sample.into_iter().filter(|(_, name)| name != "air").collect();
    assert_eq!(shown.collect::<Cubes>(), solid);
    assert_eq!(
        scene["meshes"].as_array().unwrap().len(),
        BTreeSet::from_iter(solid.values()).len()
    );
}

#[test]
fn floors_are_connected_only_by_stairs() {
    let tile = |name: &str| {
        format!("[[tile]]\nname = '{name}'\nsockets = ['a', 'a', 'a', 'a', 'a', 'a']\n")
    };
    let folder = Folder::with(&[
        (
            "t.toml",
            &format!("lattice = 'cube'\n{}", ["rock", "hall", "foot", "head"].map(tile).concat()),
        ),
        (
            "r.toml",
            "rules.from = 't.toml'\n[[constraint]]\nkind = 'connected'\n[constraint.open]\n\
             hall = ['north', 'east', 'south', 'west']\nfoot = ['west', 'up']\nhead = ['east', 'down']",
        ),
    ]);
    let level = cubes(
        &folder.json("generate r.toml --size 8x8x3 --seed 1 --pin 0,0,0=hall --pin 7,7,2=hall"),
    );
    let ways = |at: &[i32; 3]| match level.get(at).map(String::as_str) {
        Some("hall") => vec![[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]],
        Some("foot") => vec![[-1, 0, 0], [0, 0, 1]],
        Some("head") => vec![[1, 0, 0], [0, 0, -1]],
        _ => Vec::new(),
    };
    let (mut reached, mut waiting) = (BTreeSet::new(), vec![[0; 3]]);
    while let Some(at) = waiting.pop() {
        for step in ways(&at).into_iter().filter(|_| !reached.contains(&at)) {
            let next = [0, 1, 2].map(|axis| at[axis] + step[axis]);
            waiting.extend(ways(&next).contains(&step.map(|along| -along)).then_some(next));
        }
        reached.insert(at);
    }
    assert_eq!(reached.len(), level.values().filter(|&name| name != "rock").count());
}

#[test]
fn cubes_and_flat_levels_are_not_mixed_up() {
    let (folder, _) = town();
    folder.write("flat.txt", "ab\nba\n");
    folder.fails("generate town.vox flat.txt", 2, &["flat.txt", "together with cubes"]);
    folder.fails(
        "generate flat.txt --model adjacent --set level.mask=town.json",
        2,
        &["town.json", "level of cubes"],
    );
}
