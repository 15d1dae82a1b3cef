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

/// Stands for a site that is outside the level.
const NOWHERE: u32 = u32::MAX;

/// The level is its own image in a mirror, or after a turn.
#[derive(Clone, Debug)]
pub struct Mirror {
    layer: Layer,
    /// By site: the one whose image it is, and its own image.
    twins: Arc<[[u32; 2]]>,
    images: Arc<[Tile]>,
    pending: Pending,
    /// By tile, for one site: whether it is the image of one that its twin may show.
    is_allowed: Vec<bool>,
}

impl Mirror {
    /// Sites of a square grid whose coordinates along `axis` are opposite show a tile and its `image`. The image of
    /// an image must be the tile again.
    pub fn new(
        layer: &Layer,
        axis: Axis,
        image: impl Fn(Tile) -> Tile,
    ) -> Result<Self, SetupError> {
        let (size, _) = layer.as_grid().ok_or(SetupError::NeedsGrid { what: "mirror symmetry" })?;
        Ok(Self::between(layer, |site| Some(axis.opposite(size, site)), image))
    }

    /// The `twin` of each site, if it has one, shows the `image` of its tile. Unless that is mutual, add its inverse too.
    pub fn between(
        layer: &Layer,
        twin: impl Fn(usize) -> Option<usize>,
        image: impl Fn(Tile) -> Tile,
    ) -> Self {
        let mut twins = vec![[NOWHERE; 2]; layer.sites()];
        for (site, twin) in (0..layer.sites()).filter_map(|site| Some((site, twin(site)?))) {
            twins[twin][0] = site as u32;
            twins[site][1] = twin as u32;
        }
        let last = layer.views().iter().flatten().copied().max().unwrap_or(0);
        let images: Arc<[Tile]> = (0..=last).map(image).collect();
        Self {
            layer: layer.clone(),
            twins: twins.into(),
            is_allowed: vec![false; images.len()],
            images,
            pending: Pending::new(layer.sites()),
        }
    }

    fn twins(&self, site: usize) -> [Option<usize>; 2] {
        self.twins[site].map(|twin| (twin != NOWHERE).then_some(twin as usize))
    }
}

impl Constraint for Mirror {
    fn notice(&mut self, _: &Domains, cell: usize) {
        for site in self.layer.sites_of(cell) {
            // A site that has widened must be made to fit its twin again.
            self.twins(site)[1].into_iter().chain([site]).for_each(|site| self.pending.push(site));
        }
    }

    fn settle(&mut self) {
        self.pending.clear();
    }

    fn enforce(&mut self, domains: &mut Domains) -> Result<(), Contradiction> {
        while let Some(site) = self.pending.pop() {
            let [Some(source), _] = self.twins(site) else { continue };
            self.is_allowed.fill(false);
            for state in domains.candidates(self.layer.cell(source)) {
                let tile = self.layer.tile(source, state);
                let image = self.images[tile as usize];
                if let Some(is_allowed) = self.is_allowed.get_mut(image as usize) {
                    *is_allowed |= site != source || image == tile;
                }
            }
            domains.retain(self.layer.cell(site), |state| {
                self.is_allowed[self.layer.tile(site, state) as usize]
            });
        }
        Ok(())
    }

    fn twin(&self, cell: usize) -> Option<usize> {
        Some(self.layer.cell(self.twins(self.layer.sites_of(cell).next()?)[1]?))
    }
}
