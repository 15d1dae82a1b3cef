use std::{collections::BTreeSet, ops::ControlFlow};

use petgraph::graph::{DiGraph, UnGraph};
use proptest::prelude::*;
use wavesmith_constraints::*;
use wavesmith_grid::{Direction, Shape, Size, Tessellation, Wrap};
use wavesmith_solver::{Failure, Relation, Ruleset, SetupError, Solver, SolverBuilder, Topology};

use crate::model::{problems, seeded};

fn all_solutions(builder: SolverBuilder) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    let visit = |level: &[u32]| {
        found.push(level.to_vec());
        ControlFlow::Continue(())
    };
    builder.build().unwrap().for_each_solution(1, visit).unwrap();
    found.sort();
    found
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_grid_given_as_a_labelled_graph_has_exactly_the_grids_solutions(problem in problems(3, 3)) {
        let size = problem.size;
        let mut graph = DiGraph::<(), u16>::new();
        let nodes: Vec<_> = size.positions().map(|_| graph.add_node(())).collect();
        for pos in size.positions() {
            for (label, side) in [(0, Direction::East), (1, Direction::South)] {
                if let Some(next) = size.step(pos, side, problem.wrap) {
                    graph.add_edge(nodes[size.index(pos)], nodes[size.index(next)], label);
                }
            }
        }
        let topology = Topology::from_labelled_graph(&graph, |edge| *edge.weight()).unwrap();
        let as_graph = Solver::builder(&problem.rules(), &topology).restrict(0..size.area(), problem.states.clone());
        prop_assert_eq!(all_solutions(as_graph), problem.solutions());
        prop_assert_eq!(all_solutions(problem.builder()), problem.solutions());
    }

    /// Kim et al.'s "propagator conflict" would show here as a level that brute force does not have.
    #[test]
    fn any_graph_with_constraints_has_exactly_the_solutions_of_brute_force(
        nodes in 1..7usize,
        edges in prop::collection::vec((0..6usize, 0..6usize), 0..9),
        allowed in prop::collection::vec(prop::bool::weighted(0.8), 9),
        constrained: bool,
    ) {
        let edges: Vec<_> = edges.into_iter().map(|(a, b)| (a % nodes, b % nodes)).collect();
        let mut graph = UnGraph::<(), ()>::default();
        let indices: Vec<_> = (0..nodes).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(edges.iter().map(|&(a, b)| (indices[a], indices[b])));
        let mut rules = Ruleset::builder(3);
        for pair in (0..9).filter(|&pair| allowed[pair as usize]) {
            rules.allow(pair / 3, Relation::new(0), pair % 3);
        }
        let topology = Topology::from_graph(&graph).unwrap();
        let tile = |tile| Selection::new(&Layer::new(&topology, 0..3), [tile]);
        let mut builder = Solver::builder(&rules.build().unwrap(), &topology);
        if constrained {
            builder = builder.constraint(Connected::new(&tile(0))).constraint(Exclude::separation(&tile(1), 3));
        }

        let touches = |a, b| edges.contains(&(a, b)) || edges.contains(&(b, a));
        let is_lawful = |level: &Vec<u32>| {
            let with = |tile| (0..nodes).filter(move |&node| level[node] == tile);
            let grow = |region: BTreeSet<usize>, _| with(0).filter(|&a| region.iter().any(|&b| a == b || touches(a, b))).collect();
            let is_connected = (0..nodes).fold(with(0).take(1).collect(), grow).len() == with(0).count();
            let is_apart = with(1).all(|a| with(1).all(|b| a == b || !(touches(a, b) || (0..nodes).any(|c| touches(a, c) && touches(c, b)))));
            let fits = |a: usize, b: usize| allowed[(level[a] * 3 + level[b]) as usize];
            edges.iter().all(|&(a, b)| fits(a, b) && fits(b, a)) && (!constrained || is_connected && is_apart)
        };
        let levels = (0..3u32.pow(nodes as u32)).map(|code| (0..nodes as u32).rev().map(|place| code / 3u32.pow(place) % 3).collect());
        prop_assert_eq!(all_solutions(builder), levels.filter(is_lawful).collect::<Vec<Vec<u32>>>());
    }
}

#[test]
fn odd_graphs_get_the_right_answer_or_a_clear_error() {
    let colour = |cells, edges: &[(usize, u16, usize)]| {
        let topology = Topology::from_edges(cells, edges.iter().copied())?;
        Solver::builder(&Ruleset::colouring(2)?, &topology)
            .build()
            .map(|mut solver| solver.solve(1).map(<[u32]>::len))
    };
    assert!(matches!(colour(2, &[(0, 0, 0)]), Ok(Err(Failure::Unsatisfiable { .. }))));
    assert_eq!(colour(3, &[(0, 0, 1), (0, 0, 1), (1, 0, 0)]), Ok(Ok(3)));
    assert_eq!(colour(0, &[]), Err(SetupError::NoCells));
    assert_eq!(colour(2, &[(0, 0, 2)]), Err(SetupError::UnknownCell { cell: 2, cells: 2 }));
}

#[test]
fn hexagons_and_cubes_touch_exactly_those_one_step_away() {
    let size = Size::new(5, 4);
    let hex = |cell: usize| {
        [(cell % 5) as f64 + (cell / 5 % 2) as f64 / 2.0, (cell / 5) as f64 * 0.75f64.sqrt(), 0.0]
    };
    let cube = |cell: usize| [cell % 5, cell / 5 % 4, cell / 20].map(|at| at as f64);
    let lattices: [(_, &dyn Fn(usize) -> [f64; 3]); 2] = [
        (Topology::tessellated(Tessellation::new(Shape::Hexagon, size)), &hex),
        (
            Topology::tessellated(Tessellation {
                depth: 3,
                ..Tessellation::new(Shape::Cube, size)
            }),
            &cube,
        ),
    ];
    for (topology, centre) in lattices {
        let topology = topology.unwrap();
        let mut steps = BTreeSet::new();
        for cell in 0..topology.cells() {
            let step = |next| [0, 1, 2].map(|axis| centre(next)[axis] - centre(cell)[axis]);
            let is_adjacent =
                |&next: &usize| (step(next).iter().map(|d| d * d).sum::<f64>() - 1.0).abs() < 1e-9;
            assert!(
                topology
                    .neighbours(cell)
                    .map(|(next, _)| next)
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .eq((0..topology.cells()).filter(is_adjacent))
            );
            steps.extend(
                topology.neighbours(cell).map(|(next, relation)| {
                    (relation, step(next).map(|d| (d * 10.0).round() as i32))
                }),
            );
        }
        assert_eq!(steps.len(), 6, "each relation is one direction");
    }
    assert_eq!(
        Topology::tessellated(Tessellation {
            wrap: Wrap::BOTH,
            ..Tessellation::new(Shape::Hexagon, Size::new(4, 3))
        })
        .unwrap_err(),
        SetupError::OddLines { lines: "rows", count: 3 }
    );
}
