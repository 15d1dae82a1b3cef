//! `cargo run --example four_colour [REGIONS] [FILE]`
//!
//! Colours a random Voronoi map so that no two neighbours match, and saves it as SVG.

use std::{error::Error, path::Path};

use petgraph::graph::UnGraph;
use wavesmith_formats::{GraphFile, write_file};
use wavesmith_solver::{Ruleset, Solver, Topology};

const COLOURS: [([u8; 4], &str); 4] = [
    ([238, 119, 102, 255], "red"),
    ([102, 170, 221, 255], "blue"),
    ([238, 204, 102, 255], "yellow"),
    ([136, 196, 136, 255], "green"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let regions = arguments
        .next()
        .map_or(Ok(47), |text| text.parse().map_err(|_| "usage: four_colour [REGIONS] [FILE]"))?;
    let file = arguments.next().unwrap_or_else(|| "four_colour.svg".to_owned());

    let map = GraphFile::voronoi(regions, 1);
    let mut graph = UnGraph::<&str, ()>::default();
    let nodes: Vec<_> = map.names().iter().map(|name| graph.add_node(name)).collect();
    graph.extend_with_edges(map.edges().iter().map(|&(a, b)| (nodes[a], nodes[b])));

    let mut solver =
        Solver::builder(&Ruleset::colouring(COLOURS.len())?, &Topology::from_graph(&graph)?)
            .build()?;
    let colours = solver.solve(1)?;
    write_file(Path::new(&file), map.to_svg(|region| COLOURS[colours[region] as usize]))?;
    println!("{file}: {regions} regions and {} borders, in four colours", graph.edge_count());
    Ok(())
}
