use crate::common::{Folder, ROOT, names};

#[test]
fn edge_lists_of_any_extension_are_coloured_by_name() {
    let folder = Folder::with(&[("g.dat", "# a triangle\na b\nb,c 2.5\nc a\nc a\n=lone&\n")]);
    let json = folder.json("generate g.dat --colours 3 --pin a=3 --seed 4 -o g.csv");
    let nodes = &json["nodes"];
    assert!(
        json["format"] == 1
            && json["seed"] == 4
            && nodes["a"] == "3"
            && nodes["=lone&"].is_string()
    );
    assert!(nodes["b"] != nodes["c"] && nodes["b"] != "3" && nodes["c"] != "3");
    assert!(
        folder.read("g.csv").starts_with("a,3\n") && folder.read("g.csv").contains("\n'=lone&,")
    );
    folder.fails("generate g.dat --colours 2", 3, &["4 nodes"]);
    folder.fails("generate g.dat --colours 3 -o g.svg", 2, &["g.svg", ".json"]);
}

#[test]
fn odd_graph_files_get_the_right_answer_or_a_clear_error() {
    let folder = Folder::with(&[
        ("loop.txt", "a a"),
        ("empty.txt", "# nothing"),
        ("lone.col", "c three nodes\np edge 3 1\ne 1 2"),
        ("bad.col", "p edge 3 1\ne 1 4"),
        ("bad.obj", "v 0 0 0\nf 1 2 3"),
    ]);
    folder.fails("generate loop.txt --colours 3", 3, &[]);
    folder.fails("generate empty.txt --colours 3", 2, &["empty.txt", "no nodes"]);
    assert_eq!(folder.ok("generate lone.col --colours 2").lines().count(), 3);
    folder.fails("generate lone.col", 2, &["--colours"]);
    folder.fails("generate bad.col --colours 2", 2, &["bad.col:2", "no node 4"]);
    folder.fails("generate bad.obj --colours 2", 2, &["bad.obj:2", "`2`"]);
}

#[test]
fn faces_touch_by_welded_edges_and_not_by_corners() {
    let vertices =
        "v 0 0 0\nv 1 0 0\nv 0 0 1\nv 1.0 0 -0.0\nv 0 0 1\nv 1 0 1\nv -1 0 0\nv 0 0 -1\n";
    let folder = Folder::with(&[
        ("edge.obj", &format!("{vertices}f 1 2 3\nf 4/1/1 5//1 -3")),
        ("corner.obj", &format!("{vertices}f 1 2 3\nf 1 7 8")),
    ]);
    folder.fails("generate edge.obj --colours 1", 3, &[]);
    folder.ok("generate corner.obj --colours 1 -o out.svg");
    assert_eq!(folder.read("out.svg").matches("<polygon").count(), 2);
}

#[test]
fn directed_pairs_follow_the_edges_and_a_ban_holds() {
    let rules = "[rules]\nfrom = 'g.txt'\ndirected = true\ntiles = { a = 1, b = 1, c = 1 }\npairs = [['a', 'b'], ['b', 'c'], ['c', 'a']]";
    let folder = Folder::with(&[
        ("g.txt", "x y\ny z"),
        ("r.toml", &format!("{rules}\n[[constraint]]\nkind = 'ban'\nat = 'x'\ntiles = ['a', 'c']")),
    ]);
    assert_eq!(folder.ok("generate r.toml"), "x b\ny c\nz a\n");
}

#[test]
fn the_arena_gets_two_bases_and_its_share_of_npcs() {
    for json in Folder::with(&[])
        .json(&format!("generate '{ROOT}/configs/examples/navmesh.toml' --seed 0 --count 30"))
        .as_array()
        .unwrap()
    {
        let nodes = json["nodes"].as_object().unwrap();
        let count = |tile: &str| nodes.values().filter(|name| *name == tile).count();
        assert!(
            count("base") == 2
                && count("resource") >= 2
                && (10..=20).contains(&(100 * count("npc") / nodes.len()))
        );
    }
}

#[test]
fn voronoi_maps_are_coloured() {
    for (regions, colours) in [(2_000, 4), (100_000, 5)] {
        let json = Folder::with(&[(
            "r.toml",
            &format!("seed = 1\nrules = {{ voronoi = {regions}, colours = {colours} }}"),
        )])
        .json("generate r.toml");
        let map = wavesmith_formats::GraphFile::voronoi(regions, 1);
        assert!(map.edges().len() > regions * 28 / 10 && map.edges().len() <= 3 * regions - 6);
        assert!(
            map.edges()
                .iter()
                .all(|(a, b)| json["nodes"][a.to_string()] != json["nodes"][b.to_string()])
        );
    }
}

/// Each tile's sockets, from the file.
fn sockets(file: &str) -> impl Fn(&str, usize, usize) -> String {
    let set: toml::Table = std::fs::read_to_string(format!("{ROOT}/samples/lattices/{file}"))
        .unwrap()
        .parse()
        .unwrap();
    move |name, side, ring| {
        let (name, turns) =
            name.split_once(' ').map_or((name, 0), |(name, turns)| (name, turns.parse().unwrap()));
        let tile = set["tile"]
            .as_array()
            .unwrap()
            .iter()
            .find(|tile| tile["name"].as_str() == Some(name))
            .unwrap();
        tile["sockets"][if side < ring { (side + turns) % ring } else { side }].to_string()
    }
}

#[test]
fn hexagons_meet_socket_to_socket() {
    let folder = Folder::with(&[]);
    let socket = sockets("rivers.toml");
    let level = folder
        .levels(&format!("'{ROOT}/samples/lattices/rivers.toml' --size 20x16 --wrap -o out.png"), 1)
        .remove(0);
    for (x, y) in (0..20).flat_map(|x| (0..16).map(move |y| (x, y))) {
        for (side, (i, j)) in
            [(x + 1, y), (x + y % 2, y + 1), (x + 19 + y % 2, y + 1)].into_iter().enumerate()
        {
            assert_eq!(socket(&level[y][x], side, 6), socket(&level[j % 16][i % 20], side + 3, 6));
        }
    }
    assert!(
        level.concat().iter().any(|name| name.starts_with("meander"))
            && folder.picture("out.png").width() > 500
    );
}

#[test]
fn cubes_meet_socket_to_socket_and_are_written_as_voxels() {
    let folder = Folder::with(&[]);
    let socket = sockets("towers.toml");
    let json = folder.json(&format!("generate '{ROOT}/samples/lattices/towers.toml' --size 9x8x5 --pin 4,4,3=roof --seed 1 -o out.vox"));
    let floors: Vec<_> = (0..5)
        .map(|z| {
            names(&serde_json::json!({ "palette": json["palette"], "cells": json["cells"][z] }))
        })
        .collect();
    assert!(json["depth"] == 5 && floors[3][4][4] == "roof");
    for (x, y, z) in (0..8).flat_map(|x| (0..7).flat_map(move |y| (0..4).map(move |z| (x, y, z)))) {
        for (side, other, facing) in [
            (0, &floors[z][y][x + 1], 2),
            (1, &floors[z][y + 1][x], 3),
            (4, &floors[z + 1][y][x], 5),
        ] {
            assert_eq!(socket(&floors[z][y][x], side, 4), socket(other, facing, 4));
        }
        assert_eq!(socket(&floors[z][y][x], 5, 4).contains("bedrock"), z == 0);
    }
    let model = dot_vox::load(folder.path("out.vox").to_str().unwrap()).unwrap();
    let size = model.models[0].size;
    let voxels = &model.models[0].voxels;
    assert_eq!((size.x, size.y, size.z), (45, 40, 25));
    let lawn: Vec<_> = voxels
        .iter()
        .filter(|voxel| voxel.z == 4)
        .map(|voxel| model.palette[usize::from(voxel.i)].g)
        .collect();
    assert_eq!(lawn, [0xbb; 45 * 40]);
    assert!(
        voxels.iter().any(|voxel| (voxel.x, voxel.y, voxel.z) == (22, 39 - 22, 17)),
        "the roof's tip"
    );
}
