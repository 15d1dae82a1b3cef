//! Decides which pieces of a sheet may meet, and how often each is used.

use wavesmith_grid::{Direction, Pos, Size};
use wavesmith_rules::Seams;
use wavesmith_solver::{Ruleset, SetupError, Solver, State, Topology};

use super::{GROUNDLIKE, Piece, SheetOptions};
use crate::{Colour, Picture};

/// Tiles that lie side by side on the sheet belong together if they match at least this well.
const NEIGHBOURLY: f32 = 0.55;
/// A pair may match this much worse than the best partner of either tile does.
const SECOND_BEST: f32 = 0.13;
/// Against the sky, outlines must line up: where a partner is perfect, a pair may be only this worse.
const SECOND_TO_PERFECT: f32 = 0.07;
/// A tile is kept if some arrangement in a square of this side has it amid ground.
const ISLAND: usize = 11;

/// An edge of ground meets any other. Any other edge meets only its best matches, and its neighbour
/// on the sheet. Tiles that cannot then be closed off are left out: they would flood the map.
pub(super) fn rules(
    pieces: &[Piece],
    seams: &Seams,
    options: &SheetOptions,
) -> Result<Ruleset, SetupError> {
    let states = || 0..pieces.len() as State;
    let has_sky = pieces[0].place.is_none();
    let is_ground = |tile: State, side: Direction| seams.similarity(tile, side, 0) >= GROUNDLIKE;
    let best = |tile: State| {
        Direction::ALL.map(|side| {
            states().map(|other| seams.similarity(tile, side, other)).fold(0.0, f32::max)
        })
    };
    let best: Vec<[f32; 4]> = states().map(best).collect();
    let may_meet = |a: State, side: Direction, b: State| {
        let (similarity, places) =
            (seams.similarity(a, side, b), pieces[a as usize].place.zip(pieces[b as usize].place));
        let are_neighbours = places.is_some_and(|(a, b)| {
            (b.x as isize - a.x as isize, b.y as isize - a.y as isize) == side.offset()
        });
        let rival = best[a as usize][side as usize].max(best[b as usize][side.opposite() as usize]);
        match (is_ground(a, side), is_ground(b, side.opposite())) {
            (true, true) => similarity >= options.similarity,
            _ if are_neighbours => similarity >= NEIGHBOURLY,
            (false, false) => {
                let slack = if has_sky && rival == 1.0 { SECOND_TO_PERFECT } else { SECOND_BEST };
                similarity >= options.similarity.max(rival - slack)
            }
            _ => false,
        }
    };
    let build = |is_kept: &[bool]| {
        let mut rules = Ruleset::builder(pieces.len());
        for a in states() {
            let open_sides = Direction::ALL.into_iter().filter(|&side| is_ground(a, side)).count();
            rules.weight(
                a,
                if is_kept[a as usize] {
                    weight(a, &pieces[a as usize], open_sides, seams, has_sky)
                } else {
                    0.0
                },
            );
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
    build(&closable(&build(&vec![true; pieces.len()])?)?)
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

/// Whether nearly all of it is about one colour, which a crossing of paths is not.
fn is_even(art: &Picture) -> bool {
    let middle = art[Pos::new(art.size().width / 2, art.size().height / 2)];
    let is_near =
        |pixel: &&Colour| (0..4).all(|channel| pixel[channel].abs_diff(middle[channel]) <= 48);
    art.cells().iter().filter(is_near).count() * 20 >= art.size().area() * 17
}

/// Plain ground should fill most of a map, and a thing that stands alone be rare. A fill is heavier
/// than its borders, so that areas grow to some size.
fn weight(tile: State, piece: &Piece, open_sides: usize, seams: &Seams, has_sky: bool) -> f64 {
    let is_fill = (has_sky || is_even(&piece.art))
        && Direction::ALL.into_iter().all(|side| seams.similarity(tile, side, tile) >= GROUNDLIKE);
    match (open_sides, piece.is_sprite) {
        // An outline never matches the sky, so a side view is kept sparse.
        _ if tile == 0 && has_sky => 200.0,
        _ if tile == 0 => 40.0,
        (4, _) if has_sky => 0.04,
        (4, true) => 0.05,
        (4, false) if piece.art == piece.bare => 1.0,
        (4, false) => 0.05,

        (0, false) if is_fill => 3.0,
        (_, true) => 0.2,
        (_, false) => 0.5,
    }
}
