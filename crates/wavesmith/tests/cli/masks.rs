//! What shapes a level's outline: masks, borders and mirrors.

use crate::common::{tiled::*, *};

#[test]
fn masked_places_get_no_tile_in_any_format_and_have_a_border() {
    let folder = Folder::case("mask-holes");
    folder.write("m.toml", "rules = { from = 'd.txt', symmetry = 8 }\nlevel.mask = 'p.txt'\nconstraint = [{ kind = 'border', tiles = '#' }]");
    let is_masked = |x: usize, y: usize| (6..12).contains(&x) && (4..8).contains(&y);
    for level in folder.levels("m.toml --resemble 1", 3) {
        assert_eq!((level[0].len(), level.len()), (20, 12));
        assert!(
            places(&level, "").into_iter().all(|(x, y)| level[y][x].is_empty() == is_masked(x, y))
        );
        assert!((6..12).all(|x| level[3][x] == "#" && level[8][x] == "#"));
    }
    assert_eq!(&folder.ok("generate m.toml --seed 1").lines().nth(5).unwrap()[5..13], "#      #");
    folder.ok("generate m.toml --seed 1 -o l.png");
    assert!(
        folder
            .picture("l.png")
            .enumerate_pixels()
            .all(|(x, y, pixel)| (pixel[3] == 0) == is_masked(x as usize / 8, y as usize / 8))
    );
    folder.fails("generate m.toml --size 30", 2, &["p.txt", "20x12", "30x30"]);
}

#[test]
fn a_mask_parts_tiles_that_could_not_follow_each_other() {
    let recipe = "rules = { from = 's.txt', model = 'adjacent' }\nlevel.mask = 'm.txt'\npin = ['0,0=a', '2,0=b']";
    let folder = Folder::with(&[("s.txt", "abab\nbaba\n"), ("m.txt", ".#.\n"), ("r.toml", recipe)]);
    assert_eq!(folder.ok("generate r.toml --seed 1"), "a b\n");
}

#[test]
fn a_picture_masks_a_tiled_map_and_hexagons() {
    let folder = Folder::coast();
    image::GrayImage::from_fn(2, 2, |x, y| [if x + y == 0 { 0 } else { 255 }].into())
        .save(folder.path("m.png"))
        .unwrap();
    folder.ok("generate coast.tmx --size 24 --set level.mask=m.png --seed 1 -o l.tmx");
    assert!(
        layers(&folder.read("l.tmx"))[0]
            .iter()
            .enumerate()
            .all(|(site, &gid)| (gid == 0) == (site % 24 < 12 && site / 24 < 12))
    );
    let rivers = format!("'{ROOT}/samples/lattices/rivers.toml' --size 8 --set level.mask=m.png");
    assert!(
        folder.levels(&rivers, 1)[0][..4]
            .iter()
            .all(|row| row[..4].concat().is_empty() && !row[4].is_empty())
    );
    folder.ok(&format!("generate {rivers} -o l.png"));
}

#[test]
fn a_border_can_have_only_some_sides() {
    let levels = Folder::constrained(
        "village",
        &["kind = 'border'; tiles = 'tree'; sides = ['north', 'west']; width = 2"],
    )
    .levels("r.toml --size 20", 1);
    let trees = places(&levels[0], "tree");
    assert!((0..20).all(|along| {
        [(along, 1), (1, along), (0, along)].iter().all(|place| trees.contains(place))
    }));
    assert!(
        (2..20).any(|along| !trees.contains(&(along, 19)))
            && (2..20).any(|along| !trees.contains(&(19, along)))
    );
}

#[test]
fn a_mirror_flips_the_tiles_of_a_tiled_map() {
    let folder = Folder::coast();
    folder.write("r.toml", "rules.from = 'coast.tmx'\nlevel.size = '30x20'\nconstraint = [{ kind = 'mirror', axis = 'both' }]");
    folder.ok("generate r.toml --seed 1 -o l.png");
    let picture = folder.picture("l.png");
    assert!(
        picture == image::imageops::flip_horizontal(&picture)
            && picture == image::imageops::flip_vertical(&picture)
    );
    folder.ok("generate r.toml --seed 1 -o l.tmx");
    let cells = &layers(&folder.read("l.tmx"))[0];
    assert_eq!([cells[29], cells[570], cells[599]], [H, V, H | V].map(|flags| cells[0] ^ flags));
    assert!(cells.iter().collect::<std::collections::HashSet<_>>().len() > 40);
}

#[test]
fn a_pair_can_be_forbidden_among_hexagons() {
    let tile = |name: &str| format!("[[tile]]\nname = '{name}'\nsockets = {:?}\n", ["x"; 6]);
    let tileset = format!("lattice = 'hex'\n{}{}", tile("a"), tile("b"));
    let folder = Folder::with(&[
        ("t.toml", &tileset),
        ("r.toml", "rules = { from = 't.toml', forbid = [{ pair = ['b', 'b'] }] }"),
    ]);
    let level = folder.levels("r.toml --size 12", 1).remove(0);
    let centres: Vec<_> = places(&level, "b")
        .into_iter()
        .map(|(x, y)| (x as f64 + (y % 2) as f64 / 2.0, y as f64 * 0.866))
        .collect();
    assert!(
        centres.len() > 20
            && centres
                .iter()
                .all(|a| centres.iter().all(|b| a == b || (a.0 - b.0).hypot(a.1 - b.1) > 1.1))
    );
}
