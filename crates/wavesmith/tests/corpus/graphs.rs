use wavesmith_formats::Files;

use crate::{
    common::{Folder, ROOT},
    corpus,
};

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn each_graph_is_coloured_with_its_chromatic_number_and_never_with_fewer() {
    let folder = Folder::with(&[]);
    for (name, colours, must_prove) in [
        ("myciel3.col", 4, true),
        ("myciel4.col", 5, true),
        ("queen5_5.col", 5, true),
        ("contiguous-usa.dat", 4, true),
        ("anna.col", 11, false),
        ("miles250.col", 8, false),
    ] {
        let file = corpus(&format!("graphs/{name}"));
        let text = std::fs::read_to_string(&file).unwrap();
        let edges = text.lines().filter_map(|line| {
            if name.ends_with("col") { line.strip_prefix("e ") } else { Some(line) }?
                .trim()
                .split_once(' ')
        });
        for json in folder
            .json(&format!("generate '{}' --colours {colours} --seed 0 --count 10", file.display()))
            .as_array()
            .unwrap()
        {
            let colour =
                |node: &str| json["nodes"][node].as_str().unwrap().parse::<usize>().unwrap();
            assert!(edges.clone().count() >= 20 && edges.clone().all(|(a, b)| colour(a) != colour(b) && colour(a).max(colour(b)) <= colours));
        }
        let timeout = if must_prove { 60 } else { 1 };
        let code = folder
            .run(&format!(
                "generate '{}' --colours {} --seed 0 --timeout {timeout}",
                file.display(),
                colours - 1
            ))
            .code;
        assert!(code == 3 || (code == 4 && !must_prove), "{name}: exit {code}");
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn both_meshes_are_populated() {
    for (mesh, faces) in [("three-pathfinding/level.nav.obj", 552), ("recast/nav_test.obj", 792)] {
        let folder = Folder::with(&[]);
        let mesh = corpus(&format!("navmesh/{mesh}"));
        let json = folder.json(&format!("generate '{ROOT}/configs/examples/navmesh.toml' --set 'rules.from={}' --seed 1 -o out.svg", mesh.display()));
        let tiles: Vec<&str> = json["nodes"]
            .as_object()
            .unwrap()
            .values()
            .map(|tile| tile.as_str().unwrap())
            .collect();
        assert!(
            tiles.len() == faces
                && tiles.iter().filter(|tile| **tile == "base").count() == 2
                && tiles.contains(&"npc")
        );
        let graph = wavesmith_formats::GraphFile::read_from(&Files::on_disk(), &mesh).unwrap();
        assert!(graph.edges().len() > faces * 9 / 10);
        for (a, b) in
            graph.edges().iter().map(|&(a, b)| (tiles[a].min(tiles[b]), tiles[a].max(tiles[b])))
        {
            assert!(
                a == "empty"
                    || b == "empty"
                    || [("base", "resource"), ("npc", "npc")].contains(&(a, b))
            );
        }
        assert_eq!(folder.read("out.svg").matches("<polygon").count(), faces);
    }
}
