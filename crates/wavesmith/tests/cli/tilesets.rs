use crate::common::{Folder, across, down};

fn tileset(tiles: &[&str]) -> Folder {
    let text: String =
        tiles.iter().map(|tile| format!("[[tile]]\n{}\n", tile.replace("; ", "\n"))).collect();
    Folder::with(&[("t.toml", &text)])
}

#[test]
fn a_tile_that_may_not_touch_itself_fills_one_cell_and_no_more() {
    let folder = tileset(&["name = 'a'"]);
    folder.fails("generate t.toml --size 2x1", 3, &["no level is possible"]);
    assert_eq!(folder.ok("generate t.toml --size 1x1"), "a\n");
    folder.fails("generate t.toml --size 1x1 --wrap", 3, &[]);
}

#[test]
fn no_undeclared_pair_appears_in_ten_thousand_seeds() {
    let folder = tileset(&[
        "name = 'floor'; neighbours = ['floor', 'wall']",
        "name = 'wall'; east = ['corner']; south = ['wall']",
        "name = 'corner'; south = ['wall']; east = ['floor']",
    ]);
    let both = [("floor", "floor"), ("floor", "wall"), ("wall", "floor")];
    let levels = folder.levels("t.toml --size 3", 10_000);
    assert!(levels.iter().flat_map(across).all(|pair| both.contains(&pair)
        || pair == ("wall", "corner")
        || pair == ("corner", "floor")));
    assert!(levels.iter().flat_map(down).all(|pair| both.contains(&pair)
        || pair == ("wall", "wall")
        || pair == ("corner", "wall")));
    assert!(levels.iter().flatten().flatten().any(|name| name == "corner"));
}

#[test]
fn weight_zero_is_placed_only_where_forced_and_bad_weights_are_refused() {
    let free = tileset(&["name = 'a'; neighbours = ['a', 'z']", "name = 'z'; weight = 0"]);
    assert!(!free.ok("generate t.toml --count 5").contains('z'));
    let forced = tileset(&["name = 'a'; neighbours = ['z']", "name = 'z'; weight = 0"]);
    assert_eq!(forced.ok("generate t.toml --size 2").matches('z').count(), 2);
    for weight in ["-1", "nan"] {
        tileset(&[&format!("name = 'a'; weight = {weight}")]).fails(
            "generate t.toml",
            2,
            &["t.toml:3", "weight"],
        );
        let xml = format!("<set><tiles>\n<tile name='a' weight='{weight}'/></tiles></set>");
        Folder::with(&[("t.xml", &xml)]).fails("generate t.xml", 2, &["t.xml:2", "weight"]);
    }
}

#[test]
fn a_tile_with_no_east_neighbour_is_named_with_its_side() {
    let folder = tileset(&[
        "name = 'grass'; neighbours = ['grass']",
        "name = 'cliff'; west = ['grass']; north = ['grass']; south = ['grass']",
    ]);
    let reason = "`cliff` has no possible east neighbour";
    assert!(
        folder.ok("rules t.toml -o tiles.png").contains(reason)
            && folder.picture("tiles.png").width() > 16
    );
    folder.fails("generate t.toml", 0, &[reason]);
}

#[test]
fn tiles_without_a_class_never_turn() {
    let folder = tileset(&[
        "name = 'sky'; east = ['sky']; south = ['sky', 'grass']",
        "name = 'grass'; east = ['grass']; south = ['dirt']",
        "name = 'dirt'; east = ['dirt']; south = ['dirt']",
    ]);
    let levels = folder.levels("t.toml --size 6", 30);
    assert!(levels.iter().flat_map(across).all(|(left, right)| left == right));
    assert!(levels.iter().flat_map(down).all(|(above, below)| above >= below));
    assert!(levels.iter().flat_map(down).any(|pair| pair == ("sky", "grass")));
}

#[test]
fn socket_001_meets_100_and_not_itself() {
    let tile = |name, east, west| {
        format!(
            "name = '{name}'; sockets = {{ east = '{east}', west = '{west}', north = '0', south = '0' }}"
        )
    };
    let folder = tileset(&[&tile("a", "001", "X"), &tile("b", "Y", "100"), &tile("c", "Z", "001")]);
    assert_eq!(folder.json("rules t.toml")["east_pairs"], 1);
    assert_eq!(folder.ok("generate t.toml --size 2x1"), "ab\n");
}

#[test]
fn an_older_xml_set_with_an_f_tile_is_drawn_in_all_eight_orientations() {
    let pairs: String = (0..8)
        .flat_map(|a| (0..8).map(move |b| format!("<neighbor left='f {a}' right='f {b}'/>")))
        .collect();
    let xml = format!(
        "<set><tiles><tile name='f' symmetry='F'/></tiles><neighbors>{pairs}</neighbors></set>"
    );
    let folder = Folder::with(&[("set/data.xml", &xml)]);
    let art = image::RgbaImage::from_fn(2, 2, |x, y| [x as u8 * 255, y as u8 * 255, 0, 255].into());
    art.save(folder.path("set/f.png")).unwrap();
    let level = folder.levels("set/data.xml --size 10 -o out.png", 1).remove(0);
    let mut lying = vec![art];
    (0..3).for_each(|k| lying.push(image::imageops::rotate270(&lying[k])));
    (0..4).for_each(|k| lying.push(image::imageops::flip_horizontal(&lying[k])));
    let picture = folder.picture("out.png");
    for (orientation, art) in lying.iter().enumerate() {
        let cell =
            level.concat().iter().position(|name| *name == format!("f {orientation}")).unwrap()
                as u32;
        assert_eq!(
            image::imageops::crop_imm(&picture, cell % 10 * 2, cell / 10 * 2, 2, 2).to_image(),
            *art
        );
    }
}

#[test]
fn mistakes_in_a_tileset_are_placed_and_named() {
    tileset(&["name = 'grass'; east = ['gras']"]).fails(
        "rules t.toml",
        2,
        &["t.toml:3", "the nearest is `grass`"],
    );
    tileset(&["name = 'a'", "name = 'a'"]).fails("rules t.toml", 2, &["t.toml:4", "two tiles"]);
    tileset(&["name = 'a'; image = 'a.png'"]).fails("rules t.toml", 2, &["t.toml:3", "a.png"]);
    tileset(&["name = 'a'"]).fails("rules t.toml --subset few", 2, &["unknown subset `few`"]);
    Folder::with(&[("t.xml", &"<a>".repeat(100_000))]).fails(
        "rules t.xml",
        2,
        &["t.xml:1", "nest"],
    );
}
