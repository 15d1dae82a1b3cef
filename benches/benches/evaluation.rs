//! One evaluation of Genetic-WFC (decode and play, 15x15), beside the `wfc` crate's bare solve.

use std::{hint::black_box, time::Duration};

use criterion::Criterion;
use wavesmith_benches::{WfcPeer, project_file, race};
use wavesmith_evolve::{
    Genetic, GeneticOptions, Level, Search, Space,
    greyblock::{Judge, Persona},
};
use wavesmith_formats::KitFile;
use wavesmith_grid::Size;

/// Levels from the middle of a search. All are valid, so none skips its play, and they are many, so
/// the branch predictor cannot learn them.
fn playable_levels(space: &Space, judge: &mut Judge) -> Vec<Level> {
    let mut levels = Vec::new();
    for seed in 0..8 {
        let mut search = Genetic::new(space.clone(), GeneticOptions::default(), seed).unwrap();
        search.run(20_000, &mut |level| judge.score(level));
        search.run(20_200, &mut |level| {
            let score = judge.score(level);
            levels.extend(score.fitness().map(|_| level.clone()));
            score
        });
    }
    levels
}

/// `level` with one gene in 25 changed to a stair or a block, for the solver to repair.
fn mutated(level: &Level, number: usize) -> Vec<u32> {
    let mut genome = level.cells().to_vec();
    for cell in (number % 25..genome.len()).step_by(25) {
        // State 2 is the spawn: to lose it or to add one would skip the play.
        if genome[cell] != 2 {
            genome[cell] = 3 + ((cell * 7 + number) % 10) as u32;
        }
    }
    genome
}

fn main() {
    let file = KitFile::read(&project_file("samples/greyblock/kit.toml")).unwrap();
    let (kit, size) = (file.kit(), Size::new(15, 15));
    let solver = kit.solver(size).unwrap().build().unwrap();
    let mut peer = WfcPeer::like(&solver);
    let mut space = Space::new(solver).unwrap().tiles(kit.tiles()).unwrap();
    let mut judge = Judge::new(kit, Persona::default());
    let levels = playable_levels(&space, &mut judge);

    let mut level = levels[0].clone();
    let mut evaluate = |genome: &[u32]| {
        level.cells_mut().copy_from_slice(space.decode(genome, 1)?);
        judge.score(&level).fitness()
    };
    let genomes = levels.iter().enumerate().map(|(number, level)| mutated(level, number));
    let genomes: Vec<Vec<u32>> = genomes.filter(|genome| evaluate(genome).is_some()).collect();
    let mut ours =
        |attempt: u64| black_box(evaluate(&genomes[attempt as usize % genomes.len()])).is_some();
    // Its failed attempts are short and count as solves, which only favours it.
    let mut theirs = |attempt: u64| black_box(peer.solve(attempt)) | true;

    let mut criterion = Criterion::default().configure_from_args();
    let mut attempts = 0..;
    criterion.bench_function("evaluation/wavesmith", |b| b.iter(|| attempts.next().map(&mut ours)));
    criterion.bench_function("evaluation/wfc solve only", |b| {
        b.iter(|| attempts.next().map(&mut theirs))
    });

    let [ours, theirs] = race(Duration::from_secs(3), [&mut ours, &mut theirs]);
    println!(
        "decode and play: {:.1} µs; wfc 0.10.7, solve only: {:.1} µs; ratio 1/{:.1}",
        ours * 1e6,
        theirs * 1e6,
        theirs / ours
    );
}
