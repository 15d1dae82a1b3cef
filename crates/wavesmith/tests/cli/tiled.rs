use std::{collections::HashSet, io::Write};

use base64::prelude::*;
use serde_json::json;

use crate::common::{Folder, ROOT, is_one_region, tiled::*};

const GRASS: u32 = 1;
const WATER: u32 = 2;
const TREE: u32 = 5;
const GROUND: [u32; 16] = [1, 1, 1, 1, 1, 2, 2, 1, 1, 2, 2, 1, 1, 1, 1, 1];
const TREES: [u32; 16] = [5, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0, 0, 0, 5, 0, 0];

fn meadow(tileset: &str) -> String {
    let trees = format!("<group name='props'>{}</group>", layer("name='trees'", 4, &TREES));
    map("", (4, 4), &format!("{tileset}{}{trees}", layer("name='ground'", 4, &GROUND)))
}

fn with_tiles(tiles: &str) -> String {
    TILESET.replace("</tileset>", &format!("{tiles}</tileset>"))
}

fn made(folder: &Folder, arguments: &str) -> Vec<Vec<u32>> {
    folder.ok(&format!("generate {arguments} --seed 1 -o out.tmx"));
    layers(&folder.read("out.tmx"))
}

#[test]
fn layers_are_learned_together_so_no_tree_stands_on_water() {
    let folder = with_art(&[("m.tmx", &meadow(TILESET))]);
    for model in ["", "--pattern 2 --wrap-input"] {
        let out = made(&folder, &format!("m.tmx {model}"));
        let cells: HashSet<_> = out[0].iter().copied().zip(out[1].iter().copied()).collect();
        assert_eq!(cells, [(GRASS, 0), (WATER, 0), (GRASS, TREE)].into());
    }
    assert!(folder.read("out.tmx").contains("<group name=\"props\""));
    assert_eq!(made(&folder, "m.tmx --pin 3,0=4")[1][3], TREE);
}

#[test]
fn every_encoding_gives_the_same_level() {
    let bytes: Vec<u8> = GROUND.iter().flat_map(|gid| gid.to_le_bytes()).collect();
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    zlib.write_all(&bytes).and(gzip.write_all(&bytes)).unwrap();
    // A frame of one block that is stored as it is.
    let zstd = [&[0x28, 0xB5, 0x2F, 0xFD, 0x20, 64, 1, 2, 0], &bytes[..]].concat();
    let packed = [
        ("", bytes),
        ("zlib", zlib.finish().unwrap()),
        ("gzip", gzip.finish().unwrap()),
        ("zstd", zstd),
    ];
    let packed = packed.map(|(compression, bytes)| (compression, BASE64_STANDARD.encode(bytes)));
    let tmx = |attributes: &str, data: String| {
        map(attributes, (4, 4), &format!("{TILESET}<layer width='4' height='4'>{data}</layer>"))
    };
    let chunk = |y: i32, cells: &[u32]| {
        format!("<chunk x='-16' y='{y}' width='4' height='2'>{}</chunk>", csv(cells))
    };
    let tmj = |layer: serde_json::Value| {
        let tileset = json!({ "firstgid": 1, "name": "art", "tilewidth": 4, "tileheight": 4, "image": "art.png" });
        json!({ "width": 4, "height": 4, "tilewidth": 4, "tileheight": 4, "tilesets": [tileset], "layers": [layer] }).to_string()
    };
    let mut forms = vec![
        (
            "m.tmx",
            tmx(
                "",
                format!(
                    "<data>{}</data>",
                    GROUND.map(|gid| format!("<tile gid='{gid}'/>")).concat()
                ),
            ),
        ),
        (
            "m.TMX",
            tmx(
                "infinite='1'",
                format!(
                    "<data encoding='csv'>{}{}{}</data>",
                    chunk(-2, &GROUND[..8]),
                    chunk(0, &GROUND[8..]),
                    chunk(2, &[0; 8])
                ),
            ),
        ),
        ("m.json", tmj(json!({ "type": "tilelayer", "width": 4, "height": 4, "data": GROUND }))),
    ];
    for (compression, text) in packed {
        forms.push((
            "m.xml",
            tmx(
                "",
                format!("<data encoding='base64' compression='{compression}'>\n {text}\n</data>"),
            ),
        ));
        forms.push(("m.tmj", tmj(json!({ "type": "tilelayer", "width": 4, "height": 4, "encoding": "base64", "compression": compression, "data": text }))));
    }
    let folder =
        with_art(&[("csv.tmx", &tmx("", format!("<data encoding='csv'>{}</data>", csv(&GROUND))))]);
    let expected = made(&folder, "csv.tmx");
    assert_eq!(expected[0].iter().collect::<HashSet<_>>().len(), 2);
    for (name, text) in forms {
        folder.write(name, &text);
        assert_eq!(made(&folder, name), expected, "{text}");
    }
}

#[test]
fn an_output_finds_its_tilesets_from_any_folder_and_keeps_what_they_say() {
    let tile = "<tile id='0' type='1'><properties><property name='cost' type='int' value='3'/><property name='note'>a &lt;b&gt;\nc</property><property name='script' type='file' value='run.lua'/></properties>
        <objectgroup><object id='1' x='0' y='1'><polygon points='0,0 2,1.5'/></object></objectgroup><animation><frame tileid='1' duration='90'/></animation></tile>";
    let embedded = with_tiles(tile).replace("art.png", "../art.png");
    let external =
        TILESET.replace("firstgid='1' name='art'", "name='more'").replace("art.png", "..\\art.png");
    let body = format!(
        "{embedded}<tileset firstgid='20' source='../é sets/b.tsx'/>{}",
        layer("", 3, &[1, 1, 21 | H, 1, 1, 1, 1, 1, 1])
    );
    let folder = with_art(&[("maps/m.tmx", &map("", (3, 3), &body)), ("é sets/b.tsx", &external)]);
    let again = |from: &str, to: &str| {
        folder.ok(&format!("generate {from} --size 3 --seed 1 --pin '2,0=more:1 h' -o {to}"))
    };
    again("maps/m.tmx", "deep/er/a.tmj");
    let written: serde_json::Value = serde_json::from_str(&folder.read("deep/er/a.tmj")).unwrap();
    assert_eq!(written["tilesets"][1], json!({ "firstgid": 20, "source": "../../é sets/b.tsx" }));
    assert_eq!(written["tilesets"][0]["image"], "../../art.png");
    let tile = &written["tilesets"][0]["tiles"][0];
    assert_eq!(
        tile["properties"]
            .as_array()
            .unwrap()
            .iter()
            .map(|property| &property["value"])
            .collect::<Vec<_>>(),
        [&json!(3), &json!("a <b>\nc"), &json!("../../maps/run.lua")]
    );
    assert_eq!(
        [
            &tile["type"],
            &tile["animation"][0]["duration"],
            &tile["objectgroup"]["objects"][0]["polygon"][1]["y"]
        ],
        [&json!("1"), &json!(90), &json!(1.5)]
    );
    again("deep/er/a.tmj", "b.tmx");
    again("b.tmx", "deep/er/c.tmj");
    assert_eq!(layers(&folder.read("b.tmx"))[0][2], 21 | H);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&folder.read("deep/er/c.tmj")).unwrap()["tilesets"],
        written["tilesets"]
    );
    for input in ["art.png", "maps/m.tmx"] {
        folder.fails(&format!("generate maps/m.tmx -o {input}"), 2, &["never replaces"]);
    }
}

#[test]
fn several_maps_share_their_tilesets_and_layers_whatever_their_order() {
    let other = TILESET.replace("'art'", "'other'");
    let shifted = |cells: [u32; 16]| cells.map(|gid| if gid > 0 { gid + 8 } else { 0 });
    let body = [
        other,
        TILESET.replace("firstgid='1'", "firstgid='9'"),
        layer("name='trees'", 4, &shifted(TREES)),
        layer("name='ground'", 4, &shifted(GROUND)),
    ];
    let folder =
        with_art(&[("a.tmx", &meadow(TILESET)), ("b.tmx", &map("", (4, 4), &body.concat()))]);
    assert_eq!(made(&folder, "a.tmx b.tmx --resemble 0"), made(&folder, "a.tmx --resemble 0"));
}

#[test]
fn a_mirrored_map_has_mirrored_tiles() {
    let folder = with_art(&[(
        "m.tmx",
        &map("", (2, 1), &format!("{TILESET}{}", layer("", 2, &[1, 2 | D]))),
    )]);
    folder.ok("generate m.tmx --symmetry 2 --size 2x1 --seed 0 --count 20 -o {seed}.tmx");
    let all: HashSet<_> =
        (0..20).map(|seed| layers(&folder.read(&format!("{seed}.tmx"))).concat()).collect();
    assert_eq!(all, [vec![1, 2 | D], vec![2 | D | H, 1 | H]].into());
}

#[test]
fn probabilities_and_walkable_are_used() {
    let blocked = "<properties><property name='walkable' type='bool' value='false'/></properties>";
    let recipe = "rules.from = 'm.tmx'\nconstraint = [{ kind = 'connected', tiles = 'walkable' }]";
    let folder = with_art(&[
        (
            "m.tmx",
            &meadow(&with_tiles(&format!(
                "<tile id='1'>{blocked}</tile><tile id='4'>{blocked}</tile>"
            ))),
        ),
        ("dry.tmx", &meadow(&with_tiles("<tile id='1' probability='0'/>"))),
        ("wooded.tmx", &meadow(&with_tiles("<tile id='4' probability='20'/>"))),
        ("r.toml", recipe),
    ]);
    let open = |out: Vec<Vec<u32>>| {
        (0..48 * 48)
            .filter(|&cell| out[0][cell] == GRASS && out[1][cell] == 0)
            .map(|cell| (cell % 48, cell / 48))
            .collect::<Vec<_>>()
    };
    let made = |arguments: &str| made(&folder, &format!("{arguments} --size 48"));
    assert!(
        is_one_region(&open(made("r.toml --resemble 0")))
            && !is_one_region(&open(made("m.tmx --resemble 0")))
    );

    let count =
        |map: &str, gid: u32| made(map).concat().iter().filter(|&&cell| cell == gid).count();
    assert!(count("dry.tmx", WATER) < count("m.tmx", WATER) / 10);
    assert!(count("wooded.tmx --resemble 0", TREE) > 2 * count("m.tmx --resemble 0", TREE));
    assert!(2 * count("wooded.tmx", TREE) > 3 * count("m.tmx", TREE));
}

#[test]
fn a_wang_set_is_a_ruleset_with_the_turns_that_it_allows() {
    // By tile: the corners clockwise from the top right.
    const CORNERS: [[u8; 4]; 5] = [[1; 4], [2; 4], [2, 1, 1, 1], [2, 2, 1, 1], [2, 2, 2, 1]];
    let tile = |(id, [a, b, c, d]): (usize, &[u8; 4])| {
        format!("<wangtile tileid='{id}' wangid='0,{a},0,{b},0,{c},0,{d}'/>")
    };
    let tiles: String = CORNERS.iter().enumerate().map(tile).collect();
    let set = format!(
        "<transformations rotate='1' preferuntransformed='1'/><wangsets><wangset name='shore'><wangcolor name='land'/><wangcolor name='sea'/>{tiles}</wangset></wangsets>"
    );
    let folder = with_art(&[("t.tsx", &with_tiles(&set)), ("bare.tsx", TILESET)]);
    let cells = made(&folder, "t.tsx --size 30 --pin 0,0=land --pin 29,29=sea").concat();
    // The corner at (x, y) of a cell, by undoing the flips in reverse.
    let corner = |gid: u32, x: bool, y: bool| {
        let (x, y) = (x ^ (gid & H != 0), y ^ (gid & V != 0));
        let (x, y) = if gid & D != 0 { (y, x) } else { (x, y) };
        CORNERS[gid as usize % 16 - 1][[[3, 0], [2, 1]][usize::from(y)][usize::from(x)]]
    };
    for (cell, end) in (0..29 * 30).flat_map(|cell| [(cell, false), (cell, true)]) {
        assert_eq!(corner(cells[cell], end, true), corner(cells[cell + 30], end, false));
        assert!(
            cell % 30 == 29
                || corner(cells[cell], true, end) == corner(cells[cell + 1], false, end)
        );
    }
    assert_eq!((cells[0], cells[899], cells.iter().collect::<HashSet<_>>().len()), (1, 2, 14));
    assert!(folder.read("out.tmx").contains("source=\"t.tsx\""));
    folder.fails("generate bare.tsx", 2, &["bare.tsx", "no Wang set"]);
    folder.fails("generate t.tsx --subset shor", 2, &["`shore`"]);
}

#[test]
fn the_terrains_of_older_tilesets_give_the_same_rules_as_a_wang_set() {
    let wang = |ids: [&str; 3]| {
        let tiles: String = (0..)
            .zip(ids)
            .map(|(id, colours)| format!("<wangtile tileid='{id}' wangid='{colours}'/>"))
            .collect();
        format!("<wangsets><wangset>{tiles}</wangset></wangsets>")
    };
    let level = |body: &str| {
        made(&with_art(&[("t.tsx", &with_tiles(body))]), "t.tsx --size 9 --pin 4,4=2").concat()
    };
    // Land, sea, and a shore with the sea to the east.
    let expected = level(&wang(["0,1,0,1,0,1,0,1", "0,2,0,2,0,2,0,2", "0,2,0,2,0,1,0,1"]));
    assert_eq!(expected, [1, 1, 1, 1, 3, 2, 2, 2, 2].repeat(9));
    assert_eq!(level(&wang(["0x10101010", "0x20202020", "0x10102020"])), expected);
    assert_eq!(
        level(
            "<tile id='0' terrain='0,0,0,0'/><tile id='1' terrain='1,1,1,1'/><tile id='2' terrain='0,1,0,1'/>"
        ),
        expected
    );
}

#[test]
fn hexagons_keep_all_six_neighbours_on_either_axis() {
    for (axis, index) in [("y", "odd"), ("y", "even"), ("x", "odd"), ("x", "even")] {
        // Three colours, of which no two neighbours are alike.
        let colour = |cell: usize, side: usize| {
            let (along, line) =
                if axis == "y" { (cell % side, cell / side) } else { (cell / side, cell % side) };
            (along + 2 * usize::from((line % 2 == 0) == (index == "even"))) as u32 % 3
        };
        let cells: Vec<u32> = (0..36).map(|cell| 1 + colour(cell, 6)).collect();
        let layout = format!(
            "orientation='hexagonal' hexsidelength='2' staggeraxis='{axis}' staggerindex='{index}'"
        );
        let folder = with_art(&[(
            "m.tmx",
            &map(&layout, (6, 6), &format!("{TILESET}{}", layer("", 6, &cells))),
        )]);
        let out = made(&folder, "m.tmx --size 12 --wrap").concat();
        let shifts: HashSet<u32> =
            (0..144).map(|cell| (out[cell] + 3 - colour(cell, 12)) % 3).collect();
        assert_eq!(
            (shifts.len(), folder.json("rules m.tmx")["south_pairs"].as_u64()),
            (1, Some(3))
        );
        let score = folder.ok("score out.tmx --as m.tmx --walkable 1");
        assert!(score.contains("regions 48"), "{score}");
        folder.fails("generate m.tmx --size 9 --wrap", 2, &["even number"]);
        folder.fails("generate m.tmx --pattern 2", 2, &["--pattern", "square grid"]);
    }
}

#[test]
fn what_is_left_out_is_said_once_and_a_missing_image_spoils_only_pictures() {
    let text = meadow(&format!(
        "{TILESET}<objectgroup name='spawns'><object x='-99' width='4' height='4'/></objectgroup><imagelayer name='sky'/>"
    ));
    let folder = Folder::with(&[("a.tmx", &text), ("b.tmx", &text)]);
    let ran = folder.run("generate a.tmx b.tmx --count 3 -o {seed}.tmx");
    assert_eq!(
        (ran.code, ran.err.matches("`spawns`").count(), ran.err.matches("`sky`").count()),
        (0, 1, 1)
    );
    folder.fails("generate a.tmx -o a.png", 2, &["a.tmx:2", "there is no image", "art.png"]);
}

#[test]
fn a_faulty_map_is_refused_at_its_line() {
    let huge = "<layer width='60000' height='60000'><data encoding='base64' compression='zlib'>AAAA</data></layer>";
    let mut bomb = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    bomb.write_all(&vec![0; 1 << 20]).unwrap();
    let bomb = format!(
        "<layer width='2' height='1'><data encoding='base64' compression='zlib'>{}</data></layer>",
        BASE64_STANDARD.encode(bomb.finish().unwrap())
    );
    for (body, causes) in [
        (layer("", 2, &[1, 9]), ["(1, 0)", "number 9"]),
        (layer("", 2, &[1, 1, 1]), ["2x1 cells", "has more"]),
        (layer("", 2, &[1, 7]).replace('7', "x"), ["cell 1", "`x`"]),
        ("<tileset firstgid='9' source='gone.tsx'/>".to_owned(), ["no tileset", "gone.tsx"]),
        (huge.to_owned(), ["limit", "cells"]),
        (bomb, ["2x1 cells", "has more"]),
        ("<group>".repeat(99), ["nest", "64"]),
    ] {
        let folder = with_art(&[("m.tmx", &map("", (2, 1), &format!("{TILESET}\n{body}")))]);
        folder.fails("generate m.tmx", 2, &["m.tmx:3", causes[0], causes[1]]);
    }
}

#[test]
fn one_part_of_a_written_map_can_be_redone() {
    let redo = "constraint = [{ kind = 'redo', from = 'first.tmx', y = { min = 6 } }]";
    for from in ["m.tmx".to_owned(), format!("{ROOT}/samples/village/village.toml")] {
        let folder = with_art(&[
            ("m.tmx", &meadow(TILESET)),
            ("r.toml", &format!("rules.from = '{from}'\n{redo}")),
        ]);
        folder.ok(&format!("generate '{from}' --size 12 --seed 0 -o first.tmx"));
        let before = layers(&folder.read("first.tmx"));
        let redone = [1, 2, 3].map(|seed| {
            folder.ok(&format!("generate r.toml --seed {seed} -o out.tmx"));
            layers(&folder.read("out.tmx"))
        });
        for after in &redone {
            assert!(before.iter().zip(after).all(|(before, after)| before[..72] == after[..72]));
        }
        // So small a part has few good fillings, and one seed may find the old one again.
        assert!(redone.iter().any(|after| *after != before), "{from}");
    }
}
