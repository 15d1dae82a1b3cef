//! The floorplan's measures, beside Floyd and Warshall's table of all distances.

use proptest::{prelude::*, test_runner::RngSeed};
use wavesmith_grid::{Size, Wrap};
use wavesmith_metrics::Floorplan;

const FAR: usize = 999;

fn apart(a: usize, b: usize) -> [usize; 2] {
    [(a % 7).abs_diff(b % 7), (a / 7).abs_diff(b / 7)]
}

/// Between any two sites, by way of those that `passes`.
fn distances(
    touch: impl Fn(usize, usize) -> bool,
    passes: impl Fn(usize) -> bool,
) -> Vec<Vec<usize>> {
    let step = |a, b| {
        if a == b {
            0
        } else if touch(a, b) {
            1
        } else {
            FAR
        }
    };
    let mut table: Vec<Vec<usize>> =
        (0..42).map(|a| (0..42).map(|b| step(a, b)).collect()).collect();
    for via in (0..42).filter(|&site| passes(site)) {
        for (a, b) in (0..42).flat_map(|a| (0..42).map(move |b| (a, b))) {
            table[a][b] = table[a][b].min(table[a][via] + table[via][b]);
        }
    }
    table
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_measures_match_their_definitions(is_floor in prop::collection::vec(prop::bool::weighted(0.7), 42), ends in prop::collection::vec(0..42usize, 4)) {
        let mut plan = Floorplan::of_squares(Size::new(7, 6), Wrap::NONE);
        plan.lay(|site| is_floor[site] != ends.contains(&site), |_, _| true);
        plan.relay(&ends, |site| is_floor[site], |_, _| true);
        let table = distances(|a, b| apart(a, b).iter().sum::<usize>() == 1, |site| is_floor[site]);
        let floor = || (0..42).filter(|&site| is_floor[site]);
        let longest = plan.longest_path();
        prop_assert_eq!(Some(longest.len() - 1), floor().flat_map(|a| floor().map(move |b| (a, b))).map(|(a, b)| table[a][b]).filter(|&steps| steps < FAR).max());
        prop_assert!(longest.windows(2).all(|step| table[step[0]][step[1]] == 1 && is_floor[step[1]]));
        prop_assert_eq!(plan.regions().len(), floor().filter(|&a| floor().all(|b| b >= a || table[a][b] == FAR)).count());
        prop_assert_eq!(plan.dead_ends(), floor().filter(|&a| floor().filter(|&b| table[a][b] == 1).count() == 1).collect::<Vec<_>>());
        let nearest = [(0, 2), (0, 3), (1, 2), (1, 3)].map(|(a, b)| table[ends[a]][ends[b]]).into_iter().filter(|&steps| steps < FAR).min();
        prop_assert_eq!(plan.path(&ends[..2], &ends[2..]).map(|walk| walk.len() - 1), nearest);

        // A loop goes round a clump of walls that does not touch the edge.
        let clumps = distances(|a, b| apart(a, b).into_iter().max() == Some(1), |site| !is_floor[site]);
        let walls = || (0..42).filter(|&site| !is_floor[site]);
        let is_edge = |site: usize| [0, 6].contains(&(site % 7)) || [0, 5].contains(&(site / 7));
        prop_assert_eq!(plan.loops(), walls().filter(|&a| walls().all(|b| clumps[a][b] == FAR || (b >= a && !is_edge(b)))).count());
    }
}
