//! Routes, each with a literal check of a finished level.

use std::collections::BTreeSet;

use proptest::prelude::*;
use wavesmith_constraints::*;
use wavesmith_grid::{Size, Wrap};
use wavesmith_solver::{Failure, Relation, Ruleset, Solver, SolverBuilder, Topology};

use crate::model::seeded;

/// Tiles above these are the start, the goal, and then each key and its lock.
const WALL: u32 = 0;
const FLOOR: u32 = 1;

#[derive(Clone, Debug)]
enum Route {
    Locks(u32),
    Path { from: usize, to: Option<usize>, min: usize, extra: usize },
    Regions { min: usize, extra: usize, least: usize },
    NoLoops,
    LoopsOnly,
}

/// The sites, as the pairs that touch. On a grid, the width is known.
#[derive(Clone, Debug)]
struct Board {
    sites: usize,
    pairs: Vec<(usize, usize)>,
    width: Option<usize>,
}

impl Board {
    fn grid(width: usize, height: usize) -> Self {
        let sites = width * height;
        let across =
            (0..sites).filter(|site| site % width + 1 < width).map(|site| (site, site + 1));
        Self {
            sites,
            pairs: across.chain((width..sites).map(|site| (site - width, site))).collect(),
            width: Some(width),
        }
    }

    fn topology(&self) -> Topology {
        match self.width {
            Some(width) => Topology::grid(Size::new(width, self.sites / width), Wrap::NONE),
            None => Topology::from_edges(
                self.sites,
                self.pairs.iter().flat_map(|&(a, b)| [(a, 0, b), (b, 0, a)]),
            ),
        }
        .unwrap()
    }

    /// What is reached after no steps, one step, and so on, by the pairs that are `open`.
    fn rings(&self, from: usize, open: impl Fn(usize, usize) -> bool) -> Vec<BTreeSet<usize>> {
        let steps: Vec<_> = self
            .pairs
            .iter()
            .flat_map(|&(a, b)| [(a, b), (b, a)])
            .filter(|&(a, b)| open(a, b))
            .collect();
        let wider = |ring: &BTreeSet<usize>| {
            let next: BTreeSet<_> = steps
                .iter()
                .filter(|step| ring.contains(&step.0))
                .map(|step| step.1)
                .chain(ring.iter().copied())
                .collect();
            (next != *ring).then_some(next)
        };
        std::iter::successors(Some(BTreeSet::from([from])), wider).collect()
    }
}

impl Route {
    fn tiles(&self) -> u32 {
        match self {
            Self::Locks(locks) => 4 + 2 * locks,
            Self::Path { to: None, .. } => 3,
            _ => 2,
        }
    }

    /// Any tile may touch any other.
    fn builder(&self, board: &Board, allowed: &[u32]) -> SolverBuilder {
        let tiles = self.tiles();
        let mut rules = Ruleset::builder(tiles as usize);
        for (a, b) in (0..tiles).flat_map(|a| (0..tiles).map(move |b| (a, b))) {
            rules
                .allow(a, Relation::new(0), b)
                .allow(a, Relation::new(1), b)
                .weight(a, [1.0, 2.0, 0.01][a.min(2) as usize]);
        }
        let topology = board.topology();
        let layer = Layer::new(&topology, 0..tiles);
        let tile = |tile: u32| Selection::new(&layer, [tile]);
        let ways = Ways::new(&tile(WALL).complement());
        let constraints = match *self {
            Self::Locks(locks) => {
                let locks: Vec<_> =
                    (0..locks).map(|lock| [tile(4 + 2 * lock), tile(5 + 2 * lock)]).collect();
                Routes::locks(ways, &tile(2), &tile(3), &locks)
            }
            Self::Path { from, to, min, extra } => {
                let to = to.map_or(Landmark::Tiles(tile(2)), |to| Landmark::Site(to % board.sites));
                vec![
                    Routes::path(ways, [Landmark::Site(from % board.sites), to], min..=min + extra)
                        .unwrap()
                        .into(),
                ]
            }
            Self::Regions { min, extra, least } => {
                vec![Routes::regions(ways, min..=min + extra, least).into()]
            }
            Self::NoLoops => vec![Routes::no_loops(ways).into()],
            Self::LoopsOnly => vec![Routes::loops_only(ways).into()],
        };
        let mut builder = constraints
            .into_iter()
            .fold(Solver::builder(&rules.build().unwrap(), &topology), SolverBuilder::constraint);
        for (site, allowed) in allowed.iter().enumerate().take(board.sites) {
            builder = builder.restrict([site], (0..tiles).filter(|tile| allowed >> tile & 1 == 1));
        }
        builder
    }

    fn holds(&self, board: &Board, level: &[u32]) -> bool {
        let walks = |a: usize, b: usize| level[a] != WALL && level[b] != WALL;
        let all = |tile: u32| (0..level.len()).filter(move |&site| level[site] == tile);
        let floor = || (0..level.len()).filter(|&site| level[site] != WALL);
        let region = |site: usize| board.rings(site, walks).pop().unwrap();
        match *self {
            Self::Locks(locks) => {
                if (2..self.tiles()).any(|tile| all(tile).count() != 1) {
                    return false;
                }
                let reaches = |tile: u32, shut: Vec<u32>| {
                    let is_open =
                        |a, b| walks(a, b) && shut.iter().all(|lock| level[b] != 5 + 2 * lock);
                    board
                        .rings(all(2).next().unwrap(), is_open)
                        .pop()
                        .unwrap()
                        .contains(&all(tile).next().unwrap())
                };
                reaches(3, vec![])
                    && (0..locks).all(|lock| {
                        reaches(4 + 2 * lock, (lock..locks).collect())
                            && !reaches(3, vec![lock])
                            && (lock + 1..locks).all(|later| !reaches(4 + 2 * later, vec![lock]))
                    })
            }
            Self::Path { from, to, min, extra } => {
                let is_end =
                    |&site: &usize| to.map_or(level[site] == 2, |to| to % board.sites == site);
                let steps = board
                    .rings(from % board.sites, walks)
                    .iter()
                    .position(|ring| ring.iter().any(is_end));
                level[from % board.sites] != WALL
                    && steps.is_some_and(|steps| (min..=min + extra).contains(&steps))
            }
            Self::Regions { min, extra, least } => {
                let regions: BTreeSet<_> = floor().map(region).collect();
                (min..=min + extra).contains(&regions.len())
                    && regions.iter().all(|region| region.len() >= least)
            }
            // On a grid, every wall leans on the edge through other walls, if only by their corners.
            Self::NoLoops if let Some(width) = board.width => {
                let near = |a: usize, b: usize| {
                    (a % width).abs_diff(b % width).max((a / width).abs_diff(b / width)) == 1
                };
                let pairs = all(WALL)
                    .flat_map(|a| {
                        all(WALL).filter(move |&b| a < b && near(a, b)).map(move |b| (a, b))
                    })
                    .collect();
                let walls = Board { pairs, ..board.clone() };
                let is_edge = |&site: &usize| {
                    site < width
                        || site + width >= board.sites
                        || site % width == 0
                        || site % width == width - 1
                };
                all(WALL)
                    .all(|wall| walls.rings(wall, |_, _| true).pop().unwrap().iter().any(is_edge))
            }
            Self::NoLoops | Self::LoopsOnly => {
                let mut steps = board.pairs.iter().filter(|&&(a, b)| walks(a, b));
                let has_way_round = |&(a, b): &(usize, usize)| {
                    board
                        .rings(a, |c, d| walks(c, d) && (c, d) != (a, b))
                        .pop()
                        .unwrap()
                        .contains(&b)
                };
                match self {
                    Self::NoLoops => !steps.any(has_way_round),
                    _ => steps.all(has_way_round) && floor().all(|site| region(site).len() > 1),
                }
            }
        }
    }
}

fn routes() -> impl Strategy<Value = Route> {
    prop_oneof![
        (0..3u32).prop_map(Route::Locks),
        (0..99usize, prop::option::of(0..99usize), 0..7usize, 0..3usize)
            .prop_map(|(from, to, min, extra)| Route::Path { from, to, min, extra }),
        (0..4usize, 0..2usize, 0..4usize).prop_map(|(min, extra, least)| Route::Regions {
            min,
            extra,
            least
        }),
        Just(Route::NoLoops),
        Just(Route::LoopsOnly),
    ]
}

fn tiny_boards() -> impl Strategy<Value = Board> {
    let graph = prop::collection::btree_set((0..7usize, 0..7usize), 5..18).prop_map(|pairs| {
        Board { sites: 7, pairs: pairs.into_iter().filter(|(a, b)| a < b).collect(), width: None }
    });
    prop_oneof![
        prop::sample::select(vec![(3, 3), (3, 3), (4, 2), (6, 1)])
            .prop_map(|(width, height)| Board::grid(width, height)),
        graph
    ]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn verdicts_agree_with_brute_force(route in routes(), board in tiny_boards(), picks in prop::collection::vec((0..8u32, 0..8u32), 9), seed: u64) {
        // Each site has up to three tiles to choose from, among them a different one of the marks.
        let tiles = route.tiles();
        let mark = |site: usize| if tiles > 3 { 1 << (2 + (site as u32 + seed as u32 % 8) % (tiles - 2)) } else { 0 };
        let allowed: Vec<u32> = picks.iter().enumerate().map(|(site, (a, b))| 1 << (a % tiles) | 1 << (b % 2) | mark(site)).collect();
        let levels = allowed[..board.sites].iter().fold(vec![vec![]], |levels: Vec<Vec<u32>>, allowed| {
            let choices = (0..tiles).filter(|tile| allowed >> tile & 1 == 1);
            choices.flat_map(|tile| levels.iter().map(move |level| [&level[..], &[tile]].concat())).collect()
        });
        match route.builder(&board, &allowed).build().unwrap().solve(seed) {
            Ok(level) => prop_assert!(route.holds(&board, level), "{level:?}"),
            Err(failure) => {
                prop_assert!(matches!(failure, Failure::Unsatisfiable { .. }), "{failure}");
                prop_assert_eq!(levels.iter().find(|level| route.holds(&board, level)), None);
            }
        }
    }
}

#[test]
fn each_is_met_on_a_level_too_large_to_search() {
    let board = Board::grid(14, 14);
    for route in [
        Route::Locks(3),
        Route::Path { from: 0, to: Some(13), min: 50, extra: 4 },
        Route::Path { from: 0, to: None, min: 30, extra: 0 },
        Route::Regions { min: 4, extra: 0, least: 15 },
        Route::NoLoops,
        Route::LoopsOnly,
    ] {
        let mut solver = route.builder(&board, &[]).build().unwrap();
        for seed in 0..3 {
            let level = solver.solve(seed).unwrap().to_vec();
            assert!(route.holds(&board, &level), "{route:?} {seed}");
            assert!(level.iter().filter(|&&tile| tile == FLOOR).count() > 60, "{route:?} {seed}");
            // A rework keeps it too, or else fails.
            for first in (0..180).step_by(20) {
                let _ = solver.rework(wavesmith_solver::Rework::new().open(first..first + 9), seed);
                assert!(route.holds(&board, solver.level().unwrap()), "{route:?} {seed} {first}");
            }
        }
    }
}

#[test]
fn locks_hold_through_reworks_that_are_checked_only_where_they_are() {
    let (board, route) = (Board::grid(30, 30), Route::Locks(2));
    let mut solver = route.builder(&board, &[]).build().unwrap();
    solver.solve(1).unwrap();
    let (mut kept, mut refused) = (0, 0);
    for seed in 0..600 {
        let site = seed * 7919 % board.sites;
        let other = if solver.level().unwrap()[site] == WALL { FLOOR } else { WALL };
        match solver.rework(wavesmith_solver::Rework::new().pin(site, [other]), seed as u64) {
            Ok(level) => {
                assert!(route.holds(&board, level), "{seed}");
                kept += 1;
            }
            Err(_) => refused += 1,
        }
        if seed % 5 == 0 {
            solver.undo();
        }
    }
    assert!(kept > 100 && refused > 10, "{kept} {refused}");
}
