//! Draws the project's overworld tileset: three nested sets, as in Brellas's Table 3.1.

mod art;
pub(crate) mod coast;

use std::{fmt::Write, path::Path};

use anyhow::Result;
use wavesmith_draw::Picture;
use wavesmith_formats::{encode_png, write_file};
use wavesmith_grid::{Grid, Pos, Size};

use art::*;

const COLUMNS: usize = 10;
const SIMPLE: usize = 5;
const MEDIUM: usize = 11;

const fn terrain(fill: u32, speck: u32, rim: u32) -> Terrain {
    Terrain { fill: rgb(fill), speck: rgb(speck), rim: rgb(rim) }
}

const GRASS: Terrain = terrain(0x86bb5a, 0x76aa4e, 0x86bb5a);
const WATER: Terrain = terrain(0x4a90d2, 0x6aa8e0, 0xead9a0);
const DEEP: Terrain = terrain(0x2f62a8, 0x3c72b8, 0x3c7abe);
const SAND: Terrain = terrain(0xe6cf8e, 0xd4ba76, 0xb9c672);
const WOODS: Terrain = terrain(0x4f9148, 0x43803f, 0x68a650);
const HIGHLAND: Terrain = terrain(0xaaa79c, 0x96938a, 0x77756e);
const FIELD: Terrain = terrain(0xd9b84a, 0xb8952f, 0x8a6a3c);
const ROAD: Terrain = terrain(0xd8bf8a, 0xc4a970, 0xa98c58);
const RIVER: Terrain = terrain(0x4a90d2, 0x6aa8e0, 0x3f7a6a);

const LEAVES: [u32; 4] = [0x2a5f36, 0x3f8a4b, 0x62b064, 0x6b4a2b];
const STONE: [u32; 5] = [0x55545a, 0x8f8e94, 0xe8e8ee, 0x4a3424, 0x3a4a68];
const WOOD: [u32; 3] = [0x5e4023, 0xb0834d, 0xc99c62];

struct Tile {
    name: String,
    class: &'static str,
    weight: f64,
    is_walkable: bool,
    art: Picture,
}

fn plain(terrain: Terrain, salt: usize) -> Picture {
    corners(terrain, terrain, [0; 4], salt)
}

fn house(ground: Picture, roof: u32) -> Picture {
    stamp(ground, HOUSE, &[0x4a3028, roof, 0xf0e6d0, 0x6b4a2b, 0x6aa8e0])
}

/// The tiles of the simple set, then those that the medium set adds, then the rest.
fn tiles() -> Vec<Tile> {
    let mut tiles = Vec::new();
    let mut add =
        |name: &str, class: &'static str, weight: f64, is_walkable: bool, art: Picture| {
            tiles.push(Tile { name: name.to_owned(), class, weight, is_walkable, art });
        };
    let shapes = [
        ("corner", "L", 0.12, [1, 0, 0, 0]),
        ("edge", "T", 0.8, [1, 0, 0, 1]),
        ("bay", "L", 0.3, [1, 1, 0, 1]),
        ("neck", "\\", 0.02, [0, 1, 0, 1]),
    ];
    let grass = || plain(GRASS, 0);
    add("grass", "X", 30.0, true, grass());
    add("water", "X", 8.0, false, plain(WATER, 1));
    for (shape, class, weight, set) in &shapes[..3] {
        add(&format!("shore {shape}"), class, 2.0 * weight, false, corners(GRASS, WATER, *set, 2));
    }
    add("tree", "X", 2.5, false, stamp(grass(), TREE, &LEAVES));
    add("house", "X", 0.4, true, house(grass(), 0xc0573f));
    add("flowers", "X", 1.5, true, stamp(grass(), FLOWERS, &[0xf6e9f0, 0xf0c040]));
    add("road", "I", 2.0, true, band(grass(), "ew", ROAD));
    add("road bend", "L", 0.25, true, band(grass(), "ne", ROAD));
    add("road fork", "T", 0.1, true, band(grass(), "ews", ROAD));

    add("shore neck", "\\", 0.02, false, corners(GRASS, WATER, shapes[3].3, 2));
    for (name, under, top, is_walkable) in [
        ("deep", WATER, DEEP, false),
        ("sand", GRASS, SAND, true),
        ("woods", GRASS, WOODS, true),
        ("highland", GRASS, HIGHLAND, false),
        ("field", GRASS, FIELD, true),
    ] {
        add(name, "X", 4.0, is_walkable, plain(top, 3));
        for (shape, class, weight, set) in shapes {
            add(
                &format!("{name} {shape}"),
                class,
                weight,
                is_walkable,
                corners(under, top, set, 4),
            );
        }
    }
    add("crossroads", "X", 0.1, true, band(grass(), "nesw", ROAD));
    add("road end", "T", 0.05, true, band(grass(), "s", ROAD));
    for (name, class, weight, sides) in [
        ("river", "I", 1.2, "ew"),
        ("river bend", "L", 0.3, "ne"),
        ("river fork", "T", 0.02, "ews"),
        ("spring", "T", 0.02, "s"),
    ] {
        add(name, class, weight, false, band(grass(), sides, RIVER));
    }
    let mouth = band(corners(GRASS, WATER, shapes[1].3, 2), "s", RIVER);
    add(
        "river mouth",
        "T",
        0.3,
        false,
        Grid::from_fn(mouth.size(), |pos| {
            if mouth[pos] == RIVER.rim && pos.y < 7 { WATER.fill } else { mouth[pos] }
        }),
    );
    add(
        "bridge",
        "I",
        1.0,
        true,
        stamp(band(band(grass(), "ew", ROAD), "ns", RIVER), PLANKS, &WOOD),
    );
    for (name, roof) in
        [("house with a blue roof", 0x56709c), ("house with a thatched roof", 0xd9b84a)]
    {
        add(name, "X", 0.2, true, house(grass(), roof));
    }
    add("house in the woods", "X", 0.2, true, house(plain(WOODS, 3), 0x8a6a3c));
    add("house on the sand", "X", 0.2, true, house(plain(SAND, 3), 0xe8e0d0));
    let scenery: [(&str, f64, Terrain, &str, &[u32]); 22] = [
        ("pine", 1.0, GRASS, PINE, &LEAVES),
        ("autumn tree", 0.4, GRASS, TREE, &[0x8a4a22, 0xd08a30, 0xeab24e, 0x6b4a2b]),
        ("blossom", 0.3, GRASS, TREE, &[0xa05a78, 0xe8a8c0, 0xf8dce6, 0x6b4a2b]),
        ("bush", 0.8, GRASS, BUSH, &LEAVES),
        ("berries", 0.3, GRASS, BUSH, &[0x2a5f36, 0x3f8a4b, 0xd63031]),
        ("rock", 0.4, GRASS, ROCK, &STONE),
        ("tower", 0.1, GRASS, TOWER, &STONE),
        ("poppies", 0.6, GRASS, FLOWERS, &[0xd8483c, 0x3a2a28]),
        ("bluebells", 0.6, GRASS, FLOWERS, &[0x7a86e0, 0xf6e9f0]),
        ("old tree", 4.0, WOODS, TREE, &LEAVES),
        ("old pine", 4.0, WOODS, PINE, &LEAVES),
        ("mushrooms", 0.4, WOODS, FLOWERS, &[0xd8483c, 0xf6e9f0]),
        ("mossy rock", 0.3, WOODS, ROCK, &STONE),
        ("peak", 4.0, HIGHLAND, PEAK, &STONE),
        ("boulder", 1.0, HIGHLAND, ROCK, &STONE),
        ("fort", 0.2, HIGHLAND, TOWER, &STONE),
        ("cactus", 1.0, SAND, CACTUS, &LEAVES),
        ("sandstone", 0.5, SAND, ROCK, &[0x8a6a3c, 0xc99c62, 0xe8cc98]),
        ("haystack", 0.4, FIELD, ROCK, &[0x8a6a3c, 0xe8cc68, 0xf6e49a]),
        ("reef", 0.3, WATER, ROCK, &STONE),
        ("boat", 0.2, WATER, BOAT, &[0x5e4023, 0xb0834d, 0xf6f2e8]),
        ("ship", 0.2, DEEP, BOAT, &[0x3a2a20, 0x8a5a30, 0xd8483c]),
    ];
    for (salt, (name, weight, ground, sprite, colours)) in scenery.into_iter().enumerate() {
        add(name, "X", weight, sprite == FLOWERS, stamp(plain(ground, salt), sprite, colours));
    }
    tiles
}

/// Writes `overworld.png` and `overworld.toml` to `folder`.
pub(crate) fn run(folder: &Path) -> Result<()> {
    let tiles = tiles();
    let names = |count: usize| {
        toml::Value::from(
            tiles[..count].iter().map(|tile| tile.name.clone()).collect::<Vec<String>>(),
        )
    };
    let mut text = format!(
        "# Drawn by `cargo xtask overworld`. Tiles meet wherever their edges match.\nformat = 1\nmatch_edges = true\n\n\
         [sheet]\nimage = \"overworld.png\"\ntile_size = {SIDE}\n\n[subsets]\nsimple = {}\nmedium = {}\nfull = {}\n",
        names(SIMPLE),
        names(MEDIUM),
        names(tiles.len()),
    );
    for (place, Tile { name, class, weight, is_walkable, .. }) in tiles.iter().enumerate() {
        writeln!(
            text,
            "\n[[tile]]\nname = \"{name}\"\nat = [{}, {}]\nsymmetry = '{class}'\nweight = {weight:?}",
            place % COLUMNS,
            place / COLUMNS
        )?;
        text += if *is_walkable { "" } else { "walkable = false\n" };
        text += if name.starts_with("house") { "category = \"house\"\n" } else { "" };
    }
    let sheet =
        Grid::from_fn(Size::new(COLUMNS * SIDE, tiles.len().div_ceil(COLUMNS) * SIDE), |pos| {
            tiles
                .get(pos.y / SIDE * COLUMNS + pos.x / SIDE)
                .map_or([0; 4], |tile| tile.art[Pos::new(pos.x % SIDE, pos.y % SIDE)])
        });
    write_file(&folder.join("overworld.png"), encode_png(&sheet))?;
    write_file(&folder.join("overworld.toml"), text)?;
    println!("{} tiles in {}", tiles.len(), folder.display());
    Ok(())
}

#[cfg(test)]
mod tests {

    use wavesmith::Files;

    use super::*;

    #[test]
    fn the_files_in_samples_are_what_it_draws() {
        let drawn = tempfile::tempdir().unwrap();
        let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("../samples/overworld");
        run(drawn.path()).unwrap();
        let files = |folder: &Path| {
            (
                std::fs::read_to_string(folder.join("overworld.toml")).unwrap(),
                Files::on_disk().picture(&folder.join("overworld.png")).unwrap(),
            )
        };
        assert!(files(drawn.path()) == files(&kept), "run `cargo xtask overworld`");
    }

    #[test]
    fn the_coast_template_is_what_it_draws() {
        let drawn = tempfile::tempdir().unwrap();
        let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/recipes/templates/coast");
        coast::write(drawn.path()).unwrap();
        let files = |folder: &Path| {
            (
                std::fs::read(folder.join("coast.tmx")).unwrap(),
                Files::on_disk().picture(&folder.join("coast.png")).unwrap(),
            )
        };
        assert!(files(drawn.path()) == files(&kept), "run `cargo xtask coast`");
    }
}
