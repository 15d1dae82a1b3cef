//! What older and newer versions of Tiled write.

use serde_json::{Value, json};

use crate::common::{Folder, tiled::layers};

#[test]
fn a_wang_set_ignores_the_colours_that_its_type_has_no_use_for() {
    let folder = Folder::case("wang-type-mask");
    let [masked, plain] = ["mask", "mask_ok"]
        .map(|name| folder.levels(&format!("{name}.tsx --size 8x3"), 1).concat().concat());
    assert!(masked == plain && masked.contains(&"0".into()) && masked.contains(&"1".into()));
}

#[test]
fn the_colours_of_an_old_wang_set_have_their_names_and_probabilities() {
    let folder = Folder::case("wang-old-colours");
    let json = json!({
        "tilewidth": 4, "tileheight": 4, "tilecount": 4, "image": "t.png",
        "wangsets": [{
            "edgecolors": [{ "name": "road", "probability": 1 }],
            "cornercolors": [{ "name": "grass", "probability": 1 }, { "name": "sand", "probability": 0 }],
            "wangtiles": [{ "tileid": 0, "wangid": [0, 1, 0, 1, 0, 1, 0, 1] }, { "tileid": 1, "wangid": [0, 2, 0, 2, 0, 2, 0, 2] }],
        }],
    });
    folder.write("old.tsj", json.to_string());
    for name in ["old.tsx", "old.tsj"] {
        assert_eq!(folder.ok(&format!("generate {name} --size 4x1 --pin 0,0=grass")), "0000\n");
        assert_eq!(folder.levels(&format!("{name} --size 1"), 12).concat().concat(), ["0"; 12]);
    }
}

#[test]
fn a_wang_set_cannot_pass_the_limit_on_pairs() {
    let tiles: String =
        (0..8000).map(|id| format!("<wangtile tileid='{id}' wangid='0,1,0,1,0,1,0,1'/>")).collect();
    let set = format!(
        "<tileset tilewidth='1' tileheight='1'><image source='no.png'/><wangsets><wangset>{tiles}</wangset></wangsets></tileset>"
    );
    Folder::with(&[("a.tsx", &set)]).fails(
        "generate a.tsx",
        2,
        &["a.tsx", "the limit of 67108864 pairs"],
    );
}

#[test]
fn lists_and_addresses_survive_between_the_two_forms() {
    let folder = Folder::case("tiled-list-property");
    for step in
        ["list.tmx -o sub/a.tmj", "list.tmj -o b.tmj", "list.tmj -o c.tmx", "c.tmx -o d.tmj"]
    {
        folder.ok(&format!("generate --size 2 {step}"));
    }
    let [a, b, d] = ["sub/a.tmj", "b.tmj", "d.tmj"].map(|name| {
        serde_json::from_str::<Value>(&folder.read(name)).unwrap()["properties"].take()
    });
    for properties in [&a, &b, &d] {
        assert_eq!(
            properties[0]["value"],
            json!([{ "type": "int", "value": 10 }, { "type": "string", "value": "boss" }])
        );
    }
    assert_eq!(a[1]["value"], "https://example.org/a/b.html");
    assert_eq!(d[2]["value"], json!({ "hp": 3, "l": [{ "type": "int", "value": 1 }] }));
    assert!(folder.read("c.tmx").contains("<item type=\"int\" value=\"10\"/>"));
}

#[test]
fn a_sheet_has_as_many_tiles_as_its_image() {
    let folder = Folder::case("tiled-stale-tilecount");
    folder.ok("generate stale.tmx --size 2 --pin 0,0=0 -o o.tmx");
    assert_eq!(layers(&folder.read("o.tmx")), [[1, 3, 3, 1]]);
    assert!(folder.read("o.tmx").contains("tilecount=\"4\" columns=\"4\""));
}

#[test]
fn an_oblique_map_is_a_square_grid_that_is_drawn_on_a_slant() {
    let folder = Folder::case("tiled-oblique");
    folder.ok("generate obl.tmx --size 2 -o o.tmx");
    assert!(folder.read("o.tmx").contains("orientation=\"oblique\" skewx=\"2\""));
    folder.ok("generate obl.tmx --size 2 -o o.png");
    let picture = folder.picture("o.png");
    let start = |y: u32| (0..12).position(|x| picture[(x, y)][3] > 0);
    assert_eq!((picture.dimensions(), start(0), start(4)), ((12, 8), Some(2), Some(4)));
}

#[test]
fn an_animation_shows_its_first_frame_and_a_layer_has_its_blend_mode() {
    let pixel = |case: &str, map: &str| {
        let folder = Folder::case(case);
        folder.ok(&format!("generate {map} --size 2 -o o.png"));
        (folder.picture("o.png")[(0, 0)], folder.picture("t.png"))
    };
    let (drawn, sheet) = pixel("tiled-animation", "anim.tmx");
    assert_eq!(drawn, sheet[(8, 0)]);
    assert_eq!(pixel("tiled-blend-mode", "blend.tmx").0.0, [0, 128, 0, 255]);
}
