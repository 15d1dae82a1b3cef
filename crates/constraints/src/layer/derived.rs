//! Layers that are made of another: a part of it, one with sites fixed or mirrored, or one that shows labels.

use std::sync::Arc;

use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::{SetupError, State, Tile};

use super::{Frame, Layer};
use crate::Axis;

impl Layer {
    /// The part of `size` whose top left site is at `corner`. The rest is solved, and not shown.
    pub fn cropped(&self, corner: Pos, size: Size) -> Result<Self, SetupError> {
        let frame = self.frame.ok_or(SetupError::NeedsGrid { what: "cropping" })?;
        if size.area() == 0
            || corner.x + size.width > frame.size.width
            || corner.y + size.height > frame.size.height
        {
            return Err(SetupError::WrongLength {
                what: "a crop",
                expected: size.area(),
                found: frame.size.area(),
            });
        }
        let place =
            |pos: Pos| self.place(frame.size.index(Pos::new(corner.x + pos.x, corner.y + pos.y)));
        let wrap = Wrap {
            x: frame.wrap.x && size.width == frame.size.width,
            y: frame.wrap.y && size.height == frame.size.height,
        };
        let origin = Pos::new(frame.origin.x + corner.x, frame.origin.y + corner.y);
        Ok(Self {
            frame: Some(Frame { size, wrap, origin, ..frame }),
            places: Some(size.positions().map(place).collect()),
            sites_by_cell: Arc::default(),
            ..self.clone()
        })
    }

    /// The same, but each of these sites shows its tile whatever the wave holds there.
    #[must_use]
    pub fn overlaid(&self, fixed: impl IntoIterator<Item = (usize, Tile)>) -> Self {
        let mut places: Vec<_> = (0..self.sites()).map(|site| self.place(site)).collect();
        let mut views = self.views.to_vec();
        for (site, tile) in fixed {
            let view = vec![tile; views[0].len()];
            let known = views.iter().skip(self.views.len()).position(|other| *other == view);
            places[site].1 = known.map_or(views.len(), |place| self.views.len() + place) as u32;
            views.extend(known.is_none().then_some(view));
        }
        let mut view_places = self.view_places.clone();
        view_places.resize(views.len(), None);
        Self {
            places: Some(places.into()),
            views: views.into(),
            view_places,
            sites_by_cell: Arc::default(),
            ..self.clone()
        }
    }

    /// The same, but the second half along `axis` shows the `image` of each tile of the first, whatever the wave holds
    /// there. A middle line stays as it is.
    pub fn mirrored(&self, axis: Axis, image: impl Fn(Tile) -> Tile) -> Result<Self, SetupError> {
        let (size, _) = self.as_grid().ok_or(SetupError::NeedsGrid { what: "mirror symmetry" })?;
        Ok(self.copied(|site| Some(axis.opposite(size, site)).filter(|&first| first < site), image))
    }

    /// The same, but each site that has a `source` shows the `image` of the tile there.
    #[must_use]
    pub fn copied(
        &self,
        source: impl Fn(usize) -> Option<usize>,
        image: impl Fn(Tile) -> Tile,
    ) -> Self {
        let place = |site: usize| match source(site) {
            Some(first) => (self.place(first).0, self.place(first).1 + self.views.len() as u32),
            None => self.place(site),
        };
        let images = self.views.iter().map(|view| view.iter().map(|&tile| image(tile)).collect());
        Self {
            places: Some((0..self.sites()).map(place).collect()),
            views: self.views.iter().cloned().chain(images).collect(),
            view_places: self.view_places.repeat(2),
            is_mirrored: true,
            sites_by_cell: Arc::default(),
            ..self.clone()
        }
    }

    /// A second layer over the same sites, which shows `label(state)` at the top left site of each
    /// cell's window, and `elsewhere` at sites that are not one.
    #[must_use]
    pub fn relabelled(&self, label: impl Fn(State) -> Tile, elsewhere: Tile) -> Self {
        let labels: Vec<Tile> = (0..self.views[0].len() as State).map(label).collect();
        let place = |site: usize| match self.label_cell(site) {
            Some(cell) => (cell as u32, 0),
            None => (self.place(site).0, 1),
        };
        Self {
            places: self.places.is_some().then(|| (0..self.sites()).map(place).collect()),
            views: Arc::new([labels.clone(), vec![elsewhere; labels.len()]]),
            view_places: vec![Some(0), None],
            frame: self.frame.zip(self.cells.as_grid()).map(|(frame, (all, _))| Frame {
                window: Size::new(1, 1),
                inner: all,
                ..frame
            }),
            sites_by_cell: Arc::default(),
            ..self.clone()
        }
    }

    /// The cell whose label `site` shows in [`Layer::relabelled`], if there is one.
    pub fn label_cell(&self, site: usize) -> Option<usize> {
        let cell = self.cell(site);
        let place = self.view_places[self.view(site)]?;
        let Some((frame, (wave, _))) = self.frame.zip(self.cells.as_grid()) else {
            return Some(cell);
        };
        let [corner, offset] = [wave.pos(cell), frame.window.pos(place)];
        let pos = Pos::new(corner.x + offset.x, corner.y + offset.y);
        (pos.x < wave.width && pos.y < wave.height).then(|| wave.index(pos))
    }

    /// Whether some of its sites are [copies](Layer::copied) of others.
    pub fn has_copies(&self) -> bool {
        self.is_mirrored
    }

    /// The number of sites. On a grid they are numbered row by row.
    pub fn sites(&self) -> usize {
        self.places.as_ref().map_or(self.cells.cells(), |places| places.len())
    }
}
