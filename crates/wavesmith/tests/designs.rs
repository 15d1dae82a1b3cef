//! A design in code and the equal recipe give the same level.

use wavesmith::prelude::*;
use wavesmith_constraints::{Routes, Ways};

const HUTS: &str = "\
..........T.
.+--+.......
.|##|..T....
.+--+.......
......+-+...
.T....|#|...
......+-+..T
............
";

const CAVE: &str = "##.#####\n#...####\n#......#\n#...##.#\n######..\n##.....#\n##.#####\n";

fn grid(text: &str) -> Grid<char> {
    Grid::from_rows(text.lines().map(str::chars)).unwrap()
}

fn adjacent(side: usize) -> Design<char> {
    Design::learned(
        &Overlapping::adjacent(),
        &[grid(HUTS)],
        Geometry::squares(Size::new(side, side)),
    )
}

fn of_recipe(sample: &str, recipe: &str, seed: u64) -> Grid<char> {
    let recipe = format!("rules.from = 'sample.txt'\n{recipe}");
    let files = Files::in_memory([("recipe.toml", &recipe[..]), ("sample.txt", sample)]);
    let job = GenerateJob::new(&Recipe::read_from(&files, "recipe.toml").unwrap()).unwrap();
    grid(&job.to_text(&job.generator().generate(seed).unwrap()))
}

fn assert_same(design: Design<char>, sample: &str, recipe: &str) {
    let mut map = design.build().unwrap().threads(2);
    let levels = [1, 2].map(|seed| map.generate(seed).unwrap());
    assert_ne!(levels[0], levels[1]);
    assert_eq!(levels, [1, 2].map(|seed| of_recipe(sample, recipe, seed)));
}

#[test]
fn both_resemble_a_sample_of_single_tiles_unasked() {
    assert_same(adjacent(24), HUTS, "rules.model = 'adjacent'\nlevel.size = 24");
    let levels = [adjacent(24), adjacent(24).resemble(0.0)]
        .map(|design| design.build().unwrap().generate(1).unwrap());
    assert_ne!(levels[0], levels[1]);
}

#[test]
fn both_mend_routes_after_resemblance() {
    let design = Design::new(&grid(CAVE), Size::new(20, 20))
        .require("regions", ['.'], |tiles| Routes::regions(Ways::new(tiles), 2..=3, 1))
        .resemble(0.5);
    let recipe = "rules.symmetry = 8\nlevel.size = 20\nsearch.resemble = 0.5\n\
        constraint = [{ kind = 'regions', tiles = '.', count = { min = 2, max = 3 } }]";
    assert_same(design, CAVE, recipe);
}

#[test]
fn both_make_a_large_level_in_blocks() {
    let recipe = "rules.model = 'adjacent'\nlevel.size = 192\nsearch.resemble = 0.05\n\
        constraint = [{ kind = 'border', tiles = '.' }]";
    assert_same(adjacent(192).border(['.']).resemble(0.05), HUTS, recipe);
}

#[test]
fn both_make_the_same_world() {
    let design = || adjacent(16).separation(['T'], 3).window([-40, 7]).resemble(0.2);
    let recipe = "rules.model = 'adjacent'\nlevel = { size = 16, at = [-40, 7] }\nsearch.resemble = 0.2\n\
        constraint = [{ kind = 'separation', tiles = 'T', min = 3 }]";
    assert_same(design(), HUTS, recipe);
    let elsewhere = design().build().unwrap().world(1, [900, 0]).unwrap();
    assert_eq!(elsewhere, of_recipe(HUTS, &recipe.replace("-40, 7", "900, 0"), 1));
}

#[test]
fn a_world_refuses_by_name_what_needs_an_edge() {
    let error = adjacent(16).border(['.']).window([0, 0]).build().unwrap_err();
    assert_eq!(error.to_string(), "the border of ['.'] has no meaning in an endless world");
    let mut map = adjacent(16).window([0, 0]).resemble(0.0).build().unwrap();
    map.generate(1).unwrap();
    let error = map.rework(Pos::new(0, 0), Size::new(4, 4), &[], 1).unwrap_err();
    assert_eq!(error.to_string(), "an edit has no meaning in an endless world");
}
