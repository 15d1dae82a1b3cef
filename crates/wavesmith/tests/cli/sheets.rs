use image::{Rgba, RgbaImage};

use crate::common::{Folder, ROOT, is_one_region, places};

fn sheet() -> String {
    format!("'{ROOT}/samples/overworld/overworld.png'")
}

#[test]
fn a_sheet_that_does_not_divide_is_told_what_would_fit() {
    let folder = Folder::with(&[]);
    RgbaImage::from_pixel(69, 52, Rgba([9, 9, 9, 255])).save(folder.path("s.png")).unwrap();
    folder.fails(
        "generate s.png --tile-size 16",
        2,
        &["s.png", "69x52", "--tile-size 16 --margin 1 --spacing 1"],
    );
    folder.ok("generate s.png --tile-size 16 --margin 1 --spacing 1 -o map.png");
}

#[test]
fn blank_and_repeated_tiles_are_skipped() {
    let folder = Folder::with(&[]);
    let colours = [[0, 99, 0, 255], [0; 4], [0, 99, 0, 255], [0, 120, 0, 255]];
    RgbaImage::from_fn(32, 8, |x, _| Rgba(colours[x as usize / 8]))
        .save(folder.path("s.png"))
        .unwrap();
    assert_eq!(
        folder.json("generate s.png --tile-size 8")["palette"],
        serde_json::json!(["x0y0", "x3y0"])
    );
}

#[test]
fn saved_rules_make_the_same_map_as_their_sheet() {
    let folder = Folder::with(&[]);
    folder.ok(&format!(
        "generate {} --tile-size 16 --size 12 --seed 4 -o a.png --save-rules t.toml",
        sheet()
    ));
    folder.ok("generate t.toml --size 12 --seed 4 -o b.png");
    assert!(folder.picture("a.png") == folder.picture("b.png"));
}

#[test]
fn a_corner_declared_x_is_warned_of() {
    let folder = Folder::with(&[(
        "t.xml",
        "<set><tiles><tile name='corner' symmetry='X'/></tiles><neighbors><neighbor left='corner' right='corner'/></neighbors></set>",
    )]);
    let is_road = |x, y| (x, y) == (1, 0) || (y == 1 && x > 0);
    std::fs::create_dir(folder.path("t")).unwrap();
    RgbaImage::from_fn(3, 3, |x, y| Rgba([255 * u8::from(is_road(x, y)), 0, 0, 255]))
        .save(folder.path("t/corner.png"))
        .unwrap();
    let ran = folder.run("generate t.xml --size 2");
    assert_eq!(ran.code, 0);
    assert!(ran.err.contains("`corner` is declared X, but its pixels say L"), "{}", ran.err);
}

#[test]
fn houses_can_be_required_to_reach_one_another_and_score_agrees() {
    let from = format!("'{ROOT}/samples/overworld/overworld.toml'");
    let folder = Folder::with(&[(
        "r.toml",
        &format!(
            "rules = {{ from = {from}, subset = 'medium' }}
        constraint = [
            {{ kind = 'connected', tiles = 'walkable' }},
            {{ kind = 'count', tiles = 'category house', min = 4 }},
        ]"
        ),
    )]);
    for level in folder.levels("r.toml --size 16", 10) {
        let blocked = ["water", "shore", "tree"].map(|name| places(&level, name)).concat();
        let open: Vec<_> =
            places(&level, "").into_iter().filter(|place| !blocked.contains(place)).collect();
        assert!(places(&level, "house").len() >= 4 && is_one_region(&open));
    }
    folder.ok("generate r.toml --size 16 --seed 1 -o map.json");
    let score = folder.json(&format!("score map.json --as {from} -o out"));
    assert_eq!(score[0]["traversability"], 1.0);
    assert_eq!(folder.picture("out/map-paths.png").dimensions(), (256, 256));
}

#[test]
fn a_tileset_with_a_floor_is_built_upwards_from_it() {
    let folder = Folder::with(&[("t.toml", "floor = ['earth']
        tile = [
            { name = 'sky', weight = 100, neighbours = ['sky'], east = ['grass', 'earth'], west = ['grass', 'earth'] },
            { name = 'grass', north = ['sky'], south = ['earth'], east = ['grass', 'earth'], west = ['earth'] },
            { name = 'earth', neighbours = ['earth'] },
        ]")]);
    for level in folder.levels("t.toml --size 30", 5) {
        assert!(level[29].iter().all(|name| name == "earth"));
        // In any other order, the heavy sky would leave no room for hills.
        assert!(level[27].iter().any(|name| name == "earth") && level[0].contains(&"sky".into()));
    }
    let in_order = |order: &str| folder.levels(&format!("t.toml --size 30 --order {order}"), 3);
    let [auto, bottom_up, entropy, fewest, scanline] =
        ["auto", "bottom-up", "entropy", "fewest", "scanline"].map(in_order);
    assert!(auto == bottom_up && auto != entropy && auto != fewest && auto != scanline);
    assert!(entropy != scanline && fewest != scanline);
}

#[test]
fn a_sheet_of_mostly_sprites_is_a_side_view_unless_it_is_said_to_be_seen_from_above() {
    let pixel = |x: u32, y: u32| match (x / 8, x % 8, y) {
        (3, ..) => [0, 99, 0, 255],
        (sprite, 3..5, 3..5) => [250, 80 * sprite as u8, 0, 255],
        _ => [0; 4],
    };
    let folder = Folder::with(&[]);
    RgbaImage::from_fn(32, 8, |x, y| Rgba(pixel(x, y))).save(folder.path("s.png")).unwrap();
    assert!(folder.run("generate s.png --tile-size 8").err.contains("side view"));
    folder.ok("generate s.png --tile-size 8 --view top -o top.png");
    assert!(folder.picture("top.png").pixels().all(|pixel| pixel[3] == 255));
}
