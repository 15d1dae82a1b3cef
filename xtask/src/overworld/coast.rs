//! Draws the `coast` template: a Tiled map with layers of ground, things, collisions and triggers.
//!
//! Each character of `coast.txt` gives the terrain at a cell's top left corner, and what stands in that cell.

use std::{fmt::Write, path::Path};

use anyhow::{Context, Result};
use wavesmith_draw::{Picture, packed};
use wavesmith_formats::{encode_png, write_file};
use wavesmith_grid::{Direction, Grid, Pos, Size};

use super::{
    COLUMNS, DEEP, FIELD, GRASS, HIGHLAND, LEAVES, ROAD, STONE, WATER, WOODS, art::*, house, plain,
};

const SKETCH: &str = include_str!("coast.txt");
const CLEAR: Terrain = Terrain { fill: [0; 4], speck: [0; 4], rim: [0; 4] };
/// From the bottom up, each with its name and its characters. Under them all is grass.
const TERRAINS: [(&str, Terrain, &str); 5] = [
    ("water", WATER, "~BR%S"),
    ("deep", DEEP, "%S"),
    ("woods", WOODS, "wTP"),
    ("highland", HIGHLAND, "^AF"),
    ("field", FIELD, "fH"),
];

const SOLID: [&str; 9] =
    ["deep", "water", "house", "tree", "peak", "fort", "boat", "reef", "haystack"];

/// A tile's class in Tiled, and its picture.
type Tile = (&'static str, Picture);

fn ground(sketch: &Grid<char>, pos: Pos) -> Tile {
    let mut tile = ("grass", plain(GRASS, 0));
    for (salt, (name, terrain, glyphs)) in TERRAINS.into_iter().enumerate() {
        let has = |(dx, dy): (usize, usize)| {
            u8::from(glyphs.contains(sketch[Pos::new(pos.x + dx, pos.y + dy)]))
        };
        let set = [(1, 0), (1, 1), (0, 1), (0, 0)].map(has);
        if set != [0; 4] {
            let top = corners(CLEAR, terrain, set, salt);
            tile = (
                name,
                Grid::from_fn(top.size(), |at| if top[at][3] == 0 { tile.1[at] } else { top[at] }),
            );
        }
    }
    tile
}

fn thing(sketch: &Grid<char>, pos: Pos) -> Option<Tile> {
    let clear = plain(CLEAR, 0);
    let has_road = |side: Direction| {
        sketch.size().step(pos, side, false.into()).is_some_and(|next| sketch[next] == '=')
    };
    let sides: String = Direction::ALL
        .into_iter()
        .zip("eswn".chars())
        .filter(|&(side, _)| has_road(side))
        .map(|(_, letter)| letter)
        .collect();
    Some(match sketch[pos] {
        '=' => ("road", band(clear, &sides, ROAD)),
        'h' => ("house", house(clear, 0xc0573f)),
        'b' => ("house", house(clear, 0x56709c)),
        'y' => ("house", house(clear, 0xd9b84a)),
        't' | 'T' => ("tree", stamp(clear, TREE, &LEAVES)),
        'p' | 'P' => ("tree", stamp(clear, PINE, &LEAVES)),
        '*' => ("flowers", stamp(clear, FLOWERS, &[0xf6e9f0, 0xf0c040])),
        'A' => ("peak", stamp(clear, PEAK, &STONE)),
        'F' => ("fort", stamp(clear, TOWER, &STONE)),
        'R' => ("reef", stamp(clear, ROCK, &STONE)),
        'H' => ("haystack", stamp(clear, ROCK, &[0x8a6a3c, 0xe8cc68, 0xf6e49a])),
        'B' => ("boat", stamp(clear, BOAT, &[0x5e4023, 0xb0834d, 0xf6f2e8])),
        'S' => ("boat", stamp(clear, BOAT, &[0x3a2a20, 0x8a5a30, 0xd8483c])),
        _ => return None,
    })
}

/// The collisions, and the triggers: a door below each house, and a start on the first road. Each cell has these `classes`.
fn objects(classes: &Grid<[&str; 2]>) -> [Vec<String>; 2] {
    let is_solid = |cell: &[&str; 2]| cell.iter().any(|class| SOLID.contains(class));
    let rectangle = |x: usize, y: usize, width: usize| {
        format!(
            "x=\"{}\" y=\"{}\" width=\"{}\" height=\"{SIDE}\"/>",
            x * SIDE,
            y * SIDE,
            width * SIDE
        )
    };
    let mut collisions = Vec::new();
    for (y, row) in classes.rows().enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|a, b| is_solid(a) == is_solid(b)) {
            collisions.extend(is_solid(&run[0]).then(|| rectangle(x, y, run.len())));
            x += run.len();
        }
    }
    let with = |class: &'static str| {
        classes.iter().filter(move |(_, cell)| cell[1] == class).map(|(pos, _)| pos)
    };
    let doors = with("house").filter(|pos| !is_solid(&classes[Pos::new(pos.x, pos.y + 1)]));
    let doors = doors.map(|pos| format!("type=\"door\" {}", rectangle(pos.x, pos.y + 1, 1)));
    let start = with("road").take(1).map(|pos| {
        let [x, y] = [pos.x, pos.y].map(|cell| cell * SIDE + SIDE / 2);
        format!("name=\"start\" type=\"spawn\" x=\"{x}\" y=\"{y}\"><point/></object>")
    });
    [collisions, doors.chain(start).collect()]
}

/// Writes `coast.tmx` and `coast.png` to `folder`.
pub(crate) fn write(folder: &Path) -> Result<()> {
    let sketch = Grid::from_rows(SKETCH.lines().map(str::chars))
        .context("the sketch's rows differ in length")?;
    let Size { width, height } = Size::new(sketch.size().width - 1, sketch.size().height - 1);
    let mut tiles: Vec<Tile> = Vec::new();
    let mut number = |tile: Option<Tile>| {
        let Some(tile) = tile else { return 0 };
        1 + tiles.iter().position(|known| *known == tile).unwrap_or_else(|| {
            tiles.push(tile);
            tiles.len() - 1
        })
    };
    let grounds = Grid::from_fn(Size::new(width, height), |pos| number(Some(ground(&sketch, pos))));
    let things = Grid::from_fn(grounds.size(), |pos| number(thing(&sketch, pos)));
    let sheet =
        packed(&tiles.iter().map(|(_, art)| art.clone()).collect::<Vec<Picture>>(), COLUMNS);
    let class = |number: usize| number.checked_sub(1).map_or("", |place| tiles[place].0);
    let objects =
        objects(&Grid::from_fn(grounds.size(), |pos| [class(grounds[pos]), class(things[pos])]));
    let next_id = objects.concat().len() + 1;
    let pixels = sheet.size();
    let cell = format!("tilewidth=\"{SIDE}\" tileheight=\"{SIDE}\"");
    let extent = format!("width=\"{width}\" height=\"{height}\"");
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <map version=\"1.8\" orientation=\"orthogonal\" renderorder=\"right-down\" {extent} {cell} nextlayerid=\"5\" nextobjectid=\"{next_id}\">\n \
         <tileset firstgid=\"1\" name=\"coast\" {cell} tilecount=\"{}\" columns=\"{COLUMNS}\">\n  \
         <image source=\"coast.png\" width=\"{}\" height=\"{}\"/>\n",
        pixels.area() / (SIDE * SIDE),
        pixels.width,
        pixels.height,
    );
    for (id, (class, _)) in tiles.iter().enumerate() {
        writeln!(text, "  <tile id=\"{id}\" type=\"{class}\"/>")?;
    }
    text += " </tileset>\n";
    for (id, name, layer) in [(1, "ground", grounds), (2, "things", things)] {
        let row =
            |row: &[usize]| row.iter().map(usize::to_string).collect::<Vec<String>>().join(",");
        let data = layer.rows().map(row).collect::<Vec<String>>().join(",\n");
        writeln!(
            text,
            " <layer id=\"{id}\" name=\"{name}\" {extent}>\n  <data encoding=\"csv\">\n{data}\n</data>\n </layer>"
        )?;
    }
    let mut ids = 1..;
    for ((id, name), objects) in [(3, "collisions"), (4, "triggers")].into_iter().zip(objects) {
        writeln!(text, " <objectgroup id=\"{id}\" name=\"{name}\" visible=\"0\">")?;
        for (object, id) in objects.iter().zip(&mut ids) {
            writeln!(text, "  <object id=\"{id}\" {object}")?;
        }
        text += " </objectgroup>\n";
    }
    write_file(&folder.join("coast.png"), encode_png(&sheet))?;
    Ok(write_file(&folder.join("coast.tmx"), text + "</map>\n")?)
}
