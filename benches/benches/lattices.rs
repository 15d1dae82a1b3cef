//! Hexagons and cubes beside squares, on one kind of rules: heights that differ by one step at most.

use std::time::Duration;

use wavesmith_benches::race;
use wavesmith_grid::{Shape, Size, Tessellation, Wrap};
use wavesmith_solver::{Recovery, Relation, Ruleset, Solver, State, Topology};

const HEIGHTS: State = 4;

/// Each height comes in so many `looks`.
fn solver(topology: &Topology, looks: State) -> Solver {
    let states = HEIGHTS * looks;
    let mut rules = Ruleset::builder(states as usize);
    for (a, b) in (0..states).flat_map(|a| (0..states).map(move |b| (a, b))) {
        for label in (0..3).filter(|_| (a % HEIGHTS).abs_diff(b % HEIGHTS) <= 1) {
            rules.allow(a, Relation::new(label), b);
        }
    }
    Solver::builder(&rules.build().unwrap(), topology).recovery(Recovery::Repair).build().unwrap()
}

fn main() {
    println!("| states | squares, ns a neighbour | hexagons | cubes |\n|--:|--:|--:|--:|");
    let topologies = [
        Topology::grid(Size::new(64, 64), Wrap::NONE),
        Topology::tessellated(Tessellation::new(Shape::Hexagon, Size::new(64, 64))),
        Topology::tessellated(Tessellation {
            depth: 16,
            ..Tessellation::new(Shape::Cube, Size::new(16, 16))
        }),
    ]
    .map(Result::unwrap);
    for looks in [3, 15, 30, 100] {
        let mut attempts = topologies.each_ref().map(|topology| {
            let mut solver = solver(topology, looks);
            move |seed: u64| solver.solve(seed).is_ok()
        });
        let times =
            race(Duration::from_millis(500), attempts.each_mut().map(|attempt| attempt as _));
        let [squares, hexagons, cubes] = [0, 1, 2].map(|place| {
            let topology = &topologies[place];
            let links: usize =
                (0..topology.cells()).map(|cell| topology.neighbours(cell).count()).sum();
            times[place] * 1e9 / links as f64
        });
        println!("| {} | {squares:.1} | {hexagons:.1} | {cubes:.1} |", HEIGHTS * looks);
    }
}
