//! Sites that are decided before the solver starts.

use std::collections::BTreeMap;

use wavesmith_constraints::{Layer, Restrict, Selection};
use wavesmith_grid::Size;
use wavesmith_solver::{Failure, SolverBuilder, Tile};

use crate::Geometry;

/// The tiles that each painted site may show. Collect it from pairs of those.
#[derive(Clone, Debug, Default)]
pub struct Strokes(BTreeMap<usize, Vec<Tile>>);

impl FromIterator<(usize, Vec<Tile>)> for Strokes {
    fn from_iter<I: IntoIterator<Item = (usize, Vec<Tile>)>>(strokes: I) -> Self {
        Self(strokes.into_iter().collect())
    }
}

impl Strokes {
    /// The constraint that `layer` shows them.
    pub fn restriction(&self, layer: &Layer) -> Restrict {
        let mut sites: BTreeMap<&[Tile], Vec<usize>> = BTreeMap::new();
        self.0.iter().for_each(|(&site, tiles)| sites.entry(tiles).or_default().push(site));
        sites.into_iter().fold(Restrict::default(), |all, (tiles, sites)| {
            all.and(&Selection::new(layer, tiles.iter().copied()), sites)
        })
    }

    pub(crate) fn covers(&self, site: usize) -> bool {
        self.0.contains_key(&site)
    }

    /// Takes out those that the rules cannot bear, and returns them.
    pub(crate) fn take_unlawful(
        &mut self,
        builder: &SolverBuilder,
        layer: &Layer,
        window: Size,
        geometry: &Geometry,
    ) -> Vec<(usize, Tile)> {
        let mut taken = Vec::new();
        while let Ok(mut solver) = builder.clone().constraint(self.restriction(layer)).build()
            && let Err(Failure::Unsatisfiable { cell: Some(cell), .. }) = solver.step(0)
            && !self.0.is_empty()
        {
            let place = |cell: usize| match solver.topology().as_grid() {
                Some((wave, _)) => [wave.pos(cell).x, wave.pos(cell).y, 0],
                None => geometry.coordinates(layer.sites_of(cell).next().unwrap_or(0)),
            };
            let [x, y, z] = place(cell);
            let middle = [x + window.width / 2, y + window.height / 2, z];
            let mut sites: Vec<usize> = self.0.keys().copied().collect();
            sites.sort_by_key(|&site| {
                place(layer.cell(site))
                    .into_iter()
                    .zip(middle)
                    .map(|(own, middle)| own.abs_diff(middle).pow(2))
                    .sum::<usize>()
            });
            // One at a time spares the most, but a painting that is wrong all over must not take for ever.
            sites.truncate(1 + taken.len() / 16);
            taken.extend(
                sites.into_iter().filter_map(|site| Some((site, *self.0.remove(&site)?.first()?))),
            );
        }
        taken
    }
}
