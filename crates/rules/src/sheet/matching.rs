//! Decides which pieces of a sheet may meet.

use wavesmith_grid::{Direction, Size};
use wavesmith_solver::{Ruleset, SetupError, Solver, State, Topology};

use super::{Sheet, side_view::SideView, top_down};

/// Tiles that lie side by side on the sheet belong together if they match at least this well.
const NEIGHBOURLY: f32 = 0.55;
/// A pair may match this much worse than the best partner of either tile does.
const SECOND_BEST: f32 = 0.13;
/// Against the sky, outlines must line up: where a partner is perfect, a pair may be only this worse.
const SECOND_TO_PERFECT: f32 = 0.07;
/// A tile is kept if some arrangement in a square of this side has it amid ground.
const ISLAND: usize = 11;

/// On an exact sheet, edges meet if they are the same. Elsewhere an edge of ground meets any other, and any other edge
/// only its best matches, which are the exact ones if it has any, and its neighbour on the sheet. Tiles that cannot then be closed off are left out: they would flood the map.
///
/// With the rules come the tiles of a side view's floor.
pub(super) fn rules(sheet: &Sheet) -> Result<(Ruleset, Vec<State>), SetupError> {
    let Sheet { pieces, seams, edges, options } = sheet;
    let states = || sheet.tiles();
    let side_view = pieces[0].place.is_none().then(|| SideView::new(sheet));
    let has_sky = side_view.is_some();
    let best = |tile: State| {
        Direction::ALL.map(|side| {
            states().map(|other| seams.similarity(tile, side, other)).fold(0.0, f32::max)
        })
    };
    let best: Vec<[f32; 4]> = states().map(best).collect();
    let has_exact_match = |tile: State| {
        Direction::ALL.map(|side| {
            states().any(|other| {
                sheet.piece(other).source != sheet.piece(tile).source
                    && edges.are_same(tile, side, other)
            })
        })
    };
    let has_exact_match: Vec<[bool; 4]> = states().map(has_exact_match).collect();
    let may_meet = |a: State, side: Direction, b: State| {
        if let Some(stands) = side_view
            .as_ref()
            .filter(|_| side == Direction::South)
            .and_then(|view| view.stands_on(a, b))
        {
            return stands;
        }
        if sheet.is_exact() {
            return edges.are_same(a, side, b);
        }
        let similarity = seams.similarity(a, side, b);
        let places = pieces[a as usize].place.zip(pieces[b as usize].place);
        let are_neighbours = places.is_some_and(|(a, b)| {
            (b.x as isize - a.x as isize, b.y as isize - a.y as isize) == side.offset()
        });
        let rival = best[a as usize][side as usize].max(best[b as usize][side.opposite() as usize]);
        match (sheet.is_open(a, side), sheet.is_open(b, side.opposite())) {
            (true, true) => similarity >= options.similarity,
            _ if are_neighbours => similarity >= NEIGHBOURLY,
            (false, false)
                if options.is_exact.is_none()
                    && has_exact_match[a as usize][side as usize]
                    && has_exact_match[b as usize][side.opposite() as usize] =>
            {
                edges.are_same(a, side, b)
            }
            (false, false) => {
                let slack = if has_sky && rival == 1.0 { SECOND_TO_PERFECT } else { SECOND_BEST };
                similarity >= options.similarity.max(rival - slack)
            }
            _ => false,
        }
    };
    let build = |is_kept: &[bool]| {
        let mut rules = Ruleset::builder(pieces.len());
        let weights = side_view
            .as_ref()
            .map_or_else(|| top_down::weights(sheet), |view| view.weights(is_kept));
        for a in states() {
            rules.weight(a, if is_kept[a as usize] { weights[a as usize] } else { 0.0 });
            for side in [Direction::East, Direction::South] {
                for b in states()
                    .filter(|&b| is_kept[a as usize] && is_kept[b as usize] && may_meet(a, side, b))
                {
                    rules.allow(a, side, b);
                }
            }
        }
        rules.build()
    };
    let is_kept = closable(&build(&vec![true; pieces.len()])?)?;
    let floor = side_view.iter().flat_map(SideView::floor).filter(|&tile| is_kept[tile as usize]);
    Ok((build(&is_kept)?, floor.collect()))
}

/// For each tile, whether it can be part of an island in the ground.
fn closable(rules: &Ruleset) -> Result<Vec<bool>, SetupError> {
    let size = Size::new(ISLAND, ISLAND);
    let topology = Topology::grid(size, false.into())?;
    let ring =
        || size.positions().enumerate().filter(|&(_, pos)| size.is_edge(pos)).map(|(cell, _)| cell);
    let mut is_closable = vec![false; rules.states()];
    for tile in 0..rules.states() {
        if is_closable[tile] {
            continue;
        }
        let island = Solver::builder(rules, &topology)
            .restrict(ring(), [0])
            .restrict([ISLAND * ISLAND / 2], [tile as State]);
        if let Ok(level) = island.budget(500).build()?.solve(0) {
            level.iter().for_each(|&tile| is_closable[tile as usize] = true);
        }
    }
    Ok(is_closable)
}
