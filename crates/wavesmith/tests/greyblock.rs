//! The shipped kit, from its files to evolved levels.

use std::{collections::HashSet, fs, path::Path};

use proptest::{prelude::*, test_runner::RngSeed};
use wavesmith::{Document, EvolveJob, Recipe};
use wavesmith_evolve::{
    Decoding, Genetic, GeneticOptions, Search, Space,
    greyblock::{Judge, Persona},
};
use wavesmith_formats::{Files, KitFile};
use wavesmith_grid::{Grid, Size};
use wavesmith_solver::State;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples/greyblock");
const GLYPHS: &str = ".#@oH^<v>nwse";

fn kit() -> KitFile {
    KitFile::read_from(&Files::on_disk(), &Path::new(FOLDER).join("kit.toml")).unwrap()
}

fn space(file: &KitFile, size: Size) -> Space {
    let solver = file.kit().solver(size).unwrap().build().unwrap();
    Space::new(solver).unwrap().tiles(file.kit().tiles()).unwrap()
}

fn level(text: &str) -> Grid<State> {
    let cells = text.lines().flat_map(str::chars).map(|glyph| GLYPHS.find(glyph).unwrap() as u32);
    let size = Size::new(text.lines().next().unwrap().len(), text.lines().count());
    Grid::from_vec(size, cells.collect()).unwrap()
}

/// The side-by-side pairs of a drawing in all four rotations, found by turning its text.
fn pairs(text: &str) -> HashSet<(char, char)> {
    let turn =
        |glyph: char| GLYPHS.find(glyph).map(|at| ".#@oH<v>^wsen".as_bytes()[at] as char).unwrap();
    let mut rows: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
    let mut pairs = HashSet::new();
    for _ in 0..4 {
        pairs.extend(rows.iter().flat_map(|row| row.windows(2).map(|pair| (pair[0], pair[1]))));
        rows = (0..rows[0].len())
            .rev()
            .map(|x| rows.iter().map(|row| turn(row[x])).collect())
            .collect();
    }
    pairs
}

fn drawn_pairs() -> HashSet<(char, char)> {
    let sample = fs::read_to_string(Path::new(FOLDER).join("sample.txt")).unwrap();
    let ring = "#".repeat(sample.lines().next().unwrap().len() + 2);
    let rows: String = sample.lines().map(|line| format!("#{line}#\n")).collect();
    pairs(&format!("{ring}\n{rows}{ring}"))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_genome_decodes_to_a_lawful_level_that_decodes_to_itself(
        width in 3..16usize,
        height in 3..16usize,
        genome in prop::collection::vec(0..13u32, 225),
        seeds: [u64; 2],
    ) {
        let file = kit();
        let size = Size::new(width, height);
        let mut space = space(&file, size);
        let decoded = space.decode(&genome, seeds[0]).map(<[u32]>::to_vec);
        prop_assume!(decoded.is_some());
        let level = Grid::from_vec(size, decoded.unwrap()).unwrap();
        prop_assert!(pairs(&file.palette().text(&level)).is_subset(&drawn_pairs()));
        prop_assert!(level.iter().all(|(pos, &state)| size.is_edge(pos) == (state == 1)));
        prop_assert_eq!(space.decode(level.cells(), seeds[1]), Some(level.cells()));
    }
}

#[test]
fn stairs_start_from_their_lower_level_and_end_on_their_upper_one() {
    for (before, after) in drawn_pairs() {
        assert!(after != '>' || before == '.');
        assert!(before != '>' || after == 'o');
        assert!(after != 'e' || before == 'o');
        assert!(before != 'e' || after == 'H');
    }
}

#[test]
fn the_penalty_counts_stray_borders_and_stairs_that_lead_nowhere() {
    let level = level("#######\n#@>oeH#\n#.>.#.#\n#######");
    let fitness = |penalty| {
        let mut persona = Persona::default();
        persona.penalty = penalty;
        Judge::new(kit().kit(), persona).score(&level).fitness().unwrap()
    };
    assert!((fitness(0.0) - fitness(0.01) - 0.02).abs() < 1e-12);
}

#[test]
fn only_direct_decoding_breaks_rules_and_even_it_keeps_the_ring() {
    let file = kit();
    let size = Size::new(9, 9);
    for decoding in [Decoding::Reencoded, Decoding::Solved, Decoding::Direct] {
        let mut options = GeneticOptions::default();
        options.decoding = decoding;
        let mut judge = Judge::new(file.kit(), Persona::default());
        let mut search = Genetic::new(space(&file, size), options, 1).unwrap();
        let mut best_after = |evaluations| {
            search.run(evaluations, &mut |level| judge.score(level));
            search.best().map(|(level, score)| (level.clone(), score.fitness().unwrap())).unwrap()
        };
        let (_, early) = best_after(1_000);
        let (level, late) = best_after(10_000);
        assert!(late > early, "{decoding:?}");
        assert_eq!(
            pairs(&file.palette().text(&level)).is_subset(&drawn_pairs()),
            decoding != Decoding::Direct
        );
        assert!(level.iter().all(|(pos, &state)| !size.is_edge(pos) || state == 1));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_dressed_level_has_its_greyblocks_category_in_every_cell(genome in prop::collection::vec(0..13u32, 100), seed: u64) {
        let art: toml::Table = fs::read_to_string(Path::new(FOLDER).join("art.toml")).unwrap().parse().unwrap();
        let tile = |name: &str| art["tile"].as_array().unwrap().iter().find(|tile| tile["name"].as_str() == Some(name)).unwrap();
        let lists = |a: &str, b: &str| tile(a)["neighbours"].as_array().unwrap().contains(&b.into());
        let job = EvolveJob::new(&Recipe::from_document(Document::from_text("r.toml", "")).unwrap()).unwrap();
        let size = Size::new(10, 10);
        let decoded = space(job.kit(), size).decode(&genome, seed).map(<[u32]>::to_vec);
        prop_assume!(decoded.is_some());
        let level = Grid::from_vec(size, decoded.unwrap()).unwrap();

        let [dressed, other] = [seed, !seed].map(|seed| job.dress(&level, seed).unwrap().unwrap().level);
        let name = |cell: usize| dressed.palette[dressed.cells.cells()[cell] as usize].as_str();
        for (cell, &state) in level.cells().iter().enumerate() {
            let category = ["floor", "border", "spawn", "low block", "high block", "low stairs", "high stairs"][(if state < 5 { state } else { 5 + (state - 5) / 4 }) as usize];
            prop_assert_eq!(tile(name(cell))["category"].as_str(), Some(category));
            prop_assert!(cell < 10 || lists(name(cell), name(cell - 10)) || lists(name(cell - 10), name(cell)));
        }
        prop_assert_ne!(dressed.cells, other.cells);
    }
}

#[test]
fn the_heat_maps_average_to_the_scores_along_the_route() {
    let level = level("#######\n#@.>oH#\n#..ooo#\n#.H...#\n#######");
    let mut judge = Judge::new(kit().kit(), Persona::default());
    let player = judge.player();
    let felt = player.play(&level).unwrap();
    let maps = player.heat_maps(&level).unwrap();
    let route = player.route(&level).unwrap();
    for (map, score) in [
        (maps.novelty, felt.novelty),
        (maps.safety, felt.safety),
        (maps.complexity, felt.complexity),
    ] {
        assert!(
            (route[1..].iter().map(|&pos| map[pos].unwrap()).sum::<f64>() / 175.0 - score).abs()
                < 1e-6
        );
    }
    assert_eq!(felt.coverage, route[1..].iter().collect::<HashSet<_>>().len() as f64 / 35.0);
}
