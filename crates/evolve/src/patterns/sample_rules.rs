use wavesmith_grid::Grid;
use wavesmith_rules::{Parker, Tiles};
use wavesmith_solver::{Recovery, Ruleset, Solver, State, Topology};

/// Parker's rules from one sample, between only the tiles that it uses. That keeps domains narrow
/// and tables small, which matters since every gene needs a solver of its own.
#[derive(Clone, Debug)]
pub struct SampleRules {
    rules: Ruleset,
    /// What each of these states is among all the tiles' states.
    originals: Vec<State>,
    map: Topology,
}

impl SampleRules {
    pub(super) fn new(tiles: &Tiles, sample: &Grid<State>, turns: bool, map: &Topology) -> Self {
        let mut used: Vec<usize> = sample.cells().iter().map(|&state| tiles.tile(state)).collect();
        used.sort_unstable();
        used.dedup();
        let few = Tiles::new(used.iter().map(|&tile| tiles.symmetry(tile)));
        let renumbered = sample.map(|&state| {
            Some(few.state(
                used.partition_point(|&tile| tile < tiles.tile(state)),
                tiles.orientation(state),
            ))
        });
        let rules = Parker::new(&few)
            .turns(turns)
            .learn(&[renumbered])
            .expect("the sample has cells, all of these tiles");
        Self {
            rules,
            originals: used.iter().flat_map(|&tile| tiles.states_of(tile)).collect(),
            map: map.clone(),
        }
    }

    /// A function that makes one attempt at a map, with the plain solver.
    pub fn mapper(&self) -> impl FnMut(u64) -> Option<Grid<State>> + use<> {
        let mut solver =
            Solver::builder(&self.rules, &self.map).recovery(Recovery::Plain).build().ok();
        let originals = self.originals.clone();
        let grid = self.map.as_grid();
        move |seed| {
            Grid::from_vec(
                grid?.0,
                solver
                    .as_mut()?
                    .solve(seed)
                    .ok()?
                    .iter()
                    .map(|&state| originals[state as usize])
                    .collect(),
            )
        }
    }
}
