//! How the states of a wave show as the tiles of a level.
//!
//! With a tileset the two are alike. With overlapping patterns a state is a window of tiles, and
//! the level's last rows and columns are read from inside the last windows. A level's places are
//! called *sites*, to tell them from the wave's cells. Each site is read from one cell through one
//! *view*, which is a tile for each state.

mod derived;
mod part;

use std::sync::{Arc, OnceLock};

use wavesmith_grid::{Pos, Size, Wrap};
use wavesmith_solver::{SetupError, State, Tile, Topology};

#[derive(Clone, Copy, Debug)]
struct Frame {
    size: Size,
    wrap: Wrap,
    /// Where the level's top left site lies in the wave.
    origin: Pos,
    /// The first views are the places of this window.
    window: Size,
    /// The cells that tiles are read from. Any past these only carry labels.
    inner: Size,
}

/// Reads a level's tiles from a wave's states. It is cheap to clone.
///
/// Its methods panic on a site, cell or state that it does not have.
#[derive(Clone, Debug)]
pub struct Layer {
    cells: Topology,
    frame: Option<Frame>,
    /// By site: its cell and its view. There are none if each cell is a site, seen through the first view.
    places: Option<Arc<[(u32, u32)]>>,
    views: Arc<[Vec<Tile>]>,
    /// By view: the place of the window that it shows, if it is not a fixed tile.
    view_places: Vec<Option<usize>>,
    /// Where each cell's sites begin in the second list, which has them cell by cell.
    sites_by_cell: Arc<OnceLock<[Vec<u32>; 2]>>,
    is_mirrored: bool,
}

impl Layer {
    /// Each cell is a site, and shows the tile given for its state.
    pub fn new(cells: &Topology, tile_of_state: impl IntoIterator<Item = Tile>) -> Self {
        let frame = |(size, wrap): (Size, Wrap)| Frame {
            size,
            wrap,
            origin: Pos::default(),
            window: Size::new(1, 1),
            inner: size,
        };
        Self {
            cells: cells.clone(),
            frame: cells.as_grid().map(frame),
            places: None,
            views: Arc::new([tile_of_state.into_iter().collect()]),
            view_places: vec![Some(0)],
            sites_by_cell: Arc::default(),
            is_mirrored: false,
        }
    }

    /// A level of `size` under a grid of `cells`, each the top left corner of a `window`. `tiles`
    /// lists each state's window in turn, row by row.
    pub fn windows(
        cells: &Topology,
        size: Size,
        window: Size,
        tiles: &[Tile],
    ) -> Result<Self, SetupError> {
        let (wave, wrap) =
            cells.as_grid().ok_or(SetupError::NeedsGrid { what: "a layer of windows" })?;
        Self::within(cells, wave, wrap, size, window, tiles)
    }

    /// As [`Layer::windows`], where `cells` has one for each site, and only the first, `inner` ones are windows. The
    /// others let [`Layer::relabelled`] show a label on the last rows and columns too.
    pub fn windows_with_margin(
        cells: &Topology,
        inner: Size,
        window: Size,
        tiles: &[Tile],
    ) -> Result<Self, SetupError> {
        let (size, wrap) =
            cells.as_grid().ok_or(SetupError::NeedsGrid { what: "a layer of windows" })?;
        Self::within(cells, inner, wrap, size, window, tiles)
    }

    fn within(
        cells: &Topology,
        wave: Size,
        wrap: Wrap,
        size: Size,
        window: Size,
        tiles: &[Tile],
    ) -> Result<Self, SetupError> {
        let all = cells.as_grid().map_or(wave, |(all, _)| all);
        let covers =
            |wave: usize, window: usize, level: usize| (wave..wave + window).contains(&level);
        if !(covers(wave.width, window.width, size.width)
            && covers(wave.height, window.height, size.height))
        {
            let expected = size.area();
            let found = wave.area();
            return Err(SetupError::WrongLength {
                what: "the wave under a layer",
                expected,
                found,
            });
        }
        let place = |site: usize| {
            let pos = size.pos(site);
            let corner = Pos::new(pos.x.min(wave.width - 1), pos.y.min(wave.height - 1));
            (
                all.index(corner) as u32,
                window.index(Pos::new(pos.x - corner.x, pos.y - corner.y)) as u32,
            )
        };
        let view =
            |place: usize| tiles.iter().copied().skip(place).step_by(window.area()).collect();
        Ok(Self {
            cells: cells.clone(),
            frame: Some(Frame { size, wrap, origin: Pos::default(), window, inner: wave }),
            places: (wave != size).then(|| (0..size.area()).map(place).collect()),
            views: (0..window.area()).map(view).collect(),
            view_places: (0..window.area()).map(Some).collect(),
            sites_by_cell: Arc::default(),
            is_mirrored: false,
        })
    }

    /// The level's size and wrap, if it is a square grid.
    pub fn as_grid(&self) -> Option<(Size, Wrap)> {
        self.frame.map(|frame| (frame.size, frame.wrap))
    }

    /// The cell that decides `site`.
    #[inline]
    pub fn cell(&self, site: usize) -> usize {
        self.place(site).0 as usize
    }

    /// The sites that `cell` decides.
    #[inline(always)]
    pub fn sites_of(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        let Some(places) = &self.places else {
            return [].iter().map(widened).chain(Some(self.cell(cell)));
        };
        let [starts, sites] =
            self.sites_by_cell.get_or_init(|| by_cell(places, self.cells.cells()));
        sites[starts[cell] as usize..starts[cell + 1] as usize].iter().map(widened).chain(None)
    }

    /// The cells whose windows have `site` in them. Only if all of them are open can it change.
    pub fn cells_over(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        let grids = self.frame.zip(self.cells.as_grid());
        let under_windows = grids.into_iter().flat_map(move |(frame, (wave, wrap))| {
            let pos = frame.size.pos(site);
            let pos = Pos::new(pos.x + frame.origin.x, pos.y + frame.origin.y);
            let corner = move |place: Pos| {
                let back = |at: usize, by: usize, length: usize, wraps: bool| match wraps {
                    true => Some((at + length - by % length) % length),
                    false => at.checked_sub(by).filter(|&at| at < length),
                };
                let x = back(pos.x, place.x, frame.inner.width, wrap.x)?;
                let y = back(pos.y, place.y, frame.inner.height, wrap.y)?;
                Some(wave.index(Pos::new(x, y)))
            };
            frame.window.positions().filter_map(corner)
        });
        under_windows.chain(grids.is_none().then(|| self.cell(site)))
    }

    /// The tile at `site` when its cell takes `state`.
    pub fn tile(&self, site: usize, state: State) -> Tile {
        self.views[self.view(site)][state as usize]
    }

    /// The tile at each site, given the state of each cell.
    pub fn read(&self, solution: &[State]) -> Vec<Tile> {
        let tile = |view: usize, state: State| self.views[view][state as usize];
        match &self.places {
            Some(places) => places
                .iter()
                .map(|&(cell, view)| tile(view as usize, solution[cell as usize]))
                .collect(),
            None => solution[..self.sites()].iter().map(|&state| tile(0, state)).collect(),
        }
    }

    #[inline]
    fn place(&self, site: usize) -> (u32, u32) {
        match &self.places {
            Some(places) => places[site],
            None => {
                assert!(site < self.cells.cells(), "there is no site {site}");
                (site as u32, 0)
            }
        }
    }

    #[inline]
    pub(crate) fn view(&self, site: usize) -> usize {
        self.place(site).1 as usize
    }

    /// The cells of its wave.
    pub fn cells(&self) -> &Topology {
        &self.cells
    }

    /// A number that only its clones share, since every way of making a layer from another gives it a cache of its own.
    pub(crate) fn identity(&self) -> u64 {
        Arc::as_ptr(&self.sites_by_cell).addr() as u64
    }

    pub(crate) fn views(&self) -> &[Vec<Tile>] {
        &self.views
    }

    /// How the sites touch.
    pub fn topology(&self) -> Topology {
        let grid = self.frame.and_then(|frame| Topology::grid(frame.size, frame.wrap).ok());
        grid.unwrap_or_else(|| self.cells.clone())
    }

    /// Shows each site under the window of `cell`, with the view through which that cell sees it.
    pub(crate) fn for_each_under(&self, cell: usize, mut visit: impl FnMut(usize, usize)) {
        let (Some(frame), Some((wave, _))) = (self.frame, self.cells.as_grid()) else {
            return visit(cell, 0);
        };
        let corner = wave.pos(cell);
        for (view, place) in frame.window.positions().enumerate() {
            let offset = (
                place.x as isize - frame.origin.x as isize,
                place.y as isize - frame.origin.y as isize,
            );
            if let Some(pos) = frame.size.offset(corner, offset, frame.wrap) {
                visit(frame.size.index(pos), view);
            }
        }
    }
}

fn widened(site: &u32) -> usize {
    *site as usize
}

fn by_cell(places: &[(u32, u32)], cells: usize) -> [Vec<u32>; 2] {
    let mut sites: Vec<u32> = (0..places.len() as u32).collect();
    sites.sort_by_key(|&site| places[site as usize].0);
    let mut starts = vec![0; cells + 1];
    places.iter().for_each(|&(cell, _)| starts[cell as usize + 1] += 1);
    (0..cells).for_each(|cell| starts[cell + 1] += starts[cell]);
    [starts, sites]
}
