//! Tiled's own `tmxrasterizer` judges what we write.

use std::{path::PathBuf, process::Command};

use crate::{
    common::{Folder, ROOT, tiled::*},
    corpus,
};

fn rasterized(folder: &Folder, map: &str) -> image::RgbaImage {
    let mut command = Command::new("tmxrasterizer");
    let ran = command
        .env("QT_QPA_PLATFORM", "offscreen")
        .args([folder.path(map), folder.path("tiled.png")])
        .output()
        .expect("the package `tiled` is installed");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    folder.picture("tiled.png")
}

/// The most that any channel differs between our picture and Tiled's of each format.
fn difference(folder: &Folder, arguments: &str) -> u8 {
    let write =
        |name: &str| folder.ok(&format!("generate {arguments} --size 14x11 --seed 3 -o {name}"));
    write("ours.png");
    let of_format = |map: &str| {
        write(map);
        let ours = folder.picture("ours.png");
        let theirs = rasterized(folder, map);
        assert_eq!(ours.dimensions(), theirs.dimensions(), "{arguments}");
        ours.iter().zip(theirs.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
    };
    of_format("far/away/map.tmx").max(of_format("map.tmj"))
}

fn maps(folder: &str) -> Vec<PathBuf> {
    let files = std::fs::read_dir(corpus(&format!("tiled/{folder}")))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|end| end == "tmx" || end == "json")).collect()
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS and tmxrasterizer"]
fn every_map_generates_and_tiled_draws_it_as_we_do() {
    let folders = [
        "arcade-json/tiled_maps",
        "city",
        "desert",
        "forest",
        "hexagonal",
        "isometric",
        "outside",
        "rs-tiled",
    ];
    let all = [
        folders.map(maps).concat(),
        ["desert/desert.tsx", "rs-tiled/tilesheet_wangsets.tsx"]
            .map(|set| corpus(&format!("tiled/{set}")))
            .into(),
    ]
    .concat();
    assert_eq!(all.len(), 20);
    for path in all {
        let folder = Folder::with(&[]);
        let input = format!("'{}'", path.display());
        assert_eq!(folder.levels(&format!("{input} --size 48"), 2)[1].len(), 48);
        if input.contains("forest") {
            // Its tiles are parts of one image, which Tiled knows only from version 1.9 on.
            folder.ok(&format!("generate {input} --size 1 --pin 0,0=0 -o tile.png"));
            let image = image::open(path.with_file_name("squirrel.png")).unwrap();
            assert!(folder.picture("tile.png") == image.crop_imm(1, 1, 16, 16).into_rgba8());
            folder.ok(&format!("generate {input} --size 48 -o map.tmx"));
            assert_eq!(rasterized(&folder, "map.tmx").dimensions(), (768, 768));
        } else {
            // Isometric tiles have soft edges that overlap.
            assert!(
                difference(&folder, &format!("{input} --set rules.objects=false"))
                    <= u8::from(input.contains("isometric")),
                "{input}"
            );
        }
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn the_seven_cities_give_identical_rules() {
    let rules = |path: &PathBuf| {
        let mut document = wavesmith::Document::from_text("r.toml", "");
        document.set("rules.from", path.to_str().unwrap(), "the test");
        let rules =
            wavesmith::Rules::new(&wavesmith::Recipe::from_document(document).unwrap()).unwrap();
        let names: Vec<String> = (0..rules.palette().count() as u32)
            .map(|tile| rules.palette().name(tile).to_owned())
            .collect();
        (rules.model().rules().clone(), names)
    };
    let all: Vec<_> = maps("city").iter().map(rules).collect();
    assert!(all.len() == 7 && all[0].1.len() > 100 && all.iter().all(|rules| *rules == all[0]));
}

#[test]
#[ignore = "needs tmxrasterizer"]
fn tiled_draws_flips_tall_tiles_offsets_and_every_layout_as_we_do() {
    let tall = "<tileset firstgid='9' name='tall' tilewidth='6' tileheight='9'><tileoffset x='-1' y='2'/><image source='art.png' trans='000000'/></tileset>";
    let flips: Vec<u32> = (0..16).map(|cell| (cell % 8 * D) | (1 + cell % 3)).collect();
    let body = |turned: u32| {
        let props = [0, 0, 5, 0, 0, 9, 0, 0, 0, 0, 0, 6 | H, 10 | turned, 0, 0, 0];
        let ground: Vec<u32> = flips.iter().map(|gid| gid & (!D | turned)).collect();
        let hidden = layer("visible='0'", 4, &[4; 16]);
        format!(
            "{TILESET}{tall}{}<group offsetx='-3' offsety='2'>{}</group>{hidden}",
            layer("", 4, &ground),
            layer("", 4, &props)
        )
    };
    let mut layouts: Vec<String> =
        ["", "renderorder='left-up'", "orientation='isometric'"].map(String::from).into();
    for (kind, axis, index) in [
        ("hexagonal", "x", "odd"),
        ("hexagonal", "y", "even"),
        ("staggered", "x", "even"),
        ("staggered", "y", "odd"),
    ] {
        layouts.push(format!(
            "orientation='{kind}' hexsidelength='2' staggeraxis='{axis}' staggerindex='{index}'"
        ));
    }
    for layout in layouts {
        let turned = if layout.contains("hexagonal") { 0 } else { D };
        let folder = with_art(&[("m.tmx", &map(&layout, (4, 4), &body(turned)))]);
        // Where soft pixels lie on soft ones, Tiled's rounding depends on the processor.
        assert!(difference(&folder, "m.tmx --wrap-input") <= 1, "{layout}");
    }
    let body = format!(
        "{TILESET}{}{}",
        layer("", 4, &flips),
        layer("", 4, &flips.iter().map(|gid| gid + 4).collect::<Vec<_>>())
    );
    assert_eq!(
        difference(
            &with_art(&[("m.tmx", &map("", (4, 4), &body))]),
            "m.tmx --symmetry 8 --wrap-input"
        ),
        0
    );
}

#[test]
#[ignore = "needs tmxrasterizer"]
fn tiled_draws_levels_of_our_own_inputs_as_we_do() {
    for input in [
        "village/village.toml'",
        "dungeon.txt' --symmetry 8",
        "overworld/overworld.png' --tile-size 16 --scale 2",
    ] {
        assert_eq!(
            difference(&Folder::with(&[]), &format!("'{ROOT}/samples/{input}")),
            0,
            "{input}"
        );
    }
}

/// Tiled smooths an object that lies between pixels, and marks points, so a few pixels may differ.
#[test]
#[ignore = "needs WAVESMITH_CORPUS and tmxrasterizer"]
fn tiled_draws_objects_where_we_do() {
    let folder = Folder::with(&[]);
    let generate =
        format!("generate '{}' --seed 1", corpus("tiled/outside/orthogonal-outside.tmx").display());
    for rest in ["-o ours.png", "-o map.tmx", "--set rules.objects=false -o bare.png"] {
        folder.ok(&format!("{generate} {rest}"));
    }
    // Tiled draws shapes too.
    let mut map = folder.read("map.tmx");
    let document = roxmltree::Document::parse(&map).unwrap();
    let shapes = document
        .descendants()
        .filter(|node| node.has_tag_name("object") && !node.has_attribute("gid"));
    let shapes: Vec<_> = shapes.map(|node| node.range()).collect();
    shapes.into_iter().rev().for_each(|shape| map.replace_range(shape, ""));
    folder.write("map.tmx", map);
    let theirs = rasterized(&folder, "map.tmx");
    let [with_objects, without] = ["ours.png", "bare.png"].map(|name| {
        let ours = folder.picture(name);
        ours.pixels()
            .zip(theirs.pixels())
            .filter(|(a, b)| (0..3).any(|c| a[c].abs_diff(b[c]) > 40))
            .count()
    });
    assert!(without > 1000 && with_objects * 2 < without, "{with_objects} of {without}");
}
