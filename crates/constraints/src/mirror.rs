use std::sync::Arc;

use wavesmith_grid::{Pos, Size};
use wavesmith_solver::{
    SetupError, Tile,
    constraint::{Constraint, Contradiction, Domains},
};

use crate::{Layer, tracker::Pending};

/// One of a square grid's two axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Left and right.
    X,
    /// Up and down.
    Y,
}

impl Axis {
    /// The site of a grid of `size` whose coordinate along it is opposite to that of `site`.
    pub fn opposite(self, size: Size, site: usize) -> usize {
        let Pos { x, y } = size.pos(site);
        size.index(match self {
            Self::X => Pos::new(size.width - 1 - x, y),
            Self::Y => Pos::new(x, size.height - 1 - y),
        })
    }
}

/// The level is its own mirror image. It needs a square grid.
#[derive(Clone, Debug)]
pub struct Mirror {
    layer: Layer,
    size: Size,
    axis: Axis,
    images: Arc<[Tile]>,
    pending: Pending,
    /// By tile, for one site: whether the site opposite may show its mirror image.
    is_allowed: Vec<bool>,
}

impl Mirror {
    /// Sites whose coordinates along `axis` are opposite show a tile and its `image`. The image of
    /// an image must be the tile again.
    pub fn new(
        layer: &Layer,
        axis: Axis,
        image: impl Fn(Tile) -> Tile,
    ) -> Result<Self, SetupError> {
        let (size, _) = layer.as_grid().ok_or(SetupError::NeedsGrid { what: "mirror symmetry" })?;
        let last = layer.views().iter().flatten().copied().max().unwrap_or(0);
        let images: Arc<[Tile]> = (0..=last).map(image).collect();
        Ok(Self {
            layer: layer.clone(),
            size,
            axis,
            is_allowed: vec![false; images.len()],
            images,
            pending: Pending::new(size.area()),
        })
    }

    fn opposite(&self, site: usize) -> usize {
        self.axis.opposite(self.size, site)
    }
}

impl Constraint for Mirror {
    fn notice(&mut self, _: &Domains, cell: usize) {
        for site in self.layer.sites_of(cell) {
            // A site that has widened must be made to fit its opposite again.
            self.pending.push(self.opposite(site));
            self.pending.push(site);
        }
    }

    fn settle(&mut self) {
        self.pending.clear();
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        while let Some(site) = self.pending.pop() {
            let opposite = self.opposite(site);
            self.is_allowed.fill(false);
            for state in domains.candidates(self.layer.cell(opposite)) {
                let tile = self.layer.tile(opposite, state);
                let image = self.images[tile as usize];
                if let Some(is_allowed) = self.is_allowed.get_mut(image as usize) {
                    *is_allowed |= site != opposite || image == tile;
                }
            }
            domains.retain(self.layer.cell(site), |state| {
                self.is_allowed[self.layer.tile(site, state) as usize]
            });
        }
        Ok(())
    }

    fn twin(&self, cell: usize) -> Option<usize> {
        self.layer.sites_of(cell).next().map(|site| self.layer.cell(self.opposite(site)))
    }
}
