//! How much of a prefab's rim the rules can bear, as a trial in a small level shows.

use std::sync::Arc;

use wavesmith_constraints::Restrict;
use wavesmith_grid::{Direction, Pos, Size, Wrap};
use wavesmith_layout::Stamp;
use wavesmith_rules::Model;
use wavesmith_solver::{Solver, State, Tile};

use super::Legend;
use crate::{Geometry, LevelError};

/// The cells round the prefab in the trial. It is even, as offset lines need.
const MARGIN: usize = 4;

/// A stamp in terms of states.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fit {
    /// Each of its cells, with the states that it may take.
    pub(crate) pins: Vec<(Pos, Vec<State>)>,
    /// The cells that are exempt from the rules.
    pub(crate) loose: Vec<Pos>,
    /// From its corner: the cells before its openings.
    pub(crate) doorsteps: Vec<(isize, isize)>,
}

impl Fit {
    pub(super) fn new(
        stamp: &Stamp,
        label: Tile,
        legend: &Legend,
        model: &Arc<Model>,
        geometry: &Geometry,
    ) -> Result<Self, LevelError> {
        let own = stamp.cells.size();
        let size = Size::new(own.width + 2 * MARGIN, own.height + 2 * MARGIN);
        let topology = geometry.clone().wrapped(Wrap::NONE).resized(size).topology()?;
        let cell = |(dx, dy): (isize, isize)| {
            size.index(Pos::new(MARGIN.wrapping_add_signed(dx), MARGIN.wrapping_add_signed(dy)))
        };
        let cell_of = |pos: Pos| cell((pos.x as isize, pos.y as isize));
        let shown: Vec<Tile> =
            (0..model.loose().start).map(|state| model.pattern(state).cells()[0]).collect();
        let showing = |is_meant: &dyn Fn(State, Tile) -> bool| -> Vec<State> {
            (0..)
                .zip(&shown)
                .filter(|&(state, &tile)| is_meant(state, tile))
                .map(|(state, _)| state)
                .collect()
        };
        let walkable = showing(&|_, tile| legend.walkable.contains(&tile));
        let item =
            |pos: Pos| stamp.item(pos, label).map(|item| (item - legend.first_item) as usize);
        let lawful = |pos: Pos, tile: Tile| {
            showing(&|state, own| own == tile && model.item(state) == item(pos))
        };

        // The fit in which these cells of the rim keep the rules, if that is possible.
        let fit = |held: &[Pos], doorsteps: &[(isize, isize)]| {
            let mut fit = Self { doorsteps: doorsteps.to_vec(), ..Self::default() };
            let mut is_loose = vec![false; size.area()];
            for (pos, tile) in stamp.tiles() {
                is_loose[cell_of(pos)] = !held.contains(&pos);
                fit.loose.extend(is_loose[cell_of(pos)].then_some(pos));
                fit.pins.push((
                    pos,
                    if held.contains(&pos) {
                        lawful(pos, tile)
                    } else {
                        Vec::from_iter(model.loose_state(tile, item(pos)))
                    },
                ));
            }
            let pins = fit.pins.iter().map(|(pos, states)| (cell_of(*pos), &states[..]));
            let pins = Restrict::states(
                model.rules().states(),
                pins.chain(doorsteps.iter().map(|&offset| (cell(offset), &walkable[..]))),
            );
            let trial = Solver::builder(model.rules(), &topology)
                .exempt(|cell, _| is_loose[cell])
                .constraint(pins)
                .build();
            trial.is_ok_and(|trial| !trial.is_plainly_impossible()).then_some(fit)
        };

        let rim = stamp
            .tiles()
            .filter(|&(pos, tile)| stamp.is_on_rim(pos) && !lawful(pos, tile).is_empty());
        let mut rim: Vec<Pos> = rim.map(|(pos, _)| pos).collect();
        rim.sort_by_key(|&pos| {
            stamp
                .openings
                .iter()
                .map(|(door, _)| door.x.abs_diff(pos.x) + door.y.abs_diff(pos.y))
                .min()
        });
        // A notch that faces the prefab itself may have no way out.
        let faces_out = |&&(pos, side): &&(Pos, Direction)| {
            let ahead = std::iter::successors(Some(pos), |&pos| own.step(pos, side, Wrap::NONE));
            ahead.skip(1).all(|pos| stamp.cells[pos].is_none())
        };
        let doorsteps = stamp.openings.iter().filter(faces_out).map(|&(pos, side)| {
            (pos.x as isize + side.offset().0, pos.y as isize + side.offset().1)
        });
        let doorsteps: Vec<_> = doorsteps.filter(|_| !walkable.is_empty()).collect();
        // What the rules cannot bear is dropped: a wall that the samples lack, or a door into half a tree.
        let doorsteps = match fit(&rim, &[]) {
            Some(_) => most_of(&doorsteps, |kept| fit(&rim, kept).is_some()),
            None => doorsteps,
        };
        fit(&most_of(&rim, |kept| fit(kept, &doorsteps).is_some()), &doorsteps)
            .ok_or(LevelError::NoFit)
    }
}

/// As many of `all` as are possible together, the first before the rest. Halving finds a few that are not in a few trials.
fn most_of<T: Clone>(all: &[T], is_possible: impl Fn(&[T]) -> bool) -> Vec<T> {
    let mut kept = Vec::new();
    let mut pending = vec![all];
    while let Some(part) = pending.pop() {
        if is_possible(&[&kept, part].concat()) {
            kept.extend_from_slice(part);
        } else if part.len() > 1 {
            let (first, second) = part.split_at(part.len() / 2);
            pending.extend([second, first]);
        }
    }
    kept
}
