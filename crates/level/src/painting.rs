//! Sites that are decided before the solver starts.

use std::collections::BTreeMap;

use wavesmith_constraints::{Layer, Restrict, Selection};
use wavesmith_grid::{Pos, Size};
use wavesmith_solver::{Failure, SolverBuilder, Tile};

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
    ) -> Vec<(usize, Tile)> {
        let mut taken = Vec::new();
        while let Ok(mut solver) = builder.clone().constraint(self.restriction(layer)).build()
            && let Err(Failure::Unsatisfiable { cell: Some(cell), .. }) = solver.step(0)
            && let Some((wave, _)) = solver.topology().as_grid()
            && !self.0.is_empty()
        {
            let middle =
                Pos::new(wave.pos(cell).x + window.width / 2, wave.pos(cell).y + window.height / 2);
            let mut sites: Vec<usize> = self.0.keys().copied().collect();
            sites.sort_by_key(|&site| {
                let pos = wave.pos(layer.cell(site));
                pos.x.abs_diff(middle.x).pow(2) + pos.y.abs_diff(middle.y).pow(2)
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
