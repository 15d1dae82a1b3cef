//! One large level, from its input to its text file: time, the gain from all cores, and memory.

use std::{fs, thread::available_parallelism};

use wavesmith_benches::corpus_file;

use crate::process::{TODAY, generate};

pub(crate) fn table() {
    let cores = available_parallelism().unwrap().get();
    println!("| level | seconds on one core | on {cores} | MB |\n|---|--:|--:|--:|");
    for (name, input, side) in [
        ("a desert that resembles its sample", "tiled/desert/desert.tmx", 2048),
        ("the Castle tileset", "gumin/tilesets/Castle.xml", 4096),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let [(one, level), (all, same)] = [1, cores].map(|threads| {
            let flags = format!("--size {side} --seed 1 --threads {threads} -o {threads}.txt");
            let cost = generate(TODAY, folder.path(), &corpus_file(input), &flags);
            (cost, fs::read(folder.path().join(format!("{threads}.txt"))).unwrap())
        });
        assert!(one.has_succeeded && level == same);
        println!(
            "| {name}, {side}x{side} | {:.1} | {:.1} | {:.0} |",
            one.seconds, all.seconds, all.megabytes
        );
    }
}
