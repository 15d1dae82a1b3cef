//! LDtk projects, on a small one of our own.

use serde_json::{Value, json};

use crate::common::{
    Folder, ROOT,
    ldtk::{checked_levels, entities, list, read},
};

fn caves(change: impl FnOnce(&mut Value)) -> Folder {
    let folder = Folder::copy_of(format!("{ROOT}/samples/ldtk"));
    let mut project = read(&folder.path("caves.ldtk"));
    change(&mut project);
    folder.write("caves.ldtk", project.to_string());
    folder
}

#[test]
fn levels_come_out_in_one_project_with_entities_that_stand_and_refer_rightly() {
    let folder = caves(|_| {});
    folder.ok("generate caves.ldtk --size 40x30 --seed 0 --count 4 -o out/new.ldtk");
    let levels = checked_levels(&folder.path("out/new.ldtk"));
    assert_eq!(
        levels.iter().map(|level| entities(level, "Player").len()).collect::<Vec<_>>(),
        [1, 0, 0, 0]
    );
    for level in &levels {
        let [chests, levers] = ["Chest", "Lever"].map(|name| entities(level, name));
        assert!(
            !chests.is_empty()
                && chests
                    .iter()
                    .all(|(chest, under)| **under == 1
                        && chest["fieldInstances"][0]["__value"] == 25)
        );
        assert!(
            !levers.is_empty()
                && levers
                    .iter()
                    .all(|(lever, _)| chests.iter().any(|(chest, _)| chest["iid"]
                        == lever["fieldInstances"][0]["__value"]["entityIid"]))
        );
    }
}

#[test]
fn rules_put_grass_on_exactly_the_rock_that_has_air_above_it() {
    let folder = caves(|_| {});
    folder.ok("generate caves.ldtk --size 40x30 --seed 1 -o new.ldtk");
    let layer = checked_levels(&folder.path("new.ldtk"))[0]["layerInstances"][1].clone();
    let values = list(&layer["intGridCsv"]);
    let tops: Vec<Value> = (40..1200)
        .filter(|&cell| values[cell] == 1 && values[cell - 40] != 1)
        .map(|cell| json!([cell % 40 * 8, cell / 40 * 8]))
        .collect();
    let grass: Vec<Value> = list(&layer["autoLayerTiles"])
        .iter()
        .filter(|tile| tile["t"] == 2)
        .map(|tile| tile["px"].clone())
        .collect();
    assert!(grass == tops && tops.len() > 20);
    folder.ok("generate caves.ldtk --size 40x30 --seed 1 -o new.png");
    let at = [0, 1].map(|axis| tops[0][axis].as_u64().unwrap() as u32);
    assert_eq!(folder.picture("new.png")[(at[0], at[1])], folder.picture("caves.png")[(16, 0)]);
}

#[test]
fn levels_in_files_of_their_own_and_in_worlds_stay_so() {
    let folder = caves(|project| project["externalLevels"] = true.into());
    folder.ok("generate caves.ldtk --size 24 --seed 5 --count 2 -o a/apart.ldtk");
    assert!(folder.path("a/apart/Seed_6.ldtkl").exists());
    folder.ok("generate a/apart.ldtk --level Seed_6 --size 20 --seed 1 -o b/again.ldtk");
    assert_eq!(checked_levels(&folder.path("b/again.ldtk")).len(), 1);
    folder.fails("generate a/apart.ldtk --level seed_7", 2, &["unknown level `seed_7`"]);
    folder.fails("generate a/apart/Seed_6.ldtkl", 2, &["one level of a project"]);

    let folder = caves(|project| {
        project["worlds"] = json!([{
            "identifier": "Deep", "iid": "deep", "worldLayout": "Free", "worldGridWidth": 8, "worldGridHeight": 8,
            "defaultLevelWidth": 8, "defaultLevelHeight": 8, "levels": std::mem::replace(&mut project["levels"], json!([])),
        }]);
    });
    folder.ok("generate caves.ldtk --size 30 --seed 1 -o new.ldtk");
    checked_levels(&folder.path("new.ldtk"));
    assert_eq!(list(&read(&folder.path("new.ldtk"))["worlds"][0]["levels"]).len(), 1);
}

#[test]
fn it_can_be_constrained_and_evolved() {
    let folder = caves(|_| {});
    folder.ok("evolve caves.ldtk --size 24 --seed 1 --walkable empty --evaluations 100 -o out");
    checked_levels(&folder.path("out/level.ldtk"));
    folder.write("r.toml", "rules.from = 'caves.ldtk'\nitem = [{ name = 'Chest', on = 'empty' }]\nconstraint = [{ kind = 'count', tiles = 'Chest', min = 2, max = 2 }]");
    folder.ok("generate r.toml --size 30 --seed 1 -o new.ldtk");
    assert_eq!(entities(&checked_levels(&folder.path("new.ldtk"))[0], "Chest").len(), 2);
}

#[test]
fn what_cannot_be_learned_is_refused_with_the_reason() {
    let emptied = |project: &mut Value| project["levels"] = json!([]);
    caves(emptied).fails("generate caves.ldtk", 2, &["caves.ldtk: no level has"]);
    caves(|project| project["jsonVersion"] = "0.9.3".into()).fails(
        "generate caves.ldtk",
        2,
        &["save it once in LDtk 1.0"],
    );
    caves(|project| project["levels"][0]["pxWid"] = "wide".into()).fails(
        "generate caves.ldtk",
        2,
        &["in the level", "a whole number"],
    );
    let folder = caves(|project| project["defs"]["tilesets"][0]["relPath"] = "gone.png".into());
    folder.warns("generate caves.ldtk -o new.ldtk", &["gone.png", "no picture"]);
    folder.fails("generate caves.ldtk -o caves.ldtk", 2, &["never replaces"]);
}
