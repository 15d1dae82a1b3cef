//! Recipes and their inputs from memory, with no clock.

mod common;

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use common::{DUNGEON, ROOT};
use wavesmith::{Error, prelude::*};

/// The files under `folder` as if they were the caller's own, and a list of those that are asked for.
fn supplied(folder: &str) -> (Files, Arc<Mutex<Vec<PathBuf>>>) {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let list = asked.clone();
    let folder = Path::new(ROOT).join(folder);
    let supply = move |path: &Path| {
        let bytes = fs::read(folder.join(path))?;
        list.lock().unwrap().push(path.to_owned());
        Ok(bytes)
    };
    (Files::from_fn(supply), asked)
}

fn job(files: Files, recipe: &str) -> GenerateJob {
    let document = Document::from_text("recipe", recipe).with_files(files);
    GenerateJob::new(&Recipe::from_document(document).unwrap()).unwrap()
}

#[test]
fn each_input_is_read_once_and_gives_the_level_that_it_gives_from_a_disk() {
    let released = "crates/wavesmith/tests/released/78cd0bd";
    for (recipe, inputs) in [
        ("rules.from = 'tileset/village.toml'", 2),
        (
            "rules.from = 'tileset/village.toml'\nconstraint = [{ kind = 'redo', from = 'village.json', x = 3 }]",
            3,
        ),
        ("rules.from = ['village.tmx', './village.tmj']\nlevel.size = 6", 3),
        ("rules.from = 'greyblock/kit.toml'", 2),
        ("rules.from = 'towers.toml'", 1),
        ("rules = { from = 'graph.txt', colours = 3 }", 1),
        ("rules = { from = 'saved-tiles.png', tile_size = 16 }", 1),
    ] {
        let (files, asked) = supplied(released);
        let made = job(files, recipe).generator().generate(3).unwrap();
        let asked = asked.lock().unwrap();
        assert_eq!(asked.len(), inputs, "{recipe}: {asked:?}");
        let on_disk = Document::from_text(format!("{ROOT}/{released}/recipe"), recipe);
        let on_disk = GenerateJob::new(&Recipe::from_document(on_disk).unwrap()).unwrap();
        assert_eq!(on_disk.generator().generate(3).unwrap(), made, "{recipe}");
    }
}

#[test]
fn a_second_job_reads_its_inputs_again() {
    let (files, asked) = supplied("crates/recipes/templates");
    let recipe = Recipe::read_from(&files, "greyblock/recipe.toml").unwrap();
    for _ in 0..2 {
        EvolveJob::new(&recipe).unwrap();
    }
    assert_eq!(asked.lock().unwrap().len(), 1 + 2 * 4);
}

#[test]
fn a_tiled_map_goes_out_to_memory_and_comes_back() {
    let first =
        job(Files::in_memory([("d.txt", DUNGEON)]), "rules.from = 'd.txt'\nlevel.size = 12");
    let made = first.generator().generate(1).unwrap();
    let files = Files::in_memory(first.encode(&made, "maps/a.tmx".as_ref()).unwrap());
    let second = job(
        files,
        "rules.from = 'maps/a.tmx'\nconstraint = [{ kind = 'paint', from = 'maps/a.tmx' }]",
    );
    let again = second.generator().generate(1).unwrap();
    assert_eq!(second.picture(&again), first.picture(&made));
    let (_, map) = second.encode(&again, "out/b.tmx".as_ref()).unwrap().pop().unwrap();
    assert!(String::from_utf8(map).unwrap().contains("source=\"../maps/a-tiles.png\""));
}

#[test]
fn a_missing_file_is_not_looked_for_on_the_disk() {
    let document = Document::from_text("recipe", "rules.from = 'Cargo.toml'")
        .with_files(Files::in_memory([("d.txt", DUNGEON)]));
    let error = GenerateJob::new(&Recipe::from_document(document).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "recipe:1:14: there is no file `Cargo.toml`");
}

#[test]
fn the_caller_decides_when_to_stop() {
    let recipe = "rules.from = 'd.txt'\nlevel.size = 100\nsolver.timeout = 1e-9";
    let job = job(Files::in_memory([("d.txt", DUNGEON)]), recipe);
    let mut generator = job.generator();
    assert!(matches!(generator.generate(1), Err(Error::GaveUp(why)) if why.contains("time-out")));
    assert!(
        matches!(generator.generate_while(1, |_| false), Err(Error::GaveUp(why)) if why.contains("told to stop"))
    );
    assert!(generator.generate_while(1, |_| true).is_ok());
}

#[test]
fn an_ldtk_level_takes_memory_in_proportion_to_its_file() {
    let (files, _) = supplied("crates/wavesmith/tests/cases/ldtk-output-aborts");
    let job = job(files, "rules.from = 'caves.ldtk'\nlevel.size = 160\nsearch.resemble = 0");
    let made = job.generator().generate(1).unwrap();
    let mut length = 0;
    let memory = allocation_counter::measure(|| {
        length = job.encode(&made, "a.ldtk".as_ref()).unwrap()[0].1.len()
    });
    assert!(memory.bytes_max < 10 * length as u64, "{} for {length}", memory.bytes_max);
}
