use std::collections::HashSet;

use wavesmith_formats::Files;
use wavesmith_rules::Symmetry;

use crate::{common::Folder, corpus};

/// The share of the pixels along seams that differ from the one across by 40 at most.
fn seam_match(map: &image::RgbaImage, tile: u32) -> f64 {
    let mut alike = 0.0;
    let mut all = 0.0;
    for seam in (tile..map.width()).step_by(tile as usize) {
        for along in 0..map.width() {
            for (a, b) in [
                (map[(seam - 1, along)], map[(seam, along)]),
                (map[(along, seam - 1)], map[(along, seam)]),
            ] {
                alike += f64::from((0..4).all(|channel| a[channel].abs_diff(b[channel]) <= 40));
                all += 1.0;
            }
        }
    }
    alike / all
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn each_sheet_gives_varied_maps_whose_seams_match() {
    for (sheet, tile, spacing, is_top_down) in [
        ("beast-pixels-grass/overworld_tileset_grass.png", 16, 0, true),
        ("kenney-tiny-town/tilemap_packed.png", 16, 0, true),
        ("kenney-pixel-platformer/tilemap_packed.png", 18, 0, false),
        ("kenney-pixel-platformer/tilemap.png", 18, 1, false),
    ] {
        let folder = Folder::with(&[]);
        let path = corpus(&format!("sheets/{sheet}"));
        folder.ok(&format!("generate '{}' --tile-size {tile} --spacing {spacing} --size 20 --seed 0 --count 5 -o {{seed}}.png --save-rules t.toml", path.display()));
        folder.ok("generate t.toml --size 20 --seed 0 -o saved.png");
        assert!(is_top_down || folder.picture("saved.png") == folder.picture("0.png"), "{sheet}");
        for map in (0..5).map(|seed| folder.picture(&format!("{seed}.png"))) {
            let art = |cell: u32| {
                image::imageops::crop_imm(&map, cell % 20 * tile, cell / 20 * tile, tile, tile)
                    .to_image()
                    .into_raw()
            };
            assert_eq!(map.dimensions(), (20 * tile, 20 * tile));
            assert!((0..400).map(art).collect::<HashSet<_>>().len() >= 15, "{sheet}");
            assert!(!is_top_down || map.pixels().all(|pixel| pixel[3] == 255), "{sheet}");
            // A side view has earth all along the bottom, and is mostly sky.
            let bottom = 20 * tile - 1;
            assert!((0..=bottom).all(|x| map[(x, bottom)][3] == 255), "{sheet}");
            assert!(
                is_top_down
                    || map.pixels().filter(|pixel| pixel[3] == 0).count() * 2 > map.pixels().len()
            );
            assert!(seam_match(&map, tile) >= 0.9, "{sheet}: {}", seam_match(&map, tile));
        }
    }
}

#[test]
#[ignore = "needs WAVESMITH_CORPUS"]
fn the_classes_found_in_the_pixels_of_knots_and_rooms_are_those_declared() {
    for (set, tiles) in [("Knots", 5), ("Rooms", 9)] {
        let xml = std::fs::read_to_string(corpus(&format!("gumin/tilesets/{set}.xml"))).unwrap();
        let declared: Vec<Vec<&str>> = xml
            .lines()
            .filter(|line| line.contains("symmetry="))
            .map(|line| line.split('"').collect())
            .collect();
        assert_eq!(declared.len(), tiles);
        for parts in declared {
            let art = Files::on_disk()
                .picture(&corpus(&format!("gumin/tilesets/{set}/{}.png", parts[1])))
                .unwrap();
            assert_eq!(Symmetry::detect(&art, 0).0.to_string(), parts[3], "{set}/{}", parts[1]);
        }
    }
}
