//! The crates.io `ghx_proc_gen` crate, set up with one of our rulesets.

use ghx_proc_gen::{
    generator::{
        RngMode,
        builder::GeneratorBuilder,
        model::ModelCollection,
        node_heuristic::NodeSelectionHeuristic,
        rules::RulesBuilder,
        socket::{Socket, SocketCollection, SocketsCartesian2D},
    },
    ghx_grid::cartesian::{coordinates::Cartesian2D, grid::CartesianGrid},
};
use wavesmith_grid::Direction;
use wavesmith_solver::{Solver, State};

/// A function that makes one attempt at the rules and grid of `solver`, and says if it succeeded.
pub fn ghx_solver(solver: &Solver) -> impl FnMut(u64) -> bool + use<> {
    let (size, wrap) = solver.topology().as_grid().expect("the peer solves only grids");
    let rules = solver.rules();
    let mut sockets = SocketCollection::new();
    let mut models = ModelCollection::<Cartesian2D>::new();
    // A socket of its own on each side of each state can express any pairs at all.
    let sides: Vec<[Socket; 4]> =
        (0..rules.states()).map(|_| [(); 4].map(|()| sockets.create())).collect();
    for (state, &[x_pos, y_pos, x_neg, y_neg]) in sides.iter().enumerate() {
        models
            .create(SocketsCartesian2D::Simple { x_pos, x_neg, y_pos, y_neg })
            .with_weight(rules.weights()[state] as f32);
        for side in [Direction::East, Direction::South] {
            let facing = |&next: &State| sides[next as usize][side.opposite() as usize];
            sockets.add_connection(
                sides[state][side as usize],
                rules.allowed(state as State, side).iter().map(facing),
            );
        }
    }
    let mut generator = GeneratorBuilder::new()
        .with_rules(RulesBuilder::new_cartesian_2d(models, sockets).build().unwrap())
        .with_grid(CartesianGrid::new_cartesian_2d(
            size.width as u32,
            size.height as u32,
            wrap.x,
            wrap.y,
        ))
        .with_node_heuristic(NodeSelectionHeuristic::MinimumEntropy)
        .with_max_retry_count(0)
        .with_rng(RngMode::Seeded(1))
        .build()
        .unwrap();
    move |_| generator.generate().is_ok()
}
