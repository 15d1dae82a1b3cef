//! The paper's second pass: another solve puts an art tile on each module of a finished level.

use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_solver::{Failure, Ruleset, SetupError, Solver, State, Topology};

/// Why a level cannot be dressed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum DressError {
    #[error("no art tile suits the module at {at}")]
    Bare { at: Pos },
    #[error("no art tiles for the modules at {at} and {beside} may meet")]
    Pair { at: Pos, beside: Pos },
    #[error("no art tile at {at} fits what the modules round it need")]
    Crowded { at: Pos },
    #[error(transparent)]
    Failed(#[from] Failure),
    #[error(transparent)]
    Setup(#[from] SetupError),
}

/// A level of the states of `art`, in which `suits(module, tile)` holds for every cell of `level`.
///
/// The modules keep their shapes, so the dressed level is walked and seen exactly as `level` is.
pub fn dress(
    level: &Grid<State>,
    art: &Ruleset,
    suits: impl Fn(State, State) -> bool,
    seed: u64,
) -> Result<Grid<State>, DressError> {
    let size = level.size();
    let mut builder = Solver::builder(art, &Topology::grid(size, Wrap::NONE)?);
    let modules = 0..=level.cells().iter().copied().max().unwrap_or(0);
    let wardrobe: Vec<Vec<State>> = modules
        .map(|module| (0..art.states() as State).filter(|&tile| suits(module, tile)).collect())
        .collect();
    let options = |pos: Pos| &wardrobe[level[pos] as usize];
    if let Some(at) = size.positions().find(|&at| options(at).is_empty()) {
        return Err(DressError::Bare { at });
    }
    for at in size.positions() {
        for side in [Direction::East, Direction::South] {
            let can_meet = |beside: &Pos| {
                options(at)
                    .iter()
                    .any(|&a| options(*beside).iter().any(|&b| art.allows(a, side, b)))
            };
            if let Some(beside) = size.step(at, side, Wrap::NONE).filter(|beside| !can_meet(beside))
            {
                return Err(DressError::Pair { at, beside });
            }
        }
        builder = builder.restrict([size.index(at)], options(at).iter().copied());
    }
    match builder.build()?.solve(seed) {
        Ok(tiles) => Ok(Grid::from_fn(size, |pos| tiles[size.index(pos)])),
        Err(Failure::Unsatisfiable { cell: Some(cell), .. }) => {
            Err(DressError::Crowded { at: size.pos(cell) })
        }
        Err(failure) => Err(failure.into()),
    }
}
