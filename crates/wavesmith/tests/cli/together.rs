//! Guarantees that must hold when features meet. `tests/mixes` draws many more such recipes.

use std::collections::HashSet;

use crate::common::{Folder, Names, ROOT, across, places, tiled};

fn columns(text: &str, range: std::ops::Range<usize>) -> Vec<&str> {
    text.lines().map(|line| &line[range.clone()]).collect()
}

#[test]
fn a_lock_holds_against_every_search() {
    let folder = Folder::case("evolve-ignores-lock-edit");
    let first = folder.ok("generate recipe.toml --seed 1");
    let mut changed = 0;
    for algorithm in ["annealing", "genetic", "fi-2pop", "map-elites", "random"] {
        folder.ok(&format!(
            "evolve recipe.toml --seed 1 --evaluations 200 --algorithm {algorithm} -o out"
        ));
        let evolved = folder.read("out/level.txt");
        assert_eq!(columns(&evolved, 0..10), columns(&first, 0..10), "{algorithm}");
        changed += usize::from(evolved != first);
    }
    assert!(changed > 2);
}

#[test]
fn a_lock_holds_in_the_search_of_a_kit() {
    let folder = Folder::with(&[]);
    folder.ok("init greyblock .");
    folder.write(
        "recipe.toml",
        folder.read("recipe.toml") + "[[edit]]\nkind = 'lock'\narea = '0,0,4x17'\n",
    );
    let first = folder.ok("generate recipe.toml --seed 1");
    folder.ok("evolve recipe.toml --seed 1 --evaluations 3000 -o out");
    let left = |text: &str| -> Vec<String> {
        text.lines().map(|line| line.chars().take(4).collect()).collect()
    };
    assert_eq!(left(&folder.read("out/level.txt")), left(&first));
    assert_ne!(folder.read("out/level.txt"), first);
}

#[test]
fn a_lock_holds_against_a_mirrors_twins_and_a_loaded_level() {
    let folder = Folder::case("mirror-edit-changes-locked-area");
    for seed in 0..10 {
        let [before, after] = ["base", "recipe"]
            .map(|name| folder.ok(&format!("generate {name}.toml --seed {seed}")));
        assert_eq!(before, after);
    }
    let other = folder.ok("generate tiles.toml --size 8x4 --seed 9");
    folder.ok("generate tiles.toml --size 8x4 --seed 9 -o other.json");
    let edits =
        "edit = [{ kind = 'lock', area = '0,0,4x4' }, { kind = 'load', from = 'other.json' }]";
    folder.write("load.toml", format!("rules.from = 'tiles.toml'\n{edits}"));
    let [own, both] = ["tiles", "load"]
        .map(|name| folder.ok(&format!("generate {name}.toml --size 8x4 --seed 1")));
    assert_eq!(
        [columns(&both, 0..4), columns(&both, 4..8)],
        [columns(&own, 0..4), columns(&other, 4..8)]
    );
}

#[test]
fn paint_that_does_not_land_is_named_in_any_order() {
    let folder = Folder::case("paint-edit-drops-places");
    for recipe in ["recipe", "swapped"] {
        folder.fails(
            &format!("generate {recipe}.toml --seed 1 -o l.txt"),
            4,
            &["not painted at (0, 0), where"],
        );
        assert_eq!(columns(&folder.read("l.txt"), 0..2), ["##", "#.", "##"]);
    }
    let edits = "edit = [{ kind = 'lock', area = '0,0,1x1' }, { kind = 'paint', tile = '.', at = '0,0 1,1' }]";
    folder.write("locked.toml", format!("rules.from = 'tiles.toml'\npin = '0,0=#'\n{edits}"));
    folder.warns("generate locked.toml --size 3", &["(0, 0), where the level is locked"]);
}

#[test]
fn forbid_holds_across_the_seams_of_a_mirror() {
    let folder = Folder::case("tiled-mirror-breaks-forbid");
    let is_house = |name: &str| ["|68", "|69", "|70"].iter().any(|id| name.contains(id));
    let levels: Vec<Names> = ["", "--size 25x24"]
        .iter()
        .flat_map(|size| folder.levels(&format!("recipe.toml {size}"), 20))
        .collect();
    assert!(levels.iter().flat_map(across).any(|(a, _)| is_house(a)));
    assert!(!levels.iter().flat_map(across).any(|(a, b)| is_house(a) && is_house(b)));
}

#[test]
fn the_middle_of_an_odd_mirror_shows_no_seam() {
    let folder = Folder::case("mirror-odd-width-seam");
    for seed in 1..=5 {
        folder.ok(&format!("generate recipe.toml --seed {seed} -o l.png"));
        let picture = folder.picture("l.png");
        let past_middle = 17 * 16;
        assert!(
            (0..picture.height())
                .all(|y| picture[(past_middle - 1, y)] == picture[(past_middle, y)]),
            "{seed}"
        );
    }
}

#[test]
fn a_flipped_mirror_refuses_a_mask_that_is_not_mirrored() {
    let folder = Folder::coast();
    folder.write("mask.txt", "X...\n....\n");
    folder.write(
        "r.toml",
        "rules.from = 'coast.tmx'\nlevel.mask = 'mask.txt'\nconstraint = [{ kind = 'mirror' }]",
    );
    folder.refuses("generate r.toml", &["r.toml:3", "mask"]);
}

/// The places of a level in box-drawing characters that are among `roads`, and the pairs of those that are joined.
fn network(text: &str, roads: &str) -> (Vec<[usize; 2]>, Vec<[[usize; 2]; 2]>) {
    let rows: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
    let is = |[x, y]: [usize; 2], those: &str| {
        rows.get(y)
            .and_then(|row| row.get(x))
            .is_some_and(|&glyph| those.contains(glyph) && roads.contains(glyph))
    };
    let all = (0..rows.len()).flat_map(|y| (0..rows[y].len()).map(move |x| [x, y]));
    let nodes: Vec<[usize; 2]> = all.filter(|&place| is(place, roads)).collect();
    let mut edges = Vec::new();
    for &[x, y] in &nodes {
        // Sockets fit, so one side that leads on is enough, and a house has its door on any.
        for (next, out, back) in
            [([x + 1, y], "─└┌┬├┴┼", "─┘┐┬┤┴┼"), ([x, y + 1], "│┐┌┬├┤┼", "│└┘┴├┤┼")]
        {
            edges.extend(
                (is(next, roads) && (is([x, y], out) || is(next, back))).then_some([[x, y], next]),
            );
        }
    }
    (nodes, edges)
}

fn is_joined(nodes: &[[usize; 2]], edges: &[[[usize; 2]; 2]]) -> bool {
    let mut reached = HashSet::from([nodes[0]]);
    while let Some(&edge) = edges.iter().find(|[a, b]| reached.contains(a) != reached.contains(b)) {
        reached.extend(edge);
    }
    reached.len() == nodes.len()
}

#[test]
fn connected_follows_sockets_that_other_tiles_have_too() {
    let folder = Folder::case("connected-warning-missing");
    let is_one = |seed: u64, recipe: &str| {
        let (nodes, edges) =
            network(&folder.ok(&format!("generate {recipe} --seed {seed}")), "─│└┘┐┌┬├┴┤┼");
        is_joined(&nodes, &edges)
    };
    assert!((0..5).all(|seed| is_one(seed, "recipe.toml")));
    folder.write("loose.toml", folder.read("recipe.toml") + "\nsockets = []\n");
    assert!(!(0..5).all(|seed| is_one(seed, "loose.toml")));
}

#[test]
fn connected_follows_the_sockets_of_hexagons() {
    let rivers = "tiles = ['river', 'meander', 'confluence', 'pond']";
    let recipe = |keys: &str| {
        format!(
            "rules.from = '{ROOT}/samples/lattices/rivers.toml'\n[[constraint]]\nkind = 'connected'\n{keys}"
        )
    };
    let folder = Folder::with(&[
        ("r.toml", &recipe(rivers)),
        ("loose.toml", &recipe(&format!("{rivers}\nsockets = []"))),
    ]);
    // Two rivers that run side by side across the level never meet.
    let pins = "--size 1x2 --pin '0,0=river 0' --pin '0,1=river 0'";
    folder.fails(&format!("generate r.toml {pins}"), 3, &["connected"]);
    folder.ok(&format!("generate loose.toml {pins}"));
}

#[test]
fn a_ring_of_four_bends_is_a_loop() {
    Folder::case("no-loops-allows-road-ring").fails("generate recipe.toml", 3, &["no loops"]);
    let folder = Folder::case("road-rings");
    for seed in 1..=3 {
        let text = folder.ok(&format!("generate recipe.toml --seed {seed}"));
        let (nodes, edges) = network(&text, "─│└┘┐┌┬├┴┤H");
        assert!(text.matches('H').count() == 6 && is_joined(&nodes, &edges), "{text}");
        assert_eq!(edges.len() + 1, nodes.len(), "{text}");
    }
}

#[test]
fn a_room_of_cubes_is_no_loop_however_it_stands() {
    let folder = Folder::case("cubes-no-loops-false-proof");
    for size in ["2x2x1", "2x1x2", "1x2x2", "4x3x3"] {
        folder.ok(&format!("generate recipe.toml --size {size}"));
    }
    folder.fails("generate recipe.toml --size 4x3x3 --wrap", 3, &["no loops"]);
}

#[test]
fn a_ring_asks_nothing_of_a_masked_place() {
    assert_eq!(
        Folder::case("ring-beside-mask-false-proof").ok("generate recipe.toml"),
        ".#.\n.. \n"
    );
}

#[test]
fn walkable_names_no_item() {
    let level = Folder::case("walkable-plus-item").json("generate recipe.toml --seed 1");
    assert_eq!(level["items"].as_array().unwrap().len(), 1);
    assert!(crate::common::is_one_region(&places(&crate::common::names(&level), "0")));
}

#[test]
fn a_painted_maps_empty_layer_is_filled() {
    let folder = Folder::case("empty-layer-paint");
    folder.ok("generate recipe.toml --seed 1 -o out.tmx");
    let [painted, made] = ["terrain.tmx", "out.tmx"].map(|name| tiled::layers(&folder.read(name)));
    assert_eq!(made[0], painted[0]);
    assert!(made[1].iter().filter(|&&gid| gid > 0).count() > 20);
}

#[test]
fn each_seed_has_its_own_voronoi_map() {
    let folder = Folder::case("voronoi-count-differs-from-single");
    folder.ok("generate recipe.toml --seed 5 --count 2 -o a{seed}.svg");
    folder.ok("generate recipe.toml --seed 6 -o b6.svg");
    assert_eq!(folder.read("a6.svg"), folder.read("b6.svg"));
    let random = folder.run("generate recipe.toml");
    assert_eq!(random.out, folder.ok(&format!("generate recipe.toml --{}", random.err.trim())));
}
