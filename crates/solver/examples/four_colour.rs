//! `cargo run --example four_colour [REGIONS] [FILE]`
//!
//! Colours a random Voronoi map so that no two neighbours match, and saves it as SVG.

use std::{error::Error, fmt::Write};

use petgraph::graph::UnGraph;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use spade::{DelaunayTriangulation, Point2, Triangulation};
use wavesmith_solver::{Ruleset, Solver, Topology};

const COLOURS: [&str; 4] = ["#ee7766", "#66aadd", "#eecc66", "#88c488"];
const SIDE: f64 = 900.0;
/// Capitals this far outside the map close off the regions at its edge.
const FAR: f64 = 10.0 * SIDE;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let regions: usize = arguments
        .next()
        .map_or(Ok(47), |text| text.parse().map_err(|_| "usage: four_colour [REGIONS] [FILE]"))?;
    let file = arguments.next().unwrap_or_else(|| "four_colour.svg".to_owned());

    // A region is all that is nearest to its capital, so neighbours are joined by a Delaunay edge.
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let capitals =
        (0..regions).map(|_| Point2::new(SIDE * rng.random::<f64>(), SIDE * rng.random::<f64>()));
    let outside = [[-FAR, -FAR], [FAR, -FAR], [FAR, FAR], [-FAR, FAR]].map(Point2::from);
    let map =
        DelaunayTriangulation::<Point2<f64>>::bulk_load_stable(capitals.chain(outside).collect())?;

    let mut graph = UnGraph::<(), ()>::default();
    let nodes: Vec<_> = (0..regions).map(|_| graph.add_node(())).collect();
    for [a, b] in map.undirected_edges().map(|edge| edge.vertices().map(|end| end.index())) {
        if a.max(b) < regions {
            graph.add_edge(nodes[a], nodes[b], ());
        }
    }

    let rules = Ruleset::colouring(COLOURS.len())?;
    let mut solver = Solver::builder(&rules, &Topology::from_graph(&graph)?).build()?;
    let colours = solver.solve(1)?;

    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {SIDE} {SIDE}\" stroke=\"#282830\">\n"
    );
    for (capital, &colour) in map.vertices().zip(colours) {
        let corners =
            capital.out_edges().filter_map(|edge| Some(edge.face().as_inner()?.circumcenter()));
        let points: Vec<String> =
            corners.map(|corner| format!("{:.2},{:.2}", corner.x, corner.y)).collect();
        writeln!(
            svg,
            "<polygon points=\"{}\" fill=\"{}\"/>",
            points.join(" "),
            COLOURS[colour as usize]
        )?;
    }
    std::fs::write(&file, svg + "</svg>\n")?;
    println!("{file}: {regions} regions and {} borders, in four colours", graph.edge_count());
    Ok(())
}
