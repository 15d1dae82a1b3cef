//! Draws a greyblock level, with the player's route on it.

use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_metrics::Piece;

use crate::{Colour, Picture, canvas::Canvas, projection::Projection};

/// The height of half a storey, and the thickness of the floor, in cells.
const HALF_STOREY: f32 = 0.26;
const SLAB: f32 = 0.25;
const STEPS: usize = 4;

const BY_STOREY: [Colour; 4] =
    [[236, 232, 222, 255], [150, 190, 222, 255], [108, 122, 190, 255], [140, 100, 170, 255]];
const LOW_STAIRS: Colour = [250, 205, 96, 255];
const HIGH_STAIRS: Colour = [132, 204, 140, 255];
const BORDER: Colour = [128, 130, 138, 255];
const ROUTE: Colour = [214, 48, 49, 255];

/// An isometric picture of a `level` of `pieces`, with a `route` on it. `look` gives each cell's colour,
/// and perhaps a picture for its top.
pub fn draw_greyblock<'a>(
    level: &Grid<u32>,
    pieces: &[Piece],
    route: &[Pos],
    look: impl Fn(Pos) -> (Colour, Option<&'a Picture>),
) -> Picture {
    let size = level.size();
    let heights = |piece: &Piece| {
        Direction::ALL.map(|side| piece.edge(side)).into_iter().chain([piece.centre()])
    };
    let tallest = f32::from(pieces.iter().flat_map(heights).flatten().max().unwrap_or(0).max(3));
    let extent = [size.width as f32, size.height as f32, (tallest + 1.0) * HALF_STOREY];
    let (view, canvas) = Projection::fitting(extent, SLAB, 30.0);
    let mut scene = Scene { view, canvas, level, pieces, crossings: crossings(level, route) };
    for (pos, &state) in level.iter() {
        let piece = &pieces[state as usize];
        let (colour, texture) = look(pos);
        // The two near walls are cut away, to show what is behind them.
        let wall =
            if pos.x + 1 == size.width || pos.y + 1 == size.height { 0.5 } else { tallest + 1.0 };
        for ([x0, y0, x1, y1], height) in columns(piece, wall) {
            let (x, y) = (pos.x as f32, pos.y as f32);
            let top = [x + x1, y + y1, height * HALF_STOREY];
            view.cuboid(&mut scene.canvas, [x + x0, y + y0, -SLAB], top, colour);
            if let Some(texture) = texture {
                let on_top = |[dx, dy]: [f32; 2]| view.point([x + dx, y + dy, top[2]]);
                let outline = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map(on_top);
                scene.canvas.textured(
                    &outline,
                    texture,
                    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(on_top),
                );
            }
        }
        scene.route_through(pos, 255);
    }
    // A faint second coat shows the route where blocks hide it.
    size.positions().for_each(|pos| scene.route_through(pos, 46));
    for (pos, _) in level.iter().filter(|&(_, &state)| pieces[state as usize].is_spawn()) {
        scene.marker(pos);
    }
    scene.canvas.finish()
}

/// The colour that tells a piece's height.
pub fn piece_colour(piece: &Piece) -> Colour {
    match piece.centre() {
        None => BORDER,
        Some(centre) if Direction::ALL.iter().all(|&side| piece.edge(side) == Some(centre)) => {
            BY_STOREY[usize::from(centre.div_ceil(2)).min(BY_STOREY.len() - 1)]
        }
        Some(0..=2) => LOW_STAIRS,
        Some(_) => HIGH_STAIRS,
    }
}

/// A piece as boxes from back to front: each a rectangle of the cell, and a height.
fn columns(piece: &Piece, wall: f32) -> Vec<([f32; 4], f32)> {
    const WHOLE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
    let Some(centre) = piece.centre().map(f32::from) else { return vec![(WHOLE, wall)] };
    let [east, south, west, north] =
        Direction::ALL.map(|side| piece.edge(side).map_or(wall, f32::from));
    let is_flight =
        |from: f32, to: f32, sides: [f32; 2]| from + to == 2.0 * centre && sides == [centre; 2];
    let flight = |from: f32, to: f32, rectangle: fn(f32, f32) -> [f32; 4]| {
        let step = |step: usize| {
            let [start, end] = [step, step + 1].map(|edge| edge as f32 / STEPS as f32);
            (rectangle(start, end), from + (to - from) * (start + end) / 2.0)
        };
        (0..STEPS).map(step).collect()
    };
    if [east, south, west, north] == [centre; 4] {
        vec![(WHOLE, centre)]
    } else if is_flight(west, east, [north, south]) {
        flight(west, east, |start, end| [start, 0.0, end, 1.0])
    } else if is_flight(north, south, [west, east]) {
        flight(north, south, |start, end| [0.0, start, 1.0, end])
    } else {
        let cuts = [0.0, 0.22, 0.78, 1.0];
        let part = |index: usize| {
            let (x, y) = (index % 3, index / 3);
            let rims = [[Some(west), None, Some(east)][x], [Some(north), None, Some(south)][y]];
            let height = rims.into_iter().flatten().reduce(f32::max).unwrap_or(centre);
            ([cuts[x], cuts[y], cuts[x + 1], cuts[y + 1]], height)
        };
        (0..9).map(part).collect()
    }
}

/// How often the route crosses each side of each cell, in either direction.
fn crossings(level: &Grid<u32>, route: &[Pos]) -> Grid<[u32; 4]> {
    let mut crossings = Grid::filled(level.size(), [0; 4]);
    for step in route.windows(2) {
        let leads_there =
            |&side: &Direction| level.size().step(step[0], side, Wrap::NONE) == Some(step[1]);
        if let Some(side) = Direction::ALL.into_iter().find(leads_there) {
            crossings[step[0]][side as usize] += 1;
            crossings[step[1]][side.opposite() as usize] += 1;
        }
    }
    crossings
}

struct Scene<'a> {
    view: Projection,
    canvas: Canvas,
    level: &'a Grid<u32>,
    pieces: &'a [Piece],
    crossings: Grid<[u32; 4]>,
}

impl Scene<'_> {
    /// The point on the surface at the middle of a cell, or of one of its sides.
    fn surface(&self, pos: Pos, side: Option<Direction>) -> [f32; 3] {
        let piece = &self.pieces[self.level[pos] as usize];
        let height = side.map_or(piece.centre(), |side| piece.edge(side)).unwrap_or(0);
        let (dx, dy) = side.map_or((0, 0), Direction::offset);
        let middle = |cell: usize, towards: isize| cell as f32 + 0.5 + towards as f32 / 2.0;
        [middle(pos.x, dx), middle(pos.y, dy), f32::from(height) * HALF_STOREY]
    }

    /// Draws the route within one cell, the thicker the more it is trodden.
    fn route_through(&mut self, pos: Pos, opacity: u8) {
        for side in Direction::ALL {
            let times = self.crossings[pos][side as usize];
            let next = self.level.size().step(pos, side, Wrap::NONE).filter(|_| times > 0);
            let Some(next) = next else { continue };
            let edge = self.surface(pos, Some(side));
            let beyond = self.surface(next, Some(side.opposite()));
            let mut points = vec![self.view.point(self.surface(pos, None)), self.view.point(edge)];
            if beyond[2] < edge[2] && matches!(side, Direction::East | Direction::South) {
                points.push(self.view.point(beyond));
            }
            let width = self.view.unit * (0.012 + 0.012 * times.min(10) as f32);
            self.canvas.line(&points, width, [ROUTE[0], ROUTE[1], ROUTE[2], opacity]);
        }
    }

    fn marker(&mut self, pos: Pos) {
        let foot = self.view.point(self.surface(pos, None));
        let unit = self.view.unit;
        let head = (foot.0, foot.1 - 0.8 * unit);
        self.canvas.line(&[foot, head], 0.1 * unit, [30, 30, 36, 255]);
        self.canvas.disc(head, 0.32 * unit, [30, 30, 36, 255]);
        self.canvas.disc(head, 0.22 * unit, [255, 255, 255, 255]);
    }
}
