//! Whether the places that matter on a top-down map can reach one another.

use std::{cmp::Reverse, collections::BinaryHeap};

use wavesmith_grid::{Direction, Grid, Pos, Wrap};

/// Brellas's traversability: the share of all pairs of `places` that a path joins. It is 0 with
/// fewer than two. A path steps between walkable cells that share a side.
pub fn traversability(walkable: &Grid<bool>, places: &[Pos]) -> f64 {
    // One flood finds what A* would find for every pair within it.
    let mut unseen = walkable.clone();
    let mut is_place = walkable.map(|_| false);
    let mut joined = 0;
    places.iter().for_each(|&place| is_place[place] = true);
    for &start in places {
        let mut edge = Vec::from_iter(std::mem::take(&mut unseen[start]).then_some(start));
        let mut found = 0;
        while let Some(pos) = edge.pop() {
            found += usize::from(is_place[pos]);
            edge.extend(steps(walkable, pos).filter(|&next| std::mem::take(&mut unseen[next])));
        }
        joined += found * found.saturating_sub(1);
    }
    joined as f64 / (places.len() * places.len().saturating_sub(1)).max(1) as f64
}

/// A shortest path by A*, with both its ends, if there is one.
pub fn shortest_path(walkable: &Grid<bool>, from: Pos, to: Pos) -> Option<Vec<Pos>> {
    let estimate = |pos: Pos| pos.x.abs_diff(to.x) + pos.y.abs_diff(to.y);
    let mut came_from: Grid<Option<Pos>> = walkable.map(|_| None);
    let mut open = BinaryHeap::from_iter(walkable.get(from)?.then_some(Reverse((
        estimate(from),
        estimate(from),
        from,
        from,
    ))));
    while let Some(Reverse((total, to_go, pos, before))) = open.pop() {
        if came_from[pos].is_some() {
            continue;
        }
        came_from[pos] = Some(before);
        if pos == to {
            let mut path: Vec<Pos> =
                std::iter::successors(Some(to), |&pos| came_from[pos].filter(|_| pos != from))
                    .collect();
            path.reverse();
            return Some(path);
        }
        open.extend(
            steps(walkable, pos).map(|next| {
                Reverse((total - to_go + 1 + estimate(next), estimate(next), next, pos))
            }),
        );
    }
    None
}

fn steps(walkable: &Grid<bool>, pos: Pos) -> impl Iterator<Item = Pos> {
    Direction::ALL
        .into_iter()
        .filter_map(move |side| walkable.size().step(pos, side, Wrap::NONE))
        .filter(|&next| walkable[next])
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use wavesmith_grid::Size;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn paths_are_shortest_and_the_flood_counts_the_pairs_that_have_one(cells in prop::collection::vec(prop::bool::weighted(0.65), 36)) {
            let size = Size::new(6, 6);
            let walkable = Grid::from_vec(size, cells.clone()).unwrap();
            let touches = |a: Pos, b: Pos| a.x.abs_diff(b.x) + a.y.abs_diff(b.y) == 1;
            let places = [0, 5, 15, 33].map(|cell| size.pos(cell));
            let mut joined = 0;
            for (from, to) in (0..4).flat_map(|a| (0..a).map(move |b| (places[a], places[b]))) {
                let spread = |ring: &Vec<Pos>| Some(size.positions().filter(|&pos| walkable[pos] && ring.iter().any(|&near| touches(pos, near))).collect());
                let rings = std::iter::successors(Some(Vec::from_iter(walkable[from].then_some(from))), spread);
                let path = shortest_path(&walkable, from, to);
                prop_assert_eq!(path.as_ref().map(|path| path.len() - 1), rings.take(36).position(|ring| ring.contains(&to)));
                prop_assert!(path.iter().flat_map(|path| path.windows(2)).all(|step| touches(step[0], step[1]) && walkable[step[1]]));
                joined += u32::from(path.is_some());
            }
            prop_assert_eq!(traversability(&walkable, &places), f64::from(joined) / 6.0);
        }
    }
}
