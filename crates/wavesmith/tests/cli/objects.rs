//! Tiled's tile objects and points in new maps.

use std::collections::HashSet;

use serde_json::Value;

use crate::common::{
    Folder,
    tiled::{TILESET, layer, map, with_art},
};

/// Grass with two patches of sand. A tree and a chest stand on sand, and a lever that opens the chest on grass.
fn garden(attributes: &str) -> Folder {
    let cells: Vec<u32> =
        (0..36).map(|cell| if [7, 8, 27, 28].contains(&cell) { 2 } else { 1 }).collect();
    let objects = "<objectgroup name='things'>
        <object id='4' type='tree' gid='3' x='3.5' y='7' width='6' height='8'/>
        <object id='5' type='chest' gid='4' x='12' y='20' width='4' height='4'><properties><property name='gold' type='int' value='9'/></properties></object>
        <object id='6' template='lever.tx' x='1' y='13'><properties><property name='opens' type='object' value='5'/></properties></object>
        <object id='9' name='start' x='22' y='2'><point/></object>
        <object id='10' name='zone' x='0' y='0' width='9' height='9'/>
        </objectgroup><imagelayer name='sky'/>";
    with_art(&[
        (
            "m.tmx",
            &map(
                attributes,
                (6, 6),
                &format!("{TILESET}{}{objects}", layer("name='ground'", 6, &cells)),
            ),
        ),
        ("lever.tx", "<template><object type='lever'><point/></object></template>"),
    ])
}

/// The map, and each object with the tile under `foot` from its place.
fn made(folder: &Folder, arguments: &str) -> (Value, Vec<Value>) {
    folder.ok(&format!("generate {arguments} -o out/o.tmj"));
    let map: Value = serde_json::from_str(&folder.read("out/o.tmj")).unwrap();
    let objects = map["layers"][1]["objects"].as_array().unwrap().clone();
    (map, objects)
}

fn of_class<'a>(objects: &'a [Value], class: &str) -> Vec<&'a Value> {
    objects.iter().filter(|object| object["type"] == class).collect()
}

fn place(object: &Value) -> [f64; 2] {
    ["x", "y"].map(|axis| object[axis].as_f64().unwrap())
}

#[test]
fn objects_come_back_on_their_own_tiles_with_all_they_had() {
    let folder = garden("");
    let warning = folder.run("generate m.tmx --seed 1").err;
    assert!(warning.matches("left out").count() == 1 && warning.contains("`sky`"), "{warning}");
    for seed in 0..4 {
        let (map, objects) = made(&folder, &format!("m.tmx --size 24 --seed {seed}"));
        let under = |x: f64, y: f64| {
            &map["layers"][0]["data"][(y / 4.0) as usize * 24 + (x / 4.0) as usize]
        };
        let [trees, chests] = ["tree", "chest"].map(|class| of_class(&objects, class));
        assert_eq!([trees.len(), chests.len()], [16, 16]);
        for tree in trees {
            let [x, y] = place(tree);
            assert_eq!((x % 4.0, y % 4.0, under(x + 3.0, y - 2.0)), (3.5, 3.0, &2.into()));
            assert!(tree["gid"] == 3 && tree["width"] == 6 && tree["height"] == 8);
        }
        assert!(chests.iter().all(|chest| chest["properties"][0]["value"] == 9));
        let levers: Vec<_> =
            objects.iter().filter(|object| object["template"] == "../lever.tx").collect();
        assert!(
            !levers.is_empty()
                && levers.iter().all(|lever| chests
                    .iter()
                    .any(|chest| chest["id"] == lever["properties"][0]["value"]))
        );
        assert_eq!(
            objects
                .iter()
                .filter(|object| object["name"] == "start" && object["point"] == true)
                .count(),
            1
        );
        let ids: HashSet<u64> =
            objects.iter().map(|object| object["id"].as_u64().unwrap()).collect();
        assert!(
            ids.len() == objects.len()
                && ids.iter().all(|&id| id > 0 && id < map["nextobjectid"].as_u64().unwrap())
        );
    }
    assert!(made(&folder, "m.tmx --set rules.objects=false").1.is_empty());
}

#[test]
fn an_item_with_an_objects_name_puts_that_under_constraints() {
    let folder = garden("");
    folder.write("r.toml", "rules.from = 'm.tmx'\nitem = [{ name = 'chest', on = '0' }]\nconstraint = [{ kind = 'count', tiles = 'chest', min = 3, max = 3 }]");
    let (_, objects) = made(&folder, "r.toml --size 24 --seed 1");
    let chests = of_class(&objects, "chest");
    assert!(chests.len() == 3 && chests.iter().all(|chest| chest["gid"] == 4));
}

#[test]
fn windows_of_a_world_agree_on_their_objects() {
    let folder = garden("");
    let [left, right] = [0, 10].map(|x| {
        let (_, objects) = made(&folder, &format!("m.tmx --size 30 --seed 1 --at {x},0"));
        let places = of_class(&objects, "chest")
            .into_iter()
            .map(place)
            .map(|at| [at[0] + 4.0 * f64::from(x), at[1]]);
        places.filter(|at| (40.0..120.0).contains(&at[0])).collect::<Vec<_>>()
    });
    assert!(left == right && left.len() > 3);
}

#[test]
fn objects_keep_their_offsets_on_other_layouts() {
    for (attributes, pitch) in [
        ("orientation='isometric'", [4.0, 4.0]),
        (
            "orientation='hexagonal' hexsidelength='2' staggeraxis='y' staggerindex='odd'",
            [2.0, 3.0],
        ),
    ] {
        let (_, objects) = made(&garden(attributes), "m.tmx --size 18 --seed 1");
        let trees = of_class(&objects, "tree");
        assert!(trees.len() > 3, "{attributes}");
        assert!(
            trees
                .into_iter()
                .map(place)
                .all(|[x, y]| (x - 3.5) % pitch[0] == 0.0 && (y - 7.0) % pitch[1] == 0.0)
        );
    }
}

/// The objects of a level of 32x24 from one of the cases, each with the tile at this `offset` from its place.
fn of_case(folder: &Folder, seed: u64, offset: [f64; 2]) -> Vec<(Value, Value)> {
    let (map, objects) = made(folder, &format!("in.tmx --size 32x24 --seed {seed}"));
    let under = |object: &Value| {
        let [x, y] = [0, 1].map(|axis| ((place(object)[axis] + offset[axis]) / 16.0) as usize);
        map["layers"][0]["data"][y * 32 + x].clone()
    };
    objects.iter().map(|object| (object.clone(), under(object))).collect()
}

#[test]
fn an_object_stands_where_its_layers_offset_and_its_turn_show_it() {
    for (case, middle) in
        [("tiled-object-layer-offset", [8.0, -72.0]), ("tiled-rotated-object", [-8.0, 8.0])]
    {
        let folder = Folder::case(case);
        let chests: Vec<_> = (1..4).flat_map(|seed| of_case(&folder, seed, middle)).collect();
        assert!(chests.len() > 20 && chests.iter().all(|(_, tile)| *tile == 2), "{case}");
    }
}

#[test]
fn named_points_of_one_class_each_appear_once() {
    let folder = Folder::case("tiled-named-point-shared-class");
    for size in ["32x24", "12x10"] {
        let (_, objects) = made(&folder, &format!("in.tmx --size {size} --seed 1"));
        let mut names: Vec<&str> =
            objects.iter().map(|object| object["name"].as_str().unwrap()).collect();
        names.sort_unstable();
        assert_eq!(names, ["exit", "start"]);
    }
}

#[test]
fn what_cannot_be_learned_is_named() {
    Folder::case("tiled-missing-template")
        .refuses("generate in.tmx -o new.tmx", &["in.tmx", "no template", "chest.tx"]);
    Folder::case("tiled-json-class-members")
        .warns("generate in.tmj --seed 1", &["in.tmj", "members of a class", ".tmx"]);
    let folder = Folder::case("tiled-group-parallax");
    folder.warns("generate in.tmx --seed 1 -o new.tmx", &["parallax layer `clouds`"]);
    assert!(!folder.read("new.tmx").contains("<object "));
}

#[test]
fn objects_are_drawn_from_the_top_down_by_their_own_places() {
    let folder = Folder::case("tiled-object-draw-order");
    let sample = folder.read("in.tmx");
    // Both then stand in one row of cells, and the one that is further down comes first.
    folder.write(
        "in.tmx",
        sample.replace(r#"x="96" y="100""#, r#"x="96" y="98""#).replace(r#"x="100""#, r#"x="98""#),
    );
    let (_, objects) = made(&folder, "in.tmx --seed 1");
    folder.ok("generate in.tmx --seed 1 -o new.png");
    let [x, y] =
        place(objects.iter().find(|object| object["gid"] == 3).unwrap()).map(|pixel| pixel as u32);
    assert_eq!(folder.picture("new.png")[(x + 8, y - 10)], folder.picture("tiles.png")[(40, 6)]);
}

#[test]
fn a_world_or_a_folder_is_its_maps() {
    let folder = Folder::case("tiled-world-file");
    let level = folder.ok("generate in.tmx --seed 1");
    assert!(
        folder.ok("generate all.world --seed 1") == level
            && folder.ok("generate . --seed 1") == level
    );
    folder.write("all.world", r#"{"maps": [{"fileName": "gone.tmx"}]}"#);
    folder.fails("generate all.world", 2, &["all.world", "`gone.tmx`"]);
}
