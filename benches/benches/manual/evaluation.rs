//! One evaluation of Genetic-WFC (decode and play, 15x15), beside the `wfc` crate's bare solve.

use std::{
    hint::black_box,
    ops::ControlFlow,
    time::{Duration, Instant},
};

use wavesmith::{EvolveJob, Recipe};
use wavesmith_benches::{WfcPeer, project_file, race_net};
use wavesmith_evolve::{
    Genetic, GeneticOptions, Search, Space,
    greyblock::{Judge, Persona},
};
use wavesmith_formats::{Document, Files, KitFile};
use wavesmith_grid::{Grid, Size};
use wavesmith_solver::State;

/// Levels from the middle of a search. All are valid, so none skips its play, and they are many, so
/// the branch predictor cannot learn them.
fn playable_levels(space: &Space, judge: &mut Judge) -> Vec<Grid<State>> {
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
fn mutated(level: &Grid<State>, number: usize) -> Vec<u32> {
    let mut genome = level.cells().to_vec();
    for cell in (number % 25..genome.len()).step_by(25) {
        // State 2 is the spawn: to lose it or to add one would skip the play.
        if genome[cell] != 2 {
            genome[cell] = 3 + ((cell * 7 + number) % 10) as u32;
        }
    }
    genome
}

/// The cost of decoding and playing a level of the 18-module kit, as it grows.
fn by_area() {
    const EVALUATIONS: usize = 2000;
    for side in [16, 32, 64, 128] {
        let text = format!(
            "rules.from = 'kit18.toml'\nlevel.size = {side}\nsearch.evaluations = {EVALUATIONS}"
        );
        let document =
            Document::from_text(project_file("samples/greyblock/sizes").join("r.toml"), text);
        let job = EvolveJob::new(&Recipe::from_document(document).unwrap()).unwrap();
        let started = Instant::now();
        black_box(job.run(1, |_| ControlFlow::Continue(())));
        let seconds = started.elapsed().as_secs_f64() / EVALUATIONS as f64;
        println!(
            "18 modules at {side}x{side}: {:.0} µs, or {:.0} ns a cell",
            seconds * 1e6,
            seconds * 1e9 / f64::from(side * side)
        );
    }
}

pub(crate) fn table() {
    let file =
        KitFile::read_from(&Files::on_disk(), &project_file("samples/greyblock/kit.toml")).unwrap();
    let kit = file.kit();
    let size = Size::new(15, 15);
    let solver = kit.solver(size).unwrap().build().unwrap();
    let mut peer = WfcPeer::like(&solver);
    let mut space = Space::new(solver).unwrap().tiles(kit.tiles()).unwrap();
    let mut judge = Judge::new(kit, Persona::default());
    let levels = playable_levels(&space, &mut judge);

    let mut batch = vec![levels[0].clone(); GeneticOptions::default().population];
    let genomes = levels.iter().enumerate().map(|(number, level)| mutated(level, number));
    let mut genomes: Vec<Vec<u32>> = genomes.collect();
    // A level with no spawn or two would skip its play. A decode that fails stays in, and counts against us.
    genomes.retain(|genome| {
        let Some(states) = space.decode(genome, 1) else { return true };
        batch[0].cells_mut().copy_from_slice(states);
        judge.score(&batch[0]).fitness().is_some()
    });

    // One attempt is an epoch's worth, decoded and then played, as a search does it.
    let epoch = batch.len() as u64;
    let mut scores = Vec::new();
    let mut genomes = genomes.iter().cycle();
    let mut ours = |_: u64| {
        for level in &mut batch {
            while genomes
                .next()
                .and_then(|genome| space.decode(genome, 1))
                .map(|states| level.cells_mut().copy_from_slice(states))
                .is_none()
            {}
        }
        judge.score_all(&batch, &mut scores);
        (scores.iter().all(|score| score.fitness().is_some()), Duration::ZERO)
    };
    let mut theirs = |seed: u64| peer.solve_from_nothing(seed);
    let mut started = WfcPeer::like(&kit.solver(size).unwrap().build().unwrap());

    let times =
        race_net(Duration::from_secs(5), [&mut ours, &mut theirs, &mut |seed| started.solve(seed)]);
    let [ours, theirs, started] =
        [times[0] / epoch as f64, times[1], times[2]].map(|seconds| seconds * 1e6);
    println!(
        "decode and play: {ours:.1} µs; wfc 0.10.7, solve only: {theirs:.1} µs, ratio 1/{:.1}; from a propagated start: {started:.1} µs, ratio 1/{:.1}",
        theirs / ours,
        started / ours
    );
    by_area();
}
