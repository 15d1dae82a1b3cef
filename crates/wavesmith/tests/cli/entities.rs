//! LDtk's entities, grids and offsets in new levels.

use serde_json::Value;

use crate::common::{
    Folder,
    ldtk::{all, entities, list, read},
};

fn levels(case: &str, size: &str) -> Vec<Value> {
    let folder = Folder::case(case);
    folder.ok(&format!("generate in.ldtk --size {size} --seed 1 --count 10 -o out/new.ldtk"));
    list(&read(&folder.path("out/new.ldtk"))["levels"]).to_vec()
}

fn field(entity: &Value) -> &Value {
    &entity["fieldInstances"][0]["__value"]
}

fn named<'a>(levels: &'a [Value], name: &str) -> Vec<&'a Value> {
    let all: Vec<&Value> =
        levels.iter().flat_map(|level| entities(level, name)).map(|(entity, _)| entity).collect();
    assert!(!all.is_empty(), "{name}");
    all
}

#[test]
fn what_every_sample_has_once_a_level_has_once() {
    for level in ["16x12", "32x24"].into_iter().flat_map(|size| levels("ldtk-one-per-level", size))
    {
        assert_eq!(["Player", "Exit"].map(|name| entities(&level, name).len()), [1, 1]);
    }
}

#[test]
fn a_zone_over_the_level_leaves_room_for_the_rest_and_grows_with_it() {
    for level in levels("ldtk-zone-drives-out-entities", "24x12") {
        let [zones, players, coins] =
            ["CameraZone", "Player", "Coin"].map(|name| entities(&level, name));
        assert!(zones.len() == 1 && players.len() == 1 && !coins.is_empty());
        assert_eq!(zones[0].0["width"], level["pxWid"]);
    }
}

#[test]
fn a_required_reference_has_a_target_and_a_symmetrical_one_its_partner() {
    let levels_with_gates = levels("ldtk-required-ref-null", "12x10");
    assert!(
        named(&levels_with_gates, "Lever")
            .into_iter()
            .all(|lever| field(lever)["entityIid"].is_string())
    );

    let levels = levels("ldtk-symmetrical-ref", "32x24");
    let portals = named(&levels, "Portal");
    let twin = |portal: &Value| {
        portals.iter().find(|other| other["iid"] == field(portal)["entityIid"]).copied()
    };
    let linked: Vec<_> =
        portals.iter().filter_map(|&portal| Some((portal, twin(portal)?))).collect();
    assert!(linked.len() + levels.len() >= portals.len());
    assert!(
        linked.into_iter().all(|(portal, other)| portal != other && twin(other) == Some(portal))
    );
}

#[test]
fn an_entity_moves_by_whole_cells_of_its_own_layer() {
    for entity in named(&levels("ldtk-entity-grid", "32x24"), "Crate") {
        let px = [0, 1].map(|axis| entity["px"][axis].as_u64().unwrap());
        assert_eq!(px, ["cx", "cy"].map(|key| 32 * field(entity)[key].as_u64().unwrap()));
    }
}

#[test]
fn a_layer_with_an_offset_keeps_its_place_among_the_others() {
    for level in levels("ldtk-layer-instance-offset", "32x24") {
        let [spikes, rock] =
            [0, 1].map(|layer| list(&level["layerInstances"][layer]["intGridCsv"]));
        let spikes: Vec<usize> = (0..spikes.len()).filter(|&cell| spikes[cell] == 1).collect();
        assert!(
            !spikes.is_empty()
                && spikes.into_iter().all(|cell| rock[cell / 128 * 32 + cell % 64 / 2] == 1)
        );
    }
}

#[test]
fn grids_that_do_not_divide_each_other_share_a_larger_cell() {
    assert_eq!(levels("ldtk-grids-16-and-24", "5x4")[0]["pxWid"], 5 * 48);
}

#[test]
fn the_table_of_contents_has_the_same_paths_as_the_entities() {
    let folder = Folder::case("ldtk-toc-file-path");
    folder.ok("generate in.ldtk --seed 1 -o out/new.ldtk");
    assert_eq!(all(&read(&folder.path("out/new.ldtk"))["toc"], "script"), ["../hello.txt"]);
}

#[test]
fn what_the_editor_would_change_or_we_cannot_read_is_named() {
    let folder = Folder::case("ldtk-gridvania-size");
    folder.warns("generate in.ldtk --size 20x14 --seed 1", &["GridVania", "16x12"]);
    assert!(!folder.run("generate in.ldtk --size 32x12 --seed 1").err.contains("GridVania"));
    Folder::case("ldtk-aseprite-tileset").fails(
        "generate in.ldtk -o new.png",
        2,
        &["art.aseprite", "export it as PNG"],
    );
}
