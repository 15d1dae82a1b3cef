//! A layer as the solver of one part of the level sees it.

use std::sync::Arc;

use wavesmith_grid::{Pos, Size};
use wavesmith_solver::{
    Part, Topology,
    constraint::{Local, Reach},
};

use super::{Frame, Layer};

impl Layer {
    /// The layer of the sites that the cells of `part` decide.
    #[must_use]
    pub fn on(&self, part: &Part) -> Self {
        let frame = self.frame_on(part);
        let place = |site: usize| {
            let (cell, view) = self.place(self.site_in_whole(part, frame, site));
            let Some(Frame { size, origin, .. }) = frame else { return (site as u32, view) };
            // A site's cell may lie a little before it.
            let (pos, cell) = (size.pos(site), part.whole_size.pos(cell as usize));
            let along = |site: usize, origin: usize, cell: usize, whole: usize| {
                site - (origin + site - cell) % whole
            };
            let x = along(origin.x + pos.x, part.origin.x, cell.x, part.whole_size.width);
            let y = along(origin.y + pos.y, part.origin.y, cell.y, part.whole_size.height);
            (part.size.index(Pos::new(x, y)) as u32, view)
        };
        let sites = frame.map_or(part.cells.cells(), |frame| frame.size.area());
        let uncut = part.cells.tessellation().and_then(|cells| Topology::tessellated(cells).ok());
        Self {
            cells: uncut.filter(|_| part.is_cut()).unwrap_or_else(|| part.cells.clone()),
            frame,
            places: self.places.is_some().then(|| (0..sites).map(place).collect()),
            sites_by_cell: Arc::default(),
            ..self.clone()
        }
    }

    /// For each site [on](Layer::on) `part`: its number in the whole level.
    pub(crate) fn sites_on(&self, part: &Part) -> impl Iterator<Item = usize> {
        let frame = self.frame_on(part);
        let sites = frame.map_or(part.cells.cells(), |frame| frame.size.area());
        (0..sites).map(move |site| self.site_in_whole(part, frame, site))
    }

    /// Where `site` lies on its floor, counted in cells. There is no answer on a graph.
    pub(crate) fn pos(&self, site: usize) -> Option<Pos> {
        let Some(Frame { size, origin, .. }) = self.frame else {
            return Some(self.cells.tessellation()?.pos(site));
        };
        Some(Pos::new(origin.x + size.pos(site).x, origin.y + size.pos(site).y))
    }

    /// The reach of a `local` constraint on this layer. It is no longer local if far sites show the same cell.
    pub(crate) fn reach<'a>(&self, local: &'a dyn Local) -> Reach<'a> {
        if self.is_mirrored { Reach::Level } else { Reach::Near(local) }
    }

    fn site_in_whole(&self, part: &Part, own: Option<Frame>, site: usize) -> usize {
        let Some((whole, own)) = self.frame.zip(own) else { return part.in_whole(site) };
        let pos = own.size.pos(site);
        let x = (part.origin.x + own.origin.x + pos.x - whole.origin.x) % whole.size.width;
        let y = (part.origin.y + own.origin.y + pos.y - whole.origin.y) % whole.size.height;
        whole.size.index(Pos::new(x, y))
    }

    fn frame_on(&self, part: &Part) -> Option<Frame> {
        let (whole, (size, wrap)) = self.frame.zip(part.cells.as_grid())?;
        // Along one axis: the first site, counted from the part's first cell, and how many there are.
        let span = |start: usize,
                    cells: usize,
                    all_cells: usize,
                    first: usize,
                    sites: usize,
                    wraps: bool| {
            if wraps {
                return (0, cells);
            }
            // The last cells decide the sites that are left.
            let end = if start + cells >= all_cells { usize::MAX } else { start + cells };
            (first.saturating_sub(start), end.min(first + sites).saturating_sub(first.max(start)))
        };
        let (from, all) = (part.origin, part.whole_size);
        let (x, width) =
            span(from.x, size.width, all.width, whole.origin.x, whole.size.width, whole.wrap.x);
        let (y, height) =
            span(from.y, size.height, all.height, whole.origin.y, whole.size.height, whole.wrap.y);
        Some(Frame {
            size: Size::new(width, height),
            wrap,
            origin: Pos::new(x, y),
            inner: size,
            ..whole
        })
    }
}
