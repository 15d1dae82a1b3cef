//! A damaged file is read or refused. It never makes a reader panic, or take much memory.

use std::{fs, path::Path};

use proptest::{
    prelude::*,
    sample::Index,
    test_runner::{RngSeed, TestRunner},
};
use wavesmith::{Document, GenerateJob, Recipe};
use wavesmith_formats::Files;

use crate::common::{Folder, ROOT, tiled};

const MAX_BYTES: u64 = 600 << 20;
/// What a word or a number may be replaced with.
const WORDS: [&str; 14] = [
    "0",
    "1",
    "-1",
    "2",
    "255",
    "9999",
    "2147483648",
    "4294967295",
    "18446744073709551615",
    "1e308",
    "nan",
    "0.5",
    "",
    "é",
];

/// A kind of damage, where it is, and a second place or a choice.
type Mutation = (u8, Index, Index);

fn mutate(bytes: &mut Vec<u8>, (kind, at, other): Mutation) {
    let spans = |is_part: fn(&u8) -> bool| {
        let mut start = 0;
        let runs = bytes.chunk_by(|a, b| is_part(a) == is_part(b)).map(|run| {
            start += run.len();
            (is_part(&run[0]), start - run.len()..start)
        });
        runs.filter(|(is_part, _)| *is_part)
            .map(|(_, span)| span)
            .chain(std::iter::once(0..0))
            .collect::<Vec<_>>()
    };
    let numbers = spans(u8::is_ascii_digit);
    let words = spans(u8::is_ascii_alphanumeric);
    let lines = spans(|&byte| byte != b'\n');
    let place = at.index(bytes.len() + 1);
    let (span, new) = match kind {
        0..=2 => (at.get(&numbers).clone(), other.get(&WORDS).as_bytes().to_vec()),
        3 => (at.get(&words).clone(), other.get(&WORDS).as_bytes().to_vec()),
        4 | 5 => (at.get(&words).clone(), bytes[other.get(&words).clone()].to_vec()),
        6 => (at.get(&lines).clone(), Vec::new()),
        7 => (at.get(&lines).clone(), bytes[other.get(&lines).clone()].to_vec()),
        8 => (place..bytes.len().min(place + 1), vec![other.index(256) as u8]),
        _ => (place..bytes.len().min(place + other.index(40)), Vec::new()),
    };
    bytes.splice(span, new);
}

/// Damages `file` in many ways. `read` says whether it was still accepted.
fn survives(folder: &Folder, file: &str, read: impl Fn() -> bool) {
    let path = folder.path(file);
    let accepted = std::cell::Cell::new(0);
    let whole = fs::read(&path).unwrap();
    assert!(read(), "{file} is read when it is whole");
    let cases = std::env::var("PROPTEST_CASES").map_or(60, |cases| cases.parse().unwrap());
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        cases,
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Default::default()
    };
    let result = TestRunner::new(config).run(
        &prop::collection::vec((0..10u8, any::<Index>(), any::<Index>()), 1..4),
        |mutations| {
            let mut bytes = whole.clone();
            mutations.into_iter().for_each(|mutation| mutate(&mut bytes, mutation));
            fs::write(&path, &bytes).unwrap();
            let memory =
                allocation_counter::measure(|| accepted.set(accepted.get() + u32::from(read())));
            prop_assert!(
                memory.bytes_max < MAX_BYTES,
                "{} bytes for {}",
                memory.bytes_max,
                String::from_utf8_lossy(&bytes)
            );
            Ok(())
        },
    );
    assert!(result.is_ok(), "{file}: {result:?}");
    assert!(accepted.get() < cases, "no damage to {file} was noticed");
    fs::write(&path, whole).unwrap();
}

/// Goes all the way to each output, since a reader may let through what a later step cannot bear.
fn generates(folder: &Folder, recipe: &str, size: &str) -> bool {
    let job = Document::read(&folder.path(recipe)).and_then(|mut document| {
        document.set("level.size", size, "the test");
        document.set("solver.budget", "20", "the test");
        GenerateJob::new(&Recipe::from_document(document)?)
    });
    if let Ok(job) = &job
        && let Ok(made) = job.generator().generate(0)
    {
        for format in ["png", "tmx", "tmj", "svg", "vox", "csv", "txt", "json"] {
            let _ = job.save(&made, &folder.path(format!("out.{format}")));
        }
    }
    job.is_ok()
}

fn survives_as_input(folder: &Folder, file: &str, keys: &str) {
    folder.write("r.toml", format!("[rules]\nfrom = '{file}'\n{keys}"));
    survives(folder, file, || generates(folder, "r.toml", "4"));
}

fn with_samples(names: &[&str]) -> Folder {
    let folder = Folder::with(&[]);
    for path in names.iter().map(|name| Path::new(ROOT).join(name)) {
        folder.write(path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
    }
    folder
}

#[test]
fn damaged_samples_and_sheets() {
    let folder =
        with_samples(&["samples/dungeon.txt", "samples/inland.png", "samples/village/village.png"]);
    for format in ["csv", "json"] {
        folder.ok(&format!("generate dungeon.txt --size 8 --seed 1 -o s.{format}"));
    }
    for format in ["bmp", "gif", "jpg"] {
        image::DynamicImage::from(folder.picture("inland.png"))
            .thumbnail(8, 8)
            .into_rgb8()
            .save(folder.path(format!("s.{format}")))
            .unwrap();
    }
    for file in ["dungeon.txt", "s.csv", "s.json", "inland.png", "s.bmp", "s.gif", "s.jpg"] {
        survives_as_input(&folder, file, "pattern = 2");
    }
    survives_as_input(&folder, "village.png", "tile_size = 12");
}

#[test]
fn damaged_tilesets_and_kits() {
    let folder = with_samples(&[
        "samples/village/village.toml",
        "samples/village/village.png",
        "samples/lattices/rivers.toml",
        "samples/lattices/towers.toml",
        "samples/greyblock/kit.toml",
        "samples/greyblock/sample.txt",
    ]);
    folder.write("t.xml", "<set unique='False'><tiles>\n<tile name='a' symmetry='L' weight='2'/>\n<tile name='b'/>\n</tiles><neighbors>\n<neighbor left='a 1' right='b'/>\n<neighbor left='b' right='b'/>\n</neighbors></set>");
    for file in ["village.toml", "rivers.toml", "towers.toml", "t.xml", "kit.toml"] {
        survives_as_input(&folder, file, "");
    }
    survives(&folder, "sample.txt", || generates(&folder, "r.toml", "8"));
}

#[test]
fn damaged_tiled_files() {
    let wang = "\n<tile id='1' probability='2'/><tileoffset x='1' y='1'/>\n<transformations rotate='1'/><wangsets><wangset name='w'><wangcolor name='a' probability='1'/>\n<wangtile tileid='0' wangid='0,1,0,1,0,1,0,1'/>\n<wangtile tileid='1' wangid='0,1,0,0,0,1,0,1'/></wangset></wangsets></tileset>";
    let tileset = tiled::TILESET.replace("</tileset>", wang);
    let chunk = "<layer><data encoding='base64' compression='zlib'>\n<chunk x='1' y='1' width='1' height='1'>eJxjZGBgAAAACAAC</chunk></data></layer>";
    let body = format!(
        "{tileset}\n<group offsetx='1' opacity='0.5'>{}</group>\n{chunk}",
        tiled::layer("", 2, &[1, 2, 2 | tiled::D, 5])
    );
    let hexagons = "orientation='hexagonal' hexsidelength='2' staggeraxis='x' infinite='1'";
    let folder = tiled::with_art(&[
        ("t.tsx", &tileset),
        ("m.tmx", &tiled::map("", (2, 2), &body)),
        ("h.tmx", &tiled::map(hexagons, (2, 2), &body)),
    ]);
    folder.ok("generate m.tmx --size 3 --seed 1 -o m.tmj");
    for file in ["t.tsx", "m.tmx", "h.tmx", "m.tmj"] {
        survives_as_input(&folder, file, "");
    }
}

#[test]
fn damaged_graphs_job_lists_and_legends() {
    let folder = with_samples(&["samples/arena.obj"]);
    folder.write("g.col", "c three\np edge 3 2\ne 1 2\ne 2 3\n");
    folder.write("g.csv", "a,b,1\nb,c,2\nc,d,3\n");
    for file in ["arena.obj", "g.col", "g.csv"] {
        survives_as_input(&folder, file, "colours = 4");
    }
    folder.write("list.xml", "<samples>\n<overlapping name='a' N='2' size='8' limit='3'/>\n<simpletiled name='b' width='2'/>\n</samples>");
    survives(&folder, "list.xml", || {
        wavesmith_formats::read_job_list(&folder.path("list.xml")).is_ok()
    });
    folder.write(
        "legend.toml",
        "solid = 'X'\nbudget = 99\n[physics]\nwidth = 8\njump_ticks = 7\ngravity = 3",
    );
    let level = wavesmith_grid::Grid::from_fn(wavesmith_grid::Size::new(9, 4), |pos| {
        if pos.y == 3 { 'X' } else { '-' }
    });
    survives(&folder, "legend.toml", || {
        wavesmith_formats::read_legend(&Files::on_disk(), &folder.path("legend.toml"))
            .map(|legend| legend.game.play(&level))
            .is_ok()
    });
}

#[test]
fn damaged_recipes() {
    let folder = with_samples(&[
        "samples/dungeon.txt",
        "samples/island.txt",
        "samples/inland.png",
        "samples/arena.obj",
    ]);
    for name in ["dungeon", "island", "navmesh"] {
        let text = fs::read_to_string(format!("{ROOT}/configs/examples/{name}.toml")).unwrap();
        let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
        folder.write("r.toml", lines.join("\n").replace("../../samples/", ""));
        survives(&folder, "r.toml", || {
            generates(&folder, "r.toml", if name == "island" { "48" } else { "24" })
        });
    }
}
