//! Random Voronoi maps in the unit square.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use spade::{DelaunayTriangulation, Point2, Triangulation};

/// A corner of a region, and the neighbour across the edge that starts there.
type Corner = (Point2<f64>, Option<usize>);

/// The regions round random points in the unit square, and which of them touch.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Voronoi {
    /// Each region's corners.
    pub regions: Vec<Vec<(f32, f32)>>,
    /// Each pair of neighbours once, the lower number first.
    pub edges: Vec<(usize, usize)>,
}

impl Voronoi {
    /// A map of so many `regions`.
    pub fn new(regions: usize, seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let points = (0..regions).map(|_| Point2::new(rng.random::<f64>(), rng.random())).collect();
        let triangulation = DelaunayTriangulation::<Point2<f64>>::bulk_load(points)
            .expect("the points are in the unit square");
        let square = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
            .map(|(x, y)| (Point2::new(x, y), None));
        let mut map = Self::default();
        for (node, site) in triangulation.vertices().enumerate() {
            let region = site.out_edges().fold(square.to_vec(), |region, edge| {
                clip(&region, site.position(), edge.to().position(), edge.to().index())
            });
            let neighbours = region.iter().filter_map(|&(_, across)| across);
            map.edges.extend(neighbours.filter(|&other| other > node).map(|other| (node, other)));
            map.regions.push(region.iter().map(|(at, _)| (at.x as f32, at.y as f32)).collect());
        }
        map
    }
}

/// The part of `region` that is nearer to `ours` than to `theirs`.
fn clip(
    region: &[Corner],
    ours: Point2<f64>,
    theirs: Point2<f64>,
    neighbour: usize,
) -> Vec<Corner> {
    let beyond = |point: Point2<f64>| point.distance_2(ours) - point.distance_2(theirs);
    let mut clipped = Vec::new();
    for (&(from, across), &(to, _)) in region.iter().zip(region.iter().cycle().skip(1)) {
        let start = beyond(from);
        let end = beyond(to);
        if start <= 0.0 {
            clipped.push((from, across));
        }
        if (start <= 0.0) != (end <= 0.0) {
            let part = start / (start - end);
            let crossing =
                Point2::new(from.x + (to.x - from.x) * part, from.y + (to.y - from.y) * part);
            clipped.push((crossing, if start <= 0.0 { Some(neighbour) } else { across }));
        }
    }
    clipped
}
