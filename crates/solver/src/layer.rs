//! How the states of a wave show as the tiles of a level.
//!
//! With a tileset the two are alike. With overlapping patterns a state is a window of tiles, and
//! the level's last rows and columns are read from inside the last windows. A level's places are
//! called *sites*, to tell them from the wave's cells. Each site is read from one cell through one
//! *view*, which is a tile for each state.

use std::sync::{Arc, OnceLock};

use wavesmith_grid::{Pos, Size, Wrap};

use crate::{SetupError, State, Topology, lists::Lists};

/// What a site shows, numbered from 0.
pub type Tile = u32;

#[derive(Clone, Copy, Debug)]
struct Frame {
    size: Size,
    wrap: Wrap,
    /// Where the level's top left site lies in the wave.
    origin: Pos,
    /// The first views are the places of this window.
    window: Size,
}

/// Reads a level's tiles from a wave's states. It is cheap to clone.
///
/// Its methods panic on a site, cell or state that it does not have.
#[derive(Clone, Debug)]
pub struct Layer {
    cells: Topology,
    frame: Option<Frame>,
    /// By site: its cell and its view.
    places: Arc<[(u32, u32)]>,
    views: Arc<[Vec<Tile>]>,
    sites_by_cell: Arc<OnceLock<Lists<u32>>>,
}

impl Layer {
    /// Each cell is a site, and shows the tile given for its state.
    pub fn new(cells: &Topology, tile_of_state: impl IntoIterator<Item = Tile>) -> Self {
        let frame = |(size, wrap): (Size, Wrap)| Frame {
            size,
            wrap,
            origin: Pos::default(),
            window: Size::new(1, 1),
        };
        Self {
            cells: cells.clone(),
            frame: cells.as_grid().map(frame),
            places: (0..cells.cells() as u32).map(|cell| (cell, 0)).collect(),
            views: Arc::new([tile_of_state.into_iter().collect()]),
            sites_by_cell: Arc::default(),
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
                wave.index(corner) as u32,
                window.index(Pos::new(pos.x - corner.x, pos.y - corner.y)) as u32,
            )
        };
        let view =
            |place: usize| tiles.iter().copied().skip(place).step_by(window.area()).collect();
        Ok(Self {
            cells: cells.clone(),
            frame: Some(Frame { size, wrap, origin: Pos::default(), window }),
            places: (0..size.area()).map(place).collect(),
            views: (0..window.area()).map(view).collect(),
            sites_by_cell: Arc::default(),
        })
    }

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
            |pos: Pos| self.places[frame.size.index(Pos::new(corner.x + pos.x, corner.y + pos.y))];
        let wrap = Wrap {
            x: frame.wrap.x && size.width == frame.size.width,
            y: frame.wrap.y && size.height == frame.size.height,
        };
        let origin = Pos::new(frame.origin.x + corner.x, frame.origin.y + corner.y);
        Ok(Self {
            frame: Some(Frame { size, wrap, origin, ..frame }),
            places: size.positions().map(place).collect(),
            sites_by_cell: Arc::default(),
            ..self.clone()
        })
    }

    /// The same, but each of these sites shows its tile whatever the wave holds there.
    #[must_use]
    pub fn overlaid(&self, fixed: impl IntoIterator<Item = (usize, Tile)>) -> Self {
        let mut places = self.places.to_vec();
        let mut views = self.views.to_vec();
        for (site, tile) in fixed {
            let view = vec![tile; views[0].len()];
            let known = views.iter().skip(self.views.len()).position(|other| *other == view);
            places[site].1 = known.map_or(views.len(), |place| self.views.len() + place) as u32;
            views.extend(known.is_none().then_some(view));
        }
        Self { places: places.into(), views: views.into(), ..self.clone() }
    }

    /// A second layer over the same sites, which shows `label(state)` at the top left site of each
    /// cell's window, and `elsewhere` at sites that are not one.
    #[must_use]
    pub fn relabelled(&self, label: impl Fn(State) -> Tile, elsewhere: Tile) -> Self {
        let states = self.views[0].len();
        let mut views = vec![vec![elsewhere; states]; self.views.len()];
        views[0] = (0..states as State).map(label).collect();
        Self { views: views.into(), ..self.clone() }
    }

    /// The number of sites. On a grid they are numbered row by row.
    pub fn sites(&self) -> usize {
        self.places.len()
    }

    /// The level's size and wrap, if it is a square grid.
    pub fn as_grid(&self) -> Option<(Size, Wrap)> {
        self.frame.map(|frame| (frame.size, frame.wrap))
    }

    /// The cell that decides `site`.
    #[inline]
    pub fn cell(&self, site: usize) -> usize {
        self.places[site].0 as usize
    }

    /// The sites that `cell` decides.
    #[inline]
    pub fn sites_of(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        let sites = self.sites_by_cell.get_or_init(|| {
            Lists::by_key(self.cells.cells(), self.places.iter().map(|&(cell, _)| cell).zip(0..))
        });
        sites.get(cell as u32).iter().map(|&site| site as usize)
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
                let x = back(pos.x, place.x, wave.width, wrap.x)?;
                let y = back(pos.y, place.y, wave.height, wrap.y)?;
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
        (0..self.sites()).map(|site| self.tile(site, solution[self.cell(site)])).collect()
    }

    #[inline]
    pub(crate) fn view(&self, site: usize) -> usize {
        self.places[site].1 as usize
    }

    pub(crate) fn views(&self) -> &[Vec<Tile>] {
        &self.views
    }

    /// How the sites touch.
    pub(crate) fn topology(&self) -> Topology {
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
