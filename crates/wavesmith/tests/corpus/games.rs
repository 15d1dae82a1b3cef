//! Maps of released games give levels that can be walked, judged from the written files alone.

use std::collections::HashSet;

use crate::{
    common::{Folder, tiled::layers},
    corpus,
};

/// The cells that no collision layer or rectangle covers, and how many other objects there are.
fn open_cells(tmx: &str) -> (HashSet<(i64, i64)>, usize) {
    let document = roxmltree::Document::parse(tmx).unwrap();
    let number = |node: roxmltree::Node, key: &str| {
        node.attribute(key).map_or(0.0, |text| text.parse::<f64>().unwrap())
    };
    let is_solid = |node: roxmltree::Node| node.attribute("name").unwrap().starts_with("Collision");
    let [width, height, side] =
        ["width", "height", "tilewidth"].map(|key| number(document.root_element(), key) as i64);
    let mut open: HashSet<(i64, i64)> =
        (0..width * height).map(|cell| (cell % width, cell / width)).collect();
    for (layer, tiles) in
        document.descendants().filter(|node| node.has_tag_name("layer")).zip(layers(tmx))
    {
        open.retain(|&(x, y)| !is_solid(layer) || tiles[(y * width + x) as usize] == 0);
    }
    let objects = document.descendants().filter(|node| node.has_tag_name("object"));
    let (solid, others): (Vec<_>, Vec<_>) =
        objects.partition(|object| is_solid(object.parent().unwrap()));
    for object in solid {
        let [left, top, width, height] =
            ["x", "y", "width", "height"].map(|key| number(object, key) as i64 / side);
        open.retain(|&(x, y)| {
            !((left..left + width).contains(&x) && (top..top + height).contains(&y))
        });
    }
    (open, others.len())
}

fn reach(mut open: HashSet<(i64, i64)>) -> f64 {
    let (all, mut largest) = (open.len(), 0);
    while let Some(&first) = open.iter().next() {
        let (before, mut edge) = (open.len(), vec![first]);
        while let Some((x, y)) = edge.pop() {
            edge.extend(
                open.remove(&(x, y))
                    .then_some([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)])
                    .into_iter()
                    .flatten(),
            );
        }
        largest = largest.max(before - open.len());
    }
    largest as f64 / all as f64
}

#[test]
#[ignore = "needs the corpus"]
fn a_games_map_gives_a_new_level_with_collisions_and_triggers_that_can_be_walked() {
    let folder = Folder::with(&[]);
    for name in [
        "tuxemon/maps/cotton_town",
        "tuxemon/maps/route2",
        "tuxemon/maps/taba_town",
        "mana-world/maps/011-3",
    ] {
        let sample = corpus(&format!("games/{name}.tmx"));
        folder.ok(&format!("generate '{}' --seed 1 -o new.tmx", sample.display()));
        let level = folder.read("new.tmx");
        let (open, objects) = open_cells(&level);
        assert!(objects >= 3 && 20 * open.len() < 19 * layers(&level)[0].len(), "{name}");
        assert!(reach(open) > 0.95, "{name}");
        let scores =
            folder.json(&format!("score new.tmx --sample '{}'", sample.display())).to_string();
        let score = |key: &str| {
            crate::common::ldtk::all(&scores.parse().unwrap(), key)[0].as_f64().unwrap()
        };
        assert!(score("copied") < 0.15 && score("same_layout") < 0.3, "{name}: {scores}");
    }
}
