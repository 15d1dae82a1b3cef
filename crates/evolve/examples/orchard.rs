//! Searches with an objective of its own: as many trees as fit, where no two may touch.

use wavesmith_evolve::{Annealing, AnnealingOptions, Score, Search, Space};
use wavesmith_grid::{Direction, Size, Wrap};
use wavesmith_solver::{Ruleset, Solver, State, Topology};

const GRASS: State = 0;
const TREE: State = 1;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rules = Ruleset::builder(2);
    for side in Direction::ALL {
        rules.allow(GRASS, side, GRASS).allow(GRASS, side, TREE);
    }
    let topology = Topology::grid(Size::new(12, 6), Wrap::NONE)?;
    let space = Space::new(Solver::builder(&rules.build()?, &topology).build()?)?;

    let mut search = Annealing::new(space, AnnealingOptions::default(), 7)?;
    search.run(20_000, &mut |level| {
        Score::valid(level.cells().iter().filter(|&&state| state == TREE).count() as f64)
    });
    let (level, _) = search.best().ok_or("no level was valid")?;
    for row in level.rows() {
        println!(
            "{}",
            row.iter().map(|&state| if state == TREE { 'T' } else { '.' }).collect::<String>()
        );
    }
    Ok(())
}
